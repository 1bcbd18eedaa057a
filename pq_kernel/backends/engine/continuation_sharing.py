"""Where branches meet again after a fork: those that have one future go through one copy of it, side by side.

A loop that retries then comes back to a meeting that it has been at, and builds and plans nothing more.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.ensemble_member import Member, forget
from pq_kernel.backends.engine.instructions import Plan, WireAllocation
from pq_kernel.circuit.trees import ContinuationKey, Segment


@dataclass(eq=False)
class SharedContinuation:
    """The first branch that was found to have a future. The worlds of any other take on its wire numbers."""

    build: Callable[[], Segment]
    layout: WireAllocation
    plans: dict[str, Plan] = field(default_factory=dict)  # by the simulator that the worlds come on


class SharedContinuations:
    def __init__(self) -> None:
        self._known: dict[Hashable, SharedContinuation] = {}

    def find(
        self, future: ContinuationKey, build: Callable[[], Segment], layout: WireAllocation, cohort: Ensemble
    ) -> SharedContinuation:
        """Makes the cohort forget the bits that the future does not read."""
        roles = {wire: role for role, wire in enumerate(future.wires)}
        layout = layout.copy()
        if unread := sum([layout.free_mask(wire) for wire in list(layout.masks) if wire not in roles]):
            cohort.worlds = [Member(register, forget(records, unread)) for register, records in cohort.worlds]
        layout.constants = {wire: value for wire, value in layout.constants.items() if wire in roles}
        layout.bits = {wire: None for wire in layout.bits if wire in roles or wire in layout.places}
        # Qubits without a role are never touched again, so any may stand for another. A reference qubit is negative.
        register = [
            (roles.get(wire, wire if wire < 0 else None), place, layout.measured.get(wire))
            for wire, place in layout.places.items()
        ]
        record = [(layout.masks.get(wire), layout.constants.get(wire)) for wire in roles]
        key = future.key, tuple(register), tuple(record), cohort.simulator
        return self._known.setdefault(key, SharedContinuation(build, layout))
