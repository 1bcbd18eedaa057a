"""Finding evidence for a constraint: a dictionary for a class, or a derivation for a built-in one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pq_kernel.core import App, DataType, Definition, Mode, Ref, Term
from pq_kernel.core.builtins import BOOL, DERIVED, PARAMETER, SIMP_PARAM, SIMPLE, UNIT, tensor
from pq_kernel.source import Span
from pq_kernel.typecheck.errors import constraint_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_kind, obstacles
from pq_kernel.typecheck.normalise.semantic_values import Flex, Rigid, Value, VPi, VSigma, is_global
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.term_traversal import unsolved_metas
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.unify.solver import Solver

_MAX_INSTANCE_DEPTH = 200


class Need(NamedTuple):
    """Who asked for a constraint, for the message if it fails."""

    span: Span | None
    name: str = ""
    depth: int = 0
    by_size: bool = False  # whether an empty vector will do for a `Parameter`


def require(solver: Solver, constraint: Value, need: Need) -> Term:
    """The evidence for a constraint, which is found once enough of its type is known."""
    constraint = solver.force(constraint)
    if isinstance(constraint, Rigid) and constraint.head is PARAMETER:
        if solver.in_type:  # a shape has no wires
            return derived(constraint)
        subject = solver.resolve(constraint.arguments[0])
        if isinstance(subject, Flex):
            solver.mark(subject.meta, "reusable", True)
    return solver.want(constraint, need.span, lambda: _find(solver, constraint, need))


def derived(constraint: Value) -> Term:
    return App(Ref(DERIVED), embed(constraint), Mode.FORALL)


def _find(solver: Solver, constraint: Value, need: Need) -> Term | None:
    if isinstance(constraint, VPi):  # (n : t) -> Simple (p n)
        evidence = _find(solver, solver.force(solver.open(constraint)[1]), need)
        return None if evidence is None else derived(constraint)
    assert isinstance(constraint, Rigid) and isinstance(constraint.head, DataType)
    if constraint.head is SIMP_PARAM:
        return _find_booleans(solver, constraint, need)
    if constraint.head is not PARAMETER and constraint.head is not SIMPLE:
        return _find_dictionary(solver, constraint.head, constraint, need)
    subject = constraint.arguments[0]
    parts = obstacles(solver, constraint.head, subject, need.by_size)
    for part in parts:
        if not isinstance(part, Flex):
            show = Printer(solver).show
            mistake = constraint_errors.NotAParameter if constraint.head is PARAMETER else constraint_errors.NotSimple
            raise mistake(need.span, need.name, show(subject), show(part), _is_variable(part)).error()
    return None if parts else derived(constraint)


def _is_variable(type: Value) -> bool:
    return isinstance(type, Rigid) and not isinstance(type.head, DataType | Definition)


def _find_dictionary(solver: Solver, wanted: DataType, constraint: Rigid, need: Need) -> Term | None:
    givens = [given for given in reversed(solver.facts.givens) if is_global(given.constraint, wanted)]
    for evidence, given in givens:
        if solver.same(given, constraint):
            return evidence
    arguments = [solver.force(argument) for argument in constraint.arguments]
    if arguments and all(isinstance(argument, Flex) for argument in arguments):
        return None
    if need.depth > _MAX_INSTANCE_DEPTH:
        raise constraint_errors.EndlessInstanceSearch(need.span, wanted.name).error()
    instances = solver.surroundings.scope.declarations.instances.get(wanted, ())
    # Inside a type any wire passes for `Unit`, but an instance for the very type comes first.
    for lenient in (False, True) if solver.in_type else (False,):
        fits = partial(_fits, solver, constraint, lenient)
        uses = [partial(_use, solver, instance, fits, need) for instance in reversed(instances)]  # newest first
        if unsolved_metas(quote(constraint)):
            # Part of the type is unknown, so choose only if there is no choice.
            fitting = [use for use in uses if solver.would_succeed(use)]
            if len(fitting) + len(givens) > 1 and not solver.guessing:
                return None
        for evidence, given in givens:
            if fits(given):
                return evidence
        for use in uses:
            dictionary = solver.attempt(use)
            if dictionary is not None:
                return dictionary
    raise constraint_errors.NoInstance(
        need.span, need.name, Printer(solver).show(constraint), any(map(_is_variable, arguments))
    ).error()


def _fits(solver: Solver, constraint: Value, lenient: bool, head: Value) -> bool:
    in_type, solver.in_type = solver.in_type, lenient
    try:
        return solver.unify(head, constraint)
    finally:
        solver.in_type = in_type


def _use(solver: Solver, instance: Definition, fits: Callable[[Value], bool], need: Need) -> Term | None:
    """An instance's dictionary, if its head unifies with the constraint. Its own constraints become goals."""
    term: Term = Ref(instance)
    type = solver.eval(instance.type)
    while isinstance(type, VPi):
        if type.mode is Mode.FORALL:
            argument = embed(solver.fresh(type.domain, need.span, type.term.var.name))
        else:
            argument = require(solver, type.domain, need._replace(depth=need.depth + 1))
        term = App(term, argument, type.mode)
        type = solver.codomain(type, solver.eval(argument))
    return term if fits(type) else None


def _find_booleans(solver: Solver, constraint: Rigid, need: Need) -> Term | None:
    wires, wanted = constraint.arguments
    if any(isinstance(part, Flex) for part in obstacles(solver, SIMPLE, wires)):
        return None
    booleans = _booleans_for(solver, wires)
    if booleans is None or _keeps_a_wire(solver, booleans) or not solver.unify(booleans, wanted):
        raise constraint_errors.NoInstance(
            need.span, need.name, Printer(solver).show(constraint), is_variable=False
        ).error()
    return derived(constraint)


def _keeps_a_wire(solver: Solver, booleans: Value) -> bool:
    """A field that is declared as a wire stays one, whatever the type's arguments become."""
    mirrored = [c.arguments[1] for _, c in solver.facts.givens if isinstance(c, Rigid) and c.head is SIMP_PARAM]
    parts = obstacles(solver, PARAMETER, booleans)
    return not all([any([solver.same(part, type) for type in mirrored]) for part in parts])


def _booleans_for(solver: Solver, type: Value) -> Value | None:
    """A simple type with `Bool` in the place of each wire."""
    type = solver.force(type)
    if isinstance(type, VSigma):
        left, right = _booleans_for(solver, type.domain), _booleans_for(solver, solver.open(type)[1])
        if left is None or right is None:
            return None
        return solver.eval(tensor(embed(left), embed(right)))
    if isinstance(type, Rigid) and isinstance(type.head, DataType):
        if type.head.sort in ("qubit", "bit"):
            return Rigid(BOOL)
        if type.head.sort != "simple" and type.head is not UNIT:
            return None
        result: Value = Rigid(type.head)
        kind = solver.eval(type.head.type)
        for argument in type.arguments:
            assert isinstance(kind, VPi)
            replaced = _booleans_for(solver, argument) if is_kind(solver, kind.domain) else argument
            own = solver.type_of(result)
            if replaced is None or not (isinstance(own, VPi) and solver.same(own.domain, kind.domain)):
                return None
            result, kind = solver.apply(result, replaced), solver.codomain(kind, argument)
        return result
    for _, given in solver.facts.givens:
        if isinstance(given, Rigid) and given.head is SIMP_PARAM and solver.same(given.arguments[0], type):
            return given.arguments[1]
    return None
