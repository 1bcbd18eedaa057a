"""Terms and types: operator chains, applications, atoms, and the forms that bind a name in a type."""

from __future__ import annotations

from abc import abstractmethod

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import expectations, grammar_errors
from pq_kernel.syntax.parser import foreign_syntax
from pq_kernel.syntax.parser.pattern_parser import PatternParser
from pq_kernel.syntax.tokens import Token

ATOM_STARTS = frozenset({"name", "(", "[", "number", "hole", "[|", "⟨"})
BLOCK_STARTS = frozenset({"\\", "let", "case", "if", "do"})
# No operand follows a `*` before one of these, so it is the papers' `()`. Before `)` it would make a section.
_AFTER_UNIT = frozenset({"in", "then", "else", "of", ",", "⟩", "|", "}"})
_INFIX = frozenset({"op", "->", ":"})


class ExpressionParser(PatternParser):
    @abstractmethod
    def block_expression(self) -> s.Expr: ...

    @abstractmethod
    def match_with(self, keyword: Token, subject: list[s.Expr]) -> s.Expr: ...

    def expression(self) -> s.Expr:
        return self.chain(_INFIX)

    def chain(self, infix: frozenset[str]) -> s.Expr:
        """Operands and operators, left flat: fixities are known only when the item is checked."""
        self.descend()
        first = self.token
        parts: list[s.Expr | s.Operator] = []
        while True:
            if self.kind == "break":
                self.resume()
            if self.kind == "!" or (self.kind == "op" and self.token.text == "-" and self.is_pq):
                parts.append(self.operator(prefix=True))
                continue
            parts.append(self.operand())
            if self.kind not in infix or (self.kind == "op" and self.is_pq and self.peek().kind == ")"):
                break
            if self.is_pq and self.token.text in foreign_syntax.TELLING_OPERATORS:
                foreign_syntax.check_operator(self, parts)
            parts.append(self.operator())
        self.depth -= 1
        only = parts[0]
        return only if len(parts) == 1 and isinstance(only, s.Expr) else s.Chain(self.since(first), parts)

    def operator(self, prefix: bool = False) -> s.Operator:
        token = self.advance()
        return s.Operator(self.span_of(token), token.text, prefix)

    def operand(self) -> s.Expr:
        first, kind = self.token, self.kind
        if kind in BLOCK_STARTS:
            return self.block_expression()
        if kind == "forall":
            return self.forall()
        if kind in ("(", "{") and self.is_group(self.index) and (dependent := self.dependent_type()):
            return dependent
        if self.at_star() and (self.peek().kind in (*_AFTER_UNIT, ")") or self.is_last_in_item()):
            return s.Tuple(self.span_of(self.advance()), [])
        applied = self.application()
        if not self.accept("=>"):
            return applied
        binders = constraint_binders(applied)
        body = self.expression()
        return s.Quantified(self.since(first), binders, body) if binders else body

    def is_last_in_item(self) -> bool:
        return self.peek().kind in ("end", "command") or self.peek().indent <= self.fence

    def forall(self) -> s.Expr:
        keyword = self.advance()
        binders = self.binders(None, "forall")
        if not binders:
            self.fail(expectations.FORALL_VARIABLE)
        if not (self.kind == "->" or self.at_operator(".")):
            self.fail(expectations.FORALL_ARROW)
        self.advance()
        body = self.expression()
        return s.Quantified(self.since(keyword), binders, body)

    def dependent_type(self) -> s.Expr | None:
        """`(x : A) -> B` or `(x : A) * B`, or nothing where `(x : A)` is only an annotation."""
        first, tokens, end = self.token, self.tokens, self.index
        while tokens[end].partner and self.is_group(end):
            end = tokens[end].partner + 1
        after = tokens[end]
        is_pair = first.kind == "(" and end == first.partner + 1 and after.kind == "op" and after.text == "*"
        if after.kind != "->" and not (is_pair and tokens[end + 1].kind not in ("number", ")")):
            return None
        binders = []
        while self.index < end:
            binders += self.group()
        self.advance()
        # In a .dpq file a dependent pair takes in a following arrow too.
        body = self.chain(frozenset({"op"})) if is_pair and self.is_pq else self.expression()
        if not is_pair:
            return s.Quantified(self.since(first), binders, body)
        for binder in reversed(binders):
            body = s.DependentPair(self.since(first), binder, body)
        return body

    def application(self) -> s.Expr:
        head = self.token
        function = self.name_of(self.advance()) if self.kind == "op" and not self.is_pq else self.atom()
        arguments: list[s.Expr] = []
        while self.kind in ATOM_STARTS and (self.is_pq or self.continues(head)):
            if head.text == "match" and self.token.text == "with" and arguments and self.at_mapped_arms():
                return self.match_with(head, arguments)
            arguments.append(self.atom())
        if self.at_star() and self.peek().kind in _AFTER_UNIT and not isinstance(function, s.Number):
            arguments.append(s.Tuple(self.span_of(self.advance()), []))
        if self.kind in BLOCK_STARTS and self.is_pq:
            arguments.append(self.block_expression())
        return s.Apply(self.since(head), function, arguments) if arguments else function

    def at_mapped_arms(self) -> bool:
        """Whether `(x ↦` follows the next word. Without it, `match` and `with` are ordinary names."""
        return self.peek().kind == "(" and self.ahead(("↦",), self.index + 2)

    def atom(self) -> s.Expr:
        first, kind = self.token, self.kind
        if kind == "name":
            name = self.name_of(self.advance())
            if self.kind == "{" and self.is_pq:
                return self.lifted_type(first)
            if self.kind == "(" and first.text in ("Circ", "QChan") and self.has_comma():
                return self.circuit_type(first)
            return name
        if kind == "(":
            return self.parenthesised()
        if kind == "number":
            value = self.number()
            return s.Number(self.since(first), value)
        if kind == "[":
            items = self.bracketed()
            return s.Vector(self.since(first), items)
        if kind == "⟨":
            items = self.bracketed()
            return items[0] if len(items) == 1 else s.Tuple(self.since(first), items)
        if kind == "hole":
            return s.Hole(self.span_of(self.advance()), first.text[1:])
        if kind != "[|":
            self.fail(expectations.EXPRESSION)
        inner = self.enclosed()
        if isinstance(inner, s.Apply):
            return s.Idiom(self.since(first), inner.function, inner.arguments)
        return s.Idiom(self.since(first), inner, [])

    def enclosed(self) -> s.Expr:
        opened = self.open_bracket()
        inner = self.expression()
        self.close_bracket(opened)
        return inner

    def bracketed(self) -> list[s.Expr]:
        opened = self.open_bracket()
        items = []
        while self.kind not in (")", "]", "⟩", "break"):
            items.append(self.expression())
            if not self.accept(","):
                break
            if self.kind in (")", "⟩"):
                self.fail(expectations.EXPRESSION)
        self.close_bracket(opened)
        return items

    def parenthesised(self) -> s.Expr:
        first, inner = self.token, self.peek()
        if inner.kind == "op" and first.partner == self.index + 2:
            return self.operator_name()
        if self.is_pq and first.partner:
            opens_with_operator = inner.kind == "op" and inner.text != "-" and self.peek(2).kind != ","
            last, before = self.tokens[first.partner - 1], self.tokens[first.partner - 2]
            ends_with_unit = last.text == "*" and before.kind in (",", ".", "->", "in", "else")
            if opens_with_operator or (last.kind == "op" and not ends_with_unit):
                return self.section(opens_with_operator)
        items = self.bracketed()
        if len(items) != 1:
            return s.Tuple(self.since(first), items)
        if not isinstance(items[0], s.Name | s.Number | s.Hole):
            items[0].span = self.since(first)
        return items[0]

    def operator_name(self) -> s.Name:
        first = self.token
        opened = self.open_bracket()
        operator = self.advance()
        self.close_bracket(opened)
        return s.Name(self.since(first), operator.text)

    def section(self, opens_with_operator: bool) -> s.Expr:
        """`(+ 1)` or `(2 *)`, as a function of the missing operand."""
        start = self.index
        opened = self.open_bracket()
        if opens_with_operator:
            operator, given = self.operator(), self.expression()
        else:
            given = self.expression()
            if self.kind != "op":
                self.close_bracket(opened)
            operator = self.operator()
        self.close_bracket(opened)
        span = self.since(self.tokens[start])
        taken = {token.text for token in self.tokens[start : self.index]}
        variable = "x"
        while variable in taken:
            variable += "'"
        missing = s.Name(operator.span, variable)
        parts: list[s.Expr | s.Operator]
        parts = [missing, operator, given] if opens_with_operator else [given, operator, missing]
        return s.Section(span, [s.VariablePattern(operator.span, variable)], s.Chain(span, parts))

    def has_comma(self) -> bool:
        """Whether the bracket that opens here holds a comma of its own."""
        index = self.index + 1
        while index < self.token.partner and self.tokens[index].kind != ",":
            index = (self.tokens[index].partner or index) + 1
        return index < self.token.partner

    def circuit_type(self, head: Token) -> s.Expr:
        arguments = self.bracketed()
        if len(arguments) != 2:
            raise grammar_errors.CircuitTypeArity(self.since(head), head.text).error()
        return s.Apply(self.since(head), self.name_of(head), arguments)

    def lifted_type(self, variable: Token) -> s.Expr:
        if_false = self.enclosed()
        if self.kind != "{":
            self.fail(expectations.SECOND_LIFTED_TYPE)
        if_true = self.enclosed()
        return s.LiftedType(self.since(variable), self.name_of(variable), if_false, if_true)


def constraints_in(written: s.Expr) -> list[s.Expr]:
    return written.items if isinstance(written, s.Tuple) else [written]


def constraint_binders(written: s.Expr) -> list[s.Binder]:
    return [s.Binder(constraint.span, "_", constraint, "constraint") for constraint in constraints_in(written)]
