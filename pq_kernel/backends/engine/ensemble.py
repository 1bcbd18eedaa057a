"""An ensemble: all the states in which a simulation can be at one place in a circuit.

Each member is a quantum state with its classical records. A measurement can split a member in two, so twenty
teleportations in a row would leave 4^20 of them. State merging prevents that: once the corrections have been applied,
the four states of each teleportation are equal up to a phase, and become one member again.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pq_kernel.backends.engine import instructions
from pq_kernel.backends.engine.ensemble_member import Member, divide, forget, merge_equal, mix, partition, weight_of
from pq_kernel.backends.engine.simulation_errors import FalseTermination, ImpossibleBranch
from pq_kernel.backends.engine.weights import Exact, Weights
from pq_kernel.backends.noise import Noise
from pq_kernel.backends.simulators.simulator_selection import convert, state_bytes

if TYPE_CHECKING:
    from pq_kernel.backends.engine.batched_members import BatchedMembers

_FEW = 16  # more members than this are compared only once they have doubled, or after this many skipped merges
_BATCH_FROM = 12  # members
_WIDEST_BATCH = 13  # on more qubits, the call is a small part of a gate's cost


class Ensemble:
    """Many narrow state vectors are kept as a `batch`, until something asks for the `members` one by one."""

    def __init__(self, members: list[Member], simulator: str) -> None:
        self._members = members
        self.batch: BatchedMembers | None = None
        self.simulator = simulator
        self._distinct = 1  # how many members were left by the last comparison
        self._skipped = 0

    @property
    def members(self) -> list[Member]:
        if self.batch is not None:
            self._members, self.batch = self.batch.members(), None
        return self._members

    @members.setter
    def members(self, members: list[Member]) -> None:
        self._members, self.batch = members, None

    @property
    def size(self) -> int:
        return len(self.batch.states if self.batch else self._members)

    @property
    def record_count(self) -> int:
        return len(self.batch.records) if self.batch else sum([len(member.records) for member in self._members])

    @property
    def distinct_records(self) -> int:
        return len(set(self.batch.records) if self.batch else {r for member in self._members for r in member.records})

    @property
    def weight(self) -> float:
        return float(self.batch.weights.sum()) if self.batch else weight_of(self._members)

    @property
    def width(self) -> int:
        return len((self.batch.states if self.batch else self._members[0].register).places)

    @property
    def bytes(self) -> int:
        return self.size * state_bytes(self.simulator, self.width)

    def take_in(self, other: Ensemble, weights: Weights) -> None:
        """The other ensemble has the same allocation and the same simulator."""
        self.members = other.members + self.members
        self._distinct, self._skipped = other._distinct, other._skipped
        self._merge(weights)

    def move_to(self, simulator: str, noise: Noise | None) -> None:
        if simulator != self.simulator:
            self.members = [Member(convert(register, simulator, noise), records) for register, records in self.members]
            self.simulator = simulator

    def halve(self) -> Ensemble:
        """Give half of the members away."""
        middle = len(self.members) // 2
        self.members, others = self.members[:middle], self.members[middle:]
        return Ensemble(others, self.simulator)

    def perform(self, instruction: instructions.Instruction, weights: Weights) -> None:
        if isinstance(instruction, instructions.Merge):
            self._merge(weights)
            return
        is_worth_batching = self.simulator == "statevector" and self.size >= _BATCH_FROM and self.width <= _WIDEST_BATCH
        if is_worth_batching and self.batch is None:
            from pq_kernel.backends.engine.batched_members import BatchedMembers  # Stim starts without Cirq

            self.batch, self._members = BatchedMembers(self._members), []
        if not (is_worth_batching and self.batch and self.batch.perform(instruction, weights)):
            self._perform_on_each(instruction, weights)

    def _perform_on_each(self, instruction: instructions.Instruction, weights: Weights) -> None:
        match instruction:
            case instructions.ActInTurn(sequence, guard):
                idle, active = ([], self.members) if guard.always else divide(self.members, guard)
                gates = active[0].register.prepared(sequence) if active else ()
                for register, _ in active:
                    for operator, places in gates:
                        register.apply(operator, places)
                self.members = idle + active
            case instructions.Act(operator, places, guard, noiseless):
                idle, active = ([], self.members) if guard.always else divide(self.members, guard)
                for register, _ in active:
                    (register.apply_without_noise if noiseless else register.apply)(operator, places)
                self.members = idle + active
            case instructions.Permute(mask, flips, guard):
                self.members = [
                    Member(register, {r ^ flips[r & mask] if guard.holds(r) else r: w for r, w in records.items()})
                    for register, records in self.members
                ]
            case instructions.Allocate(place, one):
                zeros, ones = divide(self.members, one)
                for value, members in ((False, zeros), (True, ones)):
                    for member in members:
                        member.register.allocate(place, value)
                self.members = zeros + ones
            case instructions.Measure(place, mask):
                self.members = [after for member in self.members for after in _measure(member, place, mask, weights)]
            case instructions.Forget(mask):
                self.members = [Member(register, forget(records, mask)) for register, records in self.members]
            case instructions.Check():
                for member in self.members:
                    _check(member, instruction)
            case instructions.Misread(place):
                for member in self.members:
                    member.register.misread(place)
            case instructions.Postselect():
                self._postselect(instruction)

    def _merge(self, weights: Weights) -> None:
        if self.size > 1 and self.simulator == "density" and isinstance(weights, Exact):
            self.members = mix(self.members)
        if _FEW < self.size < 2 * self._distinct and self._skipped < _FEW:
            self._skipped += 1
            return
        if self.batch:
            self.batch.merge()
        elif self.size > 1:
            self.members = merge_equal(self.members)
        self._distinct, self._skipped = self.size, 0

    def _postselect(self, instruction: instructions.Postselect) -> None:
        before = self.weight
        kept = [Member(register, partition(records, instruction.guard)[1]) for register, records in self.members]
        if not weight_of(kept):
            raise ImpossibleBranch({instruction.name: bool(instruction.guard.value)}).error()
        scale = before / weight_of(kept)
        self.members = [
            Member(register, {record: weight * scale for record, weight in records.items()})
            for register, records in kept
            if records
        ]


def _measure(member: Member, place: int, mask: int, weights: Weights) -> list[Member]:
    register, records = member
    if not mask and (rest := register.traced(place)) is not None:
        return [Member(rest, records)]
    chances = register.chances(place)
    if min(chances) > register.negligible:
        zeros, ones = weights.split(records, chances)
    else:
        zeros, ones = (records, {}) if chances[0] > chances[1] else ({}, records)
    if mask:
        ones = {record | mask: weight for record, weight in ones.items()}
    return [Member(register.without(place, value), part) for value, part in ((False, zeros), (True, ones)) if part]


def _check(member: Member, check: instructions.Check) -> None:
    if any(map(check.guard.holds, member.records)):
        wrong = 1.0 if check.place is None else member.register.chances(check.place)[not check.gate.spec.value]
        if wrong > member.register.tolerance:
            gate = check.gate
            raise FalseTermination(gate.site, gate.name, int(gate.spec.value), wrong).error()
