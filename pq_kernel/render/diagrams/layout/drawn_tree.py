"""The finite part of a tree that gets drawn, and the choice between its enumerated and rejoined forms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol, Self, TypeVar

from pq_kernel.circuit.ops import Op, lifts_among
from pq_kernel.circuit.traversal.fork_walk import BreadthFirst, walk
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.errors import InternalFault, PQError

MOST_LEAVES = 16
MOST_LEVELS = 8
LEVELS_WHEN_CUT = 3
MOST_LIFTS_APART = 3  # more lifts than this in a row make too many leaves to take in

Path = tuple[bool, ...]  # the answers at the forks on the way to a branch


class _HasChildren(Protocol):
    @property
    def children(self) -> Sequence[Self]: ...


Node = TypeVar("Node", bound=_HasChildren)


def top_down(root: Node) -> Iterator[Node]:
    """A drawn branch or a panel and all below it, from the top of the picture down."""
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.children)


@dataclass(eq=False)
class DrawnBranch:
    """A segment, or else the `failure` to build it. One that ends in a fork but has no children was cut off."""

    path: Path
    segment: Segment | None
    failure: PQError | None = None
    children: list[DrawnBranch] = field(default_factory=list)
    beyond: Leaf | None = None  # a leaf that was cut off, which still knows the wires' names
    folded: str = ""  # what is said in place of a branch that the reader has folded

    @property
    def ops(self) -> Sequence[Op]:
        return self.segment.ops if self.segment else ()

    @property
    def new_from(self) -> int | None:
        return self.segment.new_from if self.segment else None

    @property
    def leaf(self) -> Leaf | None:
        return self.segment.end if self.segment and isinstance(self.segment.end, Leaf) else None

    @property
    def fork(self) -> Fork | None:
        return self.segment.end if self.segment and isinstance(self.segment.end, Fork) else None

    @property
    def cut(self) -> bool:
        return self.fork is not None and not self.children

    def grow(self) -> None:
        """Adds the two branches of its fork."""
        if fork := self.fork:
            self.children = [_follow(fork, (*self.path, answer)) for answer in (False, True)]

    def everything(self) -> Iterator[DrawnBranch]:
        return top_down(self)

    def leaves(self) -> Iterator[Leaf]:
        return (branch.leaf for branch in self.everything() if branch.leaf)

    @property
    def complete(self) -> bool:
        return not any(branch.cut for branch in self.everything())


def explore(segment: Segment, most_leaves: int | None) -> DrawnBranch:
    """Opens forks breadth first. Without a stated budget, a tree that proves too large is cut back to a few levels."""
    root, leaves = DrawnBranch((), segment), 1

    def open_fork(branch: DrawnBranch, _: Segment, _fork: Fork) -> list[DrawnBranch]:
        nonlocal leaves
        if most_leaves or len(branch.path) < MOST_LEVELS:
            branch.grow()
            leaves += 1
        return branch.children

    def is_full() -> bool:
        return leaves >= (most_leaves or MOST_LEAVES)

    for _ in walk(BreadthFirst(root), lambda branch: branch.segment, open_fork, until=is_full):
        pass
    if most_leaves is None and not root.complete:
        for branch in root.everything():
            if len(branch.path) == LEVELS_WHEN_CUT:
                branch.beyond, branch.children = next(branch.leaves(), None), []
    return root


def _follow(fork: Fork, path: Path) -> DrawnBranch:
    try:
        return DrawnBranch(path, fork.branch(path[-1]))
    except InternalFault:  # our bug is not a failure of the program's
        raise
    except PQError as error:
        return DrawnBranch(path, None, error)


def open_lifts(segment: Segment) -> int:
    """How many of its dynamic lifts have not been sampled, so that each would fork the tree view."""
    return sum(lift.outcome is None for lift in lifts_among(segment.ops))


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
