"""How many branches of the enumerated form a branch of the rejoined form stands for."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from pq_kernel.circuit.conditions import MOST_TESTS, Condition, variable


class BranchCount:
    """Each lift doubles the number, and each constraint on the lifted bits keeps the share of them that satisfy it."""

    def __init__(self, number: int) -> None:
        self._number: Fraction | None = Fraction(number)  # None once a constraint has got out of hand
        self._constraints: dict[int, Condition] = {}  # by bit; those that share a bit are made one

    @property
    def total(self) -> int | None:
        return None if self._number is None else int(self._number)

    def lift(self, bit: int, when: Condition | None) -> None:
        """A lift that is not made counts as 0."""
        if self._number is not None:
            self._number *= 2
        if when is not None:
            self._constrain(when | ~variable(bit))

    def where(self, condition: Condition) -> BranchCount:
        narrower = BranchCount(0)
        narrower._number, narrower._constraints = self._number, dict(self._constraints)
        narrower._constrain(condition)
        return narrower

    def _constrain(self, condition: Condition) -> None:
        if self._number is None:
            return
        for earlier in {self._constraints[bit] for bit in condition.variables if bit in self._constraints}:
            self._number /= _share(earlier) or 1
            condition &= earlier
            for bit in earlier.variables:
                del self._constraints[bit]
        if len(condition.nodes()) > MOST_TESTS:
            self._number, self._constraints = None, {}
        else:
            self._number *= _share(condition)
            self._constraints.update(dict.fromkeys(condition.variables, condition))

    def settle(self, live: Iterable[int]) -> bool:
        """Forgets the constraints, unless one is on a bit that is still to be read. Says whether it has."""
        if self._constraints.keys().isdisjoint(live):
            self._constraints = {}
        return not self._constraints

    def add(self, other: BranchCount) -> None:
        self._number = None if self._number is None or other._number is None else self._number + other._number


def _share(condition: Condition) -> Fraction:
    bits = len(condition.variables)
    return Fraction(condition.solutions(bits), 1 << bits)
