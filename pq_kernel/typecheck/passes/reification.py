"""Whether a term that unification found inside a type could have been written as run-time code."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.typecheck import core
from pq_kernel.typecheck.builtins import NAT, PARAMETER, REAL, SIMPLE, tensor
from pq_kernel.typecheck.core import Mode, Term
from pq_kernel.typecheck.normalising.properties import is_parameter, obstacles
from pq_kernel.typecheck.normalising.substitution import embed
from pq_kernel.typecheck.normalising.traversal import arm_variables
from pq_kernel.typecheck.normalising.values import Rigid, Value, VBang, VPi
from pq_kernel.typecheck.passes.kinds import gives_kind
from pq_kernel.typecheck.rules.unfolding import may_hold_code
from pq_kernel.typecheck.solving.solver import Solver

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator


def is_run_time_value(el: Elaborator, term: Term, type: Value) -> bool:
    """Only names, calls, pairs and `if` pass, typed as at run time. With no binder, there is no usage to count."""
    found = _type_of(el, term, suspended=False)
    return found is not None and el.solver.same(found, type)


def _type_of(el: Elaborator, term: Term, suspended: bool) -> Value | None:
    solver = el.solver
    match term:
        case core.Local():
            type = solver.eval(term.var.type)
            return None if suspended and not is_parameter(solver, type) else type
        case core.Ref():
            return solver.eval(term.target.type)
        case core.Lit():
            return Rigid(NAT if isinstance(term.value, int) else REAL)
        case core.Lift():
            body = _type_of(el, term.body, suspended=True)
            return body and VBang(body)
        case core.Force():
            forced = _type_of(el, term.body, suspended)
            return forced.type if forced and isinstance(forced := solver.force(forced), VBang) else None
        case core.Pair():
            left, right = _type_of(el, term.left, suspended), _type_of(el, term.right, suspended)
            return left and right and solver.eval(tensor(embed(left), embed(right)))
        case core.App():
            function = _type_of(el, term.function, suspended)
            if function and isinstance(function := solver.force(function), VPi):
                return _result(el, function, term.argument, suspended)
        case core.Match() if not suspended and not any(map(arm_variables, term.arms)):
            type = solver.eval(term.type)
            return type if all([is_run_time_value(el, arm.body, type) for arm in term.arms]) else None
    return None


def _result(el: Elaborator, function: VPi, argument: Term, suspended: bool) -> Value | None:
    solver = el.solver
    if function.mode is Mode.EVIDENCE:
        fits = _holds(solver, solver.force(function.domain))
    elif function.mode is Mode.FORALL:
        fits = not gives_kind(argument)
    elif not suspended and _is_plain_data(el, function.domain):
        fits = True  # however it was worked out
    else:
        given = _type_of(el, argument, suspended)
        fits = given is not None and solver.same(given, function.domain)
    return solver.codomain(function, solver.eval(argument)) if fits else None


def _is_plain_data(el: Elaborator, type: Value) -> bool:
    return is_parameter(el.solver, type) and not may_hold_code(el, type, generic=True)


def _holds(solver: Solver, constraint: Value) -> bool:
    if not (isinstance(constraint, Rigid) and constraint.head in (PARAMETER, SIMPLE)):
        return False
    return not obstacles(solver, PARAMETER if constraint.head is PARAMETER else SIMPLE, constraint.arguments[0])
