"""A compiled Cirq circuit as a tree again, so that it can be drawn and counted."""

from __future__ import annotations

import math
from typing import Any

from pq_kernel.backends.formats.export import Experiment
from pq_kernel.backends.formats.listing import RESET
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates.gate_spec import angle_text
from pq_kernel.circuit.gates.gate_table import CZ, INIT0, MEAS, Gate, matrix_gate
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.trees import Tree, tree_of
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.host.loader import load_cirq


def to_tree(experiment: Experiment, name: str) -> Tree:
    """Its result is the measured bits."""
    cirq = load_cirq()
    wire_of = {qubit: Qubit(number) for number, qubit in enumerate(sorted(experiment.circuit.all_qubits()))}
    ops = [Apply(Gate(INIT0), (wire,)) for wire in wire_of.values()]
    outputs: list[Bit] = []
    for operation in experiment.circuit.all_operations():
        wires = tuple(wire_of[qubit] for qubit in operation.qubits)
        if isinstance(operation.gate, cirq.MeasurementGate):
            ops += [Apply(Gate(MEAS), (wire,)) for wire in wires]
            outputs += map(Bit, wires)
        else:
            ops.append(Apply(_gate(cirq, operation.gate), wires))
    names = {int(wire): str(qubit).replace(" ", "") for qubit, wire in wire_of.items()}
    return tree_of(Box((), tuple(outputs), ops, name, names))


def _gate(cirq: Any, gate: Any) -> Gate:
    if gate == cirq.CZ:
        return Gate(CZ)
    if isinstance(gate, cirq.ResetChannel):
        return Gate(RESET)
    if not isinstance(gate, cirq.PhasedXZGate):
        return Gate(matrix_gate("√iSWAP" if gate == cirq.SQRT_ISWAP else str(gate), cirq.unitary(gate).tolist()))
    spec = matrix_gate("PhXZ", cirq.unitary(gate).tolist())
    turns = (gate.x_exponent, gate.z_exponent, gate.axis_phase_exponent)
    spec.label = lambda: f"PhXZ({', '.join(angle_text(round(turn, 12) * math.pi) for turn in turns)})"
    return Gate(spec)
