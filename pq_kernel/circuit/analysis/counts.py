"""What a program's circuit costs, over its branches. The operations that if-conversion adds are no part of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from pq_kernel.circuit.analysis.branch_counts import BranchCount
from pq_kernel.circuit.analysis.costs import FEW_BRANCHES, T_COUNT, TOTAL, Cases, Coster, Costs, split
from pq_kernel.circuit.analysis.gate_tally import GateTally, qubits_among
from pq_kernel.circuit.analysis.source_ops import split_at_matches
from pq_kernel.circuit.circuit_errors import NoLeafToCount
from pq_kernel.circuit.conditions import TRUE, variable
from pq_kernel.circuit.ops import Op, lifts_among
from pq_kernel.circuit.traversal.branch_listing import segments
from pq_kernel.circuit.traversal.fork_walk import LevelByLevel, walk_to_leaves
from pq_kernel.circuit.trees import ContinuationKey, Fork, Segment, Tree
from pq_kernel.limits import Limits

_PATIENCE = 1_500  # for a tree with more than a few forks, in units of one fork with a short branch
_OPS_IN_A_FORK, _REPLAYED_LIFTS_IN_A_FORK = 50, 8  # this many of each take about as long as one such fork


class Range(NamedTuple):
    """The least and the most over the branches."""

    low: int
    high: int

    def __str__(self) -> str:
        return f"{self.low:,}" if self.low == self.high else f"{self.low:,} to {self.high:,}"


class Counts(NamedTuple):
    """The cost of one run, over the branches of a tree."""

    gates: dict[str, Range]  # by name, whatever their parameters and controls
    total: Range
    t_count: Range  # T, Tdg, and turns about Z by an odd multiple of π/4, without quantum controls
    depth: Range  # Init, Term and Discard take no time; a gate that depends on a lifted bit waits for it
    width: Range  # qubits alive at once
    branches: int | None  # that the figures cover; None if there are too many to number
    complete: bool  # False if the tree has further branches, perhaps without end
    exact: bool  # False if the ranges hold every branch, but perhaps no branch reaches their ends
    exact_depth: bool  # the same, for the least depth, which is the hardest figure to find


def gate_counts(tree: Tree, limits: Limits | None = None) -> dict[str, int]:
    """How many gates of each name the circuit holds, with boxes expanded.

    In a tree a gate counts once, whether it is on all branches or on some. An endless tree is a limit error.
    """
    found: Counter[str] = Counter()
    for segment in segments(tree.rejoined(), limits or Limits()):
        found.update(_written_gates(segment.ops))
    return dict(found)


def _written_gates(ops: Sequence[Op]) -> Counter[str]:
    found: Counter[str] = Counter()
    for arms, run in split_at_matches(ops):
        gates = gates_among(run)
        if arms is not None:
            # Both arms count, apart from what if-conversion makes one, such as a measurement that ends each.
            then, otherwise = _written_gates(arms.then), _written_gates(arms.otherwise)
            gates = (then | otherwise) | ((then + otherwise) & gates)
        found.update(gates)
    return found


def gates_among(ops: Iterable[Op]) -> Counter[str]:
    """The gates of these operations as they stand, which is how a picture shows them."""
    tally = GateTally()
    tally.visit_all(ops)
    return tally.gates


def count(
    tree: Tree, limits: Limits | None = None, new_tally: Callable[[], GateTally] = GateTally, with_stumps: bool = False
) -> Counts:
    """Gates, T-count, depth and width. A tree with very many different branches is judged by its shortest ones.

    `with_stumps` counts the others too, as far as they were followed. No branch then costs less than the low figures.
    """
    counter = _TreeCounter(tree, limits or Limits(), Coster(new_tally), with_stumps)
    costs, coster = counter.ends, counter.coster
    if costs is None:
        raise NoLeafToCount().error()
    return Counts(
        gates={name: Range(costs.low[name], costs.high[name]) for name in costs.high if name not in (TOTAL, T_COUNT)},
        total=Range(costs.low[TOTAL], costs.high[TOTAL]),
        t_count=Range(costs.low[T_COUNT], costs.high[T_COUNT]),
        depth=Range(min(clock.depth for clock in costs.quickest), costs.slowest.depth),
        width=Range(*costs.width),
        branches=counter.branches.total,
        complete=counter.complete,
        exact=coster.exact,
        exact_depth=coster.exact and coster.exact_depth,
    )


class _Tallied(NamedTuple):
    """A segment, with the costs and the number of the branches that lead to it."""

    segment: Segment
    cases: Cases
    branches: BranchCount
    chosen: dict[int, bool]  # the lifts whose outcomes are given
    depth: int = 0  # in forks
    continuation: ContinuationKey | None = None


class _SharingLevels(LevelByLevel[_Tallied]):
    """Branches of one level that have the same continuation key are merged, so that what follows is counted once."""

    def __init__(self, root: _Tallied, coster: Coster) -> None:
        super().__init__(root)
        self._coster = coster
        self._first: dict[Hashable, _Tallied] = {}

    def next_level(self) -> list[_Tallied]:
        self._first.clear()
        return super().next_level()

    def add(self, pending: _Tallied) -> None:
        continuation = pending.continuation
        if continuation is None or not pending.branches.settle(continuation.wires):
            super().add(pending)
            return
        first = self._first.setdefault((continuation.key, next(iter(pending.cases.values())).alive), pending)
        assert first.continuation is not None
        numbers = dict(zip(continuation.wires, first.continuation.wires, strict=True))
        cases = list(pending.cases.items())
        pending.cases.clear()
        for condition, costs in cases:
            costs.keep_wires(numbers)
            condition = condition.about(numbers)
            renamed = condition.substitute({bit: variable(numbers[bit]) for bit in condition.variables})
            self._coster.gather(first.cases, renamed, costs)
        if first is pending:
            super().add(pending)
        else:
            first.branches.add(pending.branches)


class _TreeCounter:
    """Goes through the rejoined form level by level, so that the branches within the budget are the shortest."""

    def __init__(self, tree: Tree, limits: Limits, coster: Coster, with_stumps: bool) -> None:
        self.coster = coster
        self._with_stumps = with_stumps
        self.ends: Costs | None = None
        self.branches = BranchCount(0)
        self.complete = True
        self._limits = limits
        self._forks = self._spent = 0
        root = _Tallied(tree.rejoined(), {TRUE: Costs(qubits_among(tree.inputs))}, BranchCount(1), {})
        self._levels = _SharingLevels(root, self.coster)
        for tallied, _, _ in walk_to_leaves(self._levels, lambda tallied: tallied.segment, self._at_fork):
            self._end(self._along(tallied, set()))

    def _at_fork(self, tallied: _Tallied, segment: Segment, fork: Fork) -> list[_Tallied]:
        limits, levels, depth = self._limits, self._levels, tallied.depth
        has_budget = self._forks < limits.max_branches and (self._forks < FEW_BRANCHES or self._spent < _PATIENCE)
        is_last_hope = self.ends is None and not levels.current and not levels.following and depth < FEW_BRANCHES
        if depth >= limits.max_lifts - 1 or not (has_budget or is_last_hope):
            self.complete = False
            if self._with_stumps:
                self._end(self._along(tallied, set()))
            return []
        sides = self._sides(tallied, fork)
        self._forks += 1
        self._spent += 1 + len(segment.ops) // _OPS_IN_A_FORK
        self._spent += 0 if all(side.continuation for side in sides) else depth // _REPLAYED_LIFTS_IN_A_FORK
        return sides

    def _along(self, tallied: _Tallied, read_later: set[int] | None) -> _Tallied:
        ops, branches = tallied.segment.ops, tallied.branches
        lifts = lifts_among(ops)
        chosen = tallied.chosen | {int(lift.bit): lift.outcome for lift in lifts if lift.outcome is not None}
        for lift in lifts:
            if lift.outcome is None:
                branches.lift(lift.bit, lift.when and lift.when.restrict(chosen))
        cases = self.coster.along(ops, tallied.cases, chosen, read_later, branches.total)
        return tallied._replace(cases=cases, chosen=chosen)

    def _end(self, tallied: _Tallied) -> None:
        self.branches.add(tallied.branches)
        for costs in tallied.cases.values():
            costs.keep_wires({})
            if self.ends is None:
                self.ends = costs
            else:
                self.ends.include(costs)

    def _sides(self, tallied: _Tallied, fork: Fork) -> list[_Tallied]:
        keys = {answer: fork.continuation_key(answer) for answer in (False, True)}
        read_later = {wire for key in keys.values() if key for wire in key.wires}
        tallied = self._along(tallied, read_later | set(fork.condition.variables) if all(keys.values()) else None)
        for costs in tallied.cases.values():
            for clock in costs.clocks():
                clock.earliest = clock.known(fork.condition.variables)
        sides, depth = [], tallied.depth + 1
        for answer, cases in split(tallied.cases, fork.condition).items():
            if cases and fork.leads_on(answer):
                branches = tallied.branches.where(fork.condition if answer else ~fork.condition)
                sides.append(_Tallied(fork.branch(answer), cases, branches, tallied.chosen, depth, keys[answer]))
        return sides
