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
from pq_kernel.circuit.ops import DynLift
from pq_kernel.circuit.transforms.branch_selection import select
from pq_kernel.circuit.trees import Leaf, Segment, Tree

_PATIENCE = 128  # segments taken in order of probability, before going straight down to the leaves


class Route(NamedTuple):
    """The way to a place in the tree: the outcomes of the lifts, and the segments."""

    lifted: dict[str, bool]
    segments: tuple[Segment, ...]


class LeafFinder:
    def __init__(self, walker: Walker, tree: Tree, chosen: Mapping[str, bool]) -> None:
        if chosen:
            select(tree, chosen, walker.limits)  # refuses a name that no lift has
        self.walker, self.chosen = walker, chosen
        self._dice = Random(0)
        self._order = count()
        self._frontier: list[tuple[tuple[float, ...], PendingSegment, Route]] = []
        self._add(begin(tree.enumerated, dict.fromkeys(tree.inputs, False)), Route({}, ()), diving=False)

    @property
    def unexplored(self) -> float:
        return math.fsum(branch.cohort.weight for _, branch, _ in self._frontier)

    def _add(self, branch: PendingSegment, trail: Route, diving: bool) -> None:
        cohort = branch.cohort
        rank = (-round(cohort.weight, 12), 0.0)
        if diving:  # each side is picked with its own probability, so a dive ends whenever the program does
            rank = (-1 - len(branch.path), self._dice.expovariate(cohort.weight))
        heapq.heappush(self._frontier, ((*rank, next(self._order)), branch, trail))
        self.walker.check_memory(len(self._frontier) * state_bytes(cohort.simulator, cohort.width), cohort.width)

    def leaves(self) -> Iterator[tuple[list[Arrival], Route]]:
        """The leaves on which every chosen lift has its outcome. There is at least one, or else an error."""
        found = False
        for visited in range(_PATIENCE + 4 * self.walker.limits.max_lifts):
            if not self._frontier:
                break
            _, branch, trail = heapq.heappop(self._frontier)
            segment = self.walker.build(branch)
            lifts = [op for op in segment.ops if isinstance(op, DynLift)]
            lifted = trail.lifted | {lift.name: lift.outcome for lift in lifts if lift.outcome is not None}
            segments = (*trail.segments, segment)
            if isinstance(segment.end, Leaf):
                if self.chosen.items() <= lifted.items():
                    found = True
                    yield list(self.walker.advance(branch, segment)), Route(lifted, segments)
                continue
            name = lifts[-1].name
            for arrival in self.walker.advance(branch, segment):
                for later in self.walker.branches(arrival):
                    if self.chosen.get(name, later.path[-1]) == later.path[-1]:
                        self._add(later, Route(lifted | {name: later.path[-1]}, segments), visited >= _PATIENCE)
        if not found:
            raise (ChosenBranchNeverEnds() if self._frontier else ImpossibleChosenBranch(self.chosen)).error()
