"""The check of a `simple` declaration: one constructor for each index, so that each type has exactly one shape."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel import core
from pq_kernel.core import App, Arm, Constructor, DataType, Local, Match, Mode, Pattern, Ref, Term, Var
from pq_kernel.core.builtins import FRESH, SIMPLE, SUCCESSOR, TYPE, ZERO, arrow
from pq_kernel.syntax import surface
from pq_kernel.typecheck.declarations.definitions import close_types
from pq_kernel.typecheck.errors import constraint_errors, declaration_errors, scope_errors
from pq_kernel.typecheck.normalise.derived_constraints import obstacles
from pq_kernel.typecheck.normalise.polynomials import Arithmetic, sides
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VNat, VPi, as_variable, is_global
from pq_kernel.typecheck.normalise.substitution import quote, substitute
from pq_kernel.typecheck.normalise.telescopes import Telescope, abstract, instantiate, quantify
from pq_kernel.typecheck.normalise.term_traversal import pattern_variables, subterms, unapply
from pq_kernel.typecheck.passes import phases
from pq_kernel.typecheck.printing.pattern_printer import show_case
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import coverage, pattern_rules
from pq_kernel.typecheck.rules.elaborator import Elaborator


class _Clause(NamedTuple):
    written: surface.ConstructorDeclaration
    patterns: list[Pattern]
    indices: list[Value]
    fields: list[Term]

    @property
    def variables(self) -> list[Var]:
        return [var for pattern in self.patterns for var in pattern_variables(pattern)]


def declare(el: Elaborator, data: DataType, parameters: Telescope, written: surface.Data) -> None:
    solver = el.solver
    kind = solver.eval(data.type)
    for var, _ in parameters:
        assert isinstance(kind, VPi)
        kind = solver.codomain(kind, Rigid(var))
    indices: Telescope = []
    while isinstance(kind := solver.force(kind), VPi):
        if kind.mode not in (Mode.EXPLICIT, Mode.IMPLICIT):
            raise declaration_errors.ErasedIndex(written.name.span).error()
        mode, (var, kind) = kind.mode, solver.open(kind)
        indices.append((var, mode))
    if not is_global(kind, TYPE):
        raise declaration_errors.SimpleKindNotType(written.name.span).error()
    data.indices = len(indices)
    clauses = [_clause(el, parameters, indices, declared) for declared in written.constructors]
    for constructor, clause in zip(data.constructors, clauses, strict=True):
        constructor.indices = len(clause.variables)
    solver.settle_dictionaries(0)
    own = instantiate(Ref(data), parameters)
    erased = [(var, Mode.FORALL) for var, _ in parameters]
    types = [
        quantify(erased + [(var, Mode.FORALL) for var in c.variables], arrow(*c.fields, _at(own, indices, c.indices)))
        for c in clauses
    ]
    arms = [_maker_arm(el, constructor, erased, c) for constructor, c in zip(data.constructors, clauses, strict=True)]
    match = Match([Local(var) for var, _ in indices], arms, instantiate(own, indices), written.span)
    maker = substitute(abstract(parameters + indices, match if indices or not arms else arms[0].body), {})
    data.type, data.maker, *finished = close_types(el, [data.type, maker, *types])
    for constructor, type in zip(data.constructors, finished, strict=True):
        constructor.type = type
    _check_one_shape(el, written, indices, clauses)
    _check_recursion(el, data, clauses)
    data.finished = True
    for clause in clauses:
        _check_fields(el, parameters, clause)


def _at(type: Term, indices: Telescope, values: list[Value]) -> Term:
    for (_, mode), value in zip(indices, values, strict=True):
        type = App(type, quote(value), mode)
    return type


def _clause(
    el: Elaborator, parameters: Telescope, indices: Telescope, written: surface.ConstructorDeclaration
) -> _Clause:
    solver = el.solver
    if len(written.indices) != len(indices) or len(written.parameters) != len(parameters):
        raise declaration_errors.WrongIndexCount(written.span, len(parameters) + len(indices)).error()
    with el.scope():
        for name, (var, _) in zip(written.parameters, parameters, strict=True):
            el.bind(var, alias=name)
        row: list[Pattern] = []
        values: list[Value] = []
        for pattern, (var, _) in zip(written.indices, indices, strict=True):
            type = solver.eval(var.type, {index: value for (index, _), value in zip(indices, values, strict=False)})
            elaborated, value = pattern_rules.elaborate(el, pattern, type)
            row.append(elaborated)
            values.append(value)
        variables = [var for pattern in row for var in pattern_variables(pattern)]
        pattern_rules.distinct(variables)
        if el.strict:
            _check_parameter_names(written, variables)
        fields = [el.type(field.type) for field in written.fields if field.type is not None]
    return _Clause(written, row, values, fields)


def _check_parameter_names(written: surface.ConstructorDeclaration, variables: list[Var]) -> None:
    bound = [*written.parameters, *[var.name for var in variables if not var.erased]]
    for name in written.parameters:
        if name != "_" and bound.count(name) > 1:
            raise scope_errors.BoundTwiceInClause(written.span, name).error()


def _maker_arm(el: Elaborator, constructor: Constructor, parameters: Telescope, clause: _Clause) -> Arm:
    body = instantiate(Ref(constructor), parameters + [(var, Mode.FORALL) for var in clause.variables])
    for field in clause.fields:
        body = App(body, App(Ref(FRESH), phases.as_shape(el.solver, substitute(field, {}), clause.written.span)))
    return Arm(clause.patterns, body, clause.written.span)


def _check_one_shape(el: Elaborator, written: surface.Data, indices: Telescope, clauses: list[_Clause]) -> None:
    for position, clause in enumerate(clauses):
        for earlier in clauses[:position]:
            if all(map(_overlap, earlier.patterns, clause.patterns)):
                raise declaration_errors.OverlappingIndices(
                    clause.written.span, clause.written.name.text, earlier.written.name.text
                ).error()
    columns: list[coverage.Column] = [(Rigid(var), el.solver.eval(var.type)) for var, _ in indices]
    case = coverage.missing(el.solver, columns, [clause.patterns for clause in clauses])
    if case is not None:
        raise declaration_errors.MissingIndex(written.name.span, show_case(case)).error()


def _unrolled(pattern: Pattern) -> Pattern:
    if not isinstance(pattern, core.PNat):
        return pattern
    return core.PCon(SUCCESSOR, [], [core.PNat(pattern.value - 1)]) if pattern.value else core.PCon(ZERO, [], [])


def _overlap(one: Pattern, other: Pattern) -> bool:
    if isinstance(one, core.PNat) and isinstance(other, core.PNat):
        return one.value == other.value
    one, other = _unrolled(one), _unrolled(other)
    if isinstance(one, core.PPair) and isinstance(other, core.PPair):
        return _overlap(one.left, other.left) and _overlap(one.right, other.right)
    if isinstance(one, core.PCon) and isinstance(other, core.PCon):
        return one.constructor is other.constructor and all(map(_overlap, one.fields, other.fields))
    return True


def _check_recursion(el: Elaborator, data: DataType, clauses: list[_Clause]) -> None:
    """Some one index must get smaller in every recursive field."""
    shrinking = set(range(data.indices))
    for clause in clauses:
        for field, binder in zip(clause.fields, clause.written.fields, strict=True):
            spines = [unapply(part) for part in subterms(substitute(field, {}))]
            own = [spine for head, spine in spines if isinstance(head, Ref) and head.target is data]
            whole = [spine for spine in own if len(spine) == data.parameters + data.indices]
            for spine in whole:
                indices = [el.solver.eval(application.argument) for application in spine[data.parameters :]]
                shrinking = {i for i in shrinking if _is_smaller(el, indices[i], clause, i)}
            if own and (not shrinking or len(whole) != sum(not spine for spine in own)):
                raise declaration_errors.EndlessSimpleType(binder.span).error()


def _is_smaller(el: Elaborator, index: Value, clause: _Clause, position: int) -> bool:
    pattern, whole = clause.patterns[position], el.solver.force(clause.indices[position])
    if isinstance(whole, VNat):
        over, under = sides(Arithmetic(el.solver).difference(whole, index))
        return () in over and not under
    return not isinstance(pattern, core.PVar) and as_variable(el.solver.force(index)) in pattern_variables(pattern)


def _check_fields(el: Elaborator, parameters: Telescope, clause: _Clause) -> None:
    solver = el.solver
    for field, binder in zip(clause.fields, clause.written.fields, strict=True):
        for part in obstacles(solver, SIMPLE, solver.eval(field)):
            if not (isinstance(part, Rigid) and any(part.head is var for var, _ in parameters)):
                show = Printer(solver).show
                raise constraint_errors.NotSimple(
                    binder.span, "", show(solver.eval(field)), show(part), is_variable=False
                ).error()
