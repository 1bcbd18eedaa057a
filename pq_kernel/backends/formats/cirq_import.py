"""Unitary matrices and Cirq circuits from Python, as boxes."""

from __future__ import annotations

import cmath
import math
from typing import Any

from pq_kernel.backends.formats.cirq_import_errors import (
    CirqAngleNotFinite,
    CirqArithmeticFailed,
    CirqCircuitEmpty,
    CirqGateTooWide,
    CirqOperationAfterMeasurement,
    CirqOperationNotUnitary,
    CirqSymbolsUnresolved,
    CirqWireNotQubit,
    MatrixNotFinite,
    MatrixNotSquare,
    MatrixNotUnitary,
    MatrixSizeNotPowerOfTwo,
    MatrixTooWide,
    NotACirqCircuit,
    NotAMatrix,
)
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates import gate_table
from pq_kernel.circuit.gates.gate_table import Gate, matrix_gate
from pq_kernel.circuit.ops import Apply, Controls
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.host.loader import is_from_cirq, load, load_cirq

_MOST_QUBITS = 10  # in one matrix
_TOLERANCE = 1e-6  # admits matrices in single precision


def to_box(source: object, name: str) -> Box:
    """A box on qubits, most significant first. A circuit's are in Cirq's sorted order, and end as bits if measured."""
    if is_from_cirq(source):
        return _from_cirq(load_cirq(), source, name)
    matrix = _unitary(source, name)
    wires = tuple(map(Qubit, range(len(matrix).bit_length() - 1)))
    return Box(wires, wires, [Apply(Gate(matrix_gate(name, matrix)), wires)], name)


def _unitary(source: object, name: str) -> list[list[complex]]:
    numpy = load("numpy")
    try:
        matrix = numpy.array(source, dtype=complex)
    except (TypeError, ValueError, OverflowError):
        raise NotAMatrix(name).error() from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise MatrixNotSquare(name, matrix.shape).error()
    size = len(matrix)
    if size < 2 or size & (size - 1):
        raise MatrixSizeNotPowerOfTwo(name, size).error()
    if size > 1 << _MOST_QUBITS:
        raise MatrixTooWide(name, _MOST_QUBITS).error()
    if not numpy.isfinite(matrix).all():
        raise MatrixNotFinite(name).error()
    with numpy.errstate(all="ignore"):
        error = numpy.abs(matrix.conj().T @ matrix - numpy.eye(size)).max()
    if not error <= _TOLERANCE:
        raise MatrixNotUnitary(name, error).error()
    if error > 1e-13:  # take the nearest unitary, so that rounding does not add up over many applications
        left, _, right = numpy.linalg.svd(matrix)
        matrix = left @ right
    return list(matrix.tolist())


def _from_cirq(cirq: Any, source: object, name: str) -> Box:
    circuit: Any = source
    if isinstance(circuit, cirq.Gate):
        circuit = circuit.on(*cirq.LineQid.for_gate(circuit))
    if isinstance(circuit, cirq.Operation):
        circuit = cirq.Circuit(circuit)
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise NotACirqCircuit(name, type(source).__name__).error()
    qubits = sorted(circuit.all_qubits())
    if not qubits:
        raise CirqCircuitEmpty(name).error()
    if any(qubit.dimension != 2 for qubit in qubits):
        raise CirqWireNotQubit(name).error()
    if cirq.is_parameterized(circuit):
        raise CirqSymbolsUnresolved(name, sorted(cirq.parameter_names(circuit))).error()
    reader = _CirqReader(cirq, name, qubits)
    for operation in circuit.all_operations():
        try:
            with load("numpy").errstate(all="ignore"):
                reader.add(operation, ())
        except (ArithmeticError, ValueError) as failure:  # Cirq's own arithmetic, on an angle such as infinity
            raise CirqArithmeticFailed(name, operation.qubits, failure).error() from None
    inputs = tuple(reader.wire_of.values())
    return Box(inputs, tuple(Bit(wire) if wire in reader.measured else wire for wire in inputs), reader.ops, name)


class _CirqReader:
    def __init__(self, cirq: Any, name: str, qubits: list[Any]) -> None:
        self.cirq = cirq
        self.name = name
        self.wire_of = {qubit: Qubit(number) for number, qubit in enumerate(qubits)}
        self.ops: list[Apply] = []
        self.measured: set[Wire] = set()
        named = (gate_table.CNOT, gate_table.CZ, gate_table.CCX, gate_table.CCZ)
        self.fixed = [(getattr(cirq, spec.name), Gate(spec)) for spec in named] + [
            (spec.cirq(cirq), Gate(spec)) for spec in gate_table.PRELUDE_GATES if spec.cirq and not spec.parameters
        ]

    def add(self, operation: Any, controls: Controls) -> None:
        cirq = self.cirq
        operation = operation.untagged
        gate = operation.gate
        wires: tuple[Wire, ...] = tuple(self.wire_of[qubit] for qubit in operation.qubits)
        if isinstance(gate, cirq.IdentityGate):
            return
        if isinstance(gate, cirq.EigenGate) and not cmath.isfinite(complex(gate.exponent) * math.pi):
            raise CirqAngleNotFinite(self.name, type(gate).__name__, operation.qubits).error()
        is_measurement = isinstance(gate, cirq.MeasurementGate) and not gate.confusion_map
        if not self.measured.isdisjoint(wires):
            raise CirqOperationAfterMeasurement(self.name, str(operation).splitlines()[0]).error()
        if not (is_measurement or cirq.has_unitary(operation)):
            raise CirqOperationNotUnitary(self.name, str(operation).splitlines()[0]).error()
        if is_measurement:
            for wire, is_inverted in zip(wires, gate.full_invert_mask(), strict=True):
                if is_inverted:
                    self.ops.append(Apply(Gate(gate_table.X), (wire,)))
                self.ops.append(Apply(Gate(gate_table.MEAS), (wire,)))
            self.measured.update(wires)
        elif known := self.recognise(gate):
            self.ops.append(Apply(known, wires, controls))
        elif isinstance(gate, cirq.ControlledGate) and gate.sub_gate.num_qubits():
            count = gate.num_controls()
            for values in gate.control_values.expand():
                own = tuple(zip(wires[:count], map(bool, values), strict=True))
                self.add(gate.sub_gate.on(*operation.qubits[count:]), controls + own)
        elif parts := self.parts(operation):
            for part in parts:
                self.add(part, controls)
        else:
            self.add_matrix(operation, wires, controls)

    def recognise(self, gate: Any) -> Gate | None:
        cirq = self.cirq
        for spec in (gate_table.RX, gate_table.RY, gate_table.RZ):
            if isinstance(gate, getattr(cirq, spec.name)):
                return Gate(spec, (float(gate.exponent) * math.pi,))
        for theirs, ours in self.fixed:
            if isinstance(gate, cirq.EigenGate) and gate == theirs:
                return ours
        for kind, spec in ((cirq.ZPowGate, gate_table.PHASE), (cirq.CZPowGate, gate_table.CPHASE)):
            if isinstance(gate, kind) and gate.global_shift == 0:
                return Gate(spec, (float(gate.exponent) * math.pi,))
        return None

    def parts(self, operation: Any) -> list[Any]:
        """The operations of a subcircuit, or of a gate too wide for a matrix.

        Smaller gates are left whole, because Cirq's decompositions may change the global phase.
        """
        if len(operation.qubits) <= _MOST_QUBITS and not isinstance(operation, self.cirq.CircuitOperation):
            return []
        parts = self.cirq.decompose_once(operation, default=[])
        return list(parts) if all(qubit in self.wire_of for part in parts for qubit in part.qubits) else []

    def add_matrix(self, operation: Any, wires: tuple[Wire, ...], controls: Controls) -> None:
        if len(wires) > _MOST_QUBITS:
            raise CirqGateTooWide(self.name, _MOST_QUBITS).error()
        matrix = self.cirq.unitary(operation)
        if not wires:  # a global phase, which a control would reveal
            matrix, wires = [[matrix[0, 0], 0], [0, matrix[0, 0]]], (Qubit(0),)
        label = str(operation.gate)
        label = label if len(label) <= 16 and label.isprintable() else "U"
        self.ops.append(Apply(Gate(matrix_gate(label, _unitary(matrix, self.name))), wires, controls))
