"""Constraints: what may be assumed of one, and whether one can be derived afresh."""

from __future__ import annotations

from pq_kernel.core import Global, Local, Mode, Pi, Ref
from pq_kernel.core.builtins import BOOL, PARAMETER, SIMP_PARAM, SIMPLE, UNIT
from pq_kernel.verify.conversion.domain import BinderType, Neutral, Rejected, Value, as_data, show
from pq_kernel.verify.conversion.reduction import Reducer
from pq_kernel.verify.kinds import is_kind
from pq_kernel.verify.term_parts import split_call
from pq_kernel.verify.type_properties import fields, has


def rule_constraint(ev: Reducer, constraint: Value, by_size: bool = False) -> None:
    """The constraint rule, which is ours.

        Γ ⊢ M : C => B  and  C is assumed, derived or has an instance   give   Γ ⊢ M : B

    A `Parameter`, `Simple` or `SimpParam` constraint, or all those that a dictionary of this type stands for.

    They are derived from the types alone and never from the dictionary, so no cycle of instances can prove one.
    """
    data = as_data(ev.reduce(constraint))
    for goal in _evidence_in(ev, constraint) if data and data.sort == "class" else [constraint]:
        if not _holds(ev, goal) and not (by_size and _is_empty_enough(ev, goal)):
            raise Rejected("evidence", f"{show(goal)} does not hold")


def only_drops_or_copies(target: Global | None) -> bool:
    """Whether it is a library function that asks `Parameter` only of type variables, and so cannot look inside them."""
    type = target.type if target and target.library else None
    while isinstance(type, Pi):
        head, applications = split_call(type.var.type)
        if isinstance(head, Ref) and head.target is PARAMETER and not isinstance(applications[0].argument, Local):
            return False
        type = type.body
    return type is not None


def _is_empty_enough(ev: Reducer, goal: Value) -> bool:
    goal = ev.reduce(goal)
    if not (isinstance(goal, Neutral) and goal.head is PARAMETER):
        return False
    return has(ev, "Parameter", goal.arguments[0], by_size=True)


def assume(ev: Reducer, constraint: Value) -> None:
    """Takes a constraint as given, and its superclasses with it."""
    givens = [given for given in _evidence_in(ev, constraint) if isinstance(given, Neutral) and as_data(given)]
    if givens:
        ev.facts = ev.facts._replace(givens=(*ev.facts.givens, *givens))


def _evidence_in(ev: Reducer, constraint: Value) -> list[Value]:
    """The constraint itself if it is erased. For a class, its erased superclasses, however far up they are."""
    pending, found = [constraint], []
    classes: list[Value] = []
    while pending:
        constraint = ev.reduce(pending.pop())
        data = as_data(constraint)
        if not (isinstance(constraint, Neutral) and data and data.sort == "class"):
            found.append(constraint)
        elif not ev.is_among(constraint, classes):
            classes.append(constraint)
            if data.superclasses:
                pending += fields(ev, data.constructors[0], constraint.arguments)[: data.superclasses]
            pending += [ev.apply(ev.eval(superclass, {}), constraint.spine) for superclass in data.implies]
    return found


def _holds(ev: Reducer, constraint: Value) -> bool:
    constraint = ev.reduce(constraint)
    if isinstance(constraint, BinderType):
        return constraint.mode is not None and _holds(ev, constraint.open())
    if not isinstance(constraint, Neutral):
        return False
    arguments = constraint.arguments
    if constraint.head is SIMP_PARAM:
        return _mirrors(ev, arguments[0], arguments[1]) and _has_no_wire(ev, arguments[1])
    if constraint.head is PARAMETER or constraint.head is SIMPLE:
        return has(ev, "Simple" if constraint.head is SIMPLE else "Parameter", arguments[0])
    return False


def _has_no_wire(ev: Reducer, booleans: Value) -> bool:
    """Only the wires that a type's arguments bring become Booleans, so it must have none of its own."""
    mirrored = [given.arguments[1] for given in ev.facts.givens if given.head is SIMP_PARAM]
    with ev.under(ev.facts):
        for type in mirrored:
            assume(ev, ev.apply(Neutral(PARAMETER), [(type, Mode.EXPLICIT)]))
        return has(ev, "Parameter", booleans)


def _mirrors(ev: Reducer, wires: Value, booleans: Value) -> bool:
    """Whether the second type is the first, which is simple, with `Bool` for each wire."""
    for given in ev.facts.givens:
        if given.head is SIMP_PARAM and ev.equal(given.arguments[0], wires) and ev.equal(given.arguments[1], booleans):
            return True
    wires, booleans = ev.reduce(wires), ev.reduce(booleans)
    if isinstance(wires, BinderType) and isinstance(booleans, BinderType):
        are_pairs = wires.mode is None and booleans.mode is None
        return are_pairs and _mirrors(ev, wires.domain, booleans.domain) and _mirrors(ev, wires.open(), booleans.open())
    data = as_data(wires)
    if not (isinstance(wires, Neutral) and isinstance(booleans, Neutral) and data):
        return False
    if data.sort in ("qubit", "bit"):
        return booleans.head is BOOL
    if booleans.head is not data or (data.sort != "simple" and data is not UNIT):
        return False
    parts = zip(fields(ev, data, wires.arguments), wires.arguments, booleans.arguments, strict=False)
    return all([_mirrors(ev, one, other) if is_kind(ev, kind) else ev.equal(one, other) for kind, one, other in parts])
