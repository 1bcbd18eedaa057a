"""What a program's circuit costs, over its branches. The steps that rejoining adds are no part of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from pq_kernel.circuit.analysis.branch_counts import BranchCount
from pq_kernel.circuit.analysis.costs import FEW_BRANCHES, T_COUNT, TOTAL, Cases, Coster, Costs, split
from pq_kernel.circuit.analysis.gate_tally import GateTally, qubits_among
from pq_kernel.circuit.analysis.source_ops import stretches
from pq_kernel.circuit.conditions import TRUE, variable
from pq_kernel.circuit.ops import DynLift, Op
from pq_kernel.circuit.traversal.fork_traversal import segments
from pq_kernel.circuit.trees import ContinuationKey, Fork, Segment, Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

_PATIENCE = 1_500  # for a tree with more than a few forks, in units of one fork with a short branch
_STEPS_IN_A_FORK, _REPLAYED_LIFTS_IN_A_FORK = 50, 8  # take about as long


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
    depth: Range  # Init, Term and Discard take no step; a gate that depends on a lifted bit waits for it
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
    for arms, steps in stretches(ops):
        gates = gates_among(steps)
        if arms is not None:
            # Both arms count, apart from what rejoining makes one, such as a measurement that each ends with.
            then, otherwise = _written_gates(arms.then), _written_gates(arms.otherwise)
            gates = (then | otherwise) | ((then + otherwise) & gates)
        found.update(gates)
    return found


def gates_among(ops: Iterable[Op]) -> Counter[str]:
    """The gates of these steps as they stand, which is how a picture shows them."""
    tally = GateTally()
    tally.add(ops)
    return tally.gates


def count(tree: Tree, limits: Limits | None = None) -> Counts:
    """Gates, T-count, depth and width. A tree with very many different branches is judged by its shortest ones."""
    survey = _Survey(tree, limits or Limits())
    costs, coster = survey.ends, survey.coster
    if costs is None:
        hint = "It may never stop lifting. Bound the number of rounds."
        raise PQError("limit", "no branch of this circuit was found to end, so it cannot be counted", hint=hint)
    return Counts(
        gates={name: Range(costs.low[name], costs.high[name]) for name in costs.high if name not in (TOTAL, T_COUNT)},
        total=Range(costs.low[TOTAL], costs.high[TOTAL]),
        t_count=Range(costs.low[T_COUNT], costs.high[T_COUNT]),
        depth=Range(min(clock.depth for clock in costs.quickest), costs.slowest.depth),
        width=Range(*costs.width),
        branches=survey.branches.total,
        complete=survey.complete,
        exact=coster.exact,
        exact_depth=coster.exact and coster.exact_depth,
    )


class _Path(NamedTuple):
    """A segment, with the branches that lead to it."""

    segment: Segment
    cases: Cases
    branches: BranchCount
    chosen: dict[int, bool]  # the lifts whose outcomes are given
    future: ContinuationKey | None = None


class _Survey:
    """Fork by fork, so that the branches within the budget are the shortest. Paths with one future go on as one."""

    def __init__(self, tree: Tree, limits: Limits) -> None:
        self.coster = Coster()
        self.ends: Costs | None = None
        self.branches = BranchCount(0)
        self.complete = True
        level = [_Path(tree.rejoined(), {TRUE: Costs(qubits_among(tree.inputs))}, BranchCount(1), {})]
        depth = forks = spent = 0
        while level:
            following: dict[Hashable, _Path] = {}
            for path in level:
                fork = path.segment.end
                has_budget = forks < limits.max_branches and (forks < FEW_BRANCHES or spent < _PATIENCE)
                is_last_hope = self.ends is None and path is level[-1] and not following and depth < FEW_BRANCHES
                if not isinstance(fork, Fork):
                    self._end(self._along(path, set()))
                elif depth < limits.max_lifts - 1 and (has_budget or is_last_hope):
                    sides = self._fork(path, fork)
                    for side in sides:
                        self._merge(following, side)
                    forks += 1
                    spent += 1 + len(path.segment.ops) // _STEPS_IN_A_FORK
                    spent += 0 if all(side.future for side in sides) else depth // _REPLAYED_LIFTS_IN_A_FORK
                else:
                    self.complete = False
            level, depth = list(following.values()), depth + 1

    def _along(self, path: _Path, read_later: set[int] | None) -> _Path:
        lifts = [op for op in path.segment.ops if isinstance(op, DynLift)]
        chosen = path.chosen | {int(lift.bit): lift.outcome for lift in lifts if lift.outcome is not None}
        for lift in lifts:
            if lift.outcome is None:
                path.branches.lift(lift.bit, lift.when and lift.when.restrict(chosen))
        cases = self.coster.along(path.segment.ops, path.cases, chosen, read_later, path.branches.total)
        return path._replace(cases=cases, chosen=chosen)

    def _end(self, path: _Path) -> None:
        self.branches.add(path.branches)
        for costs in path.cases.values():
            costs.keep_wires({})
            if self.ends is None:
                self.ends = costs
            else:
                self.ends.include(costs)

    def _fork(self, path: _Path, fork: Fork) -> list[_Path]:
        futures = {answer: fork.continuation_key(answer) for answer in (False, True)}
        read_later = {wire for future in futures.values() if future for wire in future.wires}
        path = self._along(path, read_later | set(fork.condition.variables) if all(futures.values()) else None)
        for costs in path.cases.values():
            for clock in costs.clocks():
                clock.earliest = clock.known(fork.condition.variables)
        sides = []
        for answer, cases in split(path.cases, fork.condition).items():
            if cases and fork.leads_on(answer):
                branches = path.branches.where(fork.condition if answer else ~fork.condition)
                sides.append(_Path(fork.branch(answer), cases, branches, path.chosen, futures[answer]))
        return sides

    def _merge(self, paths: dict[Hashable, _Path], path: _Path) -> None:
        if path.future is None or not path.branches.settle(path.future.wires):
            paths[object()] = path
            return
        first = paths.setdefault((path.future.key, next(iter(path.cases.values())).alive), path)
        assert first.future is not None
        numbers = dict(zip(path.future.wires, first.future.wires, strict=True))
        cases = list(path.cases.items())
        path.cases.clear()
        for condition, costs in cases:
            costs.keep_wires(numbers)
            condition = condition.about(numbers)
            renamed = condition.substitute({bit: variable(numbers[bit]) for bit in condition.variables})
            self.coster.gather(first.cases, renamed, costs)
        if first is not path:
            first.branches.add(path.branches)
