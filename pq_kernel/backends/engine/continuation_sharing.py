"""Continuation sharing: branches that have the same work left to do are built and planned once.

Counting the heads among twenty coins forks into 2^20 branches, but what is left to do depends only on the count so far
and the coins to come. A fork gives each branch a continuation key, and equal keys mean equal subtrees up to the numbers
of their wires. If two such branches also keep those wires in the same places, the second uses the first one's segment
and plan. A loop that retries thus comes back to a continuation that it has seen, and builds nothing more.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.ensemble_member import Member, forget
from pq_kernel.backends.engine.instructions import Plan, WireAllocation
from pq_kernel.circuit.scratch_wires import is_reference
from pq_kernel.circuit.trees import ContinuationKey, Segment

_FEW_LAYOUTS = 8


@dataclass(eq=False)
class SharedContinuation:
    """The first branch that was found with a given key. The members of later ones take on its wire numbers."""

    build: Callable[[], Segment]
    allocation: WireAllocation
    plans: dict[str, Plan] = field(default_factory=dict)  # by the simulator that the members come on


class SharedContinuations:
    def __init__(self) -> None:
        self._known: dict[Hashable, SharedContinuation] = {}
        self._layouts = Counter[Hashable]()  # how many allocations each continuation has been found with

    def find(
        self,
        continuation: ContinuationKey,
        build: Callable[[], Segment],
        allocation: WireAllocation,
        ensemble: Ensemble,
    ) -> SharedContinuation:
        """Makes the ensemble forget the bits that the continuation does not read."""
        roles = {wire: role for role, wire in enumerate(continuation.wires)}
        allocation = allocation.copy()
        if unread := sum([allocation.free_mask(wire) for wire in list(allocation.masks) if wire not in roles]):
            ensemble.members = [Member(register, forget(records, unread)) for register, records in ensemble.members]
        allocation.constants = {wire: value for wire, value in allocation.constants.items() if wire in roles}
        allocation.bits = {wire: None for wire in allocation.bits if wire in roles or wire in allocation.places}
        if ensemble.members and self._layouts[continuation.key] >= _FEW_LAYOUTS:
            _standardise(allocation, continuation.wires, ensemble)
        # Qubits without a role are never touched again, so any may stand for another, except for reference qubits.
        register = [
            (roles.get(wire, wire if is_reference(wire) else None), place, allocation.measured.get(wire))
            for wire, place in allocation.places.items()
        ]
        record = [(allocation.masks.get(wire), allocation.constants.get(wire)) for wire in roles]
        key = continuation.key, tuple(register), tuple(record), ensemble.simulator
        if key not in self._known:
            self._known[key] = SharedContinuation(build, allocation)
            self._layouts[continuation.key] += 1
        return self._known[key]


def _standardise(allocation: WireAllocation, wires: tuple[int, ...], ensemble: Ensemble) -> None:
    """Put all those wires that are not in the register in the record, in their order.

    A qubit gets its bit when a gate first flips it, so twenty that are each flipped or not have endless layouts.
    Known values are worth keeping otherwise, since they spare the gates that they control.
    """
    old, constants = allocation.masks, allocation.constants
    allocation.masks, allocation.constants, allocation.masks_taken = {}, {}, 0
    new = {wire: allocation.take_mask(wire) for wire in wires if wire in old or wire in constants}
    if new == old:
        return
    ones = sum([new[wire] for wire, value in constants.items() if value])
    moves = [(mask, new[wire]) for wire, mask in old.items()]

    def moved(record: int) -> int:
        return ones + sum([target for source, target in moves if record & source])

    ensemble.members = [
        Member(register, {moved(record): weight for record, weight in records.items()})
        for register, records in ensemble.members
    ]
