"""Liveness analysis: where each bit of a segment is read for the last time.

Records that differ only in a bit which is never read again can be added together, so the planner forgets it there.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pq_kernel.backends.engine.derived_bits import Derive, PlannedOp
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, Call, DynLift
from pq_kernel.circuit.traversal.flattening import FlatVisitor
from pq_kernel.circuit.trees import Fork, Leaf
from pq_kernel.circuit.wires import Bit


def wires_read_at(end: Leaf | Fork) -> list[int]:
    """The wires and lifted bits that a result or a fork looks at."""
    wires: list[int] = []
    for piece in end.result if isinstance(end, Leaf) else (end.condition,):
        if isinstance(piece, Condition):
            wires += piece.variables
        elif not isinstance(piece, str):
            wires.append(piece)
    return list(dict.fromkeys(wires))


def _read_later(end: Leaf | Fork) -> list[int] | None:
    """The wires and lifted bits that later segments may read, if that is known."""
    if isinstance(end, Leaf):
        return []
    low, high = end.continuation_key(False), end.continuation_key(True)
    return [*low.wires, *high.wires] if low and high else None


class Liveness(FlatVisitor):
    def __init__(self, ops: Sequence[PlannedOp], end: Leaf | Fork, discarded: Iterable[int]) -> None:
        self.last_read: dict[int, int] = {}
        self._discarded = set(discarded)
        later = _read_later(end)
        self._is_all_known = later is not None
        for index, op in enumerate(ops):
            self._index = index
            if type(op) is Apply:
                self.on_gate(op)
            elif isinstance(op, Derive):
                self._discarded.add(op.bit)
                self._read(op.condition.variables)
            else:
                self.visit(op)
        self.last_read.update(dict.fromkeys(wires_read_at(end), len(ops)))
        self.last_read.update(dict.fromkeys(later or (), len(ops)))
        self.expiring: dict[int, list[int]] = {}
        for wire, index in self.last_read.items():
            self.expiring.setdefault(index, []).append(wire)

    def _read(self, bits: Iterable[int]) -> None:
        for bit in bits:
            self.last_read[bit] = self._index

    def on_gate(self, op: Apply) -> None:
        if op.gate.spec.role == "discard":
            self._discarded.add(op.wires[0])
            return
        for wire in op.wires:
            if type(wire) is Bit:
                self.last_read[wire] = self._index
        if op.controls:
            self._read([wire for wire, _ in op.controls if type(wire) is Bit])

    def on_call(self, op: Call) -> None:
        if op.box.only_qubits:
            self._read([wire for wire, _ in op.controls if type(wire) is Bit])
        else:
            super().on_call(op)

    def on_lift(self, op: DynLift) -> None:
        if op.outcome is not None:
            self._read([op.bit])

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        self._read(condition.variables)
        self.visit_all(gates)

    def is_idle(self, wire: int, index: int) -> bool:
        """Whether this segment is done with the bit after operation `index`."""
        return self.last_read.get(wire, -1) <= index

    def is_dead(self, wire: int, index: int) -> bool:
        """Whether later segments are surely done with it too. A fork may not say what is read beyond it."""
        return self.is_idle(wire, index) and (self._is_all_known or wire in self._discarded)
