"""Arithmetic inside types: naturals as polynomials, and reals where they are known."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from pq_kernel.core import Mode, Primitive
from pq_kernel.core.builtins import FALSE, NAT_ADD, TRUE
from pq_kernel.verify.conversion.domain import Natural, Neutral, Polynomial, Real, Value, literal

if TYPE_CHECKING:
    from pq_kernel.verify.conversion.reduction import Reducer

_ON_NATURALS = ("natAdd", "natSub", "natMul", "natPow", "natEq", "natLess", "div", "mod")
_ON_REALS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")},
    "realAdd": operator.add,
    "realSub": operator.sub,
    "realMul": operator.mul,
    "realPow": operator.pow,
    "realEq": operator.eq,
    "realLess": operator.lt,
    "negate": operator.neg,
    "/": operator.truediv,
    "pi": lambda: math.pi,
    "toReal": lambda number: float(number),
    "floor": lambda number: math.floor(max(number, 0)),
}

# Stands for the prelude's `div`, which cannot be named from here.
DIVISION = Primitive("div", library=True)
DIVISION.operation, DIVISION.type = "div", NAT_ADD.type


def is_arithmetic(head: object) -> bool:
    return isinstance(head, Primitive) and head.operation in _ON_NATURALS


def _split(base: Polynomial) -> list[Polynomial]:
    """The factors of a single product, its coefficient in primes as far as small divisors go."""
    if len(base) != 1:
        return [base]
    ((factors, times),) = base.items()
    parts: list[Polynomial] = [{(factor,): 1} for factor in factors]
    for divisor in range(2, 1_001):
        while times % divisor == 0:
            parts.append({(): divisor})
            times //= divisor
        if times == 1:
            return parts
    return [*parts, {(): times}]


def combine(*scaled: tuple[int, Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for scale, polynomial in scaled:
        for factors, times in polynomial.items():
            total[factors] = total.get(factors, 0) + scale * times
    return {factors: times for factors, times in total.items() if times}


def positive(polynomial: Polynomial, sign: int = 1) -> Polynomial:
    return {factors: sign * times for factors, times in polynomial.items() if sign * times > 0}


def has_no_root(polynomial: Polynomial) -> bool:
    offset = polynomial.get((), 0)
    rest = [times for factors, times in polynomial.items() if factors]
    return bool(offset) and (all((times > 0) == (offset > 0) for times in rest) or bool(offset % math.gcd(*rest)))


def as_value(polynomial: Polynomial) -> Value:
    for factors, times in polynomial.items():
        if len(polynomial) == len(factors) == times == 1:
            return factors[0]
    return Natural(polynomial)


class Semiring:
    """Polynomials that can be compared with one another, because equal factors are one object."""

    def __init__(self, evaluator: Reducer) -> None:
        self.evaluator = evaluator
        self._factors: list[Value] = []

    def read(self, value: Value) -> Polynomial:
        value = self.evaluator.reduce(value)
        return self.expand(value, self._factor) if isinstance(value, Natural) else self._factor(value)

    def expand(self, value: Natural, read: Callable[[Value], Polynomial]) -> Polynomial:
        summands = []
        for factors, times in value.polynomial.items():
            product: Polynomial = {(): 1}
            for factor in factors:
                product = self._times(product, read(factor))
            summands.append((times, product))
        return combine(*summands)

    def minus(self, left: Value, right: Value) -> Polynomial:
        return combine((1, self.read(left)), (-1, self.read(right)))

    def vanishes(self, polynomial: Polynomial, equations: Sequence[tuple[Value, Value]]) -> bool:
        """Whether it is zero, given some equations: Gaussian elimination over the products."""
        rows = [polynomial, *[self.minus(left, right) for left, right in equations if polynomial]]
        while len(rows) > 1:
            row = rows.pop()
            if row:
                pivot = max(row, key=len)
                rows = [combine((row[pivot], other), (-other.get(pivot, 0), row)) for other in rows]
        return not rows[0]

    def _factor(self, value: Value) -> Polynomial:
        for factor in self._factors:
            if self.evaluator.equal(factor, value):
                return {(factor,): 1}
        self._factors.append(value)
        return {(value,): 1}

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self.evaluator.spend(len(left) * len(right) + sum(times.bit_length() for times in left.values()) // 64)
        rows = [(a, {tuple(sorted(f + g, key=id)): b for g, b in right.items()}) for f, a in left.items()]
        return combine(*rows)

    def _power(self, base: Polynomial, exponent: int) -> Polynomial:
        if not exponent:
            return {(): 1}
        root = self._power(base, exponent // 2)
        square = self._times(root, root)
        return self._times(square, base) if exponent % 2 else square

    def _rewritings(self, polynomial: Polynomial) -> list[Polynomial]:
        """Itself, and what one known equation turns it into: `n + m - 1` is `k` where `n + m` is `S k`."""
        facts = self.evaluator.facts
        with self.evaluator.under(facts._replace(equations=()) if facts.equations else facts):
            zeros = [self.minus(left, right) for left, right in facts.equations]
        return [polynomial, *[combine((1, polynomial), (sign, zero)) for zero in zeros for sign in (1, -1)]]

    def operate(self, operation: str, call: Neutral) -> Value:
        def stuck(*operands: Polynomial) -> Value:
            head = DIVISION if operation == "div" else call.head
            value = Neutral(head, tuple((as_value(operand), Mode.EXPLICIT) for operand in operands))
            value.reduced, value.reduced_under = value, self.evaluator.facts
            return value

        left, right = [self.read(argument) for argument in call.arguments]
        if operation == "natAdd":
            return as_value(combine((1, left), (1, right)))
        if operation == "natMul":
            return as_value(self._times(left, right))
        if operation == "natPow":
            product: Polynomial = {(): 1}
            for factors, times in right.items():
                powers: list[Polynomial] = [{(stuck(part, {factors: 1}),): 1} for part in _split(left) if factors]
                for base in powers if factors else [left]:
                    product = self._times(product, self._power(base, times))
            return as_value(product)
        if operation in ("div", "mod"):
            divisor = right[()] if right.keys() == {()} else 0
            if not divisor:
                return stuck(left, right)
            quotient = positive({factors: times // divisor for factors, times in left.items()})
            rest = combine((1, left), (-divisor, quotient))
            if not any(rest):
                return as_value(quotient if operation == "div" else rest)
            if operation == "mod":
                return stuck(rest, right)
            return as_value(combine((1, quotient), (1, {(stuck(rest, right),): 1})))
        gap = combine((1, left), (-1, right))
        more, less = positive(gap), positive(gap, -1)
        if operation == "natSub":
            for form in self._rewritings(gap):
                if not (positive(form) and positive(form, -1)):
                    return as_value(positive(form))
        if operation == "natEq" and (not gap or has_no_root(gap)):
            return _truth(not gap)
        if operation == "natLess" and (not less or (() in less and not more)):
            return _truth(bool(less))
        return stuck(more, less)


def _truth(holds: bool) -> Value:
    return Neutral(TRUE if holds else FALSE)


def calculate(evaluator: Reducer, operation: str, call: Neutral) -> Value:
    """What a primitive gives, or the call itself where that is not determined."""
    if operation in _ON_NATURALS and len(call.spine) == 2:
        return Semiring(evaluator).operate(operation, call)
    if operation not in _ON_REALS:
        return call
    numbers: list[float] = []
    for operand in [evaluator.reduce(argument) for argument in call.arguments]:
        if isinstance(operand, Real):
            numbers.append(operand.number)
        elif isinstance(operand, Natural) and not any(operand.polynomial):
            numbers.append(operand.polynomial.get((), 0))
        else:
            return call
    try:
        result = _ON_REALS[operation](*numbers)
    except (TypeError, ValueError, ArithmeticError):  # too few operands, or ones that it is not defined on
        return call
    if isinstance(result, bool):
        return _truth(result)
    return literal(result) if isinstance(result, int) else Real(result)
