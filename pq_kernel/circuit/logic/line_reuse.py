"""Computing a node on a line that is already there, so that it needs no ancilla.

A node is `product xor offset`. If the offset is never read again, flipping it where the product holds turns it into the
node. Offsets are xors of lines, so the question is one of linear algebra: which lines can be flipped together so that
the offset changes, and nothing else that is still to be read does? For a carry this finds the majority gate of
Cuccaro's adder. A set of lines is a mask.
"""

from __future__ import annotations

from collections.abc import Iterable


def lines_to_flip(changed: int, kept: Iterable[int]) -> int:
    """A set that shares an odd number of lines with `changed`, and an even number with each of `kept`. Else 0."""
    basis: dict[int, int] = {}  # by the highest line of each
    for lines in kept:
        if rest := _reduced(lines, basis):
            basis[rest.bit_length()] = rest
    if not (free := _reduced(changed, basis)):
        return 0
    flipped = 1 << (free.bit_length() - 1)
    for highest, lines in sorted(basis.items()):
        flipped |= (lines & flipped).bit_count() % 2 << (highest - 1)
    return flipped


def _reduced(lines: int, basis: dict[int, int]) -> int:
    while lines.bit_length() in basis:
        lines ^= basis[lines.bit_length()]
    return lines


def lines_in(lines: int) -> list[int]:
    found = []
    while lines:
        found.append(line := lines.bit_length() - 1)
        lines ^= 1 << line
    return found[::-1]
