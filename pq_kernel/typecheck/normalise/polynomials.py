"""Sums and products of naturals in normal form, so that `n + 1` is `S n` and `n + m` is `m + n`."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd
from typing import TYPE_CHECKING

from pq_kernel.core import Mode
from pq_kernel.core.builtins import FALSE, TRUE
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VNat

if TYPE_CHECKING:
    from pq_kernel.typecheck.normalise.normaliser import Normaliser

Polynomial = dict[tuple[int, ...], int]  # sorted atom numbers -> coefficient, which may be negative but not zero

NATURAL_OPERATIONS = frozenset({"natAdd", "natSub", "natMul", "natPow", "natEq", "natLess", "div", "mod"})
_BITS_PER_STEP = 64


def add(left: Polynomial, right: Polynomial, scale: int = 1) -> Polynomial:
    total = dict(left)
    for product, coefficient in right.items():
        total[product] = total.get(product, 0) + scale * coefficient
    return {product: coefficient for product, coefficient in total.items() if coefficient}


def sides(difference: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The two sides of the equation `difference = 0`, with what they share cancelled."""
    return {p: c for p, c in difference.items() if c > 0}, {p: -c for p, c in difference.items() if c < 0}


def constant(polynomial: Polynomial) -> int | None:
    return polynomial.get((), 0) if polynomial.keys() <= {()} else None


def divide(polynomial: Polynomial, divisor: int) -> Polynomial | None:
    if any(coefficient % divisor for coefficient in polynomial.values()):
        return None
    return {product: coefficient // divisor for product, coefficient in polynomial.items()}


def never_zero(difference: Polynomial) -> bool:
    """Whether no naturals make it zero: its terms share a sign, or the constant is out of their reach."""
    offset = difference.get((), 0)
    others = [coefficient for product, coefficient in difference.items() if product]
    return offset != 0 and (all(c * offset > 0 for c in others) or offset % gcd(*others) != 0)


class Arithmetic:
    """Converts between values and polynomials, numbering the atoms so that equal ones can cancel."""

    def __init__(self, normaliser: Normaliser) -> None:
        self.normaliser = normaliser
        self.atoms: list[Value] = []

    def of(self, value: Value) -> Polynomial:
        value = self.normaliser.force(value)
        return self.expand(value, self._atom) if isinstance(value, VNat) else self._atom(value)

    def expand(self, value: VNat, convert: Callable[[Value], Polynomial]) -> Polynomial:
        total: Polynomial = {(): value.constant} if value.constant else {}
        for coefficient, atoms in value.products:
            product: Polynomial = {(): coefficient}
            for atom in atoms:
                product = self.multiply(product, convert(atom))
            total = add(total, product)
        return total

    def difference(self, left: Value, right: Value) -> Polynomial:
        return add(self.of(left), self.of(right), -1)

    def _atom(self, value: Value) -> Polynomial:
        for number, atom in enumerate(self.atoms):
            if self.normaliser.same(atom, value):
                return {(number,): 1}
        self.atoms.append(value)
        return {(len(self.atoms) - 1,): 1}

    def lone(self, polynomial: Polynomial) -> tuple[int, Value] | None:
        """The coefficient and the atom, if the polynomial is a multiple of one atom."""
        if len(polynomial) == 1:
            ((product, coefficient),) = polynomial.items()
            if len(product) == 1:
                return coefficient, self.atoms[product[0]]
        return None

    def value(self, polynomial: Polynomial) -> Value:
        lone = self.lone(polynomial)
        if lone and lone[0] == 1:
            return lone[1]
        products = [(c, tuple([self.atoms[n] for n in product])) for product, c in polynomial.items() if product]
        return VNat(polynomial.get((), 0), tuple(products))

    def multiply(self, left: Polynomial, right: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for first, a in left.items():
            for second, b in right.items():
                self.normaliser.spend(len(first) + len(second) + (a.bit_length() + b.bit_length()) // _BITS_PER_STEP)
                product = tuple(sorted(first + second))
                total[product] = total.get(product, 0) + a * b
        return total

    def reduce(self, operation: str, stuck: Rigid) -> Value:
        """The normal form of a primitive on two naturals."""
        left, right = self.of(stuck.spine[0][0]), self.of(stuck.spine[1][0])
        if operation == "natAdd":
            return self.value(add(left, right))
        if operation == "natMul":
            return self.value(self.multiply(left, right))
        if operation == "natPow":
            return self.value(self._power(stuck, left, right))
        if operation in ("div", "mod"):
            return self._divide(operation, stuck, left, constant(right))
        difference = add(left, right, -1)
        over, under = sides(difference)
        if operation == "natSub" and not (over and under):
            return self.value(over)
        if operation == "natEq" and (not difference or never_zero(difference)):
            return Rigid(FALSE if difference else TRUE)
        if operation == "natLess" and (not under or (not over and () in under)):
            return Rigid(TRUE if under else FALSE)
        return self._rebuild(stuck, over, under)

    def _rebuild(self, stuck: Rigid, left: Polynomial, right: Polynomial) -> Value:
        arguments = (self.value(left), Mode.EXPLICIT), (self.value(right), Mode.EXPLICIT)
        return self.normaliser.normal(Rigid(stuck.head, arguments))

    def _divide(self, operation: str, stuck: Rigid, dividend: Polynomial, divisor: int | None) -> Value:
        if not divisor:
            return stuck
        remainder = dividend.get((), 0) % divisor
        quotient = divide(add(dividend, {(): remainder}, -1), divisor)
        if quotient is None:
            return stuck
        return self.value(quotient) if operation == "div" else VNat(remainder)

    def _power(self, stuck: Rigid, base: Polynomial, exponent: Polynomial) -> Polynomial:
        """Splits the exponent into its summands, so that `2 ^ (n + 1)` is `2 * 2 ^ n`."""
        result: Polynomial = {(): 1}
        for product, times in exponent.items():
            factor = self._atom(self._rebuild(stuck, base, {product: 1})) if product else base
            while times:
                if times % 2:
                    result = self.multiply(result, factor)
                times //= 2
                if times:
                    factor = self.multiply(factor, factor)
        return result
