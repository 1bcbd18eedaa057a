"""Our OpenQASM, read and simulated by Qiskit."""

import math
import random
import re
from collections import Counter
from functools import reduce
from operator import xor

import cirq
import numpy as np
import pytest
from qiskit import qasm3, transpile
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator
from support.circuits import (
    UNITARY_GATES,
    box,
    distribution,
    leaf,
    matrix_of,
    op,
    qubits,
    random_tree,
    sample_parameters,
    tree,
)
from support.simulation import assert_sampled_from

from pq_kernel.backends.formats.export import to_qasm
from pq_kernel.backends.formats.lowering import lower
from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.gates.gate_table import matrix_gate
from pq_kernel.circuit.ops import Conditional, DynLift
from pq_kernel.circuit.transforms.controlled_boxes import controlled_box
from pq_kernel.circuit.trees import Fork, Segment, tree_of
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.limits import Limits

MATRICES = [matrix_gate(f"U{n}", cirq.testing.random_unitary(2**n, random_state=n).tolist()) for n in (1, 2, 3)]
every_gate = pytest.mark.parametrize("spec", UNITARY_GATES + MATRICES, ids=lambda spec: spec.name)
AER = AerSimulator(seed_simulator=1, max_parallel_threads=1)
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:qiskit")


def on_aer(circuit):
    return transpile(circuit, basis_gates=["u", "cx", "if_else", "reset", "measure"], optimization_level=0)


def sampled(circuit, shots=500):
    readout = lower(circuit, "measured", "", Limits()).readout
    results = AER.run(on_aer(qasm3.loads(to_qasm(circuit, measure=True))), shots=shots).result()
    counts = Counter()
    for bits, times in results.get_counts().items():
        counts[readout.outcome(dict(enumerate(map(int, reversed(bits)))))] += times
    return counts


def applied(spec):
    return op(spec, *range(len(spec.inputs)), parameters=sample_parameters(spec))


def lifted(wire, start):
    return [op(start, wire), op("Meas", wire), DynLift(Bit(wire), f"u{wire}")]


@every_gate
def test_every_gate_has_its_matrix_alone_and_under_controls(spec):
    width = len(spec.inputs)
    alone, mixed = box(width, applied(spec)), applied(spec)
    mixed.controls = ((Qubit(width), False), (Qubit(width + 1), True))
    controlled = [controlled_box(alone), controlled_box(controlled_box(alone)), box(width + 2, mixed)]
    for circuit in [alone] if spec.name == "U3" else [alone, *controlled]:  # Qiskit is slow on so many controls
        found = Operator(qasm3.loads(to_qasm(tree_of(circuit)))).reverse_qargs().data
        assert np.allclose(found, matrix_of(circuit), atol=1e-7)


@every_gate
@pytest.mark.parametrize("start", ["Init0", "Init1"])
def test_every_gate_under_a_true_and_a_false_condition(spec, start):
    wires = qubits(*range(len(spec.inputs)))
    turns = [op(name, wire, parameters=(angle + wire,)) for wire in wires for name, angle in (("Ry", 1.1), ("Rx", 0.4))]
    steps = [*lifted(9, start), *(op("Init0", wire) for wire in wires), *turns]
    circuit = tree([*steps, Conditional(variable(9), [applied(spec)])], leaf(*wires))
    # The lift is certain, so one shot's state is the whole answer.
    loaded = on_aer(qasm3.loads(to_qasm(circuit)))
    loaded.save_statevector()
    found = AER.run(loaded, shots=1).result().get_statevector().reverse_qargs().data
    expected = matrix_of(box(len(wires), *turns, *[applied(spec)] * (start == "Init1")))[:, 0]
    assert abs(np.vdot(found, expected)) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(20))
def test_random_trees_give_their_distribution(seed):
    circuit = random_tree(random.Random(100 + seed), steps=9)
    assert_sampled_from(sampled(circuit), distribution(circuit))


@pytest.mark.parametrize("shape", ["parity", "threshold"])
def test_a_condition_on_many_bits_is_not_written_out_case_by_case(shape):
    bits = [variable(n) for n in range(1, 17)]
    pairs = [a & b for a, b in zip(bits[::2], bits[1::2], strict=True)]
    condition = reduce(xor, bits if shape == "parity" else pairs)
    coins = [step for n in range(1, 17) for step in (op("Init0", n), op("H", n), op("Meas", n), DynLift(Bit(n), "u"))]
    circuit = tree([*coins, op("Init0", 0), Conditional(condition, [op("X", 0)])], leaf(condition, Qubit(0)))
    assert len(to_qasm(circuit).splitlines()) < 1000 < condition.cube_count()
    assert set(sampled(circuit, 100)) == {"False 0", "True 1"}


def test_the_text_of_a_conditional_measurement():
    sides = [
        Segment([op("Rz", 0, parameters=(-3 * math.pi / 4,))], leaf(Qubit(0))),
        Segment([op("Meas", 0)], leaf(Bit(0))),
    ]
    assert to_qasm(tree(lifted(1, "Init1"), Fork(variable(1), sides.__getitem__), qubits(0))).splitlines() == [
        "OPENQASM 3.0;",
        'include "stdgates.inc";',
        "qubit[2] q;",
        "bit[2] c;",
        "x q[1];",
        "c[0] = measure q[1];  // u1",
        "if (c[0]) {",
        "  c[1] = measure q[0];",
        "} else {",
        "  rz(-3*pi/4) q[0];",
        "}",
        "// result where c[0]: c[1]",
        "// result where !c[0]: q[0]",
    ]


@pytest.mark.parametrize("name", ["Rx", "Ry", "Rz"])
@pytest.mark.parametrize("angle", [-0.7, -1e-12, 2 * math.pi, 6.2, -7.0, 4 * math.pi + 1, -1000.0])
@pytest.mark.parametrize("signs", [(True,), (True, False)])
def test_a_controlled_rotation_means_the_same_modulo_two_pi(name, angle, signs):
    controls = tuple(zip(qubits(1, 2), signs, strict=False))
    circuit = box(3, op(name, 0, parameters=(angle,), controls=controls))

    def wrapped(found):
        steps = round(eval(found[2], {"pi": math.pi}) / math.tau * 2**40) % 2**40
        return f"{found[1]}({steps * math.tau / 2**40})"

    text, count = re.subn(r"(r[xyz])\(([^)]*)\)", wrapped, to_qasm(tree_of(circuit)))
    assert count == 1 and np.allclose(Operator(qasm3.loads(text)).reverse_qargs().data, matrix_of(circuit))
