"""Taking worlds through one segment of a tree, and on to the branches after it. The caller picks the order."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from pq_kernel.backends.backend_names import SIMULATORS
from pq_kernel.backends.engine.continuation_sharing import SharedContinuation, SharedContinuations
from pq_kernel.backends.engine.derived_bits import Step, summarise
from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.ensemble_member import Member, divide
from pq_kernel.backends.engine.instructions import Merge, Plan, WireAllocation
from pq_kernel.backends.engine.planner import PLANNING_COST, Planner, PlanOptions
from pq_kernel.backends.engine.simulation_errors import (
    BranchesExceedMemory,
    ExactAnswerTooLarge,
    SimulatedBranchTooLong,
)
from pq_kernel.backends.engine.weights import Exact, Shots
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.simulators import simulator_selection
from pq_kernel.backends.simulators.boolean import NoQubits
from pq_kernel.backends.simulators.simulator_selection import Selection, Selector
from pq_kernel.circuit.gates.gate_table import TABLE, Gate
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.traversal.op_traversal import flatten, size
from pq_kernel.circuit.trees import Fork, Segment
from pq_kernel.circuit.wires import Wire
from pq_kernel.limits import Limits

_OUTCOMES_PER_BRANCH = 64  # a record or an outcome is this much cheaper than a branch with a state of its own
_WIDEST_MIXTURE = 10
_SEGMENT_COST = 300
_MEETING_COST = 60
_REPLAY_COST = 12  # for each fork above a segment that has to be built by running the program from the start
_EXACT = Exact()


class PendingSegment(NamedTuple):
    """A segment that has not been built yet, and the worlds that are to go through it."""

    build: Callable[[], Segment]
    layout: WireAllocation
    cohort: Ensemble
    path: tuple[bool, ...] = ()
    meeting: SharedContinuation | None = None


class Arrival(NamedTuple):
    """Worlds at the end of a segment."""

    segment: Segment
    layout: WireAllocation
    cohort: Ensemble
    path: tuple[bool, ...]


def begin(build: Callable[[], Segment], inputs: Mapping[Wire, bool], weight: float = 1.0) -> PendingSegment:
    """The root of a tree, with each input in a basis state."""

    def with_inputs() -> Segment:
        root = build()
        starts = [Apply(Gate(TABLE[f"Init{int(value)}"]), (wire,)) for wire, value in inputs.items()]
        return Segment([*starts, *root.ops], root.end) if starts else root

    return PendingSegment(with_inputs, WireAllocation(), Ensemble([Member(NoQubits(()), {0: weight})], "boolean"))


class Walker:
    def __init__(
        self, chooser: Selector, weights: Exact | Shots, limits: Limits, meter: WorkBudget, reads_out: bool = True
    ) -> None:
        self.chooser = chooser
        self.weights = weights
        self.limits = limits
        self.meter = meter
        self.reads_out = reads_out  # see `PlanOptions`
        self.precious: Container[int] | None = None  # see `PlanOptions`
        self.meetings = SharedContinuations()
        self.most_outcomes = limits.max_branches * _OUTCOMES_PER_BRANCH
        self.simulator = chooser.first  # the most general one used so far

    def advance(self, branch: PendingSegment, segment: Segment) -> Iterator[Arrival]:
        """The worlds at the end of the branch's segment: in one arrival, unless they are too large together."""
        current = max(branch.cohort.simulator, self.chooser.first, key=SIMULATORS.index)
        plan = self._plan(branch, segment, current)
        chosen = self.chooser.choose(plan, current)
        self.meter.afford(len(plan.instructions) * simulator_selection.step_cost(chosen.simulator, plan.late_width))
        waiting = [(branch.cohort, 0)]
        try:
            while waiting:
                cohort, start = waiting.pop()
                self._run(plan, chosen, cohort, start, waiting, show_gates=not branch.path)
                self.simulator = max(self.simulator, cohort.simulator, key=SIMULATORS.index)
                yield Arrival(Segment(segment.ops, plan.end), plan.layout, cohort, branch.path)
        except MemoryError:
            raise BranchesExceedMemory(plan.width).error() from None

    def _plan(self, branch: PendingSegment, segment: Segment, current: str) -> Plan:
        plans = branch.meeting.plans if branch.meeting else {}
        if current in plans:
            self.meter.spend(_MEETING_COST)
            return plans[current]
        stream = flatten(segment.ops, self.limits)
        self.meter.spend(_SEGMENT_COST + (0 if branch.meeting else _REPLAY_COST * len(branch.path)))
        self.meter.afford(PLANNING_COST * size(segment.ops))
        steps: Sequence[Step] = list(stream)
        end = segment.end
        if isinstance(self.weights, Exact):  # shots are few, however many bits tell them apart
            steps, end = summarise(steps, end)
        style = PlanOptions(self.chooser.lazy, self.chooser.noise is not None, self.reads_out, self.precious)
        plans[current] = Planner(steps, end, branch.layout, style, current in ("boolean", "stim")).run(self.meter)
        return plans[current]

    def _run(
        self,
        plan: Plan,
        chosen: Selection,
        cohort: Ensemble,
        start: int,
        waiting: list[tuple[Ensemble, int]],
        show_gates: bool,
    ) -> None:
        shots = round(cohort.weight)
        if not start:
            cohort.move_to("stim" if chosen.start else chosen.simulator, self.chooser.noise)
        for index in range(start, len(plan.instructions)):
            instruction = plan.instructions[index]
            if index == chosen.start:
                cohort.move_to(chosen.simulator, self.chooser.noise)
            # A postselection reweighs all that came before it, so no shot can be dealt out until the last is past.
            weights = _EXACT if index < plan.settled else self.weights
            if len(cohort.worlds) > 1 and index >= plan.settled and not isinstance(instruction, Merge):
                self._make_room(cohort, index, waiting)
            cohort.perform(instruction, weights)
            if index + 1 == plan.settled and isinstance(self.weights, Shots):
                cohort.worlds = self.weights.deal_worlds(shots, cohort.worlds)
            if show_gates:
                self.meter.status = ("gates", index + 1, len(plan.instructions))
            records = sum([len(world.records) for world in cohort.worlds])
            self.meter.spend(
                records + len(cohort.worlds) * simulator_selection.step_cost(cohort.simulator, cohort.width)
            )
            if isinstance(weights, Exact) and isinstance(instruction, Merge):
                self._keep_small(cohort, records, plan)

    def _make_room(self, cohort: Ensemble, index: int, waiting: list[tuple[Ensemble, int]]) -> None:
        """Too many large states are taken half at a time, at the price of the merges between the halves."""
        if cohort.bytes * 8 > simulator_selection.memory():
            waiting.append((cohort.halve(), index))
            self.check_memory(sum(other.bytes for other, _ in waiting), cohort.width)

    def _keep_small(self, cohort: Ensemble, records: int, plan: Plan) -> None:
        worlds = len(cohort.worlds)
        narrow = cohort.simulator == "statevector" and plan.late_width <= _WIDEST_MIXTURE
        if self.chooser.automatic and narrow and worlds > 4 << plan.late_width:
            # Discarding can double the pure states each time, where one density matrix would hold them all.
            distinct = len({record for world in cohort.worlds for record in world.records})
            if worlds > distinct << plan.late_width:
                cohort.move_to("density", None)
        if worlds > self.limits.max_branches:
            raise ExactAnswerTooLarge("branches", self.limits.max_branches).error()
        if records > self.most_outcomes:
            raise ExactAnswerTooLarge("outcomes", self.most_outcomes).error()
        self.check_memory(cohort.bytes, cohort.width)

    def check_memory(self, held: int, width: int) -> None:
        if held * 2 > simulator_selection.memory():
            raise BranchesExceedMemory(width).error()

    def branches(self, arrival: Arrival) -> list[PendingSegment]:
        """The branches after a fork that some world takes, False first."""
        fork = arrival.segment.end
        assert isinstance(fork, Fork)
        parts = divide(arrival.cohort.worlds, arrival.layout.guard(fork.condition))
        return [
            self._branch(arrival, fork, answer, Ensemble(worlds, arrival.cohort.simulator))
            for answer, worlds in zip((False, True), parts, strict=True)
            if worlds
        ]

    def _branch(self, arrival: Arrival, fork: Fork, answer: bool, cohort: Ensemble) -> PendingSegment:
        build, path, future = partial(fork.branch, answer), (*arrival.path, answer), fork.continuation_key(answer)
        if future is None:
            return PendingSegment(build, arrival.layout, cohort, path)
        meeting = self.meetings.find(future, build, arrival.layout, cohort)
        return PendingSegment(meeting.build, meeting.layout, cohort, path, meeting)

    def build(self, branch: PendingSegment) -> Segment:
        if len(branch.path) > self.limits.max_lifts:
            raise SimulatedBranchTooLong(self.limits.max_lifts).error()
        return branch.build()
