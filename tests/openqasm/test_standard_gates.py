"""Matrices, global phase included, against Qiskit's and against the formulas of the specification."""

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.circuit.library import UGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag, schur

from pq_kernel import PQError

ANGLES = (0.3, -1.1, 2.5, 0.7)
QELIB1 = [each for each in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if each.name not in ("delay", "u0")]
STDGATES = "p x y z h s sdg t tdg sx rx ry rz cx cy cz cp crx cry crz ch swap ccx cswap cu id u1"
X, H = np.array([[0, 1], [1, 0]]), np.array([[1, 1], [1, -1]]) / 2**0.5
SWAP = np.eye(4)[[0, 2, 1, 3]]


def unitary(pq, load, body, width, head="", before=""):
    names = [f"a{k}" for k in range(width)]
    load(f"{head}{before} gate tested {', '.join(names)} {{ {body} {', '.join(names)}; }}")
    return pq.session.unitary(f"box (Vec Qubit {width}) (\\[{', '.join(names)}] -> tested {' '.join(names)})")


def qiskits(gate):
    return Operator(gate).reverse_qargs().data


def u(theta, phi, lam):
    turn = np.exp(1j * theta)
    after, before = np.exp(1j * phi), np.exp(1j * lam)
    return np.array([[1 + turn, -1j * before * (1 - turn)], [1j * after * (1 - turn), after * before * (1 + turn)]]) / 2


def ctrl(matrix):
    return block_diag(np.eye(len(matrix)), matrix)


def negctrl(matrix):
    return block_diag(matrix, np.eye(len(matrix)))


def power(matrix, exponent):
    diagonal, basis = schur(np.array(matrix, dtype=complex), output="complex")
    return basis @ np.diag(np.exp(1j * exponent * np.angle(np.diag(diagonal) * np.exp(-1e-13j)))) @ basis.conj().T


@pytest.mark.parametrize("gate", QELIB1, ids=lambda gate: gate.name)
def test_qelib1(pq, load, gate):
    angles = ANGLES[: gate.num_params]
    head = 'OPENQASM 2.0; include "qelib1.inc";'
    found = unitary(pq, load, f"{gate.name}({', '.join(map(str, angles))})", gate.num_qubits, head)
    assert np.allclose(found, qiskits(gate.constructor(*angles)))


@pytest.mark.parametrize("name", STDGATES.split())
def test_stdgates_inverted_under_a_control(pq, load, name):
    sample = get_standard_gate_name_mapping()[name]
    angles = ANGLES[: len(sample.params)]
    found = unitary(pq, load, f"ctrl @ inv @ {name}({', '.join(map(str, angles))})", sample.num_qubits + 1)
    assert np.allclose(found, ctrl(qiskits(sample.base_class(*angles)).conj().T))


OWN = "gate own(t) a { h a; U(t, 0.2, 0.3) a; gphase(0.4); ctrl @ gphase(t) a; } gate two a, b { own(1) a; cx a, b; }"
MATRIX = np.diag([1, np.exp(1j)]) @ u(1, 0.2, 0.3) @ H * np.exp(0.4j)
TWO = ctrl(X) @ np.kron(MATRIX, np.eye(2))
MODIFIED = {
    "ctrl @ U(1, 2, 3)": ctrl(u(1, 2, 3)),
    "ctrl @ u3(1, 2, 3)": ctrl(u(1, 2, 3) * np.exp(-3j)),
    "ctrl @ u2(2, 3)": ctrl(qiskits(UGate(np.pi / 2, 2, 3)) * np.exp(-2.5j)),
    "inv @ U(1, 2, 3)": u(1, 2, 3).conj().T,
    "negctrl @ gphase(1)": np.diag([np.exp(1j), 1]),
    "ctrl(2) @ gphase(1)": np.diag([1, 1, 1, np.exp(1j)]),
    "negctrl @ ctrl @ own(1)": negctrl(ctrl(MATRIX)),
    "ctrl @ negctrl(2) @ x": ctrl(negctrl(negctrl(X))),
    "ctrl @ inv @ two": ctrl(TWO.conj().T),
    "pow(-3) @ two": np.linalg.matrix_power(TWO, -3),
    "ctrl @ pow(2) @ U(1, 2, 3)": ctrl(u(1, 2, 3) @ u(1, 2, 3)),
    "pow(0) @ h": np.eye(2),
    "pow(0.5) @ x": power(X, 0.5),
    "pow(0.3) @ y": power([[0, -1j], [1j, 0]], 0.3),
    "pow(0.5) @ inv @ z": np.diag([1, 1j]),
    "inv @ pow(0.5) @ z": np.diag([1, -1j]),
    "pow(0.5) @ pow(3) @ s": np.diag([1, np.exp(-0.25j * np.pi)]),
    "pow(0.5) @ rz(7)": power(np.diag(np.exp([-3.5j, 3.5j])), 0.5),
    "pow(0.5) @ rx(2 * pi)": 1j * np.eye(2),
    "pow(0.25) @ ch": ctrl(power(H, 0.25)),
    "pow(0.5) @ pow(0.5) @ h": power(H, 0.25),
    "ctrl @ pow(-0.7) @ own(1)": ctrl(power(MATRIX, -0.7)),
    "pow(0.5) @ cswap": ctrl(power(SWAP, 0.5)),
    "ctrl @ pow(0.5) @ gphase(4)": np.diag([1, np.exp(1j * (2 - np.pi))]),
}


@pytest.mark.parametrize("text", MODIFIED)
def test_modifiers(pq, load, text):
    wanted = MODIFIED[text]
    assert np.allclose(unitary(pq, load, text, len(wanted).bit_length() - 1, before=OWN), wanted)


def test_the_phase_of_a_gate_whose_angles_are_arguments(pq, load):
    load(OWN + "gate g(k) a, b { ctrl @ pow(k) @ h a, b; ctrl @ u3(k, k, 1) a, b; }")
    assert np.allclose(pq.session.unitary("box Qubit (own 1)"), MATRIX)
    wanted = ctrl(u(0.3, 0.3, 1) * np.exp(-0.8j) @ power(H, 0.3))
    assert np.allclose(pq.session.unitary("box (Qubit * Qubit) (uncurry (g 0.3))"), wanted)


def test_a_phase_that_readers_disagree_on_is_not_controlled(load):
    with pytest.raises(PQError, match="global phase of `rz`"):
        load('OPENQASM 3; include "qelib1.inc"; gate g a { rz(1) a; } qubit[2] q; ctrl @ g q[0], q[1];')
