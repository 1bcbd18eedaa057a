"""Visiting the leaves of a tree, the more probable first, until what is left does not matter."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

from pq_kernel.backends.engine.continuation_sharing import SharedContinuations
from pq_kernel.backends.engine.planner import Forgotten
from pq_kernel.backends.engine.simulation_errors import ExactAnswerTooLarge
from pq_kernel.backends.engine.walker import Arrival, PendingSegment, Walker
from pq_kernel.backends.engine.worklist import Worklist
from pq_kernel.circuit.trees import Leaf
from pq_kernel.errors import PQError

T = TypeVar("T")

PROMISED = 1e-9  # the most that an exact answer may leave unexplored without saying so
_SOUGHT = 1e-12  # aimed at while the tree is small
_SMALL_TREE = 100
_WORLDS_IN_A_BRANCH = 8  # each that many more count as another branch
_MOST_RESTARTS = 6
_MOST_FAILURES = 2  # branches that meet a limit as they are built, which may take long, before the rest are left


def _rank(weight: float, forks: int) -> tuple[float, int]:
    """Branches of roughly one weight go forward level by level, which lets them catch up with one another.

    All that weigh more than `PROMISED` must be taken sooner or later, so among those the grades can be coarse.
    """
    digits = -math.log10(weight) if weight > 0 else math.inf
    return (digits // 5 if digits < 10 else round(digits, 0)), forks


class Search:
    """After `leaves` ends, `unexplored` is the probability not reached, and `stopped` is the limit to blame, if any."""

    def __init__(self, walker: Walker, root: PendingSegment, partial: bool = False, at_least: int = 0) -> None:
        self.walker = walker
        self.partial = partial  # whether the other branches are still of use once too much has been lost to a limit
        self.at_least = at_least  # branches to visit, however unlikely they are
        self.unexplored = 0.0
        self.stopped: PQError | None = None
        self._frontier = Worklist(walker, _rank, PROMISED)
        self._frontier.add(root)

    def _is_done(self, visited: int) -> bool:
        frontier, tolerance = self._frontier, _SOUGHT if visited < _SMALL_TREE else PROMISED / 2
        if visited < self.at_least:
            return not frontier
        return not frontier or (frontier.weight <= tolerance and frontier.exact_weight() <= tolerance)

    def leaves(self) -> Iterator[Arrival]:
        walker, frontier, most = self.walker, self._frontier, self.walker.limits.max_branches
        visited = failures = 0
        while not self._is_done(visited) and failures < _MOST_FAILURES:
            if visited + frontier.weighty - 1 > most:  # the limit is going to be met, so there is no need to get there
                self.stopped = ExactAnswerTooLarge("branches", most).error()
                break
            branch = frontier.pop()
            if visited:
                walker.meter.status = ("branches", visited, None)
            visited += 1 + (len(branch.cohort.worlds) // _WORLDS_IN_A_BRANCH if branch.meeting else 0)
            try:
                segment = walker.build(branch)
            except PQError as error:
                if error.kind != "limit":
                    raise
                self.unexplored, self.stopped = self.unexplored + branch.cohort.weight, error
                failures += 1
                if self.unexplored > PROMISED and not self.partial:
                    break
                continue
            for arrival in walker.advance(branch, segment):
                if isinstance(segment.end, Leaf):
                    yield arrival
                else:
                    for later in walker.branches(arrival):
                        frontier.add(later)
        self.unexplored += frontier.exact_weight()
        if self.unexplored <= PROMISED:
            self.stopped = None


def forgetfully(walker: Walker, walk: Callable[[], T]) -> T:
    """Walk on the guess that old lifted bits are not read beyond a fork, and start again for any that turn out to be.

    Without the guess, twenty teleportations before a fork would keep 4^20 records apart.
    """
    precious: set[int] = set()
    walker.precious = precious
    for _ in range(_MOST_RESTARTS):
        try:
            return walk()
        except Forgotten as needed:
            precious |= needed.wires
            walker.meetings = SharedContinuations()
    walker.precious = None
    return walk()
