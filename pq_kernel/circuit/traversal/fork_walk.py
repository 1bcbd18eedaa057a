"""The one walk over the forks of a tree.

A tree may be endless, and thousands of forks deep. So the walk is a generator that never recurses, and builds a
branch only when its turn comes. The caller chooses the order, by the frontier in which branches wait, and what is
carried down each branch, by the items that wait there.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar, assert_never

from pq_kernel.circuit.trees import Fork, Leaf, Segment

P = TypeVar("P")  # a pending branch: what the caller needs to build it, and whatever else it carries along


class Frontier(Protocol[P]):
    """The branches that wait for their turn. It may reorder them, merge them or drop them."""

    def add(self, pending: P, /) -> None: ...

    def pop(self) -> P: ...

    def __bool__(self) -> bool: ...


class DepthFirst(Generic[P]):
    """The branch that was added last is taken first."""

    def __init__(self, *roots: P) -> None:
        self._waiting = deque(roots)

    def add(self, pending: P) -> None:
        self._waiting.append(pending)

    def pop(self) -> P:
        return self._waiting.pop()

    def __bool__(self) -> bool:
        return bool(self._waiting)


class BreadthFirst(DepthFirst[P]):
    """Branches are taken in the order in which they were added."""

    def pop(self) -> P:
        return self._waiting.popleft()


class LevelByLevel(Generic[P]):
    """Breadth first, for a subclass that merges or prunes each level in `add` or `next_level`."""

    def __init__(self, *roots: P) -> None:
        self.current = deque(roots)  # what is left of the level that is being taken
        self.following: list[P] = []

    def next_level(self) -> list[P]:
        level, self.following = self.following, []
        return level

    def add(self, pending: P) -> None:
        self.following.append(pending)

    def pop(self) -> P:
        return self.current.popleft()

    def __bool__(self) -> bool:
        if not self.current:
            self.current.extend(self.next_level())
        return bool(self.current)


def walk(
    frontier: Frontier[P],
    build: Callable[[P], Segment | None],
    at_fork: Callable[[P, Segment, Fork], Iterable[P]],
    until: Callable[[], bool] = lambda: False,
) -> Iterator[tuple[P, Segment]]:
    """Each pending branch with its segment, until none is left or `until` holds before one is taken.

    `build` gives a branch's segment, or None to pass the branch over. `at_fork` gives the branches to follow from a
    segment that ends in a fork. It is asked once the caller has dealt with that segment and wants the next.
    """
    while frontier and not until():
        pending = frontier.pop()
        segment = build(pending)
        if segment is None:
            continue
        yield pending, segment
        end = segment.end
        if isinstance(end, Fork):
            for branch in at_fork(pending, segment, end):
                frontier.add(branch)
        elif not isinstance(end, Leaf):
            assert_never(end)


class Reached(NamedTuple, Generic[P]):
    """A pending branch at its leaf."""

    pending: P
    segment: Segment
    leaf: Leaf


def walk_to_leaves(
    frontier: Frontier[P],
    build: Callable[[P], Segment | None],
    at_fork: Callable[[P, Segment, Fork], Iterable[P]],
    until: Callable[[], bool] = lambda: False,
) -> Iterator[Reached[P]]:
    """Like `walk`, with only the segments that end their branches."""
    for pending, segment in walk(frontier, build, at_fork, until):
        if isinstance(segment.end, Leaf):
            yield Reached(pending, segment, segment.end)
