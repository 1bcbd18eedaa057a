import cirq
import numpy as np
import pytest
from support.circuits import alone, matrix_of, op, qubits

from pq_kernel.circuit.analysis.counts import gate_counts
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates.declared_gates import declared_gate
from pq_kernel.circuit.gates.gate_table import Gate
from pq_kernel.circuit.trees import tree_of
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.errors import PQError

Q = ["qubit"]


t, c, d = cirq.LineQubit.range(3)


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("QNot", (), cirq.X(t)),
        ("Not_g", (), cirq.X(t)),
        ("H_g", (), cirq.H(t)),
        ("CZ", (), cirq.Z(t)),
        ("CZ", (), cirq.CZ(t, c)),
        ("ZGate", (), cirq.Z(t)),
        ("SGate", (), cirq.S(t)),
        ("TGate", (), cirq.T(t)),
        ("CNot", (), cirq.CNOT(c, t)),
        ("C_H", (), cirq.H(t).controlled_by(c)),
        ("CNotGate", (False,), cirq.X(t).controlled_by(c, control_values=[0])),
        ("ToffoliGate", (False, True), cirq.X(t).controlled_by(c, d, control_values=[0, 1])),
        ("ToffoliGate_10", (), cirq.X(t).controlled_by(c, d, control_values=[1, 0])),
        ("ToffoliGate_01", (), cirq.X(t).controlled_by(c, d, control_values=[0, 1])),
        ("R", (2,), cirq.S(t).controlled_by(c)),
    ],
)
def test_dpq_gates_take_their_target_first(name, parameters, expected):
    wires = Q * len(expected.qubits)
    kinds = ["Bool" if isinstance(value, bool) else "Nat" for value in parameters]
    circuit = alone(declared_gate("dpq", name, wires, wires, kinds), parameters)
    matrix = cirq.Circuit(expected).unitary()
    assert np.allclose(matrix_of(circuit), matrix)
    assert np.allclose(matrix_of(circuit.reverse()), matrix.conj().T)
    assert gate_counts(tree_of(circuit)) == {name: 1}


def test_a_bit_controls_c_x():
    gate = Gate(declared_gate("dpq", "C_X", ["qubit", "bit"], ["qubit", "bit"]))
    base, targets, controls = gate.resolve((Qubit(4), Bit(7)))
    assert (base.name, targets, controls) == ("X", (4,), ((7, True),)) and type(controls[0][0]) is Bit


def test_w_takes_swap_to_its_diagonal_form():
    w = matrix_of(alone(declared_gate("dpq", "WGate", Q * 2, Q * 2)))
    inverse = matrix_of(alone(declared_gate("dpq", "WGateInverse", Q * 2, Q * 2)))
    assert np.allclose(w @ cirq.unitary(cirq.SWAP) @ inverse, np.diag([1, 1, -1, 1]))


def test_mea_measures_under_its_own_name():
    spec = declared_gate("dpq", "Mea", Q, ["bit"])
    assert (spec.name, spec.measures, Gate(spec).meaning.base.name) == ("Mea", True, "Meas")


def test_a_known_gate_can_name_its_inverse():
    spec = declared_gate("pq", "Rz", Q, Q, ["Real"], inverse="Unwind")
    assert spec.inverse.name == "Unwind"
    assert np.allclose(matrix_of(alone(spec.inverse, (0.7,))), cirq.unitary(cirq.rz(-0.7)))


@pytest.mark.parametrize(("origin", "name", "width"), [("dpq", "H", 2), ("pq", "CNot", 2), ("dpq", "Oracle", 1)])
def test_an_unknown_name_or_arity_is_opaque_and_refused_by_name(origin, name, width):
    with pytest.raises(PQError, match=f"`{name}` has no known matrix"):
        Gate(declared_gate(origin, name, Q * width, Q * width)).matrix()


def test_an_opaque_gate_reverses_to_a_dagger_that_cancels_or_its_declared_inverse():
    split = declared_gate("pq", "Split", Q, ["bit", "qubit"])
    back = Box(qubits(0), (Bit(0), Qubit(1)), [op(split, 0, 1)]).reverse().ops[0]
    assert (back.gate.name, back.gate.inverse().name) == ("Split†", "Split")
    assert list(map(type, back.wires)) == [Bit, Qubit]
    assert Gate(declared_gate("dpq", "G", Q, Q, inverse="Undo")).inverse().name == "Undo"
    assert Gate(declared_gate("dpq", "G", Q, Q, inverse="G")).inverse().name == "G"


@pytest.mark.parametrize(
    ("name", "width", "expected"),
    [
        ("TGate", 1, True),
        ("CNot", 2, True),
        ("C_Z", 2, True),
        ("C_H", 2, False),
        ("Toffoli", 3, False),
        ("H", 2, False),
    ],
)
def test_a_declared_gate_is_clifford_or_t_by_its_meaning(name, width, expected):
    assert declared_gate("dpq", name, Q * width, Q * width).clifford_t is expected
