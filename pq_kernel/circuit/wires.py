"""Wires are numbers that know their kind.

A gate leaves its wires' numbers alone, and measuring `Qubit(3)` gives `Bit(3)`. Along one branch of a circuit a number
is never used again after its wire ends: it is the back ends that reuse the space.
"""

from __future__ import annotations


class Qubit(int):
    __slots__ = ()


class Bit(int):
    __slots__ = ()


Wire = Qubit | Bit
