"""A Boolean function as a network of AND and XOR, which is as large as the computation that it describes.

A decision diagram would be canonical, but is exponential for a function as plain as the equality of two words.

A *signal* is the xor of some nodes, held as a mask with a bit for each. Node 0 is the constant True and the inputs come
next, so `^` is xor, and `^ TRUE` is negation. Xor thus needs no node, and later no ancilla.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

Signal = int
FALSE, TRUE = 0, 1
_LONGEST_XOR = 4


class AndNode(NamedTuple):
    """`(left and right) xor offset`. The offset makes a carry or a choice one node, so that signals stay short."""

    left: Signal
    right: Signal
    offset: Signal


def nodes_in(signal: Signal) -> Iterator[int]:
    """The latest first, and without the constant."""
    while signal > TRUE:
        node = signal.bit_length() - 1
        yield node
        signal ^= 1 << node


class LogicNetwork:
    """Equal nodes are made once. A node comes after all those that it reads."""

    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.nodes: dict[int, AndNode] = {}
        self._numbers: dict[tuple[int, int, AndNode], int] = {}

    def input(self, index: int) -> Signal:
        return 2 << index

    def both(self, left: Signal, right: Signal, offset: Signal = FALSE) -> Signal:
        left, right = sorted((left, right))
        if left == FALSE or left ^ right == TRUE:
            return offset
        if left in (TRUE, right):
            return right ^ offset
        return self._node(left, right, offset)

    def shortened(self, signal: Signal) -> Signal:
        """A long xor as a node of its own. That costs an ancilla, but spares every later use a CNOT for each term."""
        return self._node(FALSE, FALSE, signal) if (signal >> 1).bit_count() > _LONGEST_XOR else signal

    def _node(self, left: Signal, right: Signal, offset: Signal) -> Signal:
        node = AndNode(left, right, offset & ~TRUE)
        key = left.bit_length(), right.bit_length(), node  # powers of two have only a few dozen hashes
        if key not in self._numbers:
            self._numbers[key] = number = 1 + self.inputs + len(self.nodes)
            self.nodes[number] = node
        return (1 << self._numbers[key]) ^ (offset & TRUE)

    def choice(self, test: Signal, then: Signal, otherwise: Signal) -> Signal:
        if then <= TRUE:
            return self.both(test ^ TRUE, then ^ otherwise, then)
        return self.both(test, then ^ otherwise, otherwise)

    def majority(self, *three: Signal) -> Signal:
        least, second, third = sorted(three)
        return self.both(least ^ second, least ^ third, least)

    def cone(self, signals: Iterable[Signal]) -> list[int]:
        """The inputs and nodes that the signals depend on, earliest first."""
        found, pending = [], FALSE
        for signal in signals:
            pending |= signal
        while pending > TRUE:
            found.append(number := pending.bit_length() - 1)
            pending ^= 1 << number
            for operand in self.nodes.get(number, ()):
                pending |= operand
        return found[::-1]
