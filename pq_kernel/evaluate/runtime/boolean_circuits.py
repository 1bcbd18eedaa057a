"""`runCirc`: a circuit of Boolean gates as a function on Booleans."""

from __future__ import annotations

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_table import SWAP, X
from pq_kernel.errors import PQError, at
from pq_kernel.evaluate.runtime.boxing import ChannelValue, CircuitValue
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import Value, with_wires


def run_circuit(machine: Machine, circuit: CircuitValue | ChannelValue, argument: Value) -> Value:
    from pq_kernel.circuit.traversal import op_traversal

    if isinstance(circuit, ChannelValue):
        raise PQError("runtime", "`runCirc` cannot run a circuit that lifts", at(circuit.lifts_at, "lifts here"))
    box = circuit.box
    op_traversal.check_size(box.size, machine.limits)
    bits: dict[int, bool] = dict(zip(box.inputs, map(machine.settle, _booleans(argument)), strict=True))
    for op in op_traversal.gates(box.ops):
        gate, targets, controls = op.gate.resolve(op.wires, op.controls)
        spec, first = gate.spec, targets[0]
        if spec is X or spec is SWAP:
            if all(bits[wire] == value for wire, value in controls):
                if spec is X:
                    bits[first] = not bits[first]
                else:
                    bits[first], bits[targets[1]] = bits[targets[1]], bits[first]
        elif spec.role == "init":
            bits[first] = spec.value
        elif spec.role in ("term", "discard"):
            if bits.pop(first) != spec.value and spec.role == "term":
                message = f"`{op.gate.name}` asserts that its qubit is {spec.value:d}, but it is {not spec.value:d}"
                raise PQError("runtime", message, at(op.gate.site))
        elif spec.role != "measure":
            message = f"`runCirc` runs only Boolean gates, and `{op.gate.name}` is not one"
            raise PQError("runtime", message, at(op.gate.site, "applied here"), "`:run` simulates any circuit.")
    return with_wires(circuit.output, [bits[wire] for wire in box.outputs])


def _booleans(value: Value) -> list[bool | Condition]:
    """Unlike wires, Booleans may lie in parts that are shared, and each occurrence counts."""
    found, pending = [], [value]
    while pending:
        part = pending.pop()
        if type(part) is tuple:
            pending += part[::-1]
        elif isinstance(part, bool | Condition):
            found.append(part)
    return found
