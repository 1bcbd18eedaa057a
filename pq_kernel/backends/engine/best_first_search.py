"""Exact answers on a tree that may be endless.

The more probable branches are visited first, until the probability of those that are left is too small to matter.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

from pq_kernel.backends.engine.classical_steps import ClassicalSteps
from pq_kernel.backends.engine.continuation_sharing import SharedContinuations
from pq_kernel.backends.engine.depth_forecast import DepthForecast
from pq_kernel.backends.engine.plan_options import ForgottenBitNeeded
from pq_kernel.backends.engine.simulation_errors import ExactAnswerTooLarge
from pq_kernel.backends.engine.size_forecast import SizeForecast, copied
from pq_kernel.backends.engine.walker import Arrival, PendingSegment, Walker
from pq_kernel.backends.engine.worklist import Worklist
from pq_kernel.circuit.traversal.fork_walk import walk_to_leaves
from pq_kernel.circuit.trees import Fork, Segment
from pq_kernel.errors import PQError

T = TypeVar("T")

PROMISED = 1e-9  # the most that an exact answer may leave unexplored without saying so
_SOUGHT = 1e-12  # aimed at while the tree is small
_SMALL_TREE = 100
_MEMBERS_IN_A_BRANCH = 8  # in a shared continuation, this many members count as one more branch visited
_MOST_RESTARTS = 6
_WIDE_FRONTIER = 48  # branches waiting, at which the size of the tree is forecast
_SHARE_FOR_PART = 50  # of `max_branches`, one in this many are visited for an answer that cannot be whole
_MOST_FAILURES = 2  # branches that meet a limit as they are built, which may take long, before the rest are left


def _rank(weight: float, forks: int) -> tuple[float, int]:
    """Heavier branches first, and among those of roughly one weight the shallower, so that they share continuations.

    All that weigh more than `PROMISED` must be taken sooner or later, so among those the grades can be coarse.
    """
    digits = -math.log10(weight) if weight > 0 else math.inf
    return (digits // 5 if digits < 10 else round(digits, 0)), forks


class BestFirstSearch:
    """After `leaves` ends, `unexplored` is the probability not reached, and `stopped` is the limit to blame, if any."""

    def __init__(self, walker: Walker, root: PendingSegment, partial: bool = False, at_least: int = 0) -> None:
        self.walker = walker
        self.partial = partial  # whether the other branches are still of use once too much has been lost to a limit
        self.at_least = at_least  # branches to visit, however unlikely they are
        self.unexplored = 0.0
        self.stopped: PQError | None = None
        self._frontier = Worklist(walker, _rank, PROMISED)
        is_patient = walker.budget.left == math.inf and not at_least
        self._unforecast = copied(root) if is_patient else None
        self._depth_forecast = DepthForecast(walker, root) if is_patient else None
        self._steps = ClassicalSteps(walker)
        self._has_leaf = self._awaits_leaf = False
        self._frontier.add(root)
        self._visited = self._failures = 0

    def leaves(self) -> Iterator[Arrival]:
        for pending, segment, _ in walk_to_leaves(self._frontier, self._build, self._follow, self._must_stop):
            self._has_leaf = True
            yield from self.walker.advance(pending, segment)
        self.unexplored += self._frontier.exact_weight()
        if self.unexplored <= PROMISED:
            self.stopped = None

    def _must_stop(self) -> bool:
        has_lost_too_much = self.unexplored > PROMISED and not self.partial
        if has_lost_too_much or self._is_rest_negligible() or self._failures >= _MOST_FAILURES:
            return True
        most = self.walker.limits.max_branches
        # If the limit is sure to be met, stop before the work.
        if self._visited + self._frontier.weighty - 1 > most or self._is_forecast_too_large():
            self.stopped = ExactAnswerTooLarge("branches", most).error()
            return True
        return self._is_forecast_too_deep()

    def _is_forecast_too_deep(self) -> bool:
        """Asked once, with part of an answer in hand, and only if so wide a search could not get to `max_lifts`."""
        limits = self.walker.limits
        is_wide = self._frontier.weighty * limits.max_lifts >= limits.max_branches
        if self._depth_forecast is None or not (is_wide and self._has_enough_to_show()):
            return False
        ahead, self._depth_forecast = self._depth_forecast.limit_ahead(), None
        self.stopped = ahead or self.stopped
        return ahead is not None

    def _is_forecast_too_large(self) -> bool:
        """Where part of an answer will do and one is in reach, the search goes on until it has something to show."""
        if self._unforecast is not None and self._frontier.weighty >= _WIDE_FRONTIER:
            forecast, self._unforecast = SizeForecast(self.walker, self._unforecast), None
            if forecast.is_too_large():
                if not (self.partial and (forecast.has_leaf_in_reach or self._has_leaf)):
                    return True
                self._awaits_leaf = True
        return self._awaits_leaf and self._has_enough_to_show()

    def _has_enough_to_show(self) -> bool:
        return self._has_leaf and self._visited * _SHARE_FOR_PART > self.walker.limits.max_branches

    def _is_rest_negligible(self) -> bool:
        frontier, tolerance = self._frontier, _SOUGHT if self._visited < _SMALL_TREE else PROMISED / 2
        return self._visited >= self.at_least and frontier.weight <= tolerance and frontier.exact_weight() <= tolerance

    def _follow(self, pending: PendingSegment, segment: Segment, fork: Fork) -> Iterator[PendingSegment]:
        for branch in self._steps.follow(pending, segment, fork):
            if self._depth_forecast is not None and not self._depth_forecast.is_withheld:
                self._depth_forecast.note(fork, branch.answers[-1], len(branch.answers))
            yield branch

    def _build(self, pending: PendingSegment) -> Segment | None:
        """None for a branch that meets a limit as it is built, whose weight then counts as unexplored."""
        if self._visited:
            self.walker.budget.status = ("branches", self._visited, None)
        self._visited += 1 + (len(pending.ensemble.members) // _MEMBERS_IN_A_BRANCH if pending.shared else 0)
        try:
            return self.walker.build(pending)
        except PQError as error:
            if error.kind != "limit":
                raise
            self.unexplored, self.stopped = self.unexplored + pending.ensemble.weight, error
            self._failures += 1
            return None


def with_speculative_forgetting(walker: Walker, walk: Callable[[], T]) -> T:
    """Walk on the guess that old lifted bits are not read beyond a fork, and start again for any that turn out to be.

    A fork without continuation keys does not say what is read after it. Without the guess, twenty
    teleportations before such a fork would keep 4^20 records apart.
    """
    must_keep: set[int] = set()
    walker.must_keep = must_keep
    for _ in range(_MOST_RESTARTS):
        try:
            return walk()
        except ForgottenBitNeeded as needed:
            must_keep |= needed.wires
            walker.continuations = SharedContinuations()
    walker.must_keep = None
    return walk()
