"""The finite part of a tree that gets drawn, and the choice between its two forms."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from pq_kernel.circuit.ops import DynLift
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.errors import PQError

MOST_LEAVES = 16
MOST_LEVELS = 8
LEVELS_WHEN_CUT = 3
MOST_LIFTS_APART = 3  # more lifts than this in a row make too many leaves to take in

Path = tuple[bool, ...]


@dataclass(eq=False)
class DrawnBranch:
    """A segment, or the error that building it raised. One that ends in a fork but has no children was cut off."""

    path: Path
    segment: Segment | PQError
    children: list[DrawnBranch] = field(default_factory=list)
    beyond: Leaf | None = None  # a leaf that was cut off, which still knows the wires' names

    @property
    def fork(self) -> Fork | None:
        return self.segment.end if isinstance(self.segment, Segment) and isinstance(self.segment.end, Fork) else None

    @property
    def cut(self) -> bool:
        return self.fork is not None and not self.children

    def everything(self) -> Iterator[DrawnBranch]:
        """This branch and all below it, from the top of the picture down."""
        pending = [self]
        while pending:
            yield (branch := pending.pop())
            pending += reversed(branch.children)

    def leaves(self) -> Iterator[Leaf]:
        for branch in self.everything():
            if isinstance(branch.segment, Segment) and isinstance(branch.segment.end, Leaf):
                yield branch.segment.end

    @property
    def complete(self) -> bool:
        return not any(branch.cut for branch in self.everything())


def explore(segment: Segment, most_leaves: int | None) -> DrawnBranch:
    """Opens forks breadth first. Without a stated budget, a tree that proves too large is cut back to a few levels."""
    root = DrawnBranch((), segment)
    pending, leaves = deque([root]), 1
    while pending and leaves < (most_leaves or MOST_LEAVES):
        branch = pending.popleft()
        if branch.fork and (most_leaves or len(branch.path) < MOST_LEVELS):
            branch.children = [_follow(branch.fork, (*branch.path, answer)) for answer in (False, True)]
            pending += branch.children
            leaves += 1
    if most_leaves is None and not root.complete:
        for branch in root.everything():
            if len(branch.path) == LEVELS_WHEN_CUT:
                branch.beyond, branch.children = next(branch.leaves(), None), []
    return root


def _follow(fork: Fork, path: Path) -> DrawnBranch:
    try:
        return DrawnBranch(path, fork.branch(path[-1]))
    except PQError as error:
        return DrawnBranch(path, error)


def open_lifts(segment: Segment) -> int:
    return len([op for op in segment.ops if type(op) is DynLift and op.outcome is None])


def choose_form(tree: Tree, view: str, most_leaves: int | None) -> tuple[DrawnBranch, bool]:
    """The branches to draw, and whether they are of the rejoined form."""
    if view == "conditions":
        return explore(tree.rejoined(), most_leaves), True
    if view == "tree" or most_leaves:
        return explore(tree.enumerated(), most_leaves), False
    try:
        rejoined = tree.rejoined()
    except PQError:  # an arm that fails is better seen in the tree, where it has a leaf of its own
        return explore(tree.enumerated(), None), False
    lifts = open_lifts(rejoined)
    if lifts > MOST_LIFTS_APART:
        return explore(rejoined, None), True
    apart = explore(tree.enumerated() if lifts else rejoined, None)
    if not apart.complete and (together := explore(rejoined, None)).complete:
        return together, True
    return apart, False
