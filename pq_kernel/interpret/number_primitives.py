"""The primitives on naturals and reals, as functions of Python's numbers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

from pq_kernel.interpret.interpreter_errors import GoesWrong, TooMuchWork

_MOST_BITS = 100_000


def _natural_power(base: int, exponent: int) -> int:
    if (base.bit_length() - 1) * exponent > _MOST_BITS:
        raise TooMuchWork
    return int(base**exponent)


def _real_power(base: float, exponent: int) -> float:
    size: float = abs(base) ** exponent
    return -size if base < 0 and exponent % 2 else size


ON_NUMBERS: dict[str, Callable[..., int | float]] = {
    "natAdd": operator.add,
    "natSub": lambda left, right: max(left - right, 0),
    "natMul": operator.mul,
    "natPow": _natural_power,
    "natEq": operator.eq,
    "natLess": operator.lt,
    "div": operator.floordiv,
    "mod": operator.mod,
    "realAdd": operator.add,
    "realSub": operator.sub,
    "realMul": operator.mul,
    "realPow": _real_power,
    "realEq": operator.eq,
    "realLess": operator.lt,
    "/": operator.truediv,
    "negate": lambda number: 0.0 - number,
    "pi": lambda: math.pi,
    "toReal": float,
    "floor": lambda number: max(math.floor(number), 0),
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")},
}


def calculated(operation: str, operands: list[object]) -> int | float:
    try:
        result = ON_NUMBERS[operation](*operands)
    except ZeroDivisionError:
        raise GoesWrong("division by zero") from None
    except ValueError:
        raise GoesWrong(f"`{operation}` is not defined there") from None
    except OverflowError:
        result = math.inf
    if isinstance(result, float) and not math.isfinite(result):
        raise GoesWrong("the result is too large for a `Real`")
    if isinstance(result, int) and result.bit_length() > _MOST_BITS:
        raise TooMuchWork
    return result
