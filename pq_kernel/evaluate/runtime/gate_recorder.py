"""The part of the machine that starts wires and records gates."""

from __future__ import annotations

from pq_kernel.circuit.gates.gate_table import DISCARD, MEAS, Gate
from pq_kernel.circuit.ops import Apply, Op
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.errors.runaway_errors import TooManyGatesRecorded, TooManyWires
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.runtime import naming
from pq_kernel.evaluate.values.held_wires import held
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.limits import Limits

_NAMED_WIRES = 32  # a picture of more has no room for names, and finding one costs as much as ten gates
_allocate = object.__new__


class GateRecorder:
    """Adds operations to whichever circuit is being built, within the limit on its size."""

    builder: Builder
    limits: Limits

    def apply(self, gate: Gate, wires: tuple[Wire, ...]) -> None:
        self.record(Apply(gate, wires))

    def apply_in_place(self, gate: Gate, wires: tuple[Wire, ...]) -> None:
        """`apply` for a gate that takes one or two qubits and gives them back, which is the hottest path there is."""
        op = _allocate(Apply)  # calling the class would take twice as long
        op.gate, op.wires, op.controls = gate, wires, ()
        builder = self.builder
        kinds, first, last = builder.ledger.kinds, wires[0], wires[-1]
        if kinds.get(first) is not Qubit or (len(wires) > 1 and (first == last or kinds.get(last) is not Qubit)):
            builder.account_for(op)
        builder.ops.append(op)
        if len(builder.ops) > builder.room:
            raise TooManyGatesRecorded(self.limits.max_gates).error()

    def record(self, op: Op) -> None:
        builder = self.builder
        builder.account_for(op)
        builder.ops.append(op)
        if len(builder.ops) > builder.room:
            raise TooManyGatesRecorded(self.limits.max_gates).error()

    def check_width(self) -> None:
        if self.builder.next_wire > self.limits.max_gates:
            raise TooManyWires(self.limits.max_gates).error()

    def start_wire(self, kind: type[Wire]) -> Wire:
        builder = self.builder
        number = builder.next_wire
        builder.next_wire = number + 1
        if number < _NAMED_WIRES and number not in builder.names and builder.purpose in ("main", "box"):
            builder.names[number] = naming.variable_for_result()
        return kind(number)

    def discard(self, value: Value) -> Value:
        place = naming.current_place()
        for wire in held(value):
            if type(wire) is Qubit:
                self.apply(Gate(MEAS, (), place), (wire,))
            self.apply(Gate(DISCARD, (), place), (Bit(wire),))
        return ()
