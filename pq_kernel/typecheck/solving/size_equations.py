"""Unifying two naturals, as polynomials."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.typecheck.normalising.naturals import Arithmetic, Polynomial, add, divide, never_zero, sides
from pq_kernel.typecheck.normalising.values import Value, VNat

if TYPE_CHECKING:
    from pq_kernel.typecheck.solving.unifier import Unifier


def unify(unifier: Unifier, left: Value, right: Value) -> bool:
    arithmetic = Arithmetic(unifier)
    difference = arithmetic.difference(left, right)
    if _solve_polynomial(unifier, arithmetic, difference):
        return True
    for known in unifier.facts.equations:
        zero = arithmetic.difference(*known)
        if any(_solve_polynomial(unifier, arithmetic, add(difference, zero, scale)) for scale in (1, -1)):
            return True
    return not never_zero(difference) and unifier.postpone(left, right)


def _solve_polynomial(unifier: Unifier, arithmetic: Arithmetic, difference: Polynomial) -> bool:
    if not difference or not unifier.solving:
        return not difference
    over, under = sides(difference)
    for one, other in (over, under), (under, over):
        lone = arithmetic.lone(one)
        quotient = divide(other, lone[0]) if lone else None
        if lone and quotient is not None and unifier.solve(lone[1], arithmetic.value(quotient)):
            return True
    if unifier.cautious or () in difference:
        return False
    if over and under and (len(over) != len(under) or (len(over) > 1 and not unifier.guessing)):
        return False
    # Pair the summands off in order; against an empty side, each is 0.
    firsts = [arithmetic.lone({product: c}) for product, c in (over or under).items()]
    seconds = [arithmetic.lone({product: c}) for product, c in under.items()] if over and under else None

    def pair_off() -> bool:
        for position, first in enumerate(firsts):
            second = seconds[position] if seconds else first and (first[0], VNat(0))
            if first is None or second is None or first[0] != second[0]:
                return False
            if not (unifier.compare(first[1], second[1]) if seconds else unifier.solve(first[1], second[1])):
                return False
        return True

    return unifier.attempt(pair_off)
