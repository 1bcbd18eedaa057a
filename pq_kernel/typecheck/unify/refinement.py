"""What a successful match teaches: about the value matched, and about the indices of its type."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.core import Constructor, Local, Pair, Var
from pq_kernel.core.builtins import NAT
from pq_kernel.typecheck.normalise.polynomials import Arithmetic, divide, never_zero, sides
from pq_kernel.typecheck.normalise.semantic_values import (
    Rigid,
    Thunk,
    Value,
    VNat,
    VPair,
    VPi,
    as_variable,
    is_global,
)
from pq_kernel.typecheck.normalise.substitution import embed, quote
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.unify.solver import Solver


class Opened(NamedTuple):
    """A constructor at a type: applied to all but its fields."""

    indices: list[Var]
    value: Value
    type: Value
    equations: list[tuple[Value, Value]]  # each index of the matched type, with the constructor's


def open_constructor(solver: Solver, constructor: Constructor, matched: Rigid) -> Opened:
    count = constructor.data.parameters
    value: Value = Rigid(constructor)
    type = solver.eval(constructor.type)
    indices = []
    for position in range(count + constructor.indices):
        assert isinstance(type, VPi)
        if position >= count:
            indices.append(Var("k", embed(type.domain), erased=True))
        argument = matched.arguments[position] if position < count else Rigid(indices[-1])
        value, type = solver.apply(value, argument, type.mode), solver.codomain(type, argument)
    if not constructor.data.indices:
        return Opened(indices, value, type, [])
    result = type
    while isinstance(result, VPi):
        result = solver.codomain(result)
    assert isinstance(result, Rigid)
    return Opened(indices, value, type, list(zip(matched.arguments[count:], result.arguments[count:], strict=True)))


def learn(solver: Solver, left: Value, right: Value) -> bool:
    """Adds `left = right` to the facts, as far as they can hold it. False if it cannot be true."""
    left, right = solver.force(left), solver.force(right)
    if isinstance(left, VNat) or isinstance(right, VNat):
        return _learn_naturals(solver, left, right) and _consistent(solver)
    candidates = [(var, other) for one, other in ((left, right), (right, left)) if (var := as_variable(one))]
    for var, other in sorted(candidates, key=lambda candidate: -candidate[0].stamp):
        if var not in free_variables(quote(other)):
            solver.refine(var, other)
            return True
    if isinstance(left, VPair) and isinstance(right, VPair):
        return learn(solver, left.left, right.left) and learn(solver, left.right, right.right)
    if isinstance(left, Rigid) and isinstance(right, Rigid):
        one, other_head = left.head, right.head
        if isinstance(one, Constructor) and isinstance(other_head, Constructor):
            pairs = list(zip(left.arguments, right.arguments, strict=False))[one.data.parameters :]
            return one is other_head and all([learn(solver, a, b) for a, b in pairs])
    return True


def _learn_naturals(solver: Solver, left: Value, right: Value) -> bool:
    arithmetic = Arithmetic(solver)
    difference = arithmetic.difference(left, right)
    if not difference or never_zero(difference):
        return not difference
    over, under = sides(difference)
    solutions = []
    for one, other in (over, under), (under, over):
        # Against zero every summand is zero; otherwise a variable must stand alone on its side.
        parts = [one] if other else [{product: coefficient} for product, coefficient in one.items()]
        for part in parts:
            lone = arithmetic.lone(part)
            if lone is None:
                continue
            coefficient, atom = lone
            var, quotient = as_variable(atom), divide(other, coefficient)
            if var and quotient is not None and var not in free_variables(quote(arithmetic.value(quotient))):
                solutions.append((var, arithmetic.value(quotient)))
    solutions.sort(key=lambda solution: -solution[0].stamp)
    for var, value in solutions[:1] if over and under else solutions:
        solver.refine(var, value)
    if not solutions:
        solver.facts = solver.facts._replace(equations=(*solver.facts.equations, (left, right)))
    return True


def _consistent(solver: Solver) -> bool:
    """Whether the equations that were kept whole can still hold, now that more is known."""
    arithmetic = Arithmetic(solver)
    return not any(never_zero(arithmetic.difference(*equation)) for equation in solver.facts.equations)


def identify(solver: Solver, subject: Value, matched: Value) -> bool:
    """Records that the value of a scrutinee is a pattern, running no part of the program. False if it cannot be."""
    if (alias := as_variable(matched)) is not None:
        solver.refine(alias, subject)
        return True
    if isinstance(subject, VPair) and isinstance(matched, VPair):
        return all([identify(solver, subject.left, matched.left), identify(solver, subject.right, matched.right)])
    if (var := as_variable(subject)) is not None:
        return _identify_variable(solver, var, matched)
    built = isinstance(subject, VNat) or (isinstance(subject, Rigid) and isinstance(subject.head, Constructor))
    return not (built and solver.glance(subject)) or learn(solver, subject, matched)


def _identify_variable(solver: Solver, var: Var, matched: Value) -> bool:
    definition = var.definition
    if var in solver.facts.refined:
        return identify(solver, solver.facts.refined[var], matched)
    if isinstance(definition, Thunk) and isinstance(definition.term, Local | Pair) and solver.known(var):
        return identify(solver, solver.eval(definition.term), matched)
    is_natural = definition is not None and is_global(solver.force(solver.eval(var.type)), NAT)
    if is_natural and isinstance(solver.glance(Rigid(var)), VNat):
        return learn(solver, Rigid(var), matched)
    solver.refine(var, matched)
    return _consistent(solver)
