"""Runs a generated program, and judges the circuit that it builds without asking either checker."""

from pq_kernel import PQError, Session
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.trees import Fork

from ..wellformed import Wires, check_tree
from .lifted_rules import GATE_OF_TYPES
from .preambles import DEPENDENT_PREAMBLE

STATIC = ("scope", "type", "linearity", "effect")


def refusal(text, affine):
    """The static error that a program gets, or None if it builds a sound circuit. Anything else raises."""
    session = Session(affine=affine, max_depth=10_000)  # no program recurs deeply, unless its instances go round
    try:
        session.execute(DEPENDENT_PREAMBLE + text)
    except PQError as error:
        static = error.kind in STATIC or "search for an instance" in error.message
        if static and "internal fault" not in str(error):
            return error
        raise
    tree = session.circuit("main").tree
    check_tree(tree)
    _check_branches(tree)
    return None


def _check_branches(tree, segments=200):
    """Every wire that is alive at the end of a branch is in its result, and no gate comes from a type."""
    pending, boxes = [(tree.enumerated(), Wires(tree.inputs))], []
    for segment, wires in pending:
        for op in segment.ops:
            wires.step(op, boxes)
        if not isinstance(segment.end, Fork):
            lost = set(wires.alive) - {piece for piece in segment.end.result if isinstance(piece, int)}
            assert not lost, f"wires {sorted(lost)} are left dangling"
        elif len(pending) < segments:
            pending += [(segment.end.branch(answer), wires.copy()) for answer in (False, True)]
    steps, seen = [op for segment, _ in pending for op in segment.ops], set()
    for op in steps:
        assert not (isinstance(op, Apply) and op.gate.spec.name == GATE_OF_TYPES), "a type added a gate"
        if isinstance(op, Call) and op.box not in seen:
            seen.add(op.box)
            steps += op.box.ops
