"""What a successful match teaches: about the value matched, and about the indices of its type."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.core import Constructor, Lit, Local, Pair, Primitive, Ref, Term, Var
from pq_kernel.core.builtins import NAT, TRUE, call
from pq_kernel.typecheck.normalise.polynomials import (
    NATURAL_OPERATIONS,
    Arithmetic,
    Polynomial,
    add,
    divide,
    never_zero,
    sides,
)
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
        if not _occurs(solver, var, quote(other)):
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


def _occurs(solver: Solver, var: Var, term: Term) -> bool:
    """A stuck call keeps its arguments as they were written, so this looks into what their variables stand for."""
    pending, seen = [term], set()
    while pending and var not in seen:
        found = [other for other in free_variables(pending.pop()) if other not in seen]
        seen.update(found)
        pending += [quote(known) for other in found if (known := solver.known(other))]
    return var in seen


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
            if var and quotient is not None and not _occurs(solver, var, quote(arithmetic.value(quotient))):
                solutions.append((var, arithmetic.value(quotient)))
    solutions.sort(key=lambda solution: -solution[0].stamp)
    for var, value in solutions[:1] if over and under else solutions:
        solver.refine(var, value)
    if not solutions:
        _keep_whole(solver, left, right)
        if solver.refines_fully:
            _divide_out(solver, arithmetic, over, under)
    return True


def _keep_whole(solver: Solver, left: Value, right: Value) -> None:
    solver.facts = solver.facts._replace(equations=(*solver.facts.equations, (left, right)))


def _divide_out(solver: Solver, arithmetic: Arithmetic, over: Polynomial, under: Polynomial) -> None:
    """`2 * n = k + 1` makes `n` be `div k 2 + 1`, which shows that it is not zero."""
    for one, other in (over, under), (under, over):
        lone, offset = arithmetic.lone(one), other.get((), 0)
        dividend = quote(arithmetic.value(add(other, {(): offset}, -1)))
        if lone and (var := as_variable(lone[1])) and not _occurs(solver, var, dividend):
            quotient = call(Ref(solver.surroundings.prelude["div"]), dividend, Lit(lone[0]))
            solver.refine(var, VNat(-(-offset // lone[0]), ((1, (solver.eval(quotient),)),)))
            return


def _learn_result(solver: Solver, subject: Value, result: Value) -> bool:
    """What the result of some arithmetic says of its operands."""
    subject, result, arithmetic = solver.force(subject), solver.force(result), Arithmetic(solver)
    if isinstance(subject, Rigid) and isinstance(subject.head, Primitive) and len(subject.spine) == 2:
        operation, (left, right) = subject.head.operation, subject.arguments
        if operation == "natEq":
            return not is_global(result, TRUE) or learn(solver, VNat(0, ((1, (left,)),)), right)
        if operation == "natSub" and isinstance(result, VNat) and result.constant:
            return learn(solver, left, arithmetic.value(add(arithmetic.of(right), arithmetic.of(result))))
        if operation == "mod":
            quotient = Rigid(solver.surroundings.prelude["div"], subject.spine)
            _keep_whole(solver, left, VNat(0, ((1, (right, quotient)), (1, (result,)))))
    return learn(solver, subject, result)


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
    if solver.refines_fully and isinstance(subject, Rigid) and _is_arithmetic(subject):
        return not solver.glance(subject) or _learn_result(solver, subject, matched)
    built = isinstance(subject, VNat) or (isinstance(subject, Rigid) and isinstance(subject.head, Constructor))
    return not (built and solver.glance(subject)) or learn(solver, subject, matched)


def _is_arithmetic(value: Rigid) -> bool:
    return isinstance(value.head, Primitive) and value.head.operation in NATURAL_OPERATIONS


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
