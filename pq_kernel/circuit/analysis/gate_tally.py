"""The gates, T-count and width of operations in a row. Each box is counted once, however often it is called."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from pq_kernel.circuit.boxes import Box, bottom_up
from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.circuit.wires import Qubit


class GateTally(OpVisitor[None]):
    """`alive` and `width` count qubits, from those that it starts with."""

    def __init__(self, qubits: int = 0) -> None:
        self.gates: Counter[str] = Counter()
        self.t_count = 0
        self.alive = self.width = qubits

    def on_gate(self, op: Apply) -> None:
        spec, gates = op.gate.spec, self.gates
        gates[spec.name] = gates.get(spec.name, 0) + 1
        if spec.outputs is not spec.inputs:
            self.alive += spec.outputs.count("qubit") - spec.inputs.count("qubit")
            if self.alive > self.width:
                self.width = self.alive
        elif spec.t_count and not (op.controls and _has_quantum_control(op)):
            self.t_count += spec.t_count(*op.gate.parameters)

    def on_lift(self, op: DynLift) -> None:
        """It is no gate, and ends a bit rather than a qubit."""

    def on_conditional(self, op: Conditional) -> None:
        self.visit_all(op.ops)

    def on_call(self, op: Call) -> None:
        inner = bottom_up(op.box, _tally)
        self.gates.update(inner.gates)
        self.t_count += 0 if _has_quantum_control(op) else inner.t_count
        beside = self.alive - qubits_among(op.inputs)
        self.alive, self.width = beside + inner.alive, max(self.width, beside + inner.width)


def _has_quantum_control(op: Apply | Call) -> bool:
    return Qubit in [type(wire) for wire, _ in op.controls]


def qubits_among(wires: Iterable[int]) -> int:
    return list(map(type, wires)).count(Qubit)


def _tally(box: Box) -> GateTally:
    tally = GateTally(qubits_among(box.inputs))
    tally.visit_all(box.ops)
    return tally
