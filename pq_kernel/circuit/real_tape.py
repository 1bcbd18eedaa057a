"""Reals that remember how they were worked out, so that a circuit built at one point gives its angles at any other.

Arithmetic on a `TracedReal` is written on a tape. So is each comparison and rounding, with its answer: wherever those
answers are the same, the program takes the same course, and builds the same gates. Any other look at one spoils the
tape.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

_LONGEST = 200_000


class TapeSpoiled(Exception):
    """Something depends on a traced Real in a way that the tape cannot hold."""


class RealTape:
    """Its first entries are the `inputs`."""

    def __init__(self, inputs: Sequence[float]) -> None:
        self.entries: list[Any] = list(inputs)
        self.inputs = [TracedReal(self, index) for index in range(len(inputs))]
        self.is_spoiled = False  # even if the exception was caught
        self._steps: list[tuple[int, Callable[..., Any], int, int | None]] = []
        self._decisions: list[int] = []

    def index(self, number: object) -> int:
        """Of a traced Real, or of a constant, which is added."""
        if type(number) is TracedReal and number.tape is self:
            return number.index
        if type(number) not in (float, int, bool) or len(self.entries) > _LONGEST:
            self.spoil()
        self.entries.append(number)
        return len(self.entries) - 1

    def record(self, function: Callable[..., Any], *arguments: object) -> Any:
        """A function of one number or two. A result that is not a Real is a decision, and is not traced further."""
        first, *others = indices = [self.index(argument) for argument in arguments]
        try:
            result = function(*[self.entries[index] for index in indices])
        except (ArithmeticError, ValueError):
            self.spoil()
        index = self.index(result)
        self._steps.append((index, function, first, others[0] if others else None))
        if type(result) is float:
            return TracedReal(self, index)
        self._decisions.append(index)
        return result

    def spoil(self) -> NoReturn:
        self.is_spoiled = True
        raise TapeSpoiled

    def replay(self, inputs: Sequence[float]) -> list[Any] | None:
        """The entries for other inputs, or None if the program would then fail or take another course."""
        entries = [*inputs, *self.entries[len(inputs) :]]
        try:
            for index, function, first, second in self._steps:
                if second is None:
                    entries[index] = function(entries[first])
                else:
                    entries[index] = function(entries[first], entries[second])
            is_finite = math.isfinite(sum(entries))
        except (ArithmeticError, ValueError):
            return None
        return entries if is_finite and all(entries[at] == self.entries[at] for at in self._decisions) else None


def _forwards(function: Callable[[Any, Any], Any]) -> Callable[[TracedReal, object], Any]:
    return lambda self, other: self.tape.record(function, self, other)


def _backwards(function: Callable[[Any, Any], Any]) -> Callable[[TracedReal, object], Any]:
    return lambda self, other: self.tape.record(function, other, self)


class TracedReal:
    """Not a `float`, so that nothing can read its value unnoticed."""

    __slots__ = ("index", "tape")

    def __init__(self, tape: RealTape, index: int) -> None:
        self.tape = tape
        self.index = index

    __add__, __radd__ = _forwards(operator.add), _backwards(operator.add)
    __mul__, __rmul__ = _forwards(operator.mul), _backwards(operator.mul)
    __truediv__, __rtruediv__ = _forwards(operator.truediv), _backwards(operator.truediv)
    __rsub__ = _backwards(operator.sub)

    def __sub__(self, other: object) -> Any:
        """Compiled code tests `x - x` for overflow, which `replay` does instead."""
        return 0.0 if other is self else self.tape.record(operator.sub, self, other)

    def __neg__(self) -> Any:
        return self.tape.record(operator.neg, self)

    def _looked_at(self, *others: object) -> NoReturn:
        self.tape.spoil()

    __bool__ = __float__ = __abs__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = _looked_at
    __hash__ = object.__hash__
