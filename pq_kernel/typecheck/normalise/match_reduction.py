"""Choosing the arm of a match inside a type, where a value may not be known yet."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.core import Pattern, Var
from pq_kernel.core.builtins import SUCCESSOR, TYPE, UNIT_VALUE, ZERO
from pq_kernel.typecheck.normalise.polynomials import Arithmetic, never_zero
from pq_kernel.typecheck.normalise.semantic_values import Matching, Rigid, Value, VNat, VPair, is_global
from pq_kernel.typecheck.normalise.term_traversal import arm_variables

if TYPE_CHECKING:
    from pq_kernel.typecheck.normalise.normaliser import Normaliser


def choose(normaliser: Normaliser, matching: Matching) -> Value | None:
    """The value of the first arm that fits, or None if the match is stuck."""
    for arm in matching.term.arms:
        env = dict(matching.env)
        fits = _fit_all(normaliser, arm.patterns, matching.scrutinees, env)
        if fits is None:
            return _common_arm(normaliser, matching)
        if fits:
            return normaliser.apply_spine(normaliser.eval(arm.body, env), matching.spine)
    return None


def _common_arm(normaliser: Normaliser, matching: Matching) -> Value | None:
    """`u {A} {A}` is `A`, so that types do not grow with the number of lifts."""
    arms = matching.term.arms
    if not is_global(normaliser.resolve(normaliser.eval(matching.term.type, matching.env)), TYPE):
        return None
    if len(arms) != 2 or any(arm_variables(arm) for arm in arms):
        return None
    first, second = [normaliser.eval(arm.body, matching.env) for arm in arms]
    return first if normaliser.same(first, second) else None


def _fit_all(
    normaliser: Normaliser, patterns: list[Pattern], values: list[Value], env: dict[Var, Value]
) -> bool | None:
    outcomes = [_fit(normaliser, pattern, value, env) for pattern, value in zip(patterns, values, strict=True)]
    if False in outcomes:
        return False
    return None if None in outcomes else True


def _fit(normaliser: Normaliser, pattern: Pattern, value: Value, env: dict[Var, Value]) -> bool | None:
    """Whether a value fits a pattern, or None if that is not known yet."""
    match pattern:
        case core.PVar():
            env[pattern.var] = value
            return True
        case core.PNat():
            difference = Arithmetic(normaliser).difference(value, VNat(pattern.value))
            if not difference:
                return True
            return False if never_zero(difference) else None
        case core.PPair():
            pair = normaliser.force(value)
            if isinstance(pair, VPair):
                return _fit_all(normaliser, [pattern.left, pattern.right], [pair.left, pair.right], env)
        case core.PCon():
            return _fit_constructor(normaliser, pattern, value, env)
    return None


def _fit_constructor(normaliser: Normaliser, pattern: core.PCon, value: Value, env: dict[Var, Value]) -> bool | None:
    constructor = pattern.constructor
    if constructor is UNIT_VALUE:
        return True
    value = normaliser.force(value)
    if isinstance(value, VNat):
        if not value.constant:
            return None if value.products else constructor is ZERO
        predecessor = VNat(value.constant - 1, value.products)
        return constructor is SUCCESSOR and _fit(normaliser, pattern.fields[0], predecessor, env)
    if not (isinstance(value, Rigid) and isinstance(value.head, core.Constructor)):
        return None
    if value.head is not constructor:
        return False
    own = value.arguments[constructor.data.parameters :]
    env.update(zip(pattern.indices, own, strict=False))
    return _fit_all(normaliser, pattern.fields, own[constructor.indices :], env)
