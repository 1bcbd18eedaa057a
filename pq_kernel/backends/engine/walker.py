"""Simulating a tree one segment at a time.

Sampling, exact probabilities, states and comparisons all have to run a segment and split at its fork. They differ only
in their weights and in the order in which they take branches. So a `Walker` offers three moves and leaves the order to
its caller: `build` a pending segment, `advance` an ensemble through it, and divide it among the `branches` of the fork.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from pq_kernel.backends.backend_names import SIMULATORS
from pq_kernel.backends.engine.continuation_sharing import SharedContinuation, SharedContinuations
from pq_kernel.backends.engine.derived_bits import PlannedOp, with_derived_bits
from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.ensemble_member import Member, divide
from pq_kernel.backends.engine.idling import live_qubits, with_waits
from pq_kernel.backends.engine.instructions import Merge, Plan, WireAllocation, steps_of
from pq_kernel.backends.engine.plan_options import PlanOptions
from pq_kernel.backends.engine.planner import PLANNING_COST, Planner
from pq_kernel.backends.engine.sequence_planner import SequencePlanner
from pq_kernel.backends.engine.simulation_errors import (
    BranchesExceedMemory,
    ExactAnswerTooLarge,
    SimulatedBranchTooLong,
)
from pq_kernel.backends.engine.weights import Exact, Shots
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.noise import Noise
from pq_kernel.backends.simulators import simulator_selection
from pq_kernel.backends.simulators.boolean import NoQubits
from pq_kernel.backends.simulators.operators import OperatorCache
from pq_kernel.backends.simulators.simulator_selection import Selection, Selector
from pq_kernel.circuit.gates.gate_table import TABLE, Gate
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.traversal.flattening import check_size, flatten, flatten_around_bits, size
from pq_kernel.circuit.trees import Fork, Segment
from pq_kernel.circuit.wires import Wire
from pq_kernel.limits import Limits

OUTCOMES_PER_BRANCH = 64  # a record or an outcome is this much cheaper than a branch with a state of its own
_WIDEST_MIXTURE = 10
_SEGMENT_COST = 300
_SHARED_PLAN_COST = 60
_REPLAY_COST = 12  # for each fork above a segment that has to be built by running the program from the start
_SHORT_KEY = 300  # parts of a continuation key that a segment's cost covers; each further one costs 1
_TABLEAU_ENTRIES_IN_A_UNIT = 10  # when stabilizer states are compared
_EXACT = Exact()


class PendingSegment(NamedTuple):
    """A segment that has not been built yet, and the members that are to go through it."""

    build: Callable[[], Segment]
    allocation: WireAllocation
    ensemble: Ensemble
    answers: tuple[bool, ...] = ()  # to the forks above it
    shared: SharedContinuation | None = None


class Arrival(NamedTuple):
    """Members at the end of a segment."""

    segment: Segment
    allocation: WireAllocation
    ensemble: Ensemble
    answers: tuple[bool, ...]


def begin(build: Callable[[], Segment], inputs: Mapping[Wire, bool], weight: float = 1.0) -> PendingSegment:
    """The root of a tree, with each input in a basis state."""

    def with_inputs() -> Segment:
        root = build()
        starts = [Apply(Gate(TABLE[f"Init{int(value)}"]), (wire,)) for wire, value in inputs.items()]
        return Segment([*starts, *root.ops], root.end) if starts else root

    return PendingSegment(with_inputs, WireAllocation(), Ensemble([Member(NoQubits(()), {0: weight})], "boolean"))


class Walker:
    def __init__(
        self, selector: Selector, weights: Exact | Shots, limits: Limits, budget: WorkBudget, reads_out: bool = True
    ) -> None:
        self.selector = selector
        self.weights = weights
        self.limits = limits
        self.budget = budget
        self.reads_out = reads_out  # see `PlanOptions`
        self.must_keep: Container[int] | None = None  # see `PlanOptions`
        self.charges_comparing = False  # keys and tableaux too, where running out of budget loses only an extra
        self._operators = OperatorCache()
        self.continuations = SharedContinuations()
        self.most_outcomes = limits.max_branches * OUTCOMES_PER_BRANCH
        self.simulator = selector.first  # the most general one used so far

    def advance(self, pending: PendingSegment, segment: Segment) -> Iterator[Arrival]:
        """The members at the end of the segment: in one arrival, unless they are too large together."""
        current = max(pending.ensemble.simulator, self.selector.first, key=SIMULATORS.index)
        plan = self._plan(pending, segment, current)
        chosen = self.selector.choose(plan, current)
        self.budget.afford(plan.steps * simulator_selection.gate_cost(chosen.simulator, plan.late_width))
        waiting = [(pending.ensemble, 0)]
        try:
            while waiting:
                ensemble, start = waiting.pop()
                self._run(plan, chosen, ensemble, start, waiting, show_gates=not pending.answers)
                self.simulator = max(self.simulator, ensemble.simulator, key=SIMULATORS.index)
                yield Arrival(Segment(segment.ops, plan.end), plan.allocation, ensemble, pending.answers)
        except MemoryError:
            raise BranchesExceedMemory(plan.width).error() from None

    def _plan(self, pending: PendingSegment, segment: Segment, current: str) -> Plan:
        plans = pending.shared.plans if pending.shared else {}
        if current in plans:
            self.budget.spend(_SHARED_PLAN_COST)
            return plans[current]
        noisy, gates = self.selector.noise is not None, size(segment.ops)
        check_size(gates, self.limits)
        self.budget.spend(_SEGMENT_COST + (0 if pending.shared else _REPLAY_COST * len(pending.answers)))
        self.budget.afford(PLANNING_COST * gates)
        ops: Sequence[PlannedOp]
        if self.selector.noise and self.selector.noise.idles:
            ops, _ = with_waits(list(flatten(segment.ops, self.limits)), live_qubits(pending.allocation))
        else:
            ops = list((flatten if noisy else flatten_around_bits)(segment.ops, self.limits))
        end = segment.end
        if isinstance(self.weights, Exact):  # shots are few, however many bits tell them apart
            ops, end = with_derived_bits(ops, end)
        options = PlanOptions(self.selector.lazy, noisy, self.reads_out, self.must_keep, self._operators)
        planner = Planner if noisy else SequencePlanner
        plans[current] = planner(ops, end, pending.allocation, options, current in ("boolean", "stim")).run(self.budget)
        return plans[current]

    def _run(
        self,
        plan: Plan,
        chosen: Selection,
        ensemble: Ensemble,
        start: int,
        waiting: list[tuple[Ensemble, int]],
        show_gates: bool,
    ) -> None:
        shots, done = round(ensemble.weight), sum(map(steps_of, plan.instructions[:start]))
        if not start:
            ensemble.move_to("stim" if chosen.start else chosen.simulator, self.selector.noise)
        for index in range(start, len(plan.instructions)):
            instruction = plan.instructions[index]
            if index == chosen.start:
                ensemble.move_to(chosen.simulator, self.selector.noise)
            # A postselection reweighs all that came before it, so no shot can be dealt out until the last is past.
            weights = _EXACT if index < plan.settled else self.weights
            if ensemble.size > 1 and index >= plan.settled and not isinstance(instruction, Merge):
                self._make_room(ensemble, index, waiting)
            if self.charges_comparing and isinstance(instruction, Merge) and ensemble.simulator == "stim":
                self.budget.spend((ensemble.size - 1) * (ensemble.width**2 // _TABLEAU_ENTRIES_IN_A_UNIT))
            ensemble.perform(instruction, weights)
            if index + 1 == plan.settled and isinstance(self.weights, Shots):
                ensemble.members = self.weights.deal_members(shots, ensemble.members)
            steps, records = steps_of(instruction), ensemble.record_count
            done += steps
            if show_gates:
                self.budget.status = ("gates", done, plan.steps)
            gate_cost = simulator_selection.gate_cost(ensemble.simulator, ensemble.width)
            self.budget.spend(steps * (records + ensemble.size * gate_cost))
            if isinstance(weights, Exact) and isinstance(instruction, Merge):
                self._keep_small(ensemble, records, plan)

    def _make_room(self, ensemble: Ensemble, index: int, waiting: list[tuple[Ensemble, int]]) -> None:
        """Set half of the members aside if memory is short. Equal states in different halves then go unmerged."""
        if ensemble.bytes * 8 > simulator_selection.memory():
            waiting.append((ensemble.halve(), index))
            self.check_memory(sum(other.bytes for other, _ in waiting), ensemble.width)

    def _keep_small(self, ensemble: Ensemble, records: int, plan: Plan) -> None:
        members = ensemble.size
        narrow = ensemble.simulator == "statevector" and plan.late_width <= _WIDEST_MIXTURE
        # Discarding can double the pure states each time, where one density matrix would hold them all.
        is_crowded = self.selector.automatic and narrow and members > 4 << plan.late_width
        if is_crowded and members > ensemble.distinct_records << plan.late_width:
            ensemble.move_to("density", None)
        if members > self.limits.max_branches:
            raise ExactAnswerTooLarge("branches", self.limits.max_branches).error()
        if records > self.most_outcomes:
            raise ExactAnswerTooLarge("outcomes", self.most_outcomes).error()
        self.check_memory(ensemble.bytes, ensemble.width)

    def check_memory(self, held: int, width: int) -> None:
        if held * 2 > simulator_selection.memory():
            raise BranchesExceedMemory(width).error()

    def branches(self, arrival: Arrival) -> list[PendingSegment]:
        """The branches after a fork that some member takes, False first."""
        fork = arrival.segment.end
        assert isinstance(fork, Fork)
        parts = divide(arrival.ensemble.members, arrival.allocation.guard(fork.condition))
        return [
            self._branch(arrival, fork, answer, Ensemble(members, arrival.ensemble.simulator))
            for answer, members in zip((False, True), parts, strict=True)
            if members
        ]

    def follow(self, pending: PendingSegment, segment: Segment, fork: Fork) -> Iterator[PendingSegment]:
        """Advance to the segment's fork, and give the branches after it. This is an `at_fork` for `fork_walk.walk`."""
        for arrival in self.advance(pending, segment):
            yield from self.branches(arrival)

    def _branch(self, arrival: Arrival, fork: Fork, answer: bool, ensemble: Ensemble) -> PendingSegment:
        build, answers = partial(fork.branch, answer), (*arrival.answers, answer)
        continuation = fork.continuation_key(answer)
        if continuation is None:
            return PendingSegment(build, arrival.allocation, ensemble, answers)
        if self.charges_comparing and isinstance(continuation.key, tuple):
            self.budget.spend(max(len(continuation.key) - _SHORT_KEY, 0))
        shared = self.continuations.find(continuation, build, arrival.allocation, ensemble)
        return PendingSegment(shared.build, shared.allocation, ensemble, answers, shared)

    def build(self, pending: PendingSegment) -> Segment:
        if len(pending.answers) > self.limits.max_lifts:
            raise SimulatedBranchTooLong(self.limits.max_lifts).error()
        return pending.build()


def exact_walker(
    limits: Limits | None,
    budget: WorkBudget,
    noise: Noise | None = None,
    backend: object = "auto",
    amplitudes: bool = False,
) -> Walker:
    """A walker whose weights are probabilities. With `amplitudes`, the result's qubits are left unmeasured."""
    selector = Selector(backend, noise, precise=True, amplitudes=amplitudes)
    return Walker(selector, _EXACT, limits or Limits(), budget, reads_out=not amplitudes)
