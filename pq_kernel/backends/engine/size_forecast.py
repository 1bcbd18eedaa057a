"""Seeing early that an exact answer will need more than `max_branches`, by following a few branches at random.

Along a random branch, the sum of 1/probability over its segments is on average the size of the tree (Knuth's estimate).
So in a tree that fits, it is seldom many times the limit. That alone would condemn a count of thirty coins, whose
branches share continuations. But a tree that fits only by sharing has few of them, and random branches then soon meet,
as birthdays do. So the forecast is withheld if any two meet beyond the limit.
"""

from __future__ import annotations

import math
from collections import deque
from copy import copy
from random import Random

from pq_kernel.backends.engine.continuation_sharing import SharedContinuation, SharedContinuations
from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.ensemble_member import Member
from pq_kernel.backends.engine.walker import PendingSegment, Walker
from pq_kernel.circuit.traversal.tree_size import is_surely_larger
from pq_kernel.circuit.trees import Fork
from pq_kernel.errors import PQError

_MEETINGS = 16  # to be expected, if the branches beyond the limit were shared among few enough to fit
_SHARE_OF_LIMIT = 6  # the forecast builds at most one segment for this many that the limit allows
_FAR = 2**16  # times the limit, where a branch is left
_FIRST_DIVES = 12
_NEARBY, _NEARBY_EVERY = 15, 8  # after every few dives, this many segments are taken level by level


class _NoForecast(Exception):
    pass


def copied(pending: PendingSegment) -> PendingSegment:
    members = [Member(register.copy(), dict(records)) for register, records in pending.ensemble.members]
    return pending._replace(ensemble=Ensemble(members, pending.ensemble.simulator))


class SizeForecast:
    def __init__(self, walker: Walker, root: PendingSegment) -> None:
        self._walker, self._root = copy(walker), root
        self._walker.continuations = SharedContinuations()
        self._most = walker.limits.max_branches
        self._random = Random(0)  # so that a question always gets the same answer
        self._first_path: dict[SharedContinuation, tuple[bool, ...]] = {}
        self._built: set[tuple[bool, ...]] = set()
        self._beyond: set[tuple[bool, ...]] = set()  # the segments seen beyond the limit
        self._estimates: list[float] = []
        self.has_leaf_in_reach = False

    def is_too_large(self) -> bool:
        enough = math.sqrt(2 * _MEETINGS * self._most)
        try:
            while len(self._beyond) < enough or not is_surely_larger(self._estimates, self._most):
                dives = len(self._estimates)
                is_hopeless = dives >= _FIRST_DIVES and 4 * len(self._beyond) < dives
                if is_hopeless or max(len(self._built), dives) * _SHARE_OF_LIMIT > self._most:
                    return False
                self._dive(look_nearby=dives % _NEARBY_EVERY == 0)
        except (_NoForecast, PQError):  # the search will meet a failure itself, if it matters
            return False
        return True

    def _dive(self, look_nearby: bool) -> None:
        pending, rarity, estimate = copied(self._root), 1.0, 1.0
        while estimate < _FAR * self._most and (branches := self._branches(pending, estimate + rarity > self._most)):
            weights = [branch.ensemble.weight for branch in branches]
            [taken] = self._random.choices(range(len(branches)), weights)
            pending = branches[taken]
            rarity *= sum(weights) / weights[taken]
            estimate += rarity
            if 2 * rarity * weights[taken] < self._root.ensemble.weight:
                raise _NoForecast  # weight was lost to a postselection, and the search may find the rest negligible
            if estimate > self._most and len(branches) > 1:
                self._beyond.update(branch.answers for branch in branches)
                if look_nearby:
                    self._look_under(branches[1 - taken])
                    look_nearby = False
        self.has_leaf_in_reach |= estimate <= self._most
        self._estimates.append(estimate)

    def _look_under(self, start: PendingSegment) -> None:
        """Branches that part and soon meet again may never meet those of another dive."""
        waiting = deque([start])
        for _ in range(_NEARBY):
            if waiting:
                waiting += self._branches(waiting.popleft(), is_beyond=True)

    def _branches(self, pending: PendingSegment, is_beyond: bool) -> list[PendingSegment]:
        self._built.add(pending.answers)
        segment = self._walker.build(pending)
        if not isinstance(segment.end, Fork):
            return []
        branches = list(self._walker.follow(pending, segment, segment.end))
        if len(branches) > 2 or len(self._built) * _SHARE_OF_LIMIT > self._most:
            raise _NoForecast  # the first if the members did not fit in memory together
        for branch in branches if is_beyond else ():
            if branch.shared and self._first_path.setdefault(branch.shared, branch.answers) != branch.answers:
                raise _NoForecast
        return branches
