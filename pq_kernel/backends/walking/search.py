"""Visiting the leaves of a tree, most probable first, until what is left does not matter."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import TypeVar

from pq_kernel.backends.choice import state_bytes
from pq_kernel.backends.walking.meter import too_many
from pq_kernel.backends.walking.planner import Forgotten
from pq_kernel.backends.walking.walker import Arrival, Branch, Walker
from pq_kernel.circuit.trees import Leaf
from pq_kernel.errors import PQError

T = TypeVar("T")

PROMISED = 1e-9  # the most that an exact answer may leave unexplored without saying so
_SOUGHT = 1e-12  # aimed at while the tree is small
_SMALL_TREE = 100
_MOST_RESTARTS = 6
_MOST_FAILURES = 2  # branches that meet a limit as they are built, which may take long, before the rest are left


class Search:
    """After `leaves` ends, `unexplored` is the probability not reached, and `stopped` is the limit to blame, if any."""

    def __init__(self, walker: Walker, root: Branch, partial: bool = False) -> None:
        self.walker = walker
        self.partial = partial  # whether the other branches are still of use once too much has been lost to a limit
        self.unexplored = 0.0
        self.stopped: PQError | None = None
        self._order = count()
        self._frontier: list[tuple[float, int, int, Branch]] = []
        self._held = 0
        self._add(root)

    def _add(self, branch: Branch) -> None:
        cohort = branch.cohort
        size = len(cohort.worlds) * state_bytes(cohort.simulator, cohort.width)
        self._held += size
        self.walker.check_memory(self._held, cohort.width)
        heapq.heappush(self._frontier, (-cohort.weight, next(self._order), size, branch))

    def _waiting(self) -> float:
        return -math.fsum(entry[0] for entry in self._frontier)

    def _is_done(self, visited: int) -> bool:
        tolerance = _SOUGHT if visited < _SMALL_TREE else PROMISED / 2
        return not self._frontier or (-self._frontier[0][0] <= tolerance and self._waiting() <= tolerance)

    def leaves(self) -> Iterator[Arrival]:
        walker, most = self.walker, self.walker.limits.max_branches
        failures = 0
        for visited in count():
            if self._is_done(visited) or failures == _MOST_FAILURES:
                break
            if visited > most:
                self.stopped = too_many("branches", most)
                break
            _, _, size, branch = heapq.heappop(self._frontier)
            self._held -= size
            if visited:
                walker.meter.status = ("branches", visited, None)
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
                        self._add(later)
        self.unexplored += self._waiting()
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
    walker.precious = None
    return walk()
