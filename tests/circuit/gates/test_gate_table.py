import math
import subprocess
import sys
from itertools import product

import cirq
import numpy as np
import pytest
from support.circuits import UNITARY_GATES, alone, matrix_of, sample_parameters
from support.endless import TIMEOUT

from pq_kernel.circuit.analysis.counts import gate_counts
from pq_kernel.circuit.gates.gate_table import PRELUDE_GATES, TABLE, Gate
from pq_kernel.circuit.trees import tree_of

CIRQ = {
    "Sdg": cirq.S**-1,
    "Tdg": cirq.T**-1,
    "Rx": cirq.rx(0.7),
    "Ry": cirq.ry(0.7),
    "Rz": cirq.rz(0.7),
    "Phase": cirq.Z ** (0.7 / math.pi),
    "CPhase": cirq.cphase(0.7),
    "CR": cirq.CZ**0.25,
    "SX": cirq.X**0.5,
    "SXdg": cirq.X**-0.5,
    "U3": cirq.Circuit(
        gate(cirq.q(0)) for gate in (cirq.Z ** (0.7 / math.pi), cirq.ry(0.7), cirq.Z ** (0.7 / math.pi))
    ),
    "CY": cirq.Y.controlled(),
    "CH": cirq.H.controlled(),
    "CRx": cirq.rx(0.7).controlled(),
    "CRy": cirq.ry(0.7).controlled(),
    "CRz": cirq.rz(0.7).controlled(),
    "ISWAPdg": cirq.ISWAP**-1,
    "Rxx": cirq.ms(0.35),
    "Ryy": cirq.YYPowGate(exponent=0.7 / math.pi, global_shift=-0.5),
    "Rzz": cirq.ZZPowGate(exponent=0.7 / math.pi, global_shift=-0.5),
}


@pytest.mark.parametrize("spec", UNITARY_GATES, ids=lambda spec: spec.name)
def test_each_gate_has_cirqs_matrix_and_an_inverse(spec):
    circuit = alone(spec, sample_parameters(spec))
    expected = cirq.unitary(CIRQ.get(spec.name) or getattr(cirq, spec.name))
    assert np.allclose(matrix_of(circuit), expected)
    assert np.allclose(matrix_of(circuit.reverse()), expected.conj().T)


def test_every_prelude_gate_has_help():
    assert len(PRELUDE_GATES) == 39 and all(spec.help.endswith(".") for spec in PRELUDE_GATES)


def test_the_inverse_of_cr_counts_as_cr_and_a_huge_k_is_no_turn():
    assert gate_counts(tree_of(alone(TABLE["CR"], (2,)).reverse())) == {"CR": 1}
    assert np.allclose(matrix_of(alone(TABLE["CR"], (10**5000,))), np.eye(4))
    assert Gate(TABLE["CR"], (10**5000,)).label == "R…"


def test_labels():
    assert Gate(TABLE["Rx"], (-3 * math.pi / 4,)).label == "Rx(-3π/4)"
    assert Gate(TABLE["CPhase"], (0.12345,)).label == "Phase(0.123)"
    assert Gate(TABLE["T"]).inverse().label == "T†"
    assert Gate(TABLE["CR"], (3,)).inverse().label == "R3†"


def is_clifford(spec, parameters):
    """Whether it takes each Pauli operator to a Pauli operator."""
    matrix, width = matrix_of(alone(spec, parameters)), len(spec.inputs)
    paulis = [cirq.unitary(cirq.DensePauliString(letters)) for letters in product("IXYZ", repeat=width)]
    images = [matrix @ pauli @ matrix.conj().T for pauli in paulis]
    return all(any(np.isclose(abs(np.vdot(pauli, image)), 2**width) for pauli in paulis) for image in images)


@pytest.mark.parametrize("spec", UNITARY_GATES, ids=lambda spec: spec.name)
def test_each_row_says_truly_whether_it_is_clifford_or_t(spec):
    parameters = sample_parameters(spec)
    is_t = spec.name in ("T", "Tdg")
    assert spec.clifford_t == (is_t or is_clifford(spec, parameters))
    assert (spec.t_count(*parameters) if spec.t_count else 0) == is_t


@pytest.mark.parametrize("name", ["Rz", "Phase"])
def test_a_turn_about_z_by_eighths_counts_as_a_t_unless_it_is_clifford(name):
    for angle in [eighths * math.pi / 4 for eighths in range(-9, 10)]:
        assert TABLE[name].t_count(angle) == (not is_clifford(TABLE[name], (angle,)))


def test_counting_and_naming_devices_need_no_heavy_library():
    code = (
        "import sys, pq_kernel.circuit.analysis.counts, pq_kernel.circuit.gates.declared_gates;"
        "import pq_kernel.backends.devices.device_dispatch;"
        "print({'numpy', 'cirq'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=TIMEOUT).stdout
        == "set()\n"
    )
