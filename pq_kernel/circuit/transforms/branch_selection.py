"""The part of a tree that `branch=u:1,s:0` chooses."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from pq_kernel.circuit.analysis.source_ops import mark_rejoined, stretches
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Conditional, DynLift, Op
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Wire
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

_MOST_LISTED = 8


def parse_branch(text: str) -> dict[str, bool]:
    """The outcomes in a text such as `u:1,s:0`."""
    values = {"0": False, "false": False, "1": True, "true": True}
    choices: dict[str, bool] = {}
    for part in text.split(","):
        name, _, written = (word.strip() for word in part.replace("=", ":").partition(":"))
        value = values.get(written.lower())
        if not name or value is None:
            hint = "Give each lift's name and its outcome, as in `branch=u:1,s:0`."
            raise PQError("syntax", f"`{part}` does not choose a branch", hint=hint)
        if choices.setdefault(name, value) != value:
            raise PQError("syntax", f"`{name}` cannot be both 0 and 1", hint="Name each lift once.")
    return choices


def select(tree: Tree, choices: Mapping[str, bool], limits: Limits | None = None) -> Tree:
    """The part of a tree in which the named lifts have these outcomes. They are marked with them, and do not fork."""
    chosen = replace(
        tree,
        enumerated=cache(lambda: _follow(tree.enumerated(), choices, {})),
        rejoined=cache(lambda: _follow(tree.rejoined(), choices, {})),
    )
    _check_names(chosen.rejoined(), choices, max(2, (limits or Limits()).max_lifts // 2))
    return chosen


def _follow(segment: Segment, choices: Mapping[str, bool], inherited: Mapping[int, bool]) -> Segment:
    known = dict(inherited)
    ops: list[Op] = []
    new_from = None
    while True:
        _add_chosen(ops, segment.ops[: segment.new_from], choices, known)
        if segment.new_from is not None:
            new_from = len(ops)
            _add_chosen(ops, segment.ops[segment.new_from :], choices, known)
        end = segment.end
        if isinstance(end, Leaf):
            return Segment(ops, replace(end, result=tuple(_decided(piece, known) for piece in end.result)), new_from)
        condition = end.condition.restrict(known)
        if condition.constant is None:
            return Segment(ops, _fork(end, condition, choices, known), new_from)
        segment = end.branch(condition.constant)


def _add_chosen(ops: list[Op], more: Sequence[Op], choices: Mapping[str, bool], known: dict[int, bool]) -> None:
    for arms, steps in stretches(more):
        start = len(ops)
        ops += _chosen(steps, choices, known)
        if arms is not None:
            mark_rejoined(ops, start, arms)


def _chosen(steps: Sequence[Op], choices: Mapping[str, bool], known: dict[int, bool]) -> list[Op]:
    """The steps that are left on the chosen branches. The chosen lifts among them are added to `known`."""
    ops: list[Op] = []
    for op in steps:
        if isinstance(op, DynLift) and op.name in choices:
            known[op.bit] = choices[op.name]
            if op.outcome not in (None, known[op.bit]):
                hint = "With `:set lifting sample` there is only the branch that was measured."
                raise PQError("runtime", f"`{op.name}` was measured as {int(not known[op.bit])}", hint=hint)
            ops.append(DynLift(op.bit, op.name, known[op.bit]))
        elif isinstance(op, Conditional):
            condition = op.condition.restrict(known)
            if condition.constant is None:
                ops.append(Conditional(condition, op.ops))
            elif condition.constant:
                ops += op.ops
        else:
            ops.append(op)
    return ops


def _fork(fork: Fork, condition: Condition, choices: Mapping[str, bool], known: Mapping[int, bool]) -> Fork:
    return Fork(condition, lambda answer: _follow(fork.branch(answer), choices, known), ruled_out=fork.ruled_out)


def _decided(piece: str | Wire | Condition, known: Mapping[int, bool]) -> str | Wire | Condition:
    return piece.restrict(known) if isinstance(piece, Condition) else piece


def _check_names(root: Segment, choices: Mapping[str, bool], budget: int) -> None:
    names: dict[str, None] = {}
    pending = deque([root])
    while pending and budget and not choices.keys() <= names.keys():
        segment = pending.popleft()
        budget -= 1
        names.update((op.name, None) for op in segment.ops if isinstance(op, DynLift))
        if isinstance(segment.end, Fork):
            pending += [segment.end.branch(answer) for answer in (False, True) if segment.end.leads_on(answer)]
    for name in choices:
        if name not in names:
            listed = ", ".join(f"`{known}`" for known in islice(names, _MOST_LISTED))
            listed += ", …" if len(names) > _MOST_LISTED else ""
            hint = f"Its lifts are {listed}." if names else "This circuit lifts nothing, so it has only one branch."
            raise PQError("scope", f"there is no lift named `{name}` on this branch", hint=hint)
