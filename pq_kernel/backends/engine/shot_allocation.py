"""Sampling a tree by dealing its shots out among the branches.

Running each shot alone would repeat the gates before a measurement once for every shot. Instead all the shots start
together and each measurement divides them at random, so only the branches that some shot takes are ever built.
"""

from __future__ import annotations

from collections.abc import Iterator

from pq_kernel.backends.engine.outcome_reader import read_out
from pq_kernel.backends.engine.walker import PendingSegment, Walker, begin
from pq_kernel.backends.engine.worklist import Worklist
from pq_kernel.backends.outcome_tally import OutcomeTally
from pq_kernel.circuit.traversal.fork_walk import walk_to_leaves
from pq_kernel.circuit.trees import Fork, Segment, Tree

_MOST_HELD = 1 << 26  # bytes of the states that wait for others to catch up


class _ShotFrontier:
    """Branches with a shared continuation wait level by level, so that others can join them.

    The rest, and branches with a single shot, are taken depth first, which keeps few states in memory.
    """

    def __init__(self, walker: Walker, root: PendingSegment) -> None:
        self._by_level = Worklist(walker, lambda weight, forks: (forks,))
        self._depth_first = [root]

    def __bool__(self) -> bool:
        return bool(self._depth_first or self._by_level)

    def add(self, pending: PendingSegment) -> None:
        ensemble = pending.ensemble
        if pending.shared and ensemble.weight > 1 and self._by_level.held + ensemble.bytes < _MOST_HELD:
            self._by_level.add(pending)
        else:
            self._depth_first.append(pending)

    def pop(self) -> PendingSegment:
        return self._depth_first.pop() if self._depth_first else self._by_level.pop()


def sample(tree: Tree, shots: int, walker: Walker) -> dict[str, int]:
    counts = OutcomeTally[int]()
    done = 0

    def at_fork(pending: PendingSegment, segment: Segment, fork: Fork) -> Iterator[PendingSegment]:
        for arrival in walker.advance(pending, segment):
            walker.budget.status = ("shots", done, shots)
            # The branch with fewer shots is added last and so taken first, which keeps few states waiting.
            yield from sorted(walker.branches(arrival), key=lambda branch: -branch.ensemble.weight)

    frontier = _ShotFrontier(walker, begin(tree.rejoined, dict.fromkeys(tree.inputs, False), shots))
    for pending, segment, _ in walk_to_leaves(frontier, walker.build, at_fork):
        for arrival in walker.advance(pending, segment):
            walker.budget.status = ("shots", done, shots)
            for outcome, count in read_out(walker, arrival):
                counts.add(outcome, int(count))
                done += int(count)
                walker.budget.status = ("shots", done, shots)
    return counts.totals()
