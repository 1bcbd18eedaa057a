"""The part of a tree that `branch=u:1,s:0` chooses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from pq_kernel.circuit.analysis.source_ops import mark_rejoined, split_at_matches
from pq_kernel.circuit.circuit_errors import BranchNotSampled, ContradictoryBranch, MalformedBranch, UnknownLift
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift, Op, lifts_among
from pq_kernel.circuit.traversal.fork_walk import BreadthFirst, DepthFirst, walk
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Wire
from pq_kernel.limits import Limits


def parse_branch(text: str) -> dict[str, bool]:
    """The outcomes in a text such as `u:1,s:0`."""
    values = {"0": False, "false": False, "1": True, "true": True}
    chosen: dict[str, bool] = {}
    for part in text.split(","):
        name, _, written = (word.strip() for word in part.replace("=", ":").partition(":"))
        value = values.get(written.lower())
        if not name or value is None:
            raise MalformedBranch(part).error()
        if chosen.setdefault(name, value) != value:
            raise ContradictoryBranch(name).error()
    return chosen


def select(tree: Tree, chosen: Mapping[str, bool], limits: Limits | None = None) -> Tree:
    """The part of a tree in which the named lifts have these outcomes. They are marked with them, and do not fork."""
    selected = replace(
        tree,
        enumerated=cache(lambda: _follow(tree.enumerated(), chosen, {})),
        rejoined=cache(lambda: _follow(tree.rejoined(), chosen, {})),
    )
    _check_names(selected.rejoined(), chosen, max(2, (limits or Limits()).max_lifts // 2))
    return selected


def _follow(start: Segment, chosen: Mapping[str, bool], inherited: Mapping[int, bool]) -> Segment:
    """One segment from all those that follow `start` through forks whose answers the chosen outcomes decide."""

    def decided_branch(_: Segment, segment: Segment, fork: Fork) -> list[Segment]:
        answer = fork.condition.restrict(known).constant
        return [] if answer is None else [fork.branch(answer)]

    kept = _KeptOps(chosen, inherited)
    known, new_from, end = kept.known, None, start.end
    for _, segment in walk(DepthFirst(start), lambda segment: segment, decided_branch):
        end = segment.end
        kept.add(segment.ops[: segment.new_from])
        if segment.new_from is not None:
            new_from = len(kept.ops)
            kept.add(segment.ops[segment.new_from :])
    if isinstance(end, Leaf):
        return Segment(kept.ops, replace(end, result=tuple(_decided(piece, known) for piece in end.result)), new_from)
    return Segment(kept.ops, _fork(end, end.condition.restrict(known), chosen, known), new_from)


class _KeptOps(OpVisitor[None]):
    """Gathers the operations that are left on the chosen branches. The chosen lifts among them become `known`."""

    def __init__(self, chosen: Mapping[str, bool], known: Mapping[int, bool]) -> None:
        self.ops: list[Op] = []
        self.known = dict(known)
        self._chosen = chosen

    def add(self, ops: Sequence[Op]) -> None:
        for arms, run in split_at_matches(ops):
            start = len(self.ops)
            self.visit_all(run)
            if arms is not None:
                mark_rejoined(self.ops, start, arms)

    def on_gate(self, op: Apply) -> None:
        self.ops.append(op)

    def on_call(self, op: Call) -> None:
        self.ops.append(op)

    def on_lift(self, op: DynLift) -> None:
        if op.name in self._chosen:
            outcome = self.known[op.bit] = self._chosen[op.name]
            if op.outcome not in (None, outcome):
                raise BranchNotSampled(op.name, not outcome).error()
            op = DynLift(op.bit, op.name, outcome)
        self.ops.append(op)

    def on_conditional(self, op: Conditional) -> None:
        condition = op.condition.restrict(self.known)
        if condition.constant is None:
            self.ops.append(Conditional(condition, op.ops))
        elif condition.constant:
            self.ops += op.ops


def _fork(fork: Fork, condition: Condition, chosen: Mapping[str, bool], known: Mapping[int, bool]) -> Fork:
    return Fork(condition, lambda answer: _follow(fork.branch(answer), chosen, known), ruled_out=fork.ruled_out)


def _decided(piece: str | Wire | Condition, known: Mapping[int, bool]) -> str | Wire | Condition:
    return piece.restrict(known) if isinstance(piece, Condition) else piece


def _check_names(root: Segment, chosen: Mapping[str, bool], budget: int) -> None:
    """Refuses a chosen name that no lift has in the first `budget` segments."""

    def branches(_: Segment, segment: Segment, fork: Fork) -> list[Segment]:
        return [fork.branch(answer) for answer in (False, True) if fork.leads_on(answer)]

    def is_settled() -> bool:
        return not budget or chosen.keys() <= names.keys()

    names: dict[str, None] = {}
    for _, segment in walk(BreadthFirst(root), lambda segment: segment, branches, until=is_settled):
        budget -= 1
        names.update((lift.name, None) for lift in lifts_among(segment.ops))
    for name in chosen:
        if name not in names:
            raise UnknownLift(name, tuple(names)).error()
