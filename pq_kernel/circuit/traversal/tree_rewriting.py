"""Trees made from other trees. They are as lazy as the originals: a branch is rewritten when it is asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from pq_kernel.circuit.trees import Fork, Leaf, Segment

S = TypeVar("S")


def only_path(segment: Segment, answers: Sequence[bool]) -> Segment:
    """The tree with every branch ended where it departs from these answers to the forks."""
    fork = segment.end
    if not isinstance(fork, Fork) or not answers:
        return segment

    def build(answer: bool) -> Segment:
        return only_path(fork.branch(answer), answers[1:]) if answer == answers[0] else Segment((), Leaf(()))

    return Segment(segment.ops, Fork(fork.condition, build))


def grafted(
    segment: Segment, state: S, past_fork: Callable[[S, Segment, bool], S], at_leaf: Callable[[S, Leaf], Segment]
) -> Segment:
    """The tree with each leaf replaced by the tree that `at_leaf` gives.

    `past_fork` takes the state from a segment that ends in a fork to the branch with the given answer.
    """
    end = segment.end
    if isinstance(end, Leaf):
        rest = at_leaf(state, end)
        return Segment([*segment.ops, *rest.ops], rest.end)

    def build(answer: bool) -> Segment:
        return grafted(end.branch(answer), past_fork(state, segment, answer), past_fork, at_leaf)

    return Segment(segment.ops, Fork(end.condition, build))


def with_endings(segment: Segment, ending: Callable[[Leaf], Segment]) -> Segment:
    """An ending depends on its leaf alone, so branches that had the same work left still have, and keep their keys."""
    end = segment.end
    if isinstance(end, Leaf):
        last = ending(end)
        return Segment([*segment.ops, *last.ops] if last.ops else segment.ops, last.end)

    def build(answer: bool) -> Segment:
        return with_endings(end.branch(answer), ending)

    return Segment(segment.ops, Fork(end.condition, build, end.continuation_key, end.ruled_out))
