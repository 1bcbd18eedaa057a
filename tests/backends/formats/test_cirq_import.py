import cirq
import numpy as np
import pytest
import sympy
from support.circuits import matrix_of
from support.wellformed import check_box

from pq_kernel.backends.formats.cirq_import import to_box
from pq_kernel.circuit.analysis.counts import gate_counts
from pq_kernel.circuit.trees import tree_of
from pq_kernel.errors import PQError

a, b, c = cirq.LineQubit.range(3)


def test_a_matrix_becomes_a_gate_with_an_inverse():
    matrix = cirq.testing.random_unitary(4, random_state=1)
    circuit = to_box(matrix, "U")
    assert np.allclose(matrix_of(circuit), matrix) and np.allclose(matrix_of(circuit.reverse()), matrix.conj().T)
    assert gate_counts(tree_of(circuit)) == {"U": 1}


def test_single_precision_is_made_exactly_unitary():
    matrix = matrix_of(to_box(cirq.unitary(cirq.H).astype(np.complex64), "U"))
    assert np.abs(matrix @ matrix - np.eye(2)).max() < 1e-14


@pytest.mark.parametrize(
    "source",
    [
        *(cirq.testing.random_circuit(3, 8, 0.9, random_state=seed) for seed in range(4)),
        cirq.Circuit(cirq.rx(7)(a), cirq.rz(-1)(b), cirq.X(c) ** 0.5, cirq.CZ(a, c) ** 0.3, cirq.S(a) ** -1),
        cirq.Circuit(cirq.rz(np.pi)(a), cirq.rz(2 * np.pi)(a), cirq.XPowGate(global_shift=0.5)(a), cirq.Y(a) ** 3),
        cirq.Circuit(cirq.H(b), cirq.global_phase_operation(1j), cirq.I(a)),
        cirq.Circuit(cirq.ry(1)(a).controlled_by(c, b, control_values=[0, (0, 1)]).with_tags("x")),
        cirq.Circuit(cirq.CircuitOperation(cirq.FrozenCircuit(cirq.T(b), cirq.CNOT(b, a)), repetitions=3)),
        cirq.Circuit(cirq.qft(c, a, b)).freeze(),
        cirq.ISWAP,
    ],
)
def test_a_cirq_circuit_keeps_its_matrix_and_phase(source):
    circuit = to_box(source, "c")
    check_box(circuit)
    assert np.allclose(matrix_of(circuit), cirq.unitary(source))


def test_standard_gates_keep_their_names():
    circuit = cirq.Circuit(cirq.H(a), cirq.CNOT(a, b), cirq.T(b) ** -1, cirq.rx(1)(a), cirq.TOFFOLI(a, b, c))
    assert gate_counts(tree_of(to_box(circuit, "c"))) == {"H": 1, "CNOT": 1, "Tdg": 1, "Rx": 1, "CCX": 1}


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ([[1, 1], [0, 1]], "not unitary"),
        ([[1, 0], [0]], "not a matrix"),
        ("H", "not a matrix"),
        ([1, 0], "square"),
        (np.eye(3), "3 rows"),
        ([[np.nan, 0], [0, 1]], "finite"),
        (cirq.Circuit(), "no qubits"),
        (cirq.Circuit(cirq.measure(a), cirq.H(a)), "has been measured"),
        (cirq.Circuit(cirq.depolarize(0.1)(a)), "not unitary"),
        (cirq.Circuit(cirq.rx(sympy.Symbol("t"))(a)), "symbols without values"),
        (cirq.IdentityGate(qid_shape=(3,)), "not a qubit"),
        (cirq.Simulator(), "Simulator"),
    ],
)
def test_refusals_say_what_is_wrong(source, reason):
    with pytest.raises(PQError, match=reason):
        to_box(source, "c")
