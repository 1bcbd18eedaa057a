"""What a segment is compiled to.

Qubits that may be in superposition live in a simulator's register, at small numbered places. Everything else that is
known (bits, lifted values, qubits in a basis state) lives in a record: one integer, with a bit for each wire.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from pq_kernel.backends.simulators.gate_fusion import GateSequence
from pq_kernel.backends.simulators.operators import GateOperator
from pq_kernel.circuit.conditions import TRUE, Condition
from pq_kernel.circuit.gates.gate_table import Gate
from pq_kernel.circuit.trees import Fork, Leaf


class Guard(NamedTuple):
    """A test of a record: the bits of `mask` are as in `value`, and the condition holds of its bits in `masks`."""

    mask: int = 0
    value: int = 0
    condition: Condition = TRUE
    masks: Mapping[int, int] = {}

    @property
    def always(self) -> bool:
        return not self.mask and self.condition is TRUE

    def holds(self, record: int) -> bool:
        if record & self.mask != self.value:
            return False
        node = self.condition
        while node.constant is None:
            node = node.high if record & self.masks[node.top] else node.low
        return node.constant


ALWAYS = Guard()


class Allocate(NamedTuple):
    """Add a qubit to the register: |1⟩ where `one` holds, and |0⟩ elsewhere."""

    place: int
    one: Guard


class Act(NamedTuple):
    operator: GateOperator
    places: tuple[int, ...]
    guard: Guard
    noiseless: bool = False


class ActInTurn(NamedTuple):
    """Gates in a row, which a simulator may fuse. Without noise this takes the place of `Act`."""

    sequence: GateSequence
    guard: Guard


class Permute(NamedTuple):
    """A gate on the record. `flips` gives the bits to flip for each value of the bits of `mask`."""

    mask: int
    flips: Mapping[int, int]
    guard: Guard


@lru_cache(maxsize=4096)
def flips_of(permutation: tuple[int, ...], masks: tuple[int, ...]) -> dict[int, int]:
    """The `flips` that permute those bits' values. Empty for the identity."""
    patterns = [0]
    for mask in masks:
        patterns = [pattern | bit for pattern in patterns for bit in (0, mask)]
    flips = {pattern: pattern ^ patterns[image] for pattern, image in zip(patterns, permutation, strict=True)}
    return flips if any(flips.values()) else {}


class Misread(NamedTuple):
    place: int


class Measure(NamedTuple):
    """Take a qubit out of the register, and write its value to the bit `mask`, which is 0 if nothing will read it."""

    place: int
    mask: int


class Check(NamedTuple):
    """The assertion of a Term0 or Term1. Without a place, it is false wherever the guard holds."""

    gate: Gate
    place: int | None
    guard: Guard


class Forget(NamedTuple):
    mask: int


class Postselect(NamedTuple):
    name: str
    guard: Guard


class Merge(NamedTuple):
    """A place for state merging: members may have come to hold equal states."""


Instruction = Allocate | Act | ActInTurn | Permute | Misread | Measure | Check | Forget | Postselect | Merge


def steps_of(instruction: Instruction) -> int:
    """What it counts for in the progress and the cost of a run."""
    return len(instruction.sequence.gates) if isinstance(instruction, ActInTurn) else 1


@dataclass
class WireAllocation:
    """Where each live wire is. Free places and bits are reused, so the cost follows the wires alive at once."""

    places: dict[int, int] = field(default_factory=dict)
    masks: dict[int, int] = field(default_factory=dict)
    constants: dict[int, bool] = field(default_factory=dict)  # started, and not changed since
    bits: dict[int, None] = field(default_factory=dict)  # which wires are bits or lifted values, oldest first
    measured: dict[int, bool] = field(default_factory=dict)  # bits still in the register: is each discarded?
    places_taken: int = 0
    masks_taken: int = 0

    def copy(self) -> WireAllocation:
        parts = dict(self.places), dict(self.masks), dict(self.constants), dict(self.bits), dict(self.measured)
        return WireAllocation(*parts, self.places_taken, self.masks_taken)

    def take_place(self, wire: int) -> int:
        lowest = ~self.places_taken & (self.places_taken + 1)
        self.places_taken |= lowest
        place = self.places[wire] = lowest.bit_length() - 1
        return place

    def free_place(self, wire: int) -> int:
        place = self.places.pop(wire)
        self.places_taken ^= 1 << place
        return place

    def take_mask(self, wire: int) -> int:
        mask = self.masks[wire] = ~self.masks_taken & (self.masks_taken + 1)
        self.masks_taken |= mask
        return mask

    def free_mask(self, wire: int) -> int:
        mask = self.masks.pop(wire)
        self.masks_taken ^= mask
        return mask

    def guard(self, condition: Condition) -> Guard:
        """For a condition whose variables are all in the record."""
        return Guard(0, 0, condition, {wire: self.masks[wire] for wire in condition.variables})


@dataclass
class Plan:
    """A segment's instructions, and the facts by which a simulator is chosen for them."""

    allocation: WireAllocation  # at the end
    end: Leaf | Fork  # in terms of that allocation
    instructions: list[Instruction] = field(default_factory=list)
    width: int = 0  # the most qubits in the register at once
    non_boolean: Gate | None = None  # the first gate that needs the register
    non_clifford: Gate | None = None
    clifford_prefix: int = 0  # the instructions before that gate
    late_width: int = 0  # the width from that gate on
    settled: int = 0  # the instructions up to the last postselection
    steps: int = 0  # the gates and the other instructions

    @property
    def looks(self) -> int:
        """How often the state is needed before the end."""
        return sum([isinstance(instruction, Measure) for instruction in self.instructions])
