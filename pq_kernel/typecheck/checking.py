"""The passes that every term goes through: elaboration, the goals, holes, coverage and usage."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from pq_kernel.errors import PQError
from pq_kernel.source import Span
from pq_kernel.typecheck import core, linearity, mistakes, sizes
from pq_kernel.typecheck.builtins import PARAMETER
from pq_kernel.typecheck.constraints import Need, require
from pq_kernel.typecheck.core import Mode, Term, Var
from pq_kernel.typecheck.elaborator import Elaborator, Hole, Typed
from pq_kernel.typecheck.mismatches import about_refinements
from pq_kernel.typecheck.printing import Printer
from pq_kernel.typecheck.properties import is_kind, is_parameter, obstacles
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.traversal import subterms
from pq_kernel.typecheck.usage import Irregular, Usage
from pq_kernel.typecheck.values import Facts, Flex, Rigid, Value, VPi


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
        if not (first.has_closed_function and sizes.might_help(error)):
            raise
        second = Elaborator(surroundings)
        second.generalises_locals = True
        try:
            return _check(second, build)
        except PQError as other:
            raise (error if other.kind == "type" else other) from None


def _check(el: Elaborator, build: Callable[[Elaborator], Typed]) -> Checked:
    """A function variable that turns out to be used many times gets a `!`, and elaboration starts again."""
    reusable: dict[Span, PQError] = {}
    while True:
        term, type = build(el)
        settle(el, term)
        usage = _usage(el, term)
        errors = [error for found in usage.irregular if (error := _judge(el, found, reusable))]
        if len(reusable) == len(el.reusable):
            for error in errors:
                raise error()
            return Checked(el, term, type, usage.used)
        generalises_locals, el = el.generalises_locals, Elaborator(el.surroundings, dict(reusable))
        el.generalises_locals = generalises_locals


def settle(el: Elaborator, term: Term) -> None:
    el.solver.facts = Facts()
    el.solver.settle()
    for hole in el.holes:
        raise _report(el, hole, term)
    for deferred in el.deferred:
        deferred()


def _usage(el: Elaborator, term: Term) -> Usage:
    families = {function for function, result in el.results.items() if is_kind(el.solver, result)}
    usage = Usage(el.solver, el.surroundings.scope.variables, families)
    usage.walk(term)
    return usage


def _judge(el: Elaborator, found: Irregular, reusable: dict[Span, PQError]) -> Callable[[], PQError] | None:
    solver, var = el.solver, found.var

    def error() -> PQError:
        with solver.under(found.facts):
            reuse = el.inferred_lifts.get(found.lift)
            return linearity.explain(solver, found) if reuse is None else linearity.holds_linear(solver, reuse, found)

    with solver.under(found.facts):
        solver.refuel(var.span)
        type = solver.eval(var.type)
        parts = obstacles(solver, PARAMETER, type)
        if not parts:
            return None
        if found.drop and el.surroundings.options.affine:
            found.drop()
        elif all(isinstance(part, Flex) for part in parts):
            require(solver, Rigid(PARAMETER, ((type, Mode.EXPLICIT),)), Need(found.here))
        elif var in el.inferable and var.span and var.span not in el.reusable and isinstance(solver.force(type), VPi):
            reusable.setdefault(var.span, error())
        else:
            return error
    return None


def _report(el: Elaborator, hole: Hole, term: Term) -> PQError:
    solver, surroundings = el.solver, el.surroundings
    variables = surroundings.scope.variables.values() if surroundings.sees_variables else ()
    visible = {var.name: var for var in [*[v.var for v in variables if not v.used_at], *hole.visible] if not var.erased}
    used = _used_on_path(term, hole.term)
    owed, others = [], []
    with solver.under(hole.facts):
        printer = Printer(solver)
        wanted = printer.show(hole.type)
        for name, var in sorted(visible.items(), key=lambda entry: _source_order(entry[1], hole)):
            type = solver.eval(var.type)
            if is_parameter(solver, type):
                others.append(f"`{name} : {printer.show(type)}`")
            elif var not in used:
                owed.append(f"`{name} : {printer.show(type)}`")
        notes = about_refinements(solver, printer)
    return mistakes.unfilled_hole(hole.expr.span, hole.expr.name, wanted, owed, others[-12:], notes)


def _source_order(var: Var, hole: Hole) -> int:
    return var.span.start if var.span and var.span.source is hole.expr.span.source else -1


def _used_on_path(term: Term, hole: Term) -> set[Var]:
    """The variables used outside the arms that run instead of the one with the hole."""
    skipped: set[Term] = set()
    for part in subterms(term):
        if isinstance(part, core.Shape):
            skipped.update(subterms(part))
        if isinstance(part, core.Match) and len(part.arms) > 1:
            arms = [set(subterms(arm.body)) for arm in part.arms]
            if any(hole in arm for arm in arms):
                skipped.update(*[arm for arm in arms if hole not in arm])
    return {p.var for p in subterms(term, relevant=True) if isinstance(p, core.Local) and p not in skipped}
