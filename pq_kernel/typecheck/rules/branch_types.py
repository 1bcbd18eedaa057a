"""The type of a match whose arms were inferred: one that they all have, or else a lifted type."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.core import Arm, Local, Match, Term
from pq_kernel.core.builtins import TYPE
from pq_kernel.errors import PQError
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.errors.remarks import Remark
from pq_kernel.typecheck.normalise.lifted_types import lifted_type
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VBang
from pq_kernel.typecheck.normalise.substitution import embed, quote, substitute
from pq_kernel.typecheck.normalise.term_traversal import arm_variables, free_variables
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules import coercions
from pq_kernel.typecheck.unify import arm_typing

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator

Trapped = dict[Value, PQError]  # the types that cannot leave their arms, each with the reason

_MAX_CANDIDATES = 3  # each is compared with every arm, so trying all would be quadratic


class TwoWayMatch(NamedTuple):
    """A match that is an `if`: its condition, where that is a variable, and the positions of its two arms."""

    subject: Value | None
    if_false: int
    if_true: int


def branch_type(
    el: Elaborator,
    scrutinees: list[Term],
    arms: list[Arm],
    types: list[Value],
    trapped: Trapped,
    two_way: TwoWayMatch | None,
) -> Value:
    solver = el.solver
    if not arms:
        return solver.fresh()
    outside, confined = solver.facts, []
    for position, (arm, type) in enumerate(zip(arms, types, strict=True)):
        with solver.under(arm.facts):
            if type not in trapped and arm_typing.needs_arm(solver, type, Rigid(TYPE), outside):
                confined.append(position)
    free = [position for position, type in enumerate(types) if type not in trapped and position not in confined]
    common = _common(el, arms, types, free) or solver.attempt(partial(_common_when_forced, el, arms, types, free))
    if common is not None:
        return common
    if trapped:
        raise next(iter(trapped.values()))
    if two_way and isinstance(two_way.subject, Rigid):
        parts = two_way.subject, types[two_way.if_false], types[two_way.if_true]
        return solver.eval(lifted_type(*[embed(part) for part in parts]))
    if confined and (matching := solver.attempt(partial(_matching_again, el, scrutinees, arms, types, confined[0]))):
        return matching
    if confined:
        raise type_errors.TypeNeedsArm(arms[confined[0]].span, Printer(solver).show(types[confined[0]])).error()
    remark = Remark("same-type")
    if two_way:
        remark = Remark("name-the-condition")
    raise _differ(el, arms, types, _misfit(el, arms, types, types[0]) or len(arms) - 1, remark)


def _common(el: Elaborator, arms: list[Arm], types: list[Value], free: list[int]) -> Value | None:
    """The type of one of the `free` arms, if every arm has it."""

    def fits_all(candidate: Value) -> bool:
        return _misfit(el, arms, types, candidate) is None

    for position in free[:_MAX_CANDIDATES]:
        if el.solver.attempt(partial(fits_all, types[position])):
            return types[position]
    return None


def _matching_again(
    el: Elaborator, scrutinees: list[Term], arms: list[Arm], types: list[Value], position: int
) -> Value | None:
    """An arm's type, made sensible outside the match by repeating the match inside it.

    Where only `let (a, b) = p` shows that `x` is a number, `Vec Qubit x` becomes `Vec Qubit (case p of (a, b) -> x)`.
    """
    solver, outside = el.solver, el.solver.facts
    if not all([call_graph.is_value(scrutinee) for scrutinee in scrutinees]):
        return None
    bound = {var for arm in arms for var in arm_variables(arm)}

    def repeated(bodies: list[Term], type: Term) -> Term:
        cases = [Arm(arm.patterns, body, arm.span) for arm, body in zip(arms, bodies, strict=True)]
        return substitute(Match(scrutinees, cases, type, None), {})

    def has_in_every_arm(declared: Value, shown: Term) -> bool:
        for arm in arms:
            with solver.under(arm.facts):
                if not solver.same(declared, solver.eval(shown)):
                    return False
        return True

    type, replacements = quote(types[position]), {}
    for var in free_variables(type):
        declared = solver.eval(var.type)
        with solver.under(arms[position].facts):
            shown = quote(solver.force(declared))
        is_new = not solver.same(declared, solver.eval(shown))
        if is_new and bound.isdisjoint(free_variables(shown)) and has_in_every_arm(declared, shown):
            replacements[var] = repeated([Local(var)] * len(arms), shown)
    candidate = solver.eval(substitute(type, replacements))
    with solver.under(arms[position].facts):
        is_sensible = not arm_typing.needs_arm(solver, candidate, Rigid(TYPE), outside)
    return candidate if is_sensible and _misfit(el, arms, types, candidate) is None else None


def _common_when_forced(el: Elaborator, arms: list[Arm], types: list[Value], free: list[int]) -> Value | None:
    """Arms that differ only by `!` agree once those that have it are forced. Otherwise they are left as they are."""
    bodies, forced = [], []
    for arm, type in zip(arms, types, strict=True):
        body = arm.body
        with el.solver.under(arm.facts):
            if arm.span and isinstance(el.whnf(type), VBang):
                body, type = coercions.expose(el, body, type, arm.span)
        bodies.append(body)
        forced.append(type)
    common = None if forced == types else _common(el, arms, forced, free)
    if common is not None:
        for arm, body in zip(arms, bodies, strict=True):
            arm.body = body
    return common


def _misfit(el: Elaborator, arms: list[Arm], types: list[Value], candidate: Value) -> int | None:
    """The position of the first arm that cannot have the type."""
    for position, (arm, type) in enumerate(zip(arms, types, strict=True)):
        with el.solver.under(arm.facts):
            blame = partial(_differ, el, arms, types, position, None)
            fits = type is candidate or el.solver.unify(type, candidate, blame)
            if not (fits or (el.strategy.overlooks_bangs and el.solver.unify_but_for_bangs(type, candidate))):
                return position
    return None


def _differ(el: Elaborator, arms: list[Arm], types: list[Value], position: int, remark: Remark | None) -> PQError:
    first, other = arms[0].span, arms[position].span
    assert first is not None and other is not None
    show = Printer(el.solver).show
    first_type = show(types[0])
    return type_errors.ArmsDiffer(other, show(types[position]), first, first_type, remark).error()
