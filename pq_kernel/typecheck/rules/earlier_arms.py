"""What an arm knows because the arms above it did not match.

In `unsnoc [x] = …; unsnoc (x :: ys) = …`, `ys` can only be `_ :: _`. So that pattern takes its place, and `ys` is put
together again from the parts. The finished term needs no reasoning about what failed to match.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from pq_kernel.core import Constructor, DataType, Pattern, PCon, PNat, PPair, PVar, Var
from pq_kernel.core.builtins import SUCCESSOR, ZERO
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.normalise.semantic_values import Rigid
from pq_kernel.typecheck.normalise.term_traversal import pattern_variables
from pq_kernel.typecheck.rules import coverage, pattern_rules
from pq_kernel.typecheck.rules.coverage import Column, Row
from pq_kernel.typecheck.unify.solver import Solver

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


class _Outline:
    """What a value must look like: anything at all, until it has a constructor."""

    constructor: Constructor | None = None

    def __init__(self) -> None:
        self.fields: list[_Outline] = []

    def pattern(self, span: Span) -> surface.Pattern:
        if self.constructor is None:
            return surface.VariablePattern(span, "_")
        return pattern_rules.of_constructor(span, self.constructor, *[field.pattern(span) for field in self.fields])


def narrowed(
    el: Elaborator, written: list[surface.Pattern], bind: Callable[[], Row], earlier: list[Row]
) -> list[surface.Pattern]:
    """The patterns of an arm, with all that its variables must be. `bind` elaborates them as they are written."""
    known: dict[Span | None, _Outline] = {}

    def find() -> None:
        with el.scope():
            row = bind()
            variables = [var for pattern in row for var in pattern_variables(pattern) if not var.erased]
            rivals = [left for other in earlier if (left := _left_to_match(other, row)) is not None]
            for var, outline in zip(variables, _outlines(el.solver, variables, rivals), strict=True):
                if outline.constructor:
                    known[var.span] = outline

    el.solver.attempt(find)
    return [_filled(pattern, known) for pattern in written]


def _left_to_match(rival: Row, own: Row) -> Row | None:
    """What a rival row asks of each variable of this one, or None if no value fits both."""
    found: Row = []
    for theirs, ours in zip(rival, own, strict=True):
        parts = [theirs] if isinstance(ours, PVar) else _inside(theirs, ours)
        if parts is None:
            return None
        found += parts
    return found


def _inside(theirs: Pattern, ours: Pattern) -> Row | None:
    if isinstance(ours, PPair):
        return _left_to_match(coverage.halves(theirs), coverage.halves(ours))
    assert isinstance(ours, PNat | PCon)
    constructor = (SUCCESSOR if ours.value else ZERO) if isinstance(ours, PNat) else ours.constructor
    rival, own = coverage.fields_of(theirs, constructor), coverage.fields_of(ours, constructor)
    return None if rival is None or own is None else _left_to_match(rival, own)


def _outlines(solver: Solver, variables: list[Var], rivals: list[Row]) -> list[_Outline]:
    columns: list[Column] = [(Rigid(var), solver.eval(var.type)) for var in variables]
    roots = [_Outline() for _ in variables]
    leaves = list(roots)
    while found := _only_constructor(solver, columns, rivals):
        position, constructor = found
        opened = coverage.given_constructor(solver, columns, rivals, position, constructor)
        assert opened is not None
        columns, rivals = opened
        leaf = leaves[position]
        leaf.constructor, leaf.fields = constructor, [_Outline() for _ in range(constructor.arity)]
        leaves[position : position + 1] = leaf.fields
    return roots


def _only_constructor(solver: Solver, columns: list[Column], rivals: list[Row]) -> tuple[int, Constructor] | None:
    """A column that has one constructor in every value that the rivals miss."""
    for position, (_, type) in enumerate(columns):
        type = solver.force(type)
        data = type.head if isinstance(type, Rigid) else None
        if isinstance(data, DataType) and any([not isinstance(row[position], PVar) for row in rivals]):
            left = [c for c in data.constructors if coverage.missing_with(solver, columns, rivals, position, c)]
            if len(left) == 1:
                return position, left[0]
    return None


def _filled(pattern: surface.Pattern, known: dict[Span | None, _Outline]) -> surface.Pattern:
    match pattern:
        case surface.VariablePattern() if pattern.span in known:
            return pattern_rules.AsPattern(pattern.span, pattern.name, known[pattern.span].pattern(pattern.span))
        case surface.TypedPattern():
            return replace(pattern, pattern=_filled(pattern.pattern, known))
        case surface.ConstructorPattern():
            return replace(pattern, arguments=[_filled(part, known) for part in pattern.arguments])
        case surface.TuplePattern():
            return replace(pattern, items=[_filled(part, known) for part in pattern.items])
        case surface.VectorPattern():
            rest = pattern.rest and _filled(pattern.rest, known)
            return replace(pattern, items=[_filled(part, known) for part in pattern.items], rest=rest)
    return pattern
