"""The report for a `?hole`: its type, the linear variables that are still to be used, and what else is in scope."""

from __future__ import annotations

from pq_kernel import core
from pq_kernel.core import Term, Var
from pq_kernel.errors import PQError
from pq_kernel.typecheck.errors import type_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.term_traversal import subterms
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.rules.elaboration_state import HoleSite
from pq_kernel.typecheck.rules.elaborator import Elaborator
from pq_kernel.typecheck.rules.mismatches import about_refinements

_MAX_OTHERS = 12


def report_hole(el: Elaborator, hole: HoleSite, term: Term) -> PQError:
    solver, surroundings = el.solver, el.surroundings
    variables = surroundings.scope.variables.values() if surroundings.sees_variables else ()
    unspent = [variable.var for variable in variables if not variable.used_at]
    visible = {var.name: var for var in [*unspent, *hole.visible] if not var.erased}
    used = _used_on_path(term, hole.term)
    owed, others = [], []
    with solver.under(hole.facts):
        printer = Printer(solver)
        wanted = printer.show(hole.type)
        for name, var in sorted(visible.items(), key=lambda entry: _source_order(entry[1], hole)):
            type = solver.eval(var.type)
            if is_parameter(solver, type):
                others.append((name, printer.show(type)))
            elif var not in used:
                owed.append((name, printer.show(type)))
        notes = about_refinements(solver, printer)
    return type_errors.UnfilledHole(hole.expr.span, hole.expr.name, wanted, owed, others[-_MAX_OTHERS:], notes).error()


def _source_order(var: Var, hole: HoleSite) -> int:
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
