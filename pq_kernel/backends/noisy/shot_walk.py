"""Taking noisy shots through a tree.

At a fork each cohort parts by its shots' own bits. As in the walker, branches with the same work left share one
continuation, and wait level by level so that they go through it together: a vote among 25 bits has 2^25 branches, but
only a few hundred continuations.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from pq_kernel.backends.engine.continuation_sharing import SharedContinuation, SharedContinuations
from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.instructions import Forget, WireAllocation
from pq_kernel.backends.engine.simulation_errors import BranchesExceedMemory, SimulatedBranchTooLong
from pq_kernel.backends.engine.walker import begin
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noise import Noise
from pq_kernel.backends.noisy.noisy_errors import CountsTooLarge
from pq_kernel.backends.noisy.noisy_ops import NoisePlanner, Read
from pq_kernel.backends.noisy.segment_runner import Cohort, SegmentRunner
from pq_kernel.backends.noisy.shot_outcomes import count_fillings, longest_text, outcomes
from pq_kernel.backends.noisy.shot_pass import ShotPass
from pq_kernel.backends.outcome_tally import OutcomeTally
from pq_kernel.circuit.traversal.fork_walk import walk_to_leaves
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.limits import Limits

_SHOTS_IN_A_PASS = 1 << 17
_RECORD_BYTES = 1 << 27  # for one pass
_MOST_HELD = 1 << 26  # bytes of the states that wait for others to catch up
_OUTCOME_BYTES = 250  # beside its text
_SEGMENT_COST = 300
_IN_TURN = ("stim", "boolean", "statevector", "qsim")  # shots only ever move on to a later one
_MOST_TRIES, _FAIR_TRIAL = 1_000, 20_000  # shots for each that has the sampled lifts' outcomes, and in all


class Postselects(Exception):
    """Too few shots have the sampled lifts' outcomes. Forcing those takes exact weights."""


@dataclass(eq=False)
class _Branch:
    build: Callable[[], Segment]
    allocation: WireAllocation
    simulator: str = ""
    cohorts: list[Cohort] = field(default_factory=list)
    forks: int = 0
    shared: SharedContinuation | None = None
    held: int = 0
    in_basis_states: bool = True
    running: tuple[SegmentRunner, Iterator[Cohort]] | None = None  # once some of its shots have gone ahead


class _Frontier:
    def __init__(self, root: _Branch, shared: ShotPass) -> None:
        self._pass = shared
        self._depth_first = [root]
        self._by_level: list[tuple[int, int, _Branch]] = []
        self._waiting_for: dict[SharedContinuation | None, _Branch] = {}
        self._order = count()

    def __bool__(self) -> bool:
        return bool(self._depth_first or self._by_level)

    def add(self, branch: _Branch) -> None:
        self._pass.held += branch.held
        if branch.shared is None or branch.running or self._pass.held > _MOST_HELD:
            self._depth_first.append(branch)
        elif other := self._waiting_for.get(branch.shared):
            other.cohorts += branch.cohorts
            other.held, other.forks = other.held + branch.held, min(other.forks, branch.forks)
        else:
            self._waiting_for[branch.shared] = branch
            heapq.heappush(self._by_level, (branch.forks, next(self._order), branch))

    def pop(self) -> _Branch:
        if self._depth_first:
            branch = self._depth_first.pop()
        else:
            branch = self._waiting_for.pop(heapq.heappop(self._by_level)[2].shared)
        self._pass.held -= branch.held
        return branch


class ShotWalk:
    def __init__(self, tree: Tree, shots: int, backend: str, noise: Noise, limits: Limits, budget: WorkBudget) -> None:
        self._shots, self._backend, self._limits, self._budget = shots, backend, limits, budget
        self._planner = NoisePlanner(noise, limits, budget)
        self._continuations = SharedContinuations()
        self._runners: dict[SharedContinuation | None, SegmentRunner] = {}
        self._root = begin(tree.rejoined, dict.fromkeys(tree.inputs, False)).build()
        self.first = SegmentRunner(self._root, WireAllocation(), self._planner, backend, "", shots)
        self.simulator = self.first.choice.simulator  # the latest of those used so far
        self._found: dict[Leaf, Counter[bytes]] = {}
        self._distinct = self._text_bytes = 0

    def counts(self, rng: np.random.Generator) -> dict[str, int]:
        plan = self.first.noisy.plan
        bits = sum([isinstance(op, Read) for op in self.first.noisy.ops]) + plan.width
        at_once = max(256, min(_SHOTS_IN_A_PASS, _RECORD_BYTES // max(bits, 1)))
        done = tried = 0
        while done < self._shots:
            if tried >= max(_FAIR_TRIAL, _MOST_TRIES * (done + 1)):
                raise Postselects
            left = self._shots - done
            shots = min(at_once, left * (tried + 1) // (done + 1), max(left, 4 * tried))
            shots = max(shots, min(tried, 256)) if tried > done else shots
            tried += shots
            try:
                done += self._walk(shots, left, ShotPass(shots, done, self._shots, rng, self._budget))
            except MemoryError:
                raise BranchesExceedMemory(plan.width).error() from None
        tally = OutcomeTally[int]()
        for leaf, fillings in self._found.items():
            for outcome, times in zip(outcomes(leaf, list(fillings)), fillings.values(), strict=True):
                tally.add(outcome, times)
        return tally.totals()

    def _walk(self, shots: int, wanted: int, shared: ShotPass) -> int:
        """How many it has counted. Of more than are `wanted` it takes the first by number, which favours no leaf."""
        root = _Branch(lambda: self._root, WireAllocation())
        root.running = self._checked(self.first), self.first.run((), np.arange(shots), shared)
        arrivals, is_kept = [], np.zeros(shots, dtype=bool)
        for branch, segment, leaf in walk_to_leaves(_Frontier(root, shared), self._build, partial(self._fork, shared)):
            runner, cohorts = branch.running or self._start(branch, segment, shared)
            if reached := [cohort.shots for cohort in cohorts]:
                arrivals.append((leaf, runner.noisy.masks, np.sort(np.concatenate(reached), kind="stable")))
                is_kept[arrivals[-1][2]] = True
        is_kept[np.flatnonzero(is_kept)[wanted:]] = False
        for leaf, masks, arrived in arrivals:
            if len(kept := arrived[is_kept[arrived]]):
                self._count(leaf, count_fillings(leaf, masks, shared.records, kept))
        return int(is_kept.sum())

    def _count(self, leaf: Leaf, fillings: Counter[bytes]) -> None:
        found = self._found.setdefault(leaf, Counter())
        before = len(found)
        found.update(fillings)
        self._distinct += len(found) - before
        self._text_bytes += (len(found) - before) * (longest_text(leaf) + _OUTCOME_BYTES)
        if self._text_bytes > self._limits.max_memory * 10**6:
            raise CountsTooLarge(self._distinct, self._limits.max_memory).error()

    def _build(self, branch: _Branch) -> Segment:
        if branch.forks > self._limits.max_lifts:
            raise SimulatedBranchTooLong(self._limits.max_lifts).error()
        return branch.build()

    def _checked(self, runner: SegmentRunner) -> SegmentRunner:
        runner.check_width()
        self.simulator = max(self.simulator, runner.choice.simulator, key=_IN_TURN.index)
        return runner

    def _start(self, branch: _Branch, segment: Segment, shared: ShotPass) -> tuple[SegmentRunner, Iterator[Cohort]]:
        self._budget.spend(_SEGMENT_COST)
        cohorts, branch.cohorts = branch.cohorts, []
        runner = self._runners.get(branch.shared)
        if runner is None:
            shots = sum([len(cohort.shots) for cohort in cohorts])
            coming = branch.simulator, shots, branch.in_basis_states
            runner = SegmentRunner(segment, branch.allocation, self._planner, self._backend, *coming)
            self._checked(runner)
            if branch.shared:
                self._runners[branch.shared] = runner
        return runner, runner.run(cohorts, None, shared)

    def _fork(self, shared: ShotPass, branch: _Branch, segment: Segment, fork: Fork) -> list[_Branch]:
        runner, cohorts = branch.running or self._start(branch, segment, shared)
        allocation = runner.noisy.plan.allocation
        guard, held = allocation.guard(fork.condition), 0
        sides: tuple[list[Cohort], list[Cohort]] = [], []
        rest: list[_Branch] = []
        for cohort in cohorts:
            holds = shared.records.holds(guard, cohort.shots)
            if holds.all() or not holds.any():
                sides[int(holds[0])].append(cohort)
            else:
                sides[0].append(cohort.part(~holds))
                sides[1].append(cohort.part(holds))
            held += cohort.bytes
            if held > _MOST_HELD:
                rest = [replace(branch, running=(runner, cohorts), held=held)]
                break
        taken = [self._side(branch, runner, fork, bool(answer), own, shared) for answer, own in enumerate(sides) if own]
        # The branch with fewer shots is added last and so taken first, which keeps few states waiting.
        return rest + sorted(taken, key=lambda side: -sum([len(cohort.shots) for cohort in side.cohorts]))

    def _side(
        self, above: _Branch, runner: SegmentRunner, fork: Fork, answer: bool, cohorts: list[Cohort], shared: ShotPass
    ) -> _Branch:
        allocation, simulator = runner.noisy.plan.allocation, runner.choice.simulator
        branch = _Branch(partial(fork.branch, answer), allocation, simulator, cohorts, above.forks + 1)
        branch.held = sum([cohort.bytes for cohort in cohorts])
        branch.in_basis_states = simulator in ("stim", "boolean") and runner.suits_bits
        if (key := fork.continuation_key(answer)) is not None:
            key = key._replace(key=(key.key, branch.in_basis_states))
            known = branch.shared = self._continuations.find(key, branch.build, allocation, Ensemble([], simulator))
            branch.build, branch.allocation = known.build, known.allocation
            for cohort in cohorts:
                shared.records.perform(Forget(allocation.masks_taken & ~known.allocation.masks_taken), cohort.shots)
        return branch
