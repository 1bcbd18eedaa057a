"""Sums and products of naturals in normal form, so that `n + 1` is `S n` and `n + m` is `m + n`."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd
from typing import TYPE_CHECKING

from pq_kernel.core import Mode, Primitive
from pq_kernel.core.builtins import FALSE, TRUE
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VNat

if TYPE_CHECKING:
    from pq_kernel.typecheck.normalise.normaliser import Normaliser

Polynomial = dict[tuple[int, ...], int]  # sorted atom numbers -> coefficient, which may be negative but not zero

NATURAL_OPERATIONS = frozenset({"natAdd", "natSub", "natMul", "natPow", "natEq", "natLess", "div", "mod"})
_BITS_PER_STEP = 64
_LARGEST_TRIAL_DIVISOR = 1_000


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


def is_power(value: Value) -> bool:
    return isinstance(value, Rigid) and isinstance(value.head, Primitive) and value.head.operation == "natPow"


def _prime_factors(number: int) -> list[int]:
    """A factor with no small divisor is left whole."""
    found, divisor = [], 2
    while divisor <= _LARGEST_TRIAL_DIVISOR and divisor * divisor <= number:
        if number % divisor:
            divisor += 1
        else:
            found.append(divisor)
            number //= divisor
    return [*found, number] if number > 1 else found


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
        return self._new_atom(value)

    def _new_atom(self, value: Value) -> Polynomial:
        """For a part of the very result that is being worked out: comparing it would work it out again."""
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
        if operation == "natSub":
            for surplus, shortfall in [(over, under), *map(sides, self._rewritings(difference))]:
                if not (surplus and shortfall):
                    return self.value(surplus)
        if operation == "natEq" and (not difference or never_zero(difference)):
            return Rigid(FALSE if difference else TRUE)
        if operation == "natLess" and (not under or (not over and () in under)):
            return Rigid(TRUE if under else FALSE)
        return self._rebuild(stuck, over, under)

    def _rewritings(self, difference: Polynomial) -> list[Polynomial]:
        """What one known equation turns it into: `n + m - 1` is `k` where `n + m` is `S k`."""
        zeros = self.known_zeros() if self.normaliser.refines_fully else []
        return [add(difference, zero, sign) for zero in zeros for sign in (1, -1)]

    def known_zeros(self) -> list[Polynomial]:
        """The equations in force. They are set aside meanwhile, or comparing their atoms would ask for them again."""
        facts = self.normaliser.facts
        with self.normaliser.under(facts._replace(equations=()) if facts.equations else facts):
            return [self.difference(*equation) for equation in facts.equations]

    def _rebuild(self, stuck: Rigid, left: Polynomial, right: Polynomial) -> Value:
        arguments = (self.value(left), Mode.EXPLICIT), (self.value(right), Mode.EXPLICIT)
        return self.normaliser.normal(Rigid(stuck.head, arguments))

    def _divide(self, operation: str, stuck: Rigid, dividend: Polynomial, divisor: int | None) -> Value:
        if not divisor:
            return stuck
        quotient = {product: c // divisor for product, c in dividend.items() if c >= divisor}
        rest = add(dividend, quotient, -divisor)
        remainder = constant(rest)
        if remainder is not None:
            return self.value(quotient) if operation == "div" else VNat(remainder)
        if not (quotient and self.normaliser.refines_fully):
            return stuck
        left = self._rebuild(stuck, rest, {(): divisor})  # `div (k + 2) 2` is `div k 2 + 1`
        return self.value(add(quotient, self._new_atom(left))) if operation == "div" else left

    def _power(self, stuck: Rigid, base: Polynomial, exponent: Polynomial) -> Polynomial:
        """Splits the exponent into its summands, so that `2 ^ (n + 1)` is `2 * 2 ^ n`."""
        result: Polynomial = {(): 1}
        for product, times in exponent.items():
            factor = self._to_unknown_power(stuck, base, product) if product else base
            while times:
                if times % 2:
                    result = self.multiply(result, factor)
                times //= 2
                if times:
                    factor = self.multiply(factor, factor)
        return result

    def _to_unknown_power(self, stuck: Rigid, base: Polynomial, exponent: tuple[int, ...]) -> Polynomial:
        """Splits the base into its factors, so that `4 ^ n` is `2 ^ n * 2 ^ n`."""
        if len(base) != 1:
            return self._new_atom(self._rebuild(stuck, base, {exponent: 1}))
        ((atoms, coefficient),) = base.items()
        factors: list[Polynomial] = [{(): prime} for prime in _prime_factors(coefficient)]
        result: Polynomial = {(): 1}
        for factor in factors + [{(atom,): 1} for atom in atoms]:
            result = self.multiply(result, self._new_atom(self._rebuild(stuck, factor, {exponent: 1})))
        return result
