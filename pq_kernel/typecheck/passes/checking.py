"""The passes that every term goes through: elaboration, the goals, holes, coverage and usage."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck.builtins import PARAMETER
from pq_kernel.typecheck.core import Term, Var
from pq_kernel.typecheck.messages import linearity
from pq_kernel.typecheck.normalising.properties import is_kind, obstacles
from pq_kernel.typecheck.normalising.values import Facts, Flex, Value, VPi, constraint_on
from pq_kernel.typecheck.passes.usage import Irregular, Usage
from pq_kernel.typecheck.rules import size_guessing
from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.solving.constraints import Need, require


class Checked(NamedTuple):
    """A term whose metavariables may still be generalised."""

    el: Elaborator
    term: Term
    type: Value
    used: dict[Var, Span | None]  # its free variables, with where each is used


def check(surroundings: Surroundings, build: Callable[[Elaborator], Typed]) -> Checked:
    """Local functions take their types from their uses. Only if that fails are they generalised instead."""
    first = Elaborator(surroundings)
    try:
        return _check(first, build)
    except PQError as error:
        if not (first.has_closed_function and size_guessing.might_help(error)):
            raise
        try:
            return _check(Elaborator(surroundings, generalises_locals=True), build)
        except PQError as other:
            raise (error if other.kind == "type" else other) from None


def _check(el: Elaborator, build: Callable[[Elaborator], Typed]) -> Checked:
    """A function variable that turns out to be used many times gets a `!`, and elaboration starts again."""
    reusable: dict[Span, PQError] = {}
    while True:
        term, type = build(el)
        settle(el, term)
        usage = _usage(el, term)
        faults = [found for found in usage.irregular if not _excuse(el, found, reusable)]
        if len(reusable) == len(el.reusable):
            if faults:
                raise _explain(el, faults[0])
            return Checked(el, term, type, usage.used)
        el = Elaborator(el.surroundings, dict(reusable), el.generalises_locals)


def settle(el: Elaborator, term: Term) -> None:
    """Solves the goals, reports the first hole, and runs the checks that waited for types, coverage among them."""
    el.solver.facts = Facts()
    el.solver.settle()
    if el.holes:
        from pq_kernel.typecheck.passes.holes import report_hole  # a session starts without it

        raise report_hole(el, el.holes[0], term)
    for deferred in el.deferred:
        deferred()


def _usage(el: Elaborator, term: Term) -> Usage:
    families = {function for function, result in el.results.items() if is_kind(el.solver, result)}
    usage = Usage(el.solver, el.surroundings.scope.variables, families)
    usage.walk(term)
    return usage


def _excuse(el: Elaborator, found: Irregular, reusable: dict[Span, PQError]) -> bool:
    """Whether an irregular use is allowed, or has now been made so: by a discard, by `Parameter`, or by a `!`."""
    solver, var = el.solver, found.var
    with solver.under(found.facts):
        solver.refuel(var.span)
        type = solver.eval(var.type)
        parts = obstacles(solver, PARAMETER, type)
        if not parts:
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


def _explain(el: Elaborator, found: Irregular) -> PQError:
    with el.solver.under(found.facts):
        reuse = el.inferred_lifts.get(found.lift)
        return linearity.explain(el.solver, found) if reuse is None else linearity.holds_linear(el.solver, reuse, found)
