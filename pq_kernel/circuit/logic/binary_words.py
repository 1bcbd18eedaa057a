"""Schoolbook arithmetic on natural numbers whose binary digits are signals of a network."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest
from typing import NamedTuple

from pq_kernel.circuit.logic.logic_network import FALSE, TRUE, LogicNetwork, Signal


class BinaryWord(NamedTuple):
    digits: tuple[Signal, ...]  # the least significant first
    most: int  # a bound on the value, which keeps words short and ends recursion on them
    least: int = 0  # and one that shows that a divisor such as `k + 1` is not 0

    @property
    def is_constant(self) -> bool:
        return all(digit <= TRUE for digit in self.digits)


def constant_word(value: int) -> BinaryWord:
    return BinaryWord(tuple(map(int, f"{value:b}"[::-1])) if value else (), value, value)


def _word(digits: Iterable[Signal], most: int) -> BinaryWord:
    kept = tuple(digits)[: most.bit_length()]
    return BinaryWord(kept, min(most, sum(1 << place for place, digit in enumerate(kept) if digit != FALSE)))


def _columns(left: BinaryWord, right: BinaryWord) -> Iterable[tuple[Signal, Signal]]:
    return zip_longest(left.digits, right.digits, fillvalue=FALSE)


def choice(network: LogicNetwork, test: Signal, then: BinaryWord, otherwise: BinaryWord) -> BinaryWord:
    """The top digit is made first. A counter's new digit reads only lower ones, so it can then overwrite the old."""
    digits = [network.shortened(network.choice(test, a, b)) for a, b in reversed([*_columns(then, otherwise)])]
    return _word(reversed(digits), max(then.most, otherwise.most))


def equal(network: LogicNetwork, left: BinaryWord, right: BinaryWord) -> Signal:
    agree = FALSE if left.most < right.least or right.most < left.least else TRUE
    for a, b in _columns(left, right):
        agree = network.both(agree, a ^ b ^ TRUE)
    return agree


def less(network: LogicNetwork, left: BinaryWord, right: BinaryWord) -> Signal:
    if right.is_constant and left.most < right.most:
        return TRUE
    return FALSE if left.is_constant and right.most <= left.most else _difference(network, left, right)[1]


def add(network: LogicNetwork, left: BinaryWord, right: BinaryWord) -> BinaryWord:
    digits, carry = [], FALSE
    for a, b in _columns(left, right):
        digits.append(network.shortened(a ^ b ^ carry))
        carry = network.majority(a, b, carry)
    return _word([*digits, carry], left.most + right.most)._replace(least=left.least + right.least)


def _difference(network: LogicNetwork, left: BinaryWord, right: BinaryWord) -> tuple[list[Signal], Signal]:
    """Its digits, and whether it is negative."""
    digits, borrow = [], FALSE
    for a, b in _columns(left, right):
        digits.append(a ^ b ^ borrow)
        borrow = network.majority(a ^ TRUE, b, borrow)
    return digits, borrow


def subtract(network: LogicNetwork, left: BinaryWord, right: BinaryWord) -> BinaryWord:
    """It stops at 0."""
    digits, negative = _difference(network, left, right)
    most = max(left.most - right.most, 0) if right.is_constant else left.most
    return _word([network.both(negative ^ TRUE, digit) for digit in digits], most)


def _partial_product(network: LogicNetwork, word: BinaryWord, digit: Signal, place: int) -> BinaryWord:
    return _word([*[FALSE] * place, *[network.both(digit, own) for own in word.digits]], word.most << place)


def multiply(network: LogicNetwork, left: BinaryWord, right: BinaryWord) -> BinaryWord:
    if left.is_constant:
        left, right = right, left
    product = constant_word(0)
    for place, digit in enumerate(right.digits):
        if digit != FALSE:
            product = add(network, product, _partial_product(network, left, digit, place))
    return _word(product.digits, min(product.most, left.most * right.most))


def divide(network: LogicNetwork, left: BinaryWord, right: BinaryWord) -> tuple[BinaryWord, BinaryWord]:
    """The quotient and the remainder, by long division. They mean nothing where the divisor is 0."""
    most = left.most // right.most if right.is_constant else left.most
    if right.is_constant and right.most.bit_count() == 1:
        places = right.most.bit_length() - 1
        return _word(left.digits[places:], most), _word(left.digits[:places], left.most)
    quotient, remainder = [], constant_word(0)
    for digit in reversed(left.digits):
        remainder = _word([digit, *remainder.digits], 2 * remainder.most + 1)
        digits, too_small = _difference(network, remainder, right)
        quotient.append(too_small ^ TRUE)
        remainder = choice(network, too_small, remainder, _word(digits, remainder.most))
        remainder = _word(remainder.digits, min(remainder.most, right.most - 1))
    return _word(reversed(quotient), most), remainder
