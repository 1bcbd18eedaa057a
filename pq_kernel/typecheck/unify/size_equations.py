"""Unifying two naturals, as polynomials."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from pq_kernel.typecheck.normalise.polynomials import Arithmetic, Polynomial, add, divide, is_power, never_zero, sides
from pq_kernel.typecheck.normalise.semantic_values import Value, VNat

if TYPE_CHECKING:
    from pq_kernel.typecheck.unify.unifier import Unifier


Summand = tuple[int, Value] | None  # a coefficient and an atom, or None for a product of several atoms


def unify(unifier: Unifier, left: Value, right: Value) -> bool:
    arithmetic = Arithmetic(unifier)
    difference = arithmetic.difference(left, right)
    if _solve_polynomial(unifier, arithmetic, difference):
        return True
    for zero in arithmetic.known_zeros():
        multiples = [-difference[p] // c for p, c in zero.items() if p in difference and not difference[p] % c]
        scales = dict.fromkeys([1, -1, *(multiples if unifier.refines_fully else ())])
        if any(_solve_polynomial(unifier, arithmetic, add(difference, zero, scale)) for scale in scales):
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
    if len(over) == len(under) == 1 and _pair_off_powers(unifier, arithmetic, *over.items(), *under.items()):
        return True
    if over and under:
        return unifier.attempt(partial(_pair_off, unifier, _summands(arithmetic, over), _summands(arithmetic, under)))
    return unifier.attempt(partial(_all_zero, unifier, _summands(arithmetic, over or under)))


def _pair_off_powers(unifier: Unifier, arithmetic: Arithmetic, *products: tuple[tuple[int, ...], int]) -> bool:
    """`4 ^ ?m = 4 ^ n`, where each side is a product of powers of primes."""
    (first, one), (second, other) = products
    ours, theirs = [[arithmetic.atoms[number] for number in product] for product in (first, second)]
    if one != other or len(ours) != len(theirs) or len(ours) < 2 or not all(map(is_power, ours + theirs)):
        return False
    return unifier.attempt(lambda: all([unifier.compare(a, b) for a, b in zip(ours, theirs, strict=True)]))


def _summands(arithmetic: Arithmetic, polynomial: Polynomial) -> list[Summand]:
    return [arithmetic.lone({product: coefficient}) for product, coefficient in polynomial.items()]


def _pair_off(unifier: Unifier, firsts: list[Summand], seconds: list[Summand]) -> bool:
    for first, second in zip(firsts, seconds, strict=True):
        if first is None or second is None or first[0] != second[0] or not unifier.compare(first[1], second[1]):
            return False
    return True


def _all_zero(unifier: Unifier, summands: list[Summand]) -> bool:
    return all(summand is not None and unifier.solve(summand[1], VNat(0)) for summand in summands)
