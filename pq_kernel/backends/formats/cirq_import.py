"""Unitary matrices and Cirq circuits from Python, as boxes."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import count
from operator import and_
from typing import Any, NamedTuple

from pq_kernel.backends.formats.cirq_conditions import condition_of
from pq_kernel.backends.formats.cirq_import_errors import (
    CirqAngleNotFinite,
    CirqArithmeticFailed,
    CirqCircuitEmpty,
    CirqGateTooWide,
    CirqLoopUnbounded,
    CirqOperationNotUnitary,
    CirqSymbolsUnresolved,
    CirqWireNotQubit,
    NotACirqCircuit,
)
from pq_kernel.backends.formats.matrix_import import MOST_QUBITS, checked_unitary
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates import gate_table
from pq_kernel.circuit.gates.gate_table import Gate, GateSpec, matrix_gate
from pq_kernel.circuit.ops import Apply, Controls
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.host.loader import is_from_cirq, load, load_cirq


def to_box(source: object, name: str) -> Box:
    """A box on qubits, most significant first. A circuit's are in Cirq's sorted order.

    A qubit ends as a bit if a measurement is the last thing done to it. The bits of other measurements follow.
    """
    if is_from_cirq(source):
        cirq = load_cirq()
        return _read(cirq, _as_circuit(cirq, source, name), name, {})
    matrix = checked_unitary(source, name)
    wires = tuple(map(Qubit, range(len(matrix).bit_length() - 1)))
    return Box(wires, wires, [Apply(Gate(matrix_gate(name, matrix)), wires)], name)


class CircuitFamily(NamedTuple):
    """A Cirq circuit as a function of its symbols, in the order of their names. `shape` has the wires of each."""

    symbols: list[str]
    shape: Box
    at: Callable[[Sequence[float]], Box]


def to_family(source: object, name: str) -> CircuitFamily | None:
    """None unless it is Cirq's, and has symbols."""
    if not is_from_cirq(source):
        return None
    cirq = load_cirq()
    circuit = _as_circuit(cirq, source, name).freeze()
    if not (symbols := sorted(cirq.parameter_names(circuit))):
        return None
    shape = _read(cirq, circuit, name, None)
    return CircuitFamily(
        symbols, shape, lambda values: _read(cirq, circuit, name, dict(zip(symbols, values, strict=True)))
    )


def _as_circuit(cirq: Any, source: object, name: str) -> Any:
    circuit: Any = source
    if isinstance(circuit, cirq.Gate):
        circuit = circuit.on(*cirq.LineQid.for_gate(circuit))
    if isinstance(circuit, cirq.Operation):
        circuit = cirq.Circuit(circuit)
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise NotACirqCircuit(name, type(source).__name__).error()
    if not circuit.all_qubits():
        raise CirqCircuitEmpty(name).error()
    if any(qubit.dimension != 2 for qubit in circuit.all_qubits()):
        raise CirqWireNotQubit(name).error()
    return circuit


def _read(cirq: Any, circuit: Any, name: str, values: dict[str, float] | None) -> Box:
    """With no `values`, the gates that have symbols are left out."""
    reader = _CirqReader(cirq, name, sorted(circuit.all_qubits()), values)
    inputs = tuple(reader.wire_of.values())
    for operation in circuit.all_operations():
        try:
            with load("numpy").errstate(all="ignore"):
                reader.add(operation, ())
        except (ArithmeticError, ValueError, TypeError) as failure:  # Cirq's own, on an angle such as infinity
            raise CirqArithmeticFailed(name, operation.qubits, failure).error() from None
    ends = [Bit(wire) if qubit in reader.measured else wire for qubit, wire in reader.wire_of.items()]
    outputs = (*ends, *[bit for bit in reader.bits if bit not in ends])
    return Box(inputs, outputs, [op for step in reader.steps for op in step], name)


class _CirqReader:
    def __init__(self, cirq: Any, name: str, qubits: list[Any], values: dict[str, float] | None) -> None:
        self.cirq = cirq
        self.name = name
        self.wire_of = {qubit: Qubit(number) for number, qubit in enumerate(qubits)}
        self.fresh = count(len(qubits)).__next__
        # Cirq passes over an empty resolver, which would leave a constant such as `sympy.pi` as it is.
        self.resolver = None if values is None else cirq.ParamResolver(values or {"": 0})
        self.steps: list[list[Apply]] = []
        self.measured: dict[Any, list[Apply]] = {}  # the step that measured each qubit, if nothing has come after it
        self.bits: list[Bit] = []
        self.records: dict[Any, list[list[Bit]]] = {}
        named = (gate_table.CNOT, gate_table.CZ, gate_table.CCX, gate_table.CCZ)
        self.fixed = [(getattr(cirq, spec.name), Gate(spec)) for spec in named] + [
            (spec.cirq(cirq), Gate(spec)) for spec in gate_table.DECLARABLE_GATES if spec.cirq and not spec.parameters
        ]

    def emit(self, spec: GateSpec, *wires: Wire, controls: Controls = ()) -> None:
        self.steps.append([Apply(Gate(spec), wires, controls)])

    def wire(self, qubit: Any) -> Qubit:
        """A measurement ends its wire, so a qubit that is used again goes on as a copy made just before."""
        if (step := self.measured.pop(qubit, None)) is not None:
            old, new = self.wire_of[qubit], Qubit(self.fresh())
            step[:0] = Apply(Gate(gate_table.INIT0), (new,)), Apply(Gate(gate_table.CNOT), (old, new))
            self.wire_of[qubit] = new
        return self.wire_of[qubit]

    def add(self, operation: Any, controls: Controls) -> None:
        cirq = self.cirq
        operation = operation.untagged
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            tests = [condition_of(cirq, each, self.records, self.name) for each in operation.classical_controls]
            for case in reduce(and_, tests).restrict({int(wire): on for wire, on in controls}).cubes():
                own = tuple([(Bit(wire), on) for wire, on in case])
                self.add(operation.without_classical_controls(), controls + own)
        elif isinstance(operation, cirq.CircuitOperation) or isinstance(operation.gate, cirq.PauliMeasurementGate):
            if getattr(operation, "repeat_until", None):
                raise CirqLoopUnbounded(self.name).error()
            if symbols := cirq.parameter_names(getattr(operation, "repetitions", 1)):
                raise CirqSymbolsUnresolved(self.name, sorted(symbols)).error()
            for part in cirq.decompose_once(operation):
                self.add(part, controls)
        elif isinstance(operation.gate, cirq.MeasurementGate) and not operation.gate.confusion_map:
            self.measure(operation.gate, operation.qubits)
        elif isinstance(operation.gate, cirq.ResetChannel):
            self.reset(operation.qubits[0], controls)
        elif not cirq.is_parameterized(operation):
            self.add_unitary(operation, controls)
        elif self.resolver is None:
            for qubit in operation.qubits:
                self.wire(qubit)
        elif symbols := cirq.parameter_names(resolved := cirq.resolve_parameters(operation, self.resolver)):
            raise CirqSymbolsUnresolved(self.name, sorted(symbols)).error()
        else:
            self.add_unitary(resolved, controls)

    def measure(self, gate: Any, qubits: Sequence[Any]) -> None:
        record = []
        for qubit, is_inverted in zip(qubits, gate.full_invert_mask(), strict=True):
            wire = self.wire(qubit)
            specs = [gate_table.X] * is_inverted + [gate_table.MEAS]
            self.measured[qubit] = [Apply(Gate(spec), (wire,)) for spec in specs]
            self.steps.append(self.measured[qubit])
            record.append(Bit(wire))
        self.bits += record
        self.records.setdefault(gate.mkey, []).append(record)

    def reset(self, qubit: Any, controls: Controls) -> None:
        """Under a condition, the qubit changes places with a new one, and whichever is left over is thrown away."""
        spare = Qubit(self.fresh())
        self.emit(gate_table.INIT0, spare)
        if controls:
            self.emit(gate_table.SWAP, self.wire(qubit), spare, controls=controls)
        else:
            spare, self.wire_of[qubit] = self.wire_of[qubit], spare
            if self.measured.pop(qubit, None):
                return
        self.emit(gate_table.MEAS, spare)
        self.emit(gate_table.DISCARD, Bit(spare))

    def add_unitary(self, operation: Any, controls: Controls) -> None:
        cirq, gate = self.cirq, operation.gate
        if isinstance(gate, cirq.IdentityGate):
            return
        if isinstance(gate, cirq.EigenGate) and not cmath.isfinite(complex(gate.exponent) * math.pi):
            raise CirqAngleNotFinite(self.name, type(gate).__name__, operation.qubits).error()
        if not cirq.has_unitary(operation):
            raise CirqOperationNotUnitary(self.name, str(operation).splitlines()[0]).error()
        wires: tuple[Wire, ...] = tuple(map(self.wire, operation.qubits))
        if known := self.recognise(gate):
            self.steps.append([Apply(known, wires, controls)])
        elif isinstance(gate, cirq.ControlledGate) and gate.sub_gate.num_qubits():
            number = gate.num_controls()
            for values in gate.control_values.expand():
                own = tuple(zip(wires[:number], map(bool, values), strict=True))
                self.add(gate.sub_gate.on(*operation.qubits[number:]), controls + own)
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
        """The operations of a gate that is too wide for a matrix.

        Smaller gates are left whole, because Cirq's decompositions may change the global phase.
        """
        if len(operation.qubits) <= MOST_QUBITS:
            return []
        parts = self.cirq.decompose_once(operation, default=[])
        return list(parts) if all(qubit in self.wire_of for part in parts for qubit in part.qubits) else []

    def add_matrix(self, operation: Any, wires: tuple[Wire, ...], controls: Controls) -> None:
        if len(wires) > MOST_QUBITS:
            raise CirqGateTooWide(self.name, MOST_QUBITS).error()
        matrix = self.cirq.unitary(operation)
        if not wires:  # a global phase, which a control would reveal
            wires = tuple([wire for qubit, wire in self.wire_of.items() if qubit not in self.measured][:1])
            matrix = [[matrix[0, 0], 0], [0, matrix[0, 0]]]
        if not wires:
            return
        label = str(operation.gate)
        label = label if len(label) <= 16 and label.isprintable() else "U"
        self.steps.append([Apply(Gate(matrix_gate(label, checked_unitary(matrix, self.name))), wires, controls)])
