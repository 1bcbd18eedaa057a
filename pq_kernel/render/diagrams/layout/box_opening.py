"""Which boxes a picture opens, and how many glyphs an operation is then drawn as.

Forty boxes that each call the one before twice hold a trillion gates. The count is kept for each box, so it is found
without expanding a call, and a walk can pass over any box that lies outside the part that is drawn.
"""

from __future__ import annotations

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.conditions import FALSE
from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.render.diagrams.layout.drawn_tree import DrawnBranch

SMALL_BOX = 24


class Opening:
    """Which boxes are opened: `depth` levels of them, and any with no name that a block would only obscure."""

    def __init__(self, depth: int, unnamed: bool = True) -> None:
        self.depth = depth
        self.unnamed = unnamed
        self.chosen: dict[Box, bool] = {}  # opened or closed by the reader, whatever the depth
        self._lengths: dict[tuple[Box, int], int] = {}

    def inside(self, box: Box, depth: int) -> int | None:
        """The depth left inside the box, or None if it stays closed."""
        if box in self.chosen:
            return max(depth - 1, 0) if self.chosen[box] and box.ops else None
        if self.unnamed and not box.name and (len(box.ops) == 1 or box.size <= SMALL_BOX):
            return depth
        return depth - 1 if depth and box.ops else None

    def box_length(self, box: Box, depth: int) -> int:
        """How many glyphs an opened box is drawn as. Inner boxes are counted first, so that this does not recurse."""
        pending = [(box, depth)]
        while (box, depth) not in self._lengths:
            current, left = key = pending[-1]
            opened = ((child, inner) for child in current.children if (inner := self.inside(child, left)) is not None)
            if missing := [child for child in opened if child not in self._lengths]:
                pending += missing
            elif pending.pop() not in self._lengths:
                length = GlyphCounter(self, left).visit
                self._lengths[key] = sum(1 if type(op) is Apply else length(op) for op in current.ops)
        return self._lengths[box, depth]


class GlyphCounter(OpVisitor[int]):
    """How many glyphs an operation is drawn as, where `depth` levels of boxes may still be opened."""

    def __init__(self, opening: Opening, depth: int) -> None:
        self.opening = opening
        self.depth = depth

    def on_gate(self, op: Apply) -> int:
        return 1

    def on_call(self, op: Call) -> int:
        inner = self.opening.inside(op.box, self.depth)
        return 1 if inner is None else self.opening.box_length(op.box, inner)

    def on_lift(self, op: DynLift) -> int:
        return 1

    def on_conditional(self, op: Conditional) -> int:
        return 0 if op.condition is FALSE else sum(map(self.visit, op.ops))


def opening_for(root: DrawnBranch, depth: int | None) -> Opening:
    """Unless a depth is given, named boxes stay closed, except one that is the whole circuit."""
    if depth is not None:
        return Opening(depth, unnamed=depth > 0)
    is_one_call = len(root.ops) == 1 and isinstance(root.ops[0], Call)
    return Opening(1 if is_one_call and root.new_from is None else 0)
