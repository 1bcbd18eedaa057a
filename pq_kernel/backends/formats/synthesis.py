"""Gates given only by a matrix, as standard gates. The global phase is kept, since a control would reveal it."""

from __future__ import annotations

import cmath
from collections.abc import Iterable, Iterator
from typing import Any

from pq_kernel.backends.formats.listing import FlatOp
from pq_kernel.backends.formats.lowering_errors import InaccurateSynthesis, TooWideToSynthesise
from pq_kernel.circuit.gates.gate_table import PHASE, RY, RZ, Gate, GateSpec, Z
from pq_kernel.host.loader import load_cirq

_MOST_QUBITS = 6  # the number of gates grows as 4^n
_NEGLIGIBLE = 1e-12


def standard_ops(ops: Iterable[FlatOp]) -> Iterator[FlatOp]:
    """The same operations, using only gates that have a name in OpenQASM."""
    known: dict[GateSpec, list[FlatOp]] = {}
    for op in ops:
        spec = op.gate.spec
        # Readers of OpenQASM disagree on the global phase of `u3`, which a control would reveal.
        if spec.expansion and (op.controls or not spec.qasm):
            for gate, positions in spec.expansion(*op.gate.parameters):
                base, targets, own = gate.meaning
                qubits = [op.qubits[position] for position in positions]
                controls = op.controls + tuple((qubits[position], on) for position, on in own)
                yield FlatOp("gate", tuple(qubits[position] for position in targets), op.guard, base, controls)
            continue
        if spec.qasm:
            yield op
            continue
        if spec not in known:
            known[spec] = _synthesised(op.gate)
        for part in known[spec]:
            controls = op.controls + tuple((op.qubits[qubit], on) for qubit, on in part.controls)
            yield FlatOp("gate", (op.qubits[part.qubits[0]],), op.guard, part.gate, controls)


def _synthesised(gate: Gate) -> list[FlatOp]:
    cirq = load_cirq()
    import numpy  # a session starts without it

    width = len(gate.spec.inputs)
    if width > _MOST_QUBITS:
        raise TooWideToSynthesise(gate.site, gate.name, width, _MOST_QUBITS).error()
    qubits = cirq.LineQubit.range(width)
    matrix = numpy.array(gate.matrix(), dtype=complex)
    parts = [part for operation in _rough_circuit(cirq, matrix, qubits) for part in _parts(cirq, operation)]
    rebuilt = cirq.Circuit(
        part.gate.to_cirq(cirq).on(qubits[part.qubits[0]]).controlled_by(*(qubits[qubit] for qubit, _ in part.controls))
        for part in parts
    ).unitary(qubit_order=qubits)
    phase = cmath.phase(numpy.vdot(rebuilt, matrix))
    if not numpy.allclose(rebuilt * cmath.exp(1j * phase), matrix, atol=1e-5):
        raise InaccurateSynthesis(gate.site, gate.name).error()
    return parts + _turns(0, [(PHASE, 2 * phase), (RZ, -2 * phase)])  # together, exp(i phase) times the identity


def _rough_circuit(cirq: Any, matrix: Any, qubits: list[Any]) -> Any:
    """One-qubit gates and CZs that make the matrix, up to a phase."""
    whole = cirq.quantum_shannon_decomposition(qubits, matrix) if len(qubits) > 2 else cirq.MatrixGate(matrix)(*qubits)
    circuit = cirq.optimize_for_target_gateset(cirq.Circuit(whole), gateset=cirq.CZTargetGateset())
    return [operation for operation in circuit.all_operations() if operation.qubits]


def _parts(cirq: Any, operation: Any) -> list[FlatOp]:
    *controls, target = (qubit.x for qubit in operation.qubits)
    if controls:
        return [FlatOp("gate", (target,), (), Gate(Z), ((controls[0], True),))]
    angles = cirq.deconstruct_single_qubit_matrix_into_angles(cirq.unitary(operation))
    return _turns(target, zip((RZ, RY, RZ), angles, strict=True))


def _turns(qubit: int, turns: Iterable[tuple[GateSpec, float]]) -> list[FlatOp]:
    return [FlatOp("gate", (qubit,), (), Gate(axis, (float(by),))) for axis, by in turns if abs(by) > _NEGLIGIBLE]
