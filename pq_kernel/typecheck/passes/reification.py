"""Whether a term that unification found inside a type could have been written as run-time code."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Arm, Mode, Term
from pq_kernel.core.builtins import BOOL, NAT, PARAMETER, REAL, SIMPLE, tensor
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter, obstacles
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VBang, VPi
from pq_kernel.typecheck.normalise.substitution import embed
from pq_kernel.typecheck.normalise.universe import gives_kind
from pq_kernel.typecheck.rules.transparency import may_hold_code
from pq_kernel.typecheck.unify.solver import Solver

if TYPE_CHECKING:
    from pq_kernel.typecheck.rules.elaborator import Elaborator, Typed


def reified(el: Elaborator, term: Term, type: Value) -> Term | None:
    """The term as run-time code, or None if it is not that.

    Only names, calls, pairs and `if` pass, typed as at run time. With no binder, there is no usage to count.
    A suspension runs later, on the real circuit, so it may only name a definition or a parameter.
    """
    if _is_plain_data(el, type):
        return core.Shape(term)  # however it is worked out, it is rid of its wires before any code can hold it
    found = _infer(el, term)
    return found[0] if found and el.solver.same(found[1], type) else None


def _infer(el: Elaborator, term: Term) -> Typed | None:
    solver = el.solver
    match term:
        case core.Local():
            return term, solver.eval(term.var.type)
        case core.Ref():
            return term, solver.eval(term.target.type)
        case core.Lit():
            return term, Rigid(NAT if isinstance(term.value, int) else REAL)
        case core.Suspend(body=core.Ref() | core.Lit()) if body := _infer(el, term.body):
            return term, VBang(body[1])
        case core.Suspend(body=core.Local() as name) if is_parameter(solver, type := solver.eval(name.var.type)):
            return term, VBang(type)
        case core.Force() if body := _infer(el, term.body):
            return (core.Force(body[0]), type.type) if isinstance(type := solver.force(body[1]), VBang) else None
        case core.Pair():
            left, right = _infer(el, term.left), _infer(el, term.right)
            if left and right:
                return core.Pair(left[0], right[0]), solver.eval(tensor(embed(left[1]), embed(right[1])))
        case core.App() if function := _infer(el, term.function):
            type = solver.force(function[1])
            if isinstance(type, VPi) and (argument := _argument(el, type, term.argument)):
                return core.App(function[0], argument, term.mode), solver.codomain(type, solver.eval(argument))
        case core.Match() if all(map(_is_truth, term.arms)):
            type = solver.eval(term.type)
            bodies = [reified(el, arm.body, type) for arm in term.arms]
            arms = [Arm(arm.patterns, body, arm.span) for arm, body in zip(term.arms, bodies, strict=True) if body]
            if len(arms) == len(bodies):
                return core.Match([core.Shape(term.scrutinees[0])], arms, term.type, term.span), type
    return None


def _argument(el: Elaborator, function: VPi, argument: Term) -> Term | None:
    if function.mode is Mode.EVIDENCE:
        return argument if _holds(el.solver, el.solver.force(function.domain)) else None
    if function.mode is Mode.FORALL:
        return None if gives_kind(argument) else argument
    return reified(el, argument, function.domain)


def _is_truth(arm: Arm) -> bool:
    (pattern, *others) = arm.patterns
    return not others and isinstance(pattern, core.PCon) and pattern.constructor.data is BOOL


def _is_plain_data(el: Elaborator, type: Value) -> bool:
    return is_parameter(el.solver, type) and not may_hold_code(el, type, generic=True)


def _holds(solver: Solver, constraint: Value) -> bool:
    if not (isinstance(constraint, Rigid) and constraint.head in (PARAMETER, SIMPLE)):
        return False
    return not obstacles(solver, PARAMETER if constraint.head is PARAMETER else SIMPLE, constraint.arguments[0])
