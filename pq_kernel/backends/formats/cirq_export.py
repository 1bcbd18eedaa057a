"""Writing a listing as a Cirq circuit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.formats.listing import FlatOp, Listing
from pq_kernel.circuit.conditions import Literals
from pq_kernel.host.loader import load_cirq

if TYPE_CHECKING:
    from cirq import Circuit


def measurement_keys(listing: Listing) -> dict[int, str]:
    """A different key for each bit: its lift's name where it has one."""
    keys: dict[int, str] = {}
    taken: set[str] = set()
    for bit, name in listing.bit_names.items():
        key = name or f"m{bit}"
        while key in taken:
            key += f"_{bit}"
        taken.add(key)
        keys[bit] = key
    return keys


def write(listing: Listing) -> Circuit:
    cirq = load_cirq()
    operations = list(_CirqWriter(cirq, listing).operations())
    touched = {qubit for operation in operations for qubit in operation.qubits}
    idle = [cirq.I(qubit) for qubit in cirq.LineQubit.range(listing.qubits) if qubit not in touched]
    circuit: Circuit = cirq.Circuit(idle, operations)
    return circuit


class _CirqWriter:
    def __init__(self, cirq: Any, listing: Listing) -> None:
        self.cirq = cirq
        self.ops = listing.ops
        self.keys = measurement_keys(listing)
        *self.qubits, self.spare = cirq.LineQubit.range(listing.qubits + 1)
        self.gates: dict[object, Any] = {}

    def operations(self) -> Iterator[Any]:
        cirq = self.cirq
        for op in self.ops:
            qubit = self.qubits[op.qubits[0]]
            if op.kind == "gate":
                yield self.guarded(self.operation(op), op.guard)
            elif op.kind == "reset":
                yield self.guarded(cirq.reset(qubit), op.guard)
            elif not op.guard:
                yield cirq.measure(qubit, key=self.keys[op.bit])
            else:
                # Cirq cannot put a measurement under a condition, but it can the copying of a qubit's value.
                yield self.guarded(cirq.CNOT(qubit, self.spare), op.guard)
                yield cirq.measure(self.spare, key=self.keys[op.bit])
                yield cirq.reset(self.spare)

    def operation(self, op: FlatOp) -> Any:
        values = tuple([int(on) for _, on in op.controls])
        key = (op.gate.spec, op.gate.parameters, values)
        if key not in self.gates:
            gate = op.gate.to_cirq(self.cirq)
            self.gates[key] = gate.controlled(len(values), control_values=values) if values else gate
        return self.gates[key].on(*[self.qubits[qubit] for qubit in op.operands])

    def guarded(self, operation: Any, guard: Literals) -> Any:
        if not guard:
            return operation
        return operation.with_classical_controls(*[self.test(self.keys[bit], on) for bit, on in guard])

    def test(self, key: str, value: bool) -> Any:
        return key if value else self.cirq.BitMaskKeyCondition(key, target_value=0, equal_target=True)
