"""The members of an ensemble as one batch of state vectors, for when they are many and narrow.

Measuring in mid-circuit soon gives each shot a state of its own. Here every instruction is performed on all of them at
once, with the meaning that `ensemble.py` gives it for one member at a time.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from pq_kernel.backends.engine import instructions
from pq_kernel.backends.engine.ensemble_member import Member, Records
from pq_kernel.backends.engine.instructions import Guard
from pq_kernel.backends.engine.simulation_errors import FalseTermination
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.state_batch import Numbers, StateBatch
from pq_kernel.backends.simulators.state_vector import StateVector

if TYPE_CHECKING:
    from pq_kernel.backends.engine.weights import Weights


class BatchedMembers:
    """`records[i]` goes with the state numbered `owners[i]`, and weighs `weights[i]`."""

    def __init__(self, members: Sequence[Member]) -> None:
        self.states = StateBatch.of([cast("StateVector", member.register) for member in members])
        self.owners: Numbers = np.repeat(np.arange(len(members)), [len(member.records) for member in members])
        self.records = [record for member in members for record in member.records]
        self.weights: Numbers = np.array([weight for member in members for weight in member.records.values()], float)

    def members(self) -> list[Member]:
        grouped: list[Records] = [{} for _ in range(len(self.states))]
        for owner, record, weight in zip(self.owners.tolist(), self.records, self.weights.tolist(), strict=True):
            grouped[owner][record] = weight
        return list(map(Member, self.states.vectors(), grouped))

    def perform(self, instruction: instructions.Instruction, weights: Weights) -> bool:
        """False for an instruction that is left to the members."""
        match instruction:
            case instructions.ActInTurn(sequence, guard):
                active = None if guard.always else np.flatnonzero(self._divide(guard))
                if active is None or len(active):
                    count = len(self.states if active is None else active)
                    self.states.apply(sequence.blocks(count << len(self.states.places)), active)
            case instructions.Permute(mask, flips, guard):
                self.records = [r ^ flips[r & mask] if guard.holds(r) else r for r in self.records]
                self._add_up()
            case instructions.Allocate(place, one):
                ones = self._divide(one)
                self.states.allocate(place, ones)
            case instructions.Measure(place, mask):
                self._measure(place, mask, weights)
            case instructions.Forget(mask):
                self.records = [record & ~mask for record in self.records]
                self._add_up()
            case instructions.Check():
                self._check(instruction)
            case _:
                return False
        return True

    def merge(self) -> None:
        """State merging."""
        kept, numbers = np.unique(self.states.twins(), return_inverse=True)
        if len(kept) < len(self.states):
            self.states, self.owners = self.states.take(kept), numbers[self.owners]
            self._add_up()

    def _holds(self, guard: Guard) -> Numbers:
        verdicts = {record: guard.holds(record) for record in set(self.records)}
        return np.array([verdicts[record] for record in self.records])

    def _divide(self, guard: Guard) -> Numbers:
        """Whether each state passes the guard. One that both fails and passes becomes two."""
        cases = 2 * self.owners + self._holds(guard)
        kept, owners = np.unique(cases, return_inverse=True)
        if len(kept) > len(self.states):
            self.states, self.owners = self.states.take(kept >> 1), owners
        return np.asarray(kept & 1)

    def _add_up(self) -> None:
        """Make one of equal records of one state."""
        if len(self.records) == len(self.states):
            return
        numbers: dict[tuple[int, int], int] = {}
        pairs = zip(self.owners.tolist(), self.records, strict=True)
        targets = [numbers.setdefault(pair, len(numbers)) for pair in pairs]
        self.weights = np.bincount(targets, self.weights)
        self.owners, self.records = np.array([owner for owner, _ in numbers]), [record for _, record in numbers]

    def _chances(self, place: int) -> Numbers:
        table = self.states.probabilities([place])
        return np.asarray(table / table.sum(axis=0))

    def _measure(self, place: int, mask: int, weights: Weights) -> None:
        chances = self._chances(place)
        chances = np.where(chances.min(axis=0) > StateVector.negligible, chances, chances.round())
        zeros, ones = weights.split_each(self.weights, chances[:, self.owners])
        low, high = np.flatnonzero(zeros), np.flatnonzero(ones)
        found_zero, low_owners = np.unique(self.owners[low], return_inverse=True)
        found_one, high_owners = np.unique(self.owners[high], return_inverse=True)
        self.states = self.states.without(place, found_zero, found_one)
        self.owners = np.concatenate((low_owners, len(found_zero) + high_owners))
        self.weights = np.concatenate((zeros[low], ones[high]))
        records = self.records
        self.records = [records[i] for i in low.tolist()] + [records[i] | mask for i in high.tolist()]

    def _check(self, check: instructions.Check) -> None:
        gate, asserted = check.gate, self.owners[self._holds(check.guard)]
        if len(asserted):
            wrong = 1.0 if check.place is None else self._chances(check.place)[1 - gate.spec.value, asserted].max()
            if wrong > StateVector.tolerance:
                raise FalseTermination(gate.site, gate.name, int(gate.spec.value), float(wrong)).error()
