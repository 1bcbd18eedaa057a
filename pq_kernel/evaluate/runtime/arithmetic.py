"""Naturals and reals: the primitives that need a check, or that Python has no operator for."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import cast

from pq_kernel.circuit.real_tape import TracedReal
from pq_kernel.evaluate.branching.symbolic_nats import SYMBOLIC_NUMBERS
from pq_kernel.evaluate.errors.computation_errors import OutsideDomain
from pq_kernel.evaluate.errors.runaway_errors import TooManyDigitsComputed
from pq_kernel.evaluate.frames.continuations import transparent
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import Value

SURELY_FEW_BITS = 62


def _check_digits(machine: Machine, digits: float) -> None:
    if digits > machine.limits.max_digits:
        raise TooManyDigitsComputed(machine.limits.max_digits).error()


def within_digits(machine: Machine, number: int) -> int:
    _check_digits(machine, math.log10(number))
    return number


def _power(machine: Machine, base: int, exponent: int) -> int:
    base, exponent = machine.concrete(base), int(exponent)
    if type(base) is not int:  # it depends on the input of an oracle's function
        return cast("int", base**exponent)
    if base < 2:
        return base if exponent else 1
    _check_digits(machine, min(exponent, 2**SURELY_FEW_BITS) * math.log10(base))
    return int(base**exponent)


@transparent
def on_reals(machine: Machine, function: Callable[..., Value], arguments: tuple[Value, ...]) -> Value:
    """`function(*arguments)`, for each way that the arguments depend on lifts, with a result that is in range."""
    for index, symbolic in enumerate(arguments):
        if type(symbolic) in SYMBOLIC_NUMBERS:
            again = transparent(lambda chosen, machine=machine, function=function: on_reals(machine, function, chosen))
            return machine.split_on_symbolic(arguments, index, again)
        if type(symbolic) is TracedReal:
            return symbolic.tape.record(function, *arguments)
    try:
        result = function(*arguments)
    except ValueError:
        raise OutsideDomain(function.__name__, arguments[0]).error() from None
    if type(result) is float and not math.isfinite(result):
        raise OverflowError
    return result


def _real_power(base: float, exponent: int) -> float:
    # A float cannot hold every exponent, and beyond this one only its parity matters.
    magnitude: float = abs(base) ** min(exponent, 2**1000)
    return -magnitude if base < 0 and exponent % 2 else magnitude


def _checked(function: Callable[..., Value]) -> Callable[..., Value]:
    return transparent(lambda machine, *arguments: on_reals(machine, function, arguments))


PRIMITIVES: dict[str, Callable[..., Value]] = {
    "natPow": _power,
    "pi": lambda machine: math.pi,
    "toReal": lambda machine, number: float(number),
    "floor": _checked(lambda number: max(0, math.floor(number))),
    "negate": _checked(lambda number: 0.0 - number),
    "realPow": _checked(_real_power),
    "realEq": _checked(operator.eq),
    "realLess": _checked(operator.lt),
    **{
        name: _checked(getattr(math, name))
        for name in ("sin", "cos", "tan", "atan", "exp", "sqrt", "log", "asin", "acos")
    },
}
