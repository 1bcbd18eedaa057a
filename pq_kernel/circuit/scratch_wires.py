"""Numbers for the wires that no program makes. Each purpose has a range of its own, so that no two can collide.

A program numbers its wires from 0, and never gets as far as the first range.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from itertools import count

_RANGE = 1 << 48


class Scratch(Enum):
    """Each value is the first number of a range, which runs away from 0."""

    INSIDE_CALLS = _RANGE  # the inner wires of a call that is expanded into gates
    DERIVED_BITS = 2 * _RANGE  # bits that a simulation works out from lifted ones
    MEASURED_COPIES = 8 * _RANGE  # lifted in place of a measured qubit, to follow one outcome and keep the bit
    REFERENCES = -1  # the qubits with which a circuit's inputs are entangled, to find its matrix or its channel
    DRAWN_INSIDE_CALLS = -_RANGE  # the inner wires of a box that a picture opens
    ARM_DECISIONS = -2 * _RANGE  # in counting depth, one for each level of nested matches: when its arm is known

    def number(self, index: int) -> int:
        first: int = self.value
        return first + index if first > 0 else first - index

    def numbers(self) -> Iterator[int]:
        """The range from its start. Wires that may meet must be numbered by one such iterator."""
        return count(self.value, 1 if self.value > 0 else -1)


def is_reference(wire: int) -> bool:
    return -_RANGE < wire < 0
