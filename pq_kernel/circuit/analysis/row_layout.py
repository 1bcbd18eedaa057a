"""A circuit on qubits that lie in a row: its inputs in order, and then the others as they are started."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.traversal.branch_listing import segments
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.traversal.fork_walk import DepthFirst, walk
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Qubit
from pq_kernel.limits import Limits


class RowUse(NamedTuple):
    """What one branch does with the row."""

    reach: int  # the greatest distance between the qubits of one gate
    moves: int  # how many qubits of the result are not in the order of the row


class _Branch(NamedTuple):
    segment: Segment
    places: dict[int, int]
    reach: list[int]  # one number, which grows along the segment


def row_uses(tree: Tree, limits: Limits) -> list[RowUse]:
    """One for each branch. An endless tree is a limit error."""
    root = tree.enumerated()  # the rejoined form has swaps that nobody wrote
    for _ in segments(root, limits):
        pass

    def along(branch: _Branch) -> Segment:
        places = branch.places
        for op in flatten(branch.segment.ops, limits):
            if isinstance(op, Apply):
                wires = [*op.wires, *[wire for wire, _ in op.controls]]
                used = [places.setdefault(wire, len(places)) for wire in wires if type(wire) is Qubit] or [0]
                branch.reach[0] = max(branch.reach[0], max(used) - min(used))
        return branch.segment

    def sides(branch: _Branch, segment: Segment, fork: Fork) -> list[_Branch]:
        answers = filter(fork.leads_on, (False, True))
        return [_Branch(fork.branch(answer), dict(branch.places), list(branch.reach)) for answer in answers]

    row = {int(wire): place for place, wire in enumerate([wire for wire in tree.inputs if type(wire) is Qubit])}
    uses = []
    for branch, segment in walk(DepthFirst(_Branch(root, row, [0])), along, sides):
        if isinstance(segment.end, Leaf):
            order = [branch.places.setdefault(w, len(branch.places)) for w in segment.end.result if type(w) is Qubit]
            uses.append(RowUse(branch.reach[0], sum(a != b for a, b in zip(order, sorted(order), strict=True))))
    return uses
