"""The segments that a walk has still to take, in a priority queue.

When two of them wait for the same shared continuation, their ensembles are combined, and go through it once.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from pq_kernel.backends.engine.continuation_sharing import SharedContinuation
from pq_kernel.backends.engine.walker import PendingSegment, Walker

_CROWD = 256  # an ensemble this large takes in no more members, so that unlikely ones can still be left unexplored


@dataclass(eq=False)
class _Waiting:
    pending: PendingSegment
    weight: float
    size: int
    is_gone: bool = False  # taken, or merged into a later entry; it leaves the heap when it reaches the top


class Worklist:
    """`rank` orders the branches by their weight and their number of forks: lowest first, and then latest first."""

    def __init__(self, walker: Walker, rank: Callable[[float, int], tuple[float, ...]], slight: float = 0.0) -> None:
        self.weight = 0.0  # up to rounding
        self.held = 0  # bytes
        self.weighty = 0  # branches that weigh more than `slight`
        self._walker, self._rank, self._slight = walker, rank, slight
        self._order = count(0, -1)
        self._heap: list[tuple[tuple[float, ...], int, _Waiting]] = []
        self._waiting_for: dict[SharedContinuation | None, _Waiting] = {}

    def __bool__(self) -> bool:
        while self._heap and self._heap[0][2].is_gone:
            heapq.heappop(self._heap)
        return bool(self._heap)

    def exact_weight(self) -> float:
        self.weight = math.fsum(waiting.weight for _, _, waiting in self._heap if not waiting.is_gone)
        return self.weight

    def add(self, pending: PendingSegment) -> None:
        ensemble, other = pending.ensemble, self._waiting_for.get(pending.shared)
        if other is not None and len(other.pending.ensemble.members) < _CROWD:
            self._remove(other)
            ensemble.take_in(other.pending.ensemble, self._walker.weights)
            pending = pending._replace(answers=min(pending.answers, other.pending.answers, key=len))
        waiting = _Waiting(pending, ensemble.weight, ensemble.bytes)
        self._count(waiting, 1)
        self._walker.check_memory(self.held, ensemble.width)
        heapq.heappush(self._heap, (self._rank(waiting.weight, len(pending.answers)), next(self._order), waiting))
        if pending.shared is not None:
            self._waiting_for[pending.shared] = waiting

    def pop(self) -> PendingSegment:
        *_, waiting = heapq.heappop(self._heap)
        while waiting.is_gone:
            *_, waiting = heapq.heappop(self._heap)
        self._remove(waiting)
        return waiting.pending

    def _remove(self, waiting: _Waiting) -> None:
        waiting.is_gone = True
        self._count(waiting, -1)
        if self._waiting_for.get(waiting.pending.shared) is waiting:
            del self._waiting_for[waiting.pending.shared]

    def _count(self, waiting: _Waiting, sign: int) -> None:
        self.weight += sign * waiting.weight
        self.held += sign * waiting.size
        self.weighty += sign * (waiting.weight > self._slight)
