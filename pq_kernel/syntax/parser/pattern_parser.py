"""Patterns, binders and numerals."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Literal

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import expectations, grammar_errors, token_errors
from pq_kernel.syntax.parser.layout_rule import LayoutParser
from pq_kernel.syntax.tokens import Token

PATTERN_STARTS = frozenset({"name", "(", "[", "⟨", "number"})
# The papers' constructors of a sum. A variable takes no arguments in a pattern, so these cannot be mistaken for one.
_INJECTIONS = frozenset({"left", "right", "inl", "inr", "injl", "injr"})
# Below the size at which Python refuses to convert between an integer and its digits, in any base.
MAX_DIGITS = 3_000


class PatternParser(LayoutParser, ABC):
    @abstractmethod
    def expression(self) -> s.Expr: ...

    def number(self) -> int | float:
        token = self.advance()
        text = token.text.lower()
        if len(text) > MAX_DIGITS:
            raise token_errors.TooManyDigits(self.span_of(token), MAX_DIGITS).error()
        if self.is_pq and self.token.start == token.end and self.kind == "name":
            span = self.span_of(token).to(self.here)
            raise token_errors.NumberRunsIntoName(span, token.text, self.token.text).error()
        if text.startswith(("0x", "0b", "0o")):
            return int(text, 0)
        if "." not in text and "e" not in text:
            return int(text)
        if float(text) == float("inf"):
            raise token_errors.RealTooLarge(self.span_of(token)).error()
        return float(text)

    # Binders

    def is_group(self, index: int) -> bool:
        """Whether `(x y : ...` or `{x y : ...` starts at this token."""
        tokens, colon = self.tokens, index + 1
        if tokens[index].kind not in ("(", "{"):
            return False
        while tokens[colon].kind == "name":
            colon += 1
        is_constructor_applied = colon > index + 2 and tokens[index + 1].is_constructor
        if is_constructor_applied and not tokens[index + 2].is_constructor:
            return False
        return colon > index + 1 and tokens[colon].kind == ":"

    def group(self, style: Literal["explicit", "forall"] = "explicit") -> list[s.Binder]:
        """`(x y : A)` or `{x y : A}`, as one binder for each name."""
        is_implicit = self.token.kind == "{"
        opened = self.open_bracket()
        names = []
        while self.kind == "name":
            names.append(self.advance())
        self.expect(":")
        bound = self.expression()
        self.close_bracket(opened)
        return [s.Binder(self.span_of(name), name.text, bound, "implicit" if is_implicit else style) for name in names]

    def binders(self, head: Token | None, style: Literal["explicit", "forall"] = "explicit") -> list[s.Binder]:
        """Bare names and groups: the parameters of `head`, or the variables of a `forall`."""
        found = []
        while head is None or self.continues(head):
            if self.kind == "name":
                name = self.advance()
                found.append(s.Binder(self.span_of(name), name.text, None, style))
            elif self.kind != "break" and self.is_group(self.index):
                found += self.group(style)
            else:
                break
        return found

    # Patterns

    def typed_pattern(self) -> s.Pattern:
        first = self.token
        pattern = self.pattern()
        if not self.accept(":"):
            return pattern
        declared = self.expression()
        return s.TypedPattern(self.since(first), pattern, declared)

    def pattern(self) -> s.Pattern:
        first = self.token
        items = [self.applied_pattern()]
        while self.at_operator("::"):
            self.advance()
            items.append(self.applied_pattern())
        return items[0] if len(items) == 1 else s.VectorPattern(self.since(first), items[:-1], items[-1])

    def applied_pattern(self) -> s.Pattern:
        is_injection = self.token.text in _INJECTIONS and self.peek().kind in PATTERN_STARTS
        if self.kind != "name" or not (self.token.is_constructor or is_injection):
            return self.atomic_pattern()
        head = self.advance()
        arguments = self.argument_patterns()
        return s.ConstructorPattern(self.since(head), self.name_of(head), arguments)

    def argument_patterns(self) -> list[s.Pattern]:
        patterns: list[s.Pattern] = []
        while self.kind in PATTERN_STARTS:
            if self.kind == "(" and self.peek().is_variable and self.is_group(self.index):
                patterns += self.group_patterns()
            else:
                patterns.append(self.atomic_pattern())
        return patterns

    def group_patterns(self) -> list[s.Pattern]:
        if self.peek(2).kind == ":":
            return [self.atomic_pattern()]
        return [typed_variable(binder) for binder in self.group()]

    def atomic_pattern(self) -> s.Pattern:
        first = self.token
        if self.kind == "name":
            span = self.span_of(self.advance())
            if first.is_constructor:
                return s.ConstructorPattern(span, self.name_of(first), [])
            return s.VariablePattern(span, first.text)
        if self.kind == "number":
            value = self.number()
            if isinstance(value, float):
                raise grammar_errors.RealInPattern(self.since(first)).error()
            return s.NumberPattern(self.since(first), value)
        if self.at_star() and self.peek().kind in (".", "=", ",", "⟩", ")", "->", "↦"):
            return s.TuplePattern(self.span_of(self.advance()), [])
        if self.kind not in ("(", "[", "⟨"):
            self.fail(expectations.PATTERN)
        items = self.bracketed_patterns()
        if first.kind == "[":
            return s.VectorPattern(self.since(first), items, None)
        return items[0] if len(items) == 1 else s.TuplePattern(self.since(first), items)

    def bracketed_patterns(self) -> list[s.Pattern]:
        self.descend()
        is_closed = bool(self.token.partner)
        opened = self.open_bracket()
        items = []
        if self.kind not in (")", "]", "⟩"):
            items.append(self.typed_pattern())
            while self.accept(","):
                items.append(self.typed_pattern())
        if self.kind == "op":
            raise grammar_errors.OperatorInPattern(self.here, self.token.text).error()
        if self.kind in PATTERN_STARTS and isinstance(items[-1], s.VariablePattern) and is_closed:
            self.fail(expectations.PATTERN_COMMA)
        self.close_bracket(opened)
        self.depth -= 1
        return items


def typed_variable(binder: s.Binder) -> s.Pattern:
    variable = s.VariablePattern(binder.span, binder.name)
    return variable if binder.type is None else s.TypedPattern(binder.span, variable, binder.type)
