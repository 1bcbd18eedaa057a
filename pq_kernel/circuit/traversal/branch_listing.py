"""Listing the leaves or the segments of a tree, without building more of it than is needed."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import NamedTuple

from pq_kernel.circuit.circuit_errors import LeafLimitNotWhole, NoLeafFound, TreeTooDeep, TreeTooWide
from pq_kernel.circuit.ops import lifts_among
from pq_kernel.circuit.traversal.fork_walk import DepthFirst, LevelByLevel, walk
from pq_kernel.circuit.traversal.tree_size import is_surely_larger
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

_WIDEST_LEVEL = 512  # forks in one level that are worth building to keep the order exact
_BEAM = 8  # forks followed side by side beyond that; more than one, so that an endless branch cannot hide the others
# Reaching a branch replays its lifts, so a search costs the sum of the depths that it visits.
_PATIENCE = 50_000  # replayed lifts without finding a leaf, after which a search follows only one fork
_LIFTS_PER_FORK = 4  # a tree that is built whole gets a quarter of `max_lifts`, so an endless one is refused quickly
_BUSHY, _DIVES = 64, 40  # at this many branches, the size of the tree is judged by this many random ones


class _Side(NamedTuple):
    """One side of a fork. The root is the side of no fork."""

    fork: Fork | None
    answer: bool
    depth: int
    outcomes: dict[str, bool]  # of the lifts that lead to it, where they are wanted

    def segment(self, root: Segment) -> Segment | None:
        if self.fork is None:
            return root
        return self.fork.branch(self.answer) if self.fork.leads_on(self.answer) else None


def leaves(tree: Tree, limit: int = 1024, limits: Limits | None = None) -> list[dict[str, bool]]:
    """The outcomes of the lifts on up to `limit` branches: shortest first, and False before True.

    Where a level of the tree is too wide to build, the search goes on below its first forks. That gives the same order
    if all branches are equally long. Branches of more than `max_lifts` lifts are left out.
    """
    if not hasattr(limit, "__index__"):
        raise LeafLimitNotWhole(limit).error()
    limit = min(limit, sys.maxsize)
    return list(islice(_search(tree.enumerated(), max(_WIDEST_LEVEL, limit), limits or Limits()), max(limit, 0)))


def _search(root: Segment, width: int, limits: Limits) -> Iterator[dict[str, bool]]:
    def sides(side: _Side, segment: Segment, fork: Fork) -> list[_Side]:
        lifts = lifts_among(segment.ops)
        name = lifts[-1].name if lifts else ""
        return [_Side(fork, answer, side.depth + 1, {**side.outcomes, name: answer}) for answer in (False, True)]

    beam = _Beam(width, limits.max_lifts)
    for side, segment in walk(beam, lambda side: side.segment(root), sides):
        lifts = lifts_among(segment.ops)
        side.outcomes.update({lift.name: lift.outcome for lift in lifts if lift.outcome is not None})
        beam.fruitless += side.depth
        if isinstance(segment.end, Leaf):
            beam.found, beam.fruitless = True, 0
            yield side.outcomes


class _Beam(LevelByLevel[_Side]):
    """The forks of a level beyond the first `width` are postponed until all that lies below those is used up."""

    def __init__(self, width: int, max_lifts: int) -> None:
        super().__init__(_Side(None, False, 0, {}))
        self.found = False
        self.fruitless = 0  # lifts replayed since the last leaf
        self._width, self._max_lifts = width, max_lifts
        self._budget = 2 * max(_PATIENCE, max_lifts**2)
        self._postponed: list[list[_Side]] = []

    def next_level(self) -> list[_Side]:
        level = super().next_level()
        depth = level[0].depth - 1 if level else 0  # of the forks, whose two sides are next to each other
        if depth and (depth >= self._max_lifts - 1 or self.fruitless > self._budget):
            if not self.found:
                raise NoLeafFound(depth).error()
            level = []
        if len(level) > 2 * self._width:
            self._width = _BEAM
        kept = 2 * (self._width if self.fruitless < _PATIENCE else 1)
        self._postponed += [level[i : i + kept] for i in reversed(range(kept, len(level), kept))]
        if not level and self._postponed and self.fruitless <= self._budget:
            return self._postponed.pop()
        return level[:kept]


def segments(root: Segment, limits: Limits) -> Iterator[Segment]:
    """Every segment of a finite tree, depth first. A tree that is too deep or too bushy is a limit error."""
    branches, deepest = 1, max(1, limits.max_lifts // _LIFTS_PER_FORK)

    def build(side: _Side) -> Segment | None:
        nonlocal branches
        if side.depth > deepest:
            raise TreeTooDeep(deepest).error()
        branches += side.answer
        if branches > limits.max_branches or (
            side.answer and branches == _BUSHY and _is_too_wide(root, deepest, limits)
        ):
            raise TreeTooWide(limits.max_branches).error()
        return side.segment(root)

    def sides(side: _Side, segment: Segment, fork: Fork) -> list[_Side]:
        return [_Side(fork, answer, side.depth + 1, {}) for answer in (True, False)]

    return (segment for _, segment in walk(DepthFirst(_Side(None, False, 0, {})), build, sides))


def _is_too_wide(root: Segment, deepest: int, limits: Limits) -> bool:
    """A random branch that forks n times suggests 2^n branches, which is right on average."""
    random, estimates = Random(0), []
    for _ in range(_DIVES):
        segment: Segment | None = root
        forks = 0
        while segment is not None and isinstance(segment.end, Fork) and forks < min(deepest, _BUSHY):
            forks += 1
            try:
                segment = _Side(segment.end, random.random() < 0.5, forks, {}).segment(root)
            except PQError:  # the listing will meet it in its turn
                return False
        estimates.append(2.0**forks)
        if is_surely_larger(estimates, limits.max_branches):
            return True
    return False
