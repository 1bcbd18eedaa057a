"""Runs a generated program, and judges the circuit that it builds without asking either checker."""

import re

from pq_kernel import PQError, Session
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.trees import Fork

from ..wellformed import Wires, check_tree
from .lifted_rules import GATE_OF_TYPES
from .preambles import DEPENDENT_PREAMBLE

STATIC = ("scope", "type", "linearity", "effect")


def refusal(text, affine):
    """The static error that a program gets, or None if it builds a sound circuit. Anything else raises."""
    try:
        return _refusal(text, affine)
    except PQError as error:
        if error.kind != "limit" or (direct := _without_classes(text)) == text:
            raise
    # Instances that go round make a dictionary for ever. That copies nothing, but they must not have proved too much.
    error = _refusal(direct, affine)
    assert error is None, f"a cycle of instances proves what is false: {error}"
    return None


def _without_classes(text):
    """The program with each class of no methods replaced, in signatures, by the built-in constraint that it implies."""
    superclasses = {name: above for above, name in re.findall(r"^class (?:\((\w+) a\) => )?(C\d+) a$", text, re.M)}

    def root(name):
        return root(superclasses[name]) if name in superclasses else name or "Anything"

    if not superclasses:
        return text
    text = re.sub(r"^instance (\(\w+ a\) => )?C\d+ .*\n", "", text, flags=re.M)
    return "class Anything a\ninstance Anything a\n" + re.sub(r"(?<=-> \()C\d+", lambda found: root(found[0]), text)


def _refusal(text, affine):
    session = Session(affine=affine, max_depth=10_000)
    try:
        session.execute(DEPENDENT_PREAMBLE + text)
    except PQError as error:
        static = error.kind in STATIC or "search for an instance" in error.message
        if static and "internal fault" not in str(error):
            return error
        raise
    tree = session.circuit("main").tree
    check_tree(tree)
    unspent = [type for name, type in session.context().items() if name != "main" and type not in ("Bool", "Unit")]
    _check_branches(tree, whole=not unspent)
    return None


def _check_branches(tree, whole, segments=200):
    """No gate comes from a type. If the result is the `whole` of what is held, it has every wire that is alive."""
    pending, boxes = [(tree.enumerated(), Wires(tree.inputs))], []
    for segment, wires in pending:
        for op in segment.ops:
            wires.step(op, boxes)
        if not isinstance(segment.end, Fork):
            lost = set(wires.alive) - {piece for piece in segment.end.result if isinstance(piece, int)}
            assert not (whole and lost), f"wires {sorted(lost)} are left dangling"
        elif len(pending) < segments:
            pending += [(segment.end.branch(answer), wires.copy()) for answer in (False, True)]
    steps, seen = [op for segment, _ in pending for op in segment.ops], set()
    for op in steps:
        assert not (isinstance(op, Apply) and op.gate.spec.name == GATE_OF_TYPES), "a type added a gate"
        if isinstance(op, Call) and op.box not in seen:
            seen.add(op.box)
            steps += op.box.ops
