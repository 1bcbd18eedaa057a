"""The passes that every term goes through: elaboration, the goals, holes, coverage and usage."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pq_kernel.core import Term, Var
from pq_kernel.core.builtins import PARAMETER
from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.normalise.derived_constraints import can_be_dropped, is_kind, obstacles
from pq_kernel.typecheck.normalise.semantic_values import Facts, Flex, Value, VPi, constraint_on
from pq_kernel.typecheck.passes import phases, usage_reports
from pq_kernel.typecheck.passes.usage import Irregular, Usage
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.rules.reuses import Reuse
from pq_kernel.typecheck.unify.constraints import Need, require


class Checked(NamedTuple):
    """A term whose metavariables may still be generalised."""

    el: Elaborator
    term: Term
    type: Value
    used: dict[Var, Span | None]  # its free variables, with where each is used
    lacking: tuple[Reuse, ...] = ()  # where a `lift` stands as it does only because a function has no `!`


def run_passes(el: Elaborator, build: Callable[[Elaborator], Typed]) -> Checked:
    """Elaboration starts again if a function variable turns out to need a `!`, or a binding to belong under one."""
    given = el.reusable
    reusable = dict(given)
    unshared: list[Reuse] = []
    while True:
        term, type = build(el)
        settle(el, term)
        usage = usage_of(el, term)
        hoisted = [found for found in usage.irregular if _was_hoisted(el, found)]
        others = [found for found in usage.irregular if not _was_hoisted(el, found)]
        faults = [found for found in others if not _excuse(el, found, reusable)]
        linear = [found for found in hoisted if not _may_stay_outside(el, found, reusable)]
        delayed = el.delayed.union([el.hoisted[found.var][0] for found in linear])
        unshared += [Reuse(el.hoisted[found.var][0]) for found in linear if _lacks_only_bangs(el, found)]
        if delayed != el.delayed:
            reusable = dict(given)
        elif len(reusable) == len(el.reusable):
            faults += [found for found in hoisted if not _excuse(el, found, reusable)]
            if faults and not el.surroundings.overlooks_linearity:
                el.refuse(faults, partial(_explain, el))
            return Checked(el, term, type, usage.used, tuple(dict.fromkeys(unshared + el.lacking)))
        el = Elaborator(el.surroundings, dict(reusable), el.strategy, delayed)


def _was_hoisted(el: Elaborator, found: Irregular) -> bool:
    """Whether a variable is captured by a `lift` that could have been put in front of its binding."""
    if found.how != "captured" or found.var not in el.hoisted:
        return False
    return found.suspension in el.hoisted[found.var][1] or found.suspension in el.inferred_suspensions


def _lacks_only_bangs(el: Elaborator, found: Irregular) -> bool:
    with el.solver.under(found.facts):
        return all([isinstance(part, VPi) for part in obstacles(el.solver, PARAMETER, el.solver.eval(found.var.type))])


def _may_stay_outside(el: Elaborator, found: Irregular, reusable: dict[Span, PQError]) -> bool:
    """A linear value cannot be shared by every use of a function, so then its binding runs at each use."""
    solver = el.solver
    with solver.under(found.facts):
        parts = obstacles(solver, PARAMETER, solver.eval(found.var.type))
    if all([isinstance(part, Flex) and (part.meta.reusable or part.meta.numeric) for part in parts]):
        return True
    return not any([isinstance(part, Flex) for part in parts]) and _excuse(el, found, reusable)


def settle(el: Elaborator, term: Term) -> None:
    """Solves the goals, reports the first hole, and runs the checks that waited for types, coverage among them."""
    el.solver.facts = Facts()
    el.solver.settle()
    if el.holes:
        from pq_kernel.typecheck.passes.holes import report_hole  # a session starts without it

        raise report_hole(el, el.holes[0], term)
    for deferred in el.deferred:
        deferred()


def usage_of(el: Elaborator, term: Term) -> Usage:
    families = {function for function, result in el.results.items() if is_kind(el.solver, result)}
    phases.find_type_calls(el)
    usage = Usage(el.solver, el.surroundings.scope.variables, families, el.shape_uses)
    usage.walk(term)
    return usage


def _excuse(el: Elaborator, found: Irregular, reusable: dict[Span, PQError]) -> bool:
    """Whether an irregular use is allowed, or has now been made so: by a discard, by `Parameter`, or by a `!`."""
    solver, var = el.solver, found.var
    with solver.under(found.facts):
        solver.refuel(var.span)
        type = solver.eval(var.type)
        parts = obstacles(solver, PARAMETER, type)
        if found.in_closure and all([isinstance(part, Flex) for part in parts]):
            _keep_out_of_closure(el, type, *found.in_closure)
        if not parts or (found.drop and can_be_dropped(solver, type)):
            return True
        if found.drop and el.surroundings.options.affine:
            found.drop()
        elif all(isinstance(part, Flex) for part in parts):
            require(solver, constraint_on(PARAMETER, type), Need(found.here))
        elif var in el.inferable and var.span and var.span not in el.reusable and isinstance(solver.force(type), VPi):
            reusable.setdefault(var.span, _explain(el, found))
        else:
            return False
    return True


def _keep_out_of_closure(el: Elaborator, type: Value, use: Term, outside: Facts) -> None:
    """Only an arm inside the closure knows the variable to be a parameter. Otherwise it may be a wire that is in use
    elsewhere, so the closure must hold no more than its shape."""
    with el.solver.under(outside):
        if obstacles(el.solver, PARAMETER, type):
            el.shape_uses.add(use)


def _explain(el: Elaborator, found: Irregular) -> PQError:
    with el.solver.under(found.facts):
        reuse = el.inferred_suspensions.get(found.suspension)
        return (
            usage_reports.explain(el.solver, found)
            if reuse is None
            else usage_reports.holds_linear(el.solver, reuse, found)
        )
