"""Showing that no branch holds some gate, in a tree that may be endless but whose rounds repeat."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from pq_kernel.circuit.analysis.costs import FEW_BRANCHES
from pq_kernel.circuit.analysis.gate_kinds import ChosenGateTally, GateKind
from pq_kernel.circuit.analysis.source_ops import split_at_matches
from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.traversal.fork_walk import LevelByLevel, walk
from pq_kernel.circuit.trees import Fork, Segment, Tree


def surely_lacks(tree: Tree, is_chosen: Callable[[GateKind], bool]) -> bool:
    """False if it has such a gate, and also if its branches do not soon come to repeat earlier ones."""
    seen: set[Hashable] = set()

    def new_sides(_: Segment, segment: Segment, fork: Fork) -> list[Segment]:
        sides = []
        for answer in filter(fork.leads_on, (False, True)):
            continuation = fork.continuation_key(answer)
            if continuation is None or continuation.key not in seen:
                seen.update([continuation.key] if continuation else [])
                sides.append(fork.branch(answer))
        return sides

    for number, (_, segment) in enumerate(walk(LevelByLevel(tree.rejoined()), lambda each: each, new_sides)):
        if number > FEW_BRANCHES or _holds(segment.ops, is_chosen):
            return False
    return True


def _holds(ops: Sequence[Op], is_chosen: Callable[[GateKind], bool]) -> bool:
    tally = ChosenGateTally(is_chosen)
    for arms, run in split_at_matches(ops):
        if arms is None:
            tally.visit_all(run)
        elif _holds(arms.then, is_chosen) or _holds(arms.otherwise, is_chosen):
            return True
    return bool(tally.gates)
