"""What lowering keeps for each branch of a tree."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

from pq_kernel.circuit.conditions import Condition, Literals


class LoweredBranch:
    """Where the wires of one branch are."""

    def __init__(self, inputs: Sequence[int]) -> None:
        self.guard: Literals = ()
        self.qubit_of = {wire: position for position, wire in enumerate(inputs)}
        self.bit_of: dict[int, int] = {}
        self.computed: dict[int, Condition] = {}  # the wires that logic has written, in terms of the measured bits
        self.clean: list[int] = []  # a heap of the free qubits that hold 0
        self.dirty: list[int] = []  # and of those that need a reset
        self.used = len(inputs)

    def under(self, bit: int, value: bool) -> LoweredBranch:
        branch = copy(self)
        branch.guard = (*self.guard, (bit, value))
        branch.qubit_of, branch.bit_of = dict(self.qubit_of), dict(self.bit_of)
        branch.computed = dict(self.computed)
        branch.clean, branch.dirty = list(self.clean), list(self.dirty)
        return branch
