"""Complex numbers as a textbook writes them: 1/√2, −i/2, e^(iπ/4), and decimals where nothing neater is true."""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection
from typing import NamedTuple

from pq_kernel.render.notation import reals
from pq_kernel.render.notation.reals import MINUS

NEGLIGIBLE = 1e-9


class Amplitude(NamedTuple):
    """± factor · i · e^exponent / divisor, where an empty part is absent. A part may start with a root sign."""

    negative: bool = False
    factor: str = ""
    imaginary: bool = False
    exponent: str = ""
    divisor: str = ""

    @property
    def is_unit(self) -> bool:
        """Whether it is 1 or −1, and so needs no writing before a ket."""
        return not any(self[1:])

    def sign(self, is_first: bool) -> str:
        """What stands before it as a term of a sum."""
        if is_first:
            return MINUS if self.negative else ""
        return f"{MINUS} " if self.negative else "+ "

    def unsigned(self) -> str:
        factor = f"{self.factor}·" if self.factor and self.exponent else self.factor
        # `i√3` cannot be misread as `√3i` can.
        turned = f"i{factor}" if factor.startswith("√") else f"{factor}i"
        above = (turned if self.imaginary else factor) + (f"e^({self.exponent})" if self.exponent else "")
        return (above or "1") + (f"/{self.divisor}" if self.divisor else "")

    def __str__(self) -> str:
        return self.sign(is_first=True) + self.unsigned()


def basis_label(index: int, qubits: int) -> str:
    return f"{index:0{qubits}b}" if qubits else ""


def recognise(value: complex) -> Amplitude:
    if abs(value) < NEGLIGIBLE:
        return Amplitude(factor="0")
    factor, divisor = _exact_size(abs(value)) or (reals.decimal(abs(value)), "")
    if factor == "1":
        factor = "1.00"  # near 1, but the other amplitudes are not 0
    phase = cmath.phase(value)
    quarters = round(phase / (math.pi / 2))
    if abs(phase - quarters * math.pi / 2) * abs(value) < NEGLIGIBLE:
        return Amplitude(negative=quarters % 4 >= 2, factor=factor, imaginary=quarters % 2 == 1, divisor=divisor)
    if reals.pi_multiple(phase):
        return Amplitude(factor=factor, exponent=reals.angle(phase).replace("π", "iπ"), divisor=divisor)
    if divisor or not factor:
        return Amplitude(factor=factor, exponent=f"{reals.decimal(phase)}i", divisor=divisor)
    sign = MINUS if value.imag < 0 else "+"
    return Amplitude(factor=f"({reals.decimal(value.real)}{sign}{reals.decimal(abs(value.imag))}i)")


def _exact_size(size: float) -> tuple[str, str] | None:
    square = reals.fraction(size * size)
    return (_root(square.numerator), _root(square.denominator)) if square else None


def _root(square: int) -> str:
    if square == 1:
        return ""
    root = math.isqrt(square)
    return str(root) if root * root == square else f"√{square}"


def common_divisor(values: Collection[complex]) -> tuple[str, float]:
    """The divisor that every non-zero value shares, such as √2, written and as a number. Without one, ("", 1)."""
    sizes = [abs(value) for value in values if abs(value) >= NEGLIGIBLE]
    if len(sizes) > 1 and max(sizes) - min(sizes) < NEGLIGIBLE:
        factor, divisor = _exact_size(sizes[0]) or ("", "")
        if divisor and not factor:
            return divisor, 1 / sizes[0]
    return "", 1.0
