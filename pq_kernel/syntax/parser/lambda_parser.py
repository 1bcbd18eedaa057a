"""Lambdas in both spellings, and the `match` of the quantum lambda calculus, whose arms are written as functions."""

from __future__ import annotations

from abc import ABC

from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors import expectations
from pq_kernel.syntax.parser.expression_parser import ExpressionParser
from pq_kernel.syntax.tokens import Token


class LambdaParser(ExpressionParser, ABC):
    def function(self) -> s.Expr:
        backslash = self.advance()
        patterns = self.argument_patterns()
        while self.at_star() and self.peek().kind == ".":
            patterns.append(self.atomic_pattern())
        if not patterns:
            self.fail(expectations.LAMBDA_ARGUMENT)
        if self.kind == ":" and self.ahead((".",)):
            self.advance()
            declared = self.expression()
            patterns = [s.TypedPattern(pattern.span, pattern, declared) for pattern in patterns]
        if not self.accept("."):
            self.expect("->", expectations.LAMBDA_ARROW)
        body = self.expression()
        return s.Lambda(self.since(backslash), patterns, body)

    def match_with(self, keyword: Token, subject: list[s.Expr]) -> s.Expr:
        """The rest of `match P with (x ↦ M | y ↦ N)`, which is how the quantum lambda calculus opens a sum."""
        head, *arguments = subject
        scrutinee = s.Apply(head.span.to(subject[-1].span), head, arguments) if arguments else head
        self.advance()
        opened = self.open_bracket()
        arms: list[s.Clause] = []
        for side in ("Left", "Right"):
            if arms:
                self.expect("|")
            first, held = self.token, self.pattern()
            self.expect("↦")
            pattern = s.ConstructorPattern(held.span, s.Name(held.span, side), [held])
            body = self.expression()
            arms.append(s.Clause(self.since(first), [pattern], body))
        self.close_bracket(opened)
        return s.Case(self.since(keyword), scrutinee, arms)
