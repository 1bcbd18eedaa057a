"""Seeing early that an exact answer will meet `max_lifts`, by following a branch at random until it does.

A fair random walk is still going after a thousand steps once in forty times. A search that takes every branch in turn
spends all of `max_branches` long before it is that deep, yet one random branch gets there in a thousand segments. Since
most branches end early, each stretch is tried a few times, and is twice as long as the last (multilevel splitting).
The chance of a false alarm is at most the product of the tries, times the 1e-9 that an answer may leave unexplored.

Branches that merge count as the shallower of the two, so a search may get past the limit on a short cut. The forecast
is therefore withheld if any continuation is seen at two depths.
"""

from __future__ import annotations

from collections.abc import Hashable
from copy import copy
from random import Random

from pq_kernel.backends.engine.continuation_sharing import SharedContinuations
from pq_kernel.backends.engine.ensemble_member import Member
from pq_kernel.backends.engine.size_forecast import copied
from pq_kernel.backends.engine.walker import PendingSegment, Walker
from pq_kernel.circuit.trees import Fork
from pq_kernel.errors import PQError

_FIRST_STRETCH, _FIRST_TRIES, _TRIES = 16, 32, 3
_SPARE_STEPS, _STEPS_FOR_EACH_FORK = 200, 3  # it gives up after these, counting the forks of its deepest branch
_SHARE_OF_LIMIT = 6  # and at one step for this many segments that `max_branches` allows
_ASIDE_EVERY = 5  # steps, the branch that is not taken is built too
_LEAST_KEPT = 0.999  # of a segment's weight; with less, the search may find what is left negligible


class DepthForecast:
    def __init__(self, walker: Walker, root: PendingSegment) -> None:
        self._walker, self._root = copy(walker), copied(root)
        self._walker.continuations = SharedContinuations()
        self._random = Random(0)  # so that a question always gets the same answer
        self._depths: dict[Hashable, int] = {}
        self._steps = self._depth = self._deepest = 0
        self.is_withheld = False

    def note(self, fork: Fork, answer: bool, depth: int) -> None:
        """The search tells of its own branches too."""
        if continuation := fork.continuation_key(answer):
            self.is_withheld |= self._depths.setdefault(continuation.key, depth) != depth

    def limit_ahead(self) -> PQError | None:
        """The error of a branch that forks more than `max_lifts` times, if such are too likely to leave out."""
        starts = [self._root] * _FIRST_TRIES
        try:
            while starts and not self.is_withheld:
                if reached := self._stretch(copied(starts.pop())):
                    starts += [reached] * _TRIES
        except PQError as error:  # the search will meet any other failure itself, if it matters
            if error.kind == "limit" and self._depth >= self._walker.limits.max_lifts:
                return error
        return None

    def _stretch(self, start: PendingSegment) -> PendingSegment | None:
        """A random branch twice as deep, unless it ends before that."""
        pending: PendingSegment | None = start
        goal = max(2 * len(start.answers), _FIRST_STRETCH)
        while pending is not None and len(pending.answers) < goal:
            pending = self._step(pending)
        return pending

    def _step(self, pending: PendingSegment) -> PendingSegment | None:
        self._depth = len(pending.answers)
        self._steps, self._deepest = self._steps + 1, max(self._deepest, self._depth)
        most = self._walker.limits.max_branches // _SHARE_OF_LIMIT
        self.is_withheld |= self._steps > min(most, _SPARE_STEPS + _STEPS_FOR_EACH_FORK * self._deepest)
        if self.is_withheld:
            return None
        before, segment = pending.ensemble.weight, self._walker.build(pending)
        if not isinstance(segment.end, Fork):
            return None
        branches = list(self._walker.follow(pending, segment, segment.end))
        for branch in branches:
            self.note(segment.end, branch.answers[-1], self._depth + 1)
        weights = [branch.ensemble.weight for branch in branches]
        if sum(weights) < _LEAST_KEPT * before:
            self.is_withheld = True
            return None
        [taken] = self._random.choices(branches, weights)
        if self._steps % _ASIDE_EVERY == 0 and self._depth + 1 < self._walker.limits.max_lifts:
            for other in branches:
                self._look_aside(other)
        # Given that it is taken. Its own probability would soon be too small for a float.
        weight = taken.ensemble.weight
        taken.ensemble.members = [
            Member(register, {record: part / weight for record, part in records.items()})
            for register, records in taken.ensemble.members
        ]
        return taken

    def _look_aside(self, branch: PendingSegment) -> None:
        """Where a short cut leads shows only at its next fork."""
        if isinstance(fork := self._walker.build(branch).end, Fork):
            for answer in (False, True):
                self.note(fork, answer, len(branch.answers) + 1)
