"""The state along the one branch that a sampling session follows."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from pq_kernel.backends.engine.outcome_reader import read_out
from pq_kernel.backends.engine.plan_options import ForgottenBitNeeded
from pq_kernel.backends.engine.walker import Arrival, PendingSegment, begin, exact_walker
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.trees import Segment
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits


class _Simulated(NamedTuple):
    ops: Sequence[Op]
    arrival: Arrival


class SampledPathSimulator:
    """Each circuit that it is asked about usually extends the one before, and then only the rest is simulated."""

    def __init__(self) -> None:
        self._simulated: _Simulated | None = None

    def chance_of_zero(self, circuit: Segment, limits: Limits) -> float:
        """For the one bit that is the result of a circuit without forks. Its lifts' outcomes are taken as given."""
        simulated, self._simulated = self._simulated, None  # going on changes the state, and may be interrupted
        if simulated is not None and circuit.ops[: len(simulated.ops)] == simulated.ops:
            rest = Segment(circuit.ops[len(simulated.ops) :], circuit.end)
            # From the start, with every operation in view, a dropped bit is kept and a better simulator may be chosen.
            with suppress(ForgottenBitNeeded, PQError):
                return self._walk(
                    circuit,
                    PendingSegment(lambda: rest, simulated.arrival.allocation, simulated.arrival.ensemble),
                    limits,
                )
        return self._walk(circuit, begin(lambda: circuit, {}), limits)

    def _walk(self, circuit: Segment, pending: PendingSegment, limits: Limits) -> float:
        walker = exact_walker(limits, WorkBudget())
        chances = [0.0, 0.0]
        simulated = None
        for number, arrival in enumerate(walker.advance(pending, pending.build())):
            for outcome, chance in read_out(walker, arrival):
                chances[outcome.bits[0]] += chance
            simulated = None if number else _Simulated(circuit.ops, arrival)  # states that came in parts are too large
        self._simulated = simulated
        return chances[0] / sum(chances)
