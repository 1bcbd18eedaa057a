"""The state along the one branch that a sampling session follows."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from pq_kernel.backends.engine.outcome_reader import read_out
from pq_kernel.backends.engine.planner import Forgotten
from pq_kernel.backends.engine.walker import Arrival, PendingSegment, Walker, begin
from pq_kernel.backends.engine.weights import Exact
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.simulators.simulator_selection import Selector
from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.trees import Segment
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits


class _Reached(NamedTuple):
    ops: Sequence[Op]
    arrival: Arrival


class SampledPathSimulator:
    """Each circuit that it is asked about usually extends the one before, and then only the new steps are simulated."""

    def __init__(self) -> None:
        self._reached: _Reached | None = None

    def chance_of_zero(self, circuit: Segment, limits: Limits) -> float:
        """For the one bit that is the result of a circuit without forks. Its lifts' outcomes are taken as given."""
        reached, self._reached = self._reached, None  # going on changes the state, and may be interrupted
        if reached is not None and circuit.ops[: len(reached.ops)] == reached.ops:
            rest = Segment(circuit.ops[len(reached.ops) :], circuit.end)
            # From the start, with every step in view, a dropped bit is kept and a better simulator may be chosen.
            with suppress(Forgotten, PQError):
                return self._walk(
                    circuit, PendingSegment(lambda: rest, reached.arrival.layout, reached.arrival.cohort), limits
                )
        return self._walk(circuit, begin(lambda: circuit, {}), limits)

    def _walk(self, circuit: Segment, branch: PendingSegment, limits: Limits) -> float:
        walker = Walker(Selector("auto", None, precise=True), Exact(), limits, WorkBudget(None))
        chances = [0.0, 0.0]
        reached = None
        for number, arrival in enumerate(walker.advance(branch, branch.build())):
            for outcome, chance in read_out(walker, arrival):
                chances[outcome.bits[0]] += chance
            reached = None if number else _Reached(circuit.ops, arrival)  # states that came in parts are too large
        self._reached = reached
        return chances[0] / sum(chances)
