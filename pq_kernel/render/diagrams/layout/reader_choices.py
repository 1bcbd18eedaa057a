"""The boxes that a reader has opened or closed by hand, and the branches that they have folded or unfolded."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple, cast

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.ops import Apply, Call, Conditional, Op
from pq_kernel.circuit.traversal.op_addresses import Address, contents, op_at
from pq_kernel.diagnostics.wording import counted
from pq_kernel.render.diagrams.layout.box_opening import Opening
from pq_kernel.render.diagrams.layout.drawn_tree import DrawnBranch, Path


class Choices(NamedTuple):
    boxes: tuple[tuple[Path, Address, bool], ...] = ()  # each call, and whether it is open
    folded: frozenset[Path] = frozenset()
    grown: frozenset[Path] = frozenset()  # branches that were cut short
    start: int | None = None  # the first step to draw, counting from 1


def apply_choices(root: DrawnBranch, opening: Opening, choices: Choices) -> None:
    """Changes the drawn branches and the opening, but not the circuit.

    Glyphs are counted once for each box, not for each call. So a call that is singled out gets a copy of its box.
    """
    for branch in root.everything():
        if branch.cut and branch.path in choices.grown:
            branch.grow()
    for branch in list(root.everything()):
        if branch.path and branch.path in choices.folded:
            tips = sum([not each.children for each in branch.everything()])
            branch.folded = "⋯ folded" + (f": {counted(tips, 'branch', 'branches')}" if tips > 1 else "")
            branch.beyond = next(branch.leaves(), branch.beyond)
            branch.segment, branch.failure, branch.children = None, None, []
        elif branch.segment:
            mine = {at: is_open for path, at, is_open in choices.boxes if path == branch.path}
            calls = {at: is_open for at, is_open in mine.items() if isinstance(op_at(branch.ops, at), Call)}
            if calls:
                branch.segment = replace(branch.segment, ops=_singled_out(branch.ops, calls, opening))


def _singled_out(ops: Sequence[Op], calls: Mapping[Address, bool], opening: Opening) -> list[Op]:
    changed = list(ops)
    for index in {address[0] for address in calls if address}:
        within = {address[1:]: is_open for address, is_open in calls.items() if address[:1] == (index,)}
        op = changed[index] = copy(ops[index])
        inner = cast("list[Apply | Call]", _singled_out(contents(op), within, opening))
        if isinstance(op, Call):
            op.box = Box(op.box.inputs, op.box.outputs, inner, op.box.name, op.box.names)
            if () in within:
                opening.chosen[op.box] = within[()]
        else:
            cast("Conditional", op).ops = inner
    return changed
