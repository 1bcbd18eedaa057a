"""`if`, `let`, `case`, `do`, and the clauses and bindings that blocks hold."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import expectations, grammar_errors
from pq_kernel.syntax.errors.expectations import Expected
from pq_kernel.syntax.parser import foreign_syntax
from pq_kernel.syntax.parser.clause_grouping import Entry, group_block
from pq_kernel.syntax.parser.lambda_parser import LambdaParser
from pq_kernel.syntax.parser.pattern_parser import PATTERN_STARTS
from pq_kernel.syntax.tokens import INLINE, Token

_ENTRY_MARKS = ("=", "|", ":")


class LetBlock(NamedTuple):
    """A `let` up to where its `in` would be. At the top level and in a `do` block it needs none."""

    keyword: Token
    is_recursive: bool
    entries: list[Entry]


class BlockParser(LambdaParser):
    def block_expression(self) -> s.Expr:
        if self.kind == "let":
            return self.let_expression(self.let_block())
        if self.kind == "if":
            return self.conditional()
        if self.kind == "case":
            return self.case()
        return self.do() if self.kind == "do" else self.function()

    def conditional(self) -> s.Expr:
        """A run of `else if` is read in a loop, since it is long rather than deep."""
        arms = []
        while self.kind == "if":
            keyword = self.advance()
            condition = self.expression()
            self.require("then", keyword, expectations.THEN)
            then = self.expression()
            self.require("else", keyword, expectations.ELSE)
            arms.append((keyword, condition, then))
        result = self.expression()
        for keyword, condition, then in reversed(arms):
            result = s.If(self.since(keyword), condition, then, result)
        return result

    def require(self, kind: str, opener: Token, expected: Expected) -> None:
        if not self.accept(kind):
            self.fail(expected, opener)
        if self.kind == "break":
            self.resume()

    def let_block(self) -> LetBlock:
        keyword = self.advance()
        is_recursive = self.is_pq and self.token.text == "rec" and self.peek().kind in ("name", "(", "{")
        if is_recursive:
            self.advance()
        first = self.token

        def binding() -> list[Entry]:
            if self.is_pq and self.token is not first and not self.ahead((*_ENTRY_MARKS, "op")):
                self.fail(expectations.IN, keyword)
            return self.entries()

        return LetBlock(keyword, is_recursive, self.entry_block(binding, expectations.BINDING))

    def let_expression(self, block: LetBlock) -> s.Expr:
        """The rest of a `let` from its `in`. A run of `in let` is read in a loop."""
        lets = []
        while True:
            self.require("in", block.keyword, expectations.IN_BEFORE_LET if self.kind == "let" else expectations.IN)
            lets.append((block, group_block(block.entries)))
            if self.kind != "let":
                break
            block = self.let_block()
        body = self.expression()
        for block, bindings in reversed(lets):
            body = self.let_around(block, bindings, body)
        return body

    def let_around(self, block: LetBlock, bindings: list[s.Binding | s.Definition], body: s.Expr) -> s.Let:
        return s.Let(self.since(block.keyword), bindings, body, "rec" if block.is_recursive else "let")

    def case(self) -> s.Expr:
        keyword = self.advance()
        scrutinee = self.expression()
        if not self.accept("of"):
            self.fail(expectations.OF, keyword)
        arms = self.block(self.arm, expectations.ARM, ("->", "|"))
        return s.Case(self.since(keyword), scrutinee, arms)

    def arm(self) -> s.Clause:
        first = self.arm_start = self.token
        pattern = self.pattern()
        if self.kind in ("=>", "=", ":"):
            raise grammar_errors.ArmWithoutArrow(self.here, self.kind, pattern.span).error()
        body = self.right_side("->")
        return s.Clause(self.since(first), [pattern], body)

    def do(self) -> s.Expr:
        self.advance()
        *lines, (last, result) = self.block(self.do_line, expectations.DO_LINE)
        if not isinstance(result, s.Expr):
            raise grammar_errors.DoWithoutResult(self.since(last), self.at_end).error()
        for first, line in reversed(lines):
            if isinstance(line, s.Expr):
                result = s.Bind(self.since(first), None, line, result)
            elif isinstance(line, s.Binding):
                result = s.Bind(self.since(first), line.pattern, line.value, result)
            else:
                result = self.let_around(line, group_block(line.entries), result)
        return result

    def do_line(self) -> tuple[Token, s.Expr | s.Binding | LetBlock]:
        """One line of a `do` block, with its first token."""
        first = self.token
        if self.kind == "let":
            block = self.let_block()
            return first, self.let_expression(block) if self.kind == "in" else block
        if self.ahead(("=",)):
            raise grammar_errors.BareBindingInDo(self.here).error()
        if not self.ahead(("<-",)):
            return first, self.expression()
        pattern = self.typed_pattern()
        self.expect("<-")
        action = self.expression()
        return first, s.Binding(self.since(first), pattern, action)

    # Signatures, clauses and bindings

    def entry_block(self, line: Callable[[], list[Entry]], what: Expected) -> list[Entry]:
        return [entry for entries in self.block(line, what, _ENTRY_MARKS) for entry in entries]

    def entries(self) -> list[Entry]:
        """One line of a block. In a .dpq file a definition follows its signature in any column."""
        found = self.signatures_or_equation()
        if not self.is_pq and isinstance(found[0], s.Signature) and self.token.text == found[0].name.text:
            found.append(self.equation())
        return found

    def signatures_or_equation(self) -> list[Entry]:
        if not self.at_signature():
            if self.is_pq:
                foreign_syntax.check_double_colon(self, is_certain=True)
            return [self.equation()]
        first = self.token
        names = [self.defined_name()]
        while self.accept(","):
            names.append(self.defined_name())
        self.expect(":")
        start = self.index
        declared = self.expression()
        if self.kind != "=" or len(names) > 1:
            return [s.Signature(self.since(first), name, declared, first.doc) for name in names]
        if any(token.text == first.text and token.indent != INLINE for token in self.tokens[start : self.index]):
            self.unexpected()  # an indented clause has run into its signature
        pattern = s.TypedPattern(self.since(first), s.VariablePattern(names[0].span, names[0].text), declared)
        value = self.right_side("=")
        return [s.Binding(self.since(first), pattern, value, first.doc)]

    def at_operator_name(self, index: int) -> bool:
        return self.tokens[index].partner == index + 2 and self.tokens[index + 1].kind == "op"

    def at_signature(self) -> bool:
        index = self.index
        while self.tokens[index].kind == "name" or self.at_operator_name(index):
            index = (self.tokens[index].partner or index) + 1
            if self.tokens[index].kind != ",":
                return self.tokens[index].kind == ":"
            index += 1
        return False

    def defined_name(self) -> s.Name:
        if self.at_operator_name(self.index):
            return self.operator_name()
        return self.name_of(self.expect("name", expectations.NAME))

    def equation(self) -> s.Binding | s.Definition:
        """`pattern = e`, or one clause of a function or an operator."""
        first = self.token
        left = self.left_side()
        body = self.right_side("=")
        span = self.since(first)
        if isinstance(left, s.Pattern):
            return s.Binding(span, left, body, first.doc)
        name, patterns = left
        return s.Definition(span, name, None, [s.Clause(span, patterns, body)], [], first.doc)

    def left_side(self) -> s.Pattern | tuple[s.Name, list[s.Pattern]]:
        first = self.token
        if self.at_operator_name(self.index) or (first.is_variable and self.peek().kind in PATTERN_STARTS):
            return self.defined_name(), self.argument_patterns()
        is_applied = self.kind == "(" and first.partner and self.tokens[first.partner + 1].kind in PATTERN_STARTS
        if is_applied and self.ahead(("op",), self.index + 1):  # (f . g) x
            opened = self.open_bracket()
            operator, operands = self.infix_left_side(self.applied_pattern())
            self.close_bracket(opened)
            return operator, operands + self.argument_patterns()
        pattern = self.typed_pattern()
        return self.infix_left_side(pattern) if self.kind == "op" else pattern

    def infix_left_side(self, left: s.Pattern) -> tuple[s.Name, list[s.Pattern]]:
        operator = self.name_of(self.expect("op", expectations.OPERATOR))
        return operator, [left, self.applied_pattern()]

    def right_side(self, sign: str) -> s.Expr:
        first = self.peek()
        if self.kind == "|" and self.is_pq:
            return self.with_where(first, self.guards(sign))
        self.expect(sign)
        return self.with_where(first, self.expression())

    def guards(self, sign: str) -> s.Expr:
        guarded: list[tuple[Token, s.Expr, s.Expr]] = []
        while self.kind == "|":
            bar = self.advance()
            condition = self.expression() if sign == "=" else self.chain(frozenset({"op"}))
            self.expect(sign)
            result = self.expression()
            if isinstance(condition, s.Name) and condition.text in ("otherwise", "True"):
                for bar, condition, then in reversed(guarded):
                    result = s.If(self.since(bar), condition, then, result)
                return result
            guarded.append((bar, condition, result))
        raise grammar_errors.NoOtherwise(self.since(bar), self.at_end, sign).error()

    def with_where(self, first: Token, body: s.Expr) -> s.Expr:
        at_margin = self.token.indent == self.fence == self.margin
        if self.token.kind != "where" or not self.is_pq or (self.kind == "break" and not at_margin):
            return body
        self.descend()
        self.advance()
        entries = self.entry_block(self.entries, expectations.BINDING)
        self.depth -= 1
        return s.Let(self.since(first), group_block(entries), body, "where")
