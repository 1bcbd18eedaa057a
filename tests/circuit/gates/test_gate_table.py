import math
import subprocess
import sys

import cirq
import numpy as np
import pytest
from support.circuits import UNITARY_GATES, box, matrix_of, op, qubits, sample_parameters

from pq_kernel.circuit.analysis.counts import gate_counts
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates.declared_gates import declared_gate
from pq_kernel.circuit.gates.gate_table import PRELUDE_GATES, TABLE, Gate
from pq_kernel.circuit.trees import tree_of
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.errors import PQError

Q = ["qubit"]
CIRQ = {
    "Sdg": cirq.S**-1,
    "Tdg": cirq.T**-1,
    "Rx": cirq.rx(0.7),
    "Ry": cirq.ry(0.7),
    "Rz": cirq.rz(0.7),
    "Phase": cirq.Z ** (0.7 / math.pi),
    "CPhase": cirq.cphase(0.7),
    "CR": cirq.CZ**0.25,
}


def alone(spec, parameters=()):
    width = len(spec.inputs)
    return box(width, op(spec, *range(width), parameters=parameters))


@pytest.mark.parametrize("spec", UNITARY_GATES, ids=lambda spec: spec.name)
def test_each_gate_has_cirqs_matrix_and_an_inverse(spec):
    circuit = alone(spec, sample_parameters(spec))
    expected = cirq.unitary(CIRQ.get(spec.name) or getattr(cirq, spec.name))
    assert np.allclose(matrix_of(circuit), expected)
    assert np.allclose(matrix_of(circuit.reverse()), expected.conj().T)


def test_every_prelude_gate_has_help():
    assert len(PRELUDE_GATES) == 25 and all(spec.help.endswith(".") for spec in PRELUDE_GATES)


def test_the_inverse_of_cr_counts_as_cr_and_a_huge_k_is_no_turn():
    assert gate_counts(tree_of(alone(TABLE["CR"], (2,)).reverse())) == {"CR": 1}
    assert np.allclose(matrix_of(alone(TABLE["CR"], (10**5000,))), np.eye(4))
    assert Gate(TABLE["CR"], (10**5000,)).label == "R…"


def test_labels():
    assert Gate(TABLE["Rx"], (-3 * math.pi / 4,)).label == "Rx(-3π/4)"
    assert Gate(TABLE["CPhase"], (0.12345,)).label == "Phase(0.123)"
    assert Gate(TABLE["T"]).inverse().label == "T†"
    assert Gate(TABLE["CR"], (3,)).inverse().label == "R3†"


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


def test_counting_and_naming_devices_need_no_heavy_library():
    code = (
        "import sys, pq_kernel.circuit.analysis.counts, pq_kernel.circuit.gates.declared_gates;"
        "import pq_kernel.backends.devices.device_dispatch;"
        "print({'numpy', 'cirq'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
