"""Patterns, and the arms of a match."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.core.globals import Constructor
    from pq_kernel.core.terms import Term, Var
    from pq_kernel.typecheck.normalise.semantic_values import Facts


class Pattern:
    __slots__ = ()


class PVar(Pattern):
    __slots__ = ("var",)

    def __init__(self, var: Var) -> None:
        self.var = var


class PNat(Pattern):
    __slots__ = ("value",)

    def __init__(self, value: int) -> None:
        self.value = value


class PPair(Pattern):
    __slots__ = ("left", "right")

    def __init__(self, left: Pattern, right: Pattern) -> None:
        self.left = left
        self.right = right


class PCon(Pattern):
    """`indices` bind the constructor's erased index variables, and `fields` match what is there at run time."""

    __slots__ = ("constructor", "fields", "indices")

    def __init__(self, constructor: Constructor, indices: list[Var], fields: list[Pattern]) -> None:
        self.constructor = constructor
        self.indices = indices
        self.fields = fields


class Arm:
    __slots__ = ("body", "facts", "patterns", "span")

    def __init__(self, patterns: list[Pattern], body: Term, span: Span | None, facts: Facts | None = None) -> None:
        self.patterns = patterns
        self.body = body
        self.span = span
        self.facts = facts  # what matching has taught, for the usage pass
