"""Finding a value that no arm matches. Cases that the types rule out are not asked for."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.core import Constructor, DataType, Pattern, PCon, PNat, PPair, PVar, Var
from pq_kernel.core.builtins import SUCCESSOR, UNIVERSE, ZERO
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VPair, VPi, VSigma
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.unify.refinement import identify, learn, open_constructor
from pq_kernel.typecheck.unify.solver import Solver

Column = tuple[Value | None, Value]  # what is matched, if a type could mention it, and its type
Row = list[Pattern]

_ANY = PVar(Var("_", UNIVERSE))
_MAX_LITERAL = 1_000  # a larger literal would count only if every smaller number had its own arm


def missing(solver: Solver, columns: list[Column], rows: list[Row]) -> Row | None:
    """A row of patterns for values that none of the rows match, or None if there are no such values."""
    if any(all(isinstance(pattern, PVar) for pattern in row) for row in rows):
        return None
    if not rows:
        return None if any(_is_empty(solver, type) for _, type in columns) else [_ANY] * len(columns)
    solver.spend()
    position = next(i for i in range(len(columns)) if any(not isinstance(row[i], PVar) for row in rows))
    subject, type = columns[position]
    type = solver.force(type)
    if isinstance(type, VSigma):
        return _split_pair(solver, columns, rows, position, subject, type)
    if not (isinstance(type, Rigid) and isinstance(type.head, DataType)):
        return _split_later(solver, columns, rows, position)
    for constructor in type.head.constructors:
        if found := missing_with(solver, columns, rows, position, constructor):
            return found
    return None


def _is_empty(solver: Solver, type: Value) -> bool:
    type = solver.force(type)
    data = type.head if isinstance(type, Rigid) else None
    return isinstance(data, DataType) and data.sort == "data" and data.finished and not data.constructors


def _split_later(solver: Solver, columns: list[Column], rows: list[Row], position: int) -> Row | None:
    """A column whose type is not known in this case: only the arms that ignore it count."""
    return missing(solver, columns, [row for row in rows if isinstance(row[position], PVar)])


def _fresh(type: Value) -> Value:
    return Rigid(Var("%part", embed(type)))


def _split_pair(
    solver: Solver, columns: list[Column], rows: list[Row], position: int, subject: Value | None, type: VSigma
) -> Row | None:
    left = _fresh(type.domain)
    right_type = solver.codomain(type, left)
    right = _fresh(right_type)
    parts = [halves(row[position]) for row in rows]
    with solver.under(solver.facts):
        if subject is not None:
            identify(solver, subject, VPair(left, right))
        found = missing(solver, *_descend(columns, position, [(left, type.domain), (right, right_type)], rows, parts))
    if found is None:
        return None
    return [*found[:position], PPair(*found[position : position + 2]), *found[position + 2 :]]


def halves(pattern: Pattern) -> Row:
    return [pattern.left, pattern.right] if isinstance(pattern, PPair) else [_ANY, _ANY]


def missing_with(
    solver: Solver, columns: list[Column], rows: list[Row], position: int, constructor: Constructor
) -> Row | None:
    """Like `missing`, among the values that have this constructor in one column."""
    with solver.under(solver.facts):
        opened = given_constructor(solver, columns, rows, position, constructor)
        found = opened and missing(solver, *opened)
    if found is None:
        return None
    end = position + constructor.arity
    return [*found[:position], _rebuild(constructor, found[position:end]), *found[end:]]


def given_constructor(
    solver: Solver, columns: list[Column], rows: list[Row], position: int, constructor: Constructor
) -> tuple[list[Column], list[Row]] | None:
    """Learns that a column has this constructor, and puts its fields in its place. None if it cannot have it."""
    type = solver.force(columns[position][1])
    assert isinstance(type, Rigid)
    opened = open_constructor(solver, constructor, type)
    if not all(learn(solver, index, own) for index, own in opened.equations):
        return None
    value, rest = opened.value, opened.type
    fields: list[Column] = []
    while isinstance(rest, VPi):
        field = _fresh(rest.domain)
        fields.append((field, rest.domain))
        value, rest = solver.apply(value, field), solver.codomain(rest, field)
    subject = columns[position][0]
    if subject is not None and not identify(solver, subject, value):
        return None
    return _descend(columns, position, fields, rows, [fields_of(row[position], constructor) for row in rows])


def _descend(
    columns: list[Column], position: int, fields: list[Column], rows: list[Row], parts: Sequence[Row | None]
) -> tuple[list[Column], list[Row]]:
    pairs = zip(rows, parts, strict=True)
    kept = [[*row[:position], *part, *row[position + 1 :]] for row, part in pairs if part is not None]
    return [*columns[:position], *fields, *columns[position + 1 :]], kept


def fields_of(pattern: Pattern, constructor: Constructor) -> Row | None:
    """The patterns for the fields, or None if the pattern is for another constructor."""
    if isinstance(pattern, PNat):
        if pattern.value > _MAX_LITERAL or constructor is not (SUCCESSOR if pattern.value else ZERO):
            return None
        return [PNat(pattern.value - 1)] if pattern.value else []
    if isinstance(pattern, PCon):
        return pattern.fields if pattern.constructor is constructor else None
    return [_ANY] * constructor.arity


def _rebuild(constructor: Constructor, fields: Row) -> Pattern:
    if constructor is ZERO:
        return PNat(0)
    if constructor is SUCCESSOR and isinstance(fields[0], PNat):
        return PNat(fields[0].value + 1)
    return PCon(constructor, [], fields)
