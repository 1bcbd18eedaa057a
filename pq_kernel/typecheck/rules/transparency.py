"""Which run-time terms a type may look into: only those that cannot lift, since two runs of a lift need not agree."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Global, Term, Var
from pq_kernel.core.builtins import CIRC, QCHAN
from pq_kernel.source import Span
from pq_kernel.typecheck.effects import call_graph, effect_inference
from pq_kernel.typecheck.effects.call_graph import LIFTS, UNFINISHED
from pq_kernel.typecheck.normalise.derived_constraints import field_types, is_kind
from pq_kernel.typecheck.normalise.semantic_values import (
    Flex,
    Rigid,
    Value,
    VPi,
    VSigma,
    as_variable,
    is_global,
    is_numeral,
)
from pq_kernel.typecheck.normalise.term_traversal import dependencies, unsolved_metas

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def may_hold_code(el: Elaborator, type: Value, generic: bool = False) -> bool:
    """Whether a value of this type could hold a function or a circuit, which might lift when it is run.

    Nothing here can call a value whose type is a variable. Such a value counts only if `generic`.
    """
    solver = el.solver
    pending: list[tuple[Value, tuple[Global, ...]]] = [(type, ())]  # each with the data types that it lies inside
    opened: set[Global] = set()
    while pending:
        type, around = pending.pop()
        type = solver.force(type)
        if isinstance(type, VSigma):
            pending += (type.domain, around), (solver.open(type)[1], around)
        elif isinstance(type, Rigid) and isinstance(data := type.head, core.DataType):
            if data in (CIRC, QCHAN) or data.sort == "class" or not data.finished or len(type.spine) < data.parameters:
                return True
            if data.parameters or data not in opened:
                opened.add(data)
                pending += [(part, (*around, data)) for part in _contents(el, data, type, around.count(data))]
        elif generic or as_variable(type) is None:
            return True
    return False


def _contents(el: Elaborator, data: core.DataType, type: Rigid, depth: int) -> list[Value]:
    """The types of what a data type holds, at a depth inside itself.

    Its other arguments may change on the way down, so one level stands for all: at any value of those.
    """
    solver, parameters = el.solver, type.arguments[: data.parameters]
    types: list[Value] = []
    kind = solver.eval(data.type)
    for position, parameter in enumerate(parameters if depth else ()):
        assert isinstance(kind, VPi)
        if is_kind(solver, kind.domain):
            types.append(parameter)
        else:
            parameters[position] = Rigid(solver.open(kind)[0])
        kind = solver.codomain(kind, parameters[position])
    if depth > 1 or (depth and len(types) == len(parameters)):
        return types
    return types + [field for c in data.constructors for field in field_types(solver, c.type, parameters)]


def calls_unknown_code(el: Elaborator, term: Term) -> bool:
    """Ask this before `call_graph.of_term`: it finds what dictionaries it can, so that their methods are seen."""
    solver = el.solver
    for meta in unsolved_metas(term, relevant=True):
        solver.resolve(Flex(meta))
    variables, metas = dependencies(term, relevant=True)
    for meta in metas:
        if meta.type and meta.goal and not _is_plain_arithmetic(el, meta.type):
            return True
        if meta.type and not meta.goal and not is_kind(solver, meta.type) and may_hold_code(el, meta.type):
            return True  # an inferred argument, which may yet turn out to be any code
    types = [solver.eval(var.type) for var in variables]
    return any(may_hold_code(el, type) for type in types if not is_numeral(solver.resolve(type)))


def _is_plain_arithmetic(el: Elaborator, goal: Value) -> bool:
    """Whether an open goal is a numeral or a dictionary for one, which can only turn out to be the prelude's."""
    solver = el.solver
    goal = solver.force(goal)
    wanted, subject = (goal.head, goal.arguments[0]) if isinstance(goal, Rigid) and goal.spine else (None, goal)
    instances = el.surroundings.scope.declarations.instances
    classes = [head for head in (wanted, el.surroundings.prelude.get("Num")) if isinstance(head, core.DataType)]
    own = [instance for head in classes for instance in instances.get(head, ())]
    is_given = any(is_global(given, head) for _, given in solver.facts.givens for head in classes)
    return is_numeral(solver.resolve(subject)) and all(each.library for each in [*classes, *own]) and not is_given


def can_be_repeated(el: Elaborator, value: Term) -> bool:
    """Whether working a value out at each use is the same as working it out once."""
    return call_graph.is_value(value) or (not calls_unknown_code(el, value) and effect_inference.is_pure(value))


def permission(el: Elaborator, var: Var, value: Term) -> Callable[[], bool]:
    """Whether a `let` variable may be unfolded. It is asked late, when the most is known about its value."""
    solver, facts = el.solver, el.solver.facts
    granted = False

    def permitted() -> bool:
        nonlocal granted
        if not granted:
            with solver.under(facts):
                granted = _cannot_lift(el, var, value)
        # What an arm has learnt about the types involved holds in that arm alone, so it is not remembered.
        return granted or (solver.facts.refined is not facts.refined and _cannot_lift(el, var, value))

    return permitted


def _cannot_lift(el: Elaborator, var: Var, value: Term) -> bool:
    if call_graph.is_value(value):
        return True
    unknown = calls_unknown_code(el, value)
    found = call_graph.of_term(value)
    if LIFTS in found:
        return False
    if not unknown and UNFINISHED not in found:
        return True
    # A .dpq file expects every `let` to unfold, so there the value is made to promise that it does not lift.
    if not el.strict:
        el.unfolded.add(var)
    return not el.strict


def mentioned_by_type(el: Elaborator, term: Term, span: Span) -> Term:
    """Marks a term that has flowed into a type, unless it plainly cannot lift."""
    if el.solver.in_type or call_graph.is_value(term):
        return term
    return (
        core.NoDynLift(term, span)
        if calls_unknown_code(el, term) or call_graph.of_term(term) & {LIFTS, UNFINISHED}
        else term
    )
