"""Real numbers as a textbook writes them: fractions, angles, probabilities and percentages."""

from __future__ import annotations

import math
from fractions import Fraction

MINUS = "−"
TOLERANCE = 1e-9
_LARGEST_DENOMINATOR = 64


def fraction(value: float) -> Fraction | None:
    """The fraction that the value is, if its denominator is small or a moderate power of two."""
    if not math.isfinite(value):
        return None
    near = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)
    if abs(near - value) <= TOLERANCE * min(1.0, abs(value)) + 1e-14:
        return near
    if value and (power := round(-math.log2(abs(value)))) > 0 and math.isclose(abs(value), 2.0**-power):
        return Fraction(1 if value > 0 else -1, 2**power) if power <= 20 else None
    return None


def decimal(value: float, digits: int = 3) -> str:
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("-", MINUS)


def pi_multiple(radians: float) -> tuple[int, int] | None:
    """The numerator and denominator of an angle over π."""
    found = fraction(radians / math.pi) if abs(radians) < 1000 else None
    return None if found is None or (found == 0 and abs(radians) > 1e-15) else (found.numerator, found.denominator)


def angle(radians: float) -> str:
    """`π/4`, `−3π/2`, or a decimal."""
    found = pi_multiple(radians)
    if found is None:
        return decimal(radians, 4)
    numerator, denominator = found
    if numerator == 0:
        return "0"
    sign = MINUS if numerator < 0 else ""
    above = "π" if abs(numerator) == 1 else f"{abs(numerator)}π"
    return f"{sign}{above}" if denominator == 1 else f"{sign}{above}/{denominator}"


def probability(value: float) -> str:
    """`1/4` where that is exact, and otherwise a decimal that is never rounded to 0 or 1."""
    found = fraction(value)
    if found is not None:
        return str(found)
    text = decimal(value)
    return f"1 {MINUS} {decimal(1 - value, 2)}" if text == "1" and value < 1 else text


def percent(share: float) -> str:
    if 0 < share < 0.0005:
        return "<0.1%"
    if 0.9995 <= share < 1 - TOLERANCE:
        return ">99.9%"
    return f"{round(100 * share, 9):.1f}%"  # shares that differ only by rounding error must be written alike


def with_error(value: float, error: float) -> str:
    """`0.512 ± 0.031`: the error to two digits, and the value to the same place."""
    if error <= 1e-12 * abs(value) or not 0 < error < math.inf:
        return f"{decimal(value, 8)} ± {decimal(error, 2) if error == math.inf else 0}"
    places = 1 - math.floor(math.log10(error))
    shown = (f"{round(number, places) + 0.0:.{max(places, 0)}f}" for number in (value, error))
    return " ± ".join(shown).replace("-", MINUS)
