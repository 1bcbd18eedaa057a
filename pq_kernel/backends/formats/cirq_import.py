"""Unitary matrices and Cirq circuits from Python, as boxes."""

from __future__ import annotations

import cmath
import math
from typing import Any

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates import gate_table
from pq_kernel.circuit.gates.gate_table import Gate, matrix_gate
from pq_kernel.circuit.ops import Apply, Controls
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.errors import PQError
from pq_kernel.host.loader import is_from_cirq, load, load_cirq

_MOST_QUBITS = 10  # in one matrix
_TOLERANCE = 1e-6  # admits matrices in single precision
_FINITE_ANGLES = "Look for a NaN or an infinity where the angles are computed."


def to_box(source: object, name: str) -> Box:
    """A box on qubits, most significant first. A circuit's are in Cirq's sorted order, and end as bits if measured."""
    if is_from_cirq(source):
        return _from_cirq(load_cirq(), source, name)
    matrix = _unitary(source, name)
    wires = tuple(map(Qubit, range(len(matrix).bit_length() - 1)))
    return Box(wires, wires, [Apply(Gate(matrix_gate(name, matrix)), wires)], name)


def _refusal(name: str, reason: str, hint: str = "") -> PQError:
    return PQError("type", f"`{name}` cannot become a circuit: {reason}", hint=hint)


def _unitary(source: object, name: str) -> list[list[complex]]:
    numpy = load("numpy")
    try:
        matrix = numpy.array(source, dtype=complex)
    except (TypeError, ValueError, OverflowError):
        raise _refusal(name, "it is not a matrix of numbers", "Give a unitary matrix or a `cirq.Circuit`.") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise _refusal(name, f"its shape is {matrix.shape}, and a gate's matrix is square")
    size = len(matrix)
    if size < 2 or size & (size - 1):
        raise _refusal(name, f"its matrix has {size} rows", "A gate on n qubits has 2^n rows: 2, 4, 8 and so on.")
    if size > 1 << _MOST_QUBITS:
        raise _refusal(name, f"a matrix may act on at most {_MOST_QUBITS} qubits", "Give a circuit of smaller gates.")
    if not numpy.isfinite(matrix).all():
        raise _refusal(name, "its matrix has an entry that is not a finite number")
    with numpy.errstate(all="ignore"):
        error = numpy.abs(matrix.conj().T @ matrix - numpy.eye(size)).max()
    if not error <= _TOLERANCE:
        hint = "Its columns must have length 1 and be at right angles. Write 1/sqrt(2) in full, not as 0.707."
        raise _refusal(name, f"its matrix is not unitary (U†U differs from the identity by {error:.2g})", hint)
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
        raise _refusal(name, f"it is a {type(source).__name__}", "Give a `cirq.Circuit`, a gate, or a unitary matrix.")
    qubits = sorted(circuit.all_qubits())
    if not qubits:
        raise _refusal(name, "it acts on no qubits", "Mention each qubit, with `cirq.I` if nothing happens to it.")
    if any(qubit.dimension != 2 for qubit in qubits):
        raise _refusal(name, "it has a wire that is not a qubit")
    if cirq.is_parameterized(circuit):
        symbols = ", ".join(sorted(cirq.parameter_names(circuit)))
        raise _refusal(name, f"it has symbols without values ({symbols})", "Use `cirq.resolve_parameters` first.")
    reader = _Reader(cirq, name, qubits)
    for operation in circuit.all_operations():
        try:
            with load("numpy").errstate(all="ignore"):
                reader.add(operation, ())
        except (ArithmeticError, ValueError) as failure:  # Cirq's own arithmetic, on an angle such as infinity
            step = f"a step on {', '.join(map(str, operation.qubits))}"
            raise _refusal(name, f"Cirq cannot work out {step} ({failure})", _FINITE_ANGLES) from None
    inputs = tuple(reader.wire_of.values())
    return Box(inputs, tuple(Bit(wire) if wire in reader.measured else wire for wire in inputs), reader.ops, name)


class _Reader:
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
            raise self.not_finite(operation)
        is_measurement = isinstance(gate, cirq.MeasurementGate) and not gate.confusion_map
        if not self.measured.isdisjoint(wires) or not (is_measurement or cirq.has_unitary(operation)):
            what = "is not unitary" if self.measured.isdisjoint(wires) else "acts on a qubit that has been measured"
            hint = "Import gates and final measurements. Write what depends on an outcome in Proto-Quipper."
            raise _refusal(self.name, f"its step `{str(operation).splitlines()[0]}` {what}", hint)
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

    def not_finite(self, operation: Any) -> PQError:
        qubits = ", ".join(map(str, operation.qubits))
        step = f"its `{type(operation.gate).__name__}` on {qubits}"
        return _refusal(self.name, f"{step} has an angle that is not a finite number", _FINITE_ANGLES)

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
        """The steps of a subcircuit, or of a gate too wide for a matrix.

        Smaller gates are left whole, because Cirq's decompositions may change the global phase.
        """
        if len(operation.qubits) <= _MOST_QUBITS and not isinstance(operation, self.cirq.CircuitOperation):
            return []
        parts = self.cirq.decompose_once(operation, default=[])
        return list(parts) if all(qubit in self.wire_of for part in parts for qubit in part.qubits) else []

    def add_matrix(self, operation: Any, wires: tuple[Wire, ...], controls: Controls) -> None:
        if len(wires) > _MOST_QUBITS:
            raise _refusal(self.name, f"it has a gate on more than {_MOST_QUBITS} qubits that cannot be taken apart")
        matrix = self.cirq.unitary(operation)
        if not wires:  # a global phase, which a control would reveal
            matrix, wires = [[matrix[0, 0], 0], [0, matrix[0, 0]]], (Qubit(0),)
        label = str(operation.gate)
        label = label if len(label) <= 16 and label.isprintable() else "U"
        self.ops.append(Apply(Gate(matrix_gate(label, _unitary(matrix, self.name))), wires, controls))
