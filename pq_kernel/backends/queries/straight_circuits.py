"""Recognising a narrow circuit that only applies gates, and at most measures after them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pq_kernel.backends.engine.walker import OUTCOMES_PER_BRANCH
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_table import Gate, X
from pq_kernel.circuit.ops import Apply, DynLift
from pq_kernel.circuit.real_tape import TracedReal
from pq_kernel.circuit.traversal.flattening import FlatVisitor, size
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.circuit.wires import Qubit
from pq_kernel.limits import Limits

_WIDEST = 16
_NARROW = 12  # up to here it matters little that a qubit in a basis state could be kept out of the simulator
_MOST_GATES = 20_000


class StraightCircuit(NamedTuple):
    places: dict[int, int]  # of every wire
    ones: list[int]  # the places that start as |1⟩
    gates: list[tuple[Gate, tuple[bool, ...], tuple[int, ...]]]  # each base gate, its controls' values, and all places
    leaf: Leaf

    @property
    def varies(self) -> bool:
        return any(TracedReal in map(type, base.parameters) for base, _, _ in self.gates)

    def is_at(self, entries: Sequence[Any], other: StraightCircuit) -> bool:
        """Whether it is the other circuit, once its traced Reals are those entries of their tape."""
        mine, its = self._described(entries), other._described(entries)
        return mine == its and self.leaf.template == other.leaf.template

    def _described(self, entries: Sequence[Any]) -> object:
        gates = [
            (base.spec, [entries[each.index] if type(each) is TracedReal else each for each in base.parameters], *where)
            for base, *where in self.gates
        ]
        return self.places, self.ones, gates, self.leaf.result


class _NotStraight(Exception):
    pass


class _Reader(FlatVisitor):
    def __init__(self, inputs: Iterable[int]) -> None:
        self.places: dict[int, int] = {}
        self.ones: list[int] = []
        self.gates: list[tuple[Gate, tuple[bool, ...], tuple[int, ...]]] = []
        for wire in inputs:
            self._start(wire, False)

    def _start(self, wire: int, value: bool) -> None:
        if type(wire) is not Qubit or len(self.places) == _WIDEST:
            raise _NotStraight
        self.ones += [len(self.places)] * value
        self.places[wire] = len(self.places)

    def on_gate(self, op: Apply) -> None:
        base, targets, controls = op.gate.resolve(op.wires, op.controls)
        wires = [*[wire for wire, _ in controls], *targets]
        if base.spec.role == "init":
            self._start(targets[0], base.spec.value)
        elif base.spec.role == "unitary" and base.spec.matrix and all(type(wire) is Qubit for wire in wires):
            values = tuple([value for _, value in controls])
            self.gates.append((base, values, tuple([self.places[wire] for wire in wires])))
        elif not base.spec.measures:  # no gate touches a measured wire, so it may as well be measured at the end
            raise _NotStraight

    def on_lift(self, op: DynLift) -> None:
        if op.outcome is not None:
            raise _NotStraight

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        raise _NotStraight


def straight_circuit(tree: Tree, limits: Limits) -> StraightCircuit | None:
    """From inputs of all zeros."""
    root = tree.rejoined()
    if not isinstance(root.end, Leaf) or size(root.ops) > min(_MOST_GATES, limits.max_gates):
        return None
    try:
        reader = _Reader(tree.inputs)
        reader.visit_all(root.ops)
    except _NotStraight:
        return None
    width, turned = len(reader.places), {places[-1] for base, _, places in reader.gates if base.spec is not X}
    if (width > _NARROW and len(turned) < width) or 1 << width > limits.max_branches * OUTCOMES_PER_BRANCH:
        return None
    return StraightCircuit(reader.places, reader.ones, reader.gates, root.end)
