"""Finding a few of the likelier leaves of the enumerated form, however large or endless it is."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping
from itertools import count
from random import Random
from typing import NamedTuple

from pq_kernel.backends.engine.simulation_errors import ChosenBranchNeverEnds, ImpossibleChosenBranch
from pq_kernel.backends.engine.walker import Arrival, PendingSegment, Walker, begin
from pq_kernel.backends.simulators.simulator_selection import state_bytes
from pq_kernel.circuit.ops import lifts_among
from pq_kernel.circuit.transforms.branch_selection import select
from pq_kernel.circuit.traversal.fork_walk import walk_to_leaves
from pq_kernel.circuit.trees import Fork, Segment, Tree

_PATIENCE = 128  # segments taken in order of probability, before going straight down to the leaves


class Route(NamedTuple):
    """The way to a place in the tree: the outcomes of the lifts, and the segments."""

    lifted: dict[str, bool]
    segments: tuple[Segment, ...]

    def through(self, segment: Segment) -> Route:
        forced = {lift.name: lift.outcome for lift in lifts_among(segment.ops) if lift.outcome is not None}
        return Route(self.lifted | forced, (*self.segments, segment))


_Candidate = tuple[PendingSegment, Route]


class _LikeliestFirst:
    """The most probable branch first. A bushy tree would yield no leaf that way, so later it goes depth first."""

    def __init__(self, walker: Walker) -> None:
        self.taken = 0
        self._walker = walker
        self._dice = Random(0)
        self._order = count()
        self._heap: list[tuple[tuple[float, ...], _Candidate]] = []

    def __bool__(self) -> bool:
        return bool(self._heap)

    @property
    def weight(self) -> float:
        return math.fsum(pending.ensemble.weight for _, (pending, _) in self._heap)

    def add(self, candidate: _Candidate) -> None:
        pending, _ = candidate
        ensemble = pending.ensemble
        rank = (-round(ensemble.weight, 12), 0.0)
        if self.taken > _PATIENCE:  # each side is picked with its own probability, so this ends if the program does
            rank = (-1 - len(pending.answers), self._dice.expovariate(ensemble.weight))
        heapq.heappush(self._heap, ((*rank, next(self._order)), candidate))
        self._walker.check_memory(len(self._heap) * state_bytes(ensemble.simulator, ensemble.width), ensemble.width)

    def pop(self) -> _Candidate:
        self.taken += 1
        return heapq.heappop(self._heap)[1]


class LeafFinder:
    def __init__(self, walker: Walker, tree: Tree, chosen: Mapping[str, bool]) -> None:
        if chosen:
            select(tree, chosen, walker.limits)  # refuses a name that no lift has
        self.walker, self.chosen = walker, chosen
        self._frontier = _LikeliestFirst(walker)
        self._frontier.add((begin(tree.enumerated, dict.fromkeys(tree.inputs, False)), Route({}, ())))

    @property
    def unexplored(self) -> float:
        return self._frontier.weight

    def _build(self, candidate: _Candidate) -> Segment:
        return self.walker.build(candidate[0])

    def _agreeing_branches(self, candidate: _Candidate, segment: Segment, fork: Fork) -> Iterator[_Candidate]:
        pending, route = candidate[0], candidate[1].through(segment)
        name = lifts_among(segment.ops)[-1].name
        for branch in self.walker.follow(pending, segment, fork):
            answer = branch.answers[-1]
            if self.chosen.get(name, answer) == answer:
                yield branch, Route(route.lifted | {name: answer}, route.segments)

    def _has_given_up(self) -> bool:
        return self._frontier.taken >= _PATIENCE + 4 * self.walker.limits.max_lifts

    def leaves(self) -> Iterator[tuple[list[Arrival], Route]]:
        """The leaves on which every chosen lift has its outcome. There is at least one, or else an error."""
        found = False
        reached = walk_to_leaves(self._frontier, self._build, self._agreeing_branches, self._has_given_up)
        for (pending, before), segment, _ in reached:
            route = before.through(segment)
            if self.chosen.items() <= route.lifted.items():
                found = True
                yield list(self.walker.advance(pending, segment)), route
        if not found:
            raise (ChosenBranchNeverEnds() if self._frontier else ImpossibleChosenBranch(self.chosen)).error()
