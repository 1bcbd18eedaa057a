"""`runCirc`: a circuit of Boolean gates as a function on Booleans."""

from __future__ import annotations

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_table import SWAP, X
from pq_kernel.evaluate.errors.boxing_errors import (
    NotABooleanGate,
    RunCircFalseTermination,
    RunCircMeetsLift,
    RunCircOnShape,
)
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.representation import Value, with_wires


def run_circuit(machine: Machine, circuit: CircuitValue | ChannelValue, argument: Value) -> Value:
    from pq_kernel.circuit.traversal import flattening  # a session starts without it

    if isinstance(circuit, ChannelValue):
        raise RunCircMeetsLift(circuit.lifts_at).error()
    box = circuit.box
    flattening.check_size(box.size, machine.limits)
    given = list(map(machine.concrete, _booleans(argument)))
    if len(given) != len(box.inputs):
        raise RunCircOnShape().error()
    bits: dict[int, bool] = dict(zip(box.inputs, given, strict=True))
    for op in flattening.gates(box.ops):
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
                raise RunCircFalseTermination(op.gate.site, op.gate.name, spec.value).error()
        elif spec.role != "measure":
            raise NotABooleanGate(op.gate.site, op.gate.name).error()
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
