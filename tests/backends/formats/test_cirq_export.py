import random

import cirq
import numpy as np
import pytest
from support.circuits import (
    UNITARY_GATES,
    box,
    distribution,
    leaf,
    matrix_of,
    op,
    qubits,
    random_box,
    random_tree,
    sample_parameters,
    tree,
)
from support.simulation import assert_sampled_from

from pq_kernel.backends.formats.export import to_cirq, to_experiment, to_json, to_qasm
from pq_kernel.backends.formats.readout import Readout
from pq_kernel.circuit.gates.declared_gates import declared_gate
from pq_kernel.circuit.ops import DynLift
from pq_kernel.circuit.transforms.controlled_boxes import controlled_box
from pq_kernel.circuit.trees import tree_of
from pq_kernel.circuit.wires import Bit
from pq_kernel.errors import PQError


def exported(circuit):
    return to_cirq(tree_of(circuit))


@pytest.mark.parametrize("spec", UNITARY_GATES, ids=lambda spec: spec.name)
def test_every_gate_keeps_its_phase_alone_and_controlled_and_through_json(spec):
    width = len(spec.inputs)
    alone = box(width, op(spec, *range(width), parameters=sample_parameters(spec)))
    for circuit in (alone, alone.reverse(), controlled_box(alone), controlled_box(controlled_box(alone, [Bit]))):
        assert np.allclose(cirq.unitary(exported(circuit)), matrix_of(circuit))
        assert np.allclose(cirq.unitary(cirq.read_json(json_text=to_json(tree_of(circuit)))), matrix_of(circuit))


def test_outputs_end_in_order_and_idle_wires_are_kept():
    rng = random.Random(2)
    for _ in range(60):
        inputs = rng.randint(0, 3)
        outputs = rng.randint(max(inputs, 1), 4)
        circuit = random_box(rng, inputs, outputs, isometry=True)
        whole = cirq.unitary(exported(circuit))
        spare_in, spare_out = len(whole) >> inputs, len(whole) >> outputs
        assert np.allclose(whole[::spare_out, ::spare_in], matrix_of(circuit))


def test_new_qubits_are_numbered_in_the_order_of_the_result_without_swaps():
    circuit = exported(box(0, op("Init1", 0), op("Init0", 1), op("Init0", 2), op("H", 2), outputs=(2, 0, 1)))
    a, b, c = cirq.LineQubit.range(3)
    assert set(circuit.all_operations()) == {cirq.H(a), cirq.X(b), cirq.I(c)}


def test_a_measured_qubit_is_reset_and_reused_under_a_new_key():
    steps = [(op("Init1", n), op("Meas", n), DynLift(Bit(n), "u")) for n in range(3)]
    circuit = to_cirq(tree([step for group in steps for step in group], leaf()))
    assert len(circuit.all_qubits()) == 1
    assert {key: int(bits[0, 0]) for key, bits in cirq.sample(circuit).measurements.items()} == dict.fromkeys(
        ("u", "u_1", "u_2"), 1
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_trees_give_their_distribution_on_cirqs_sampler(seed):
    circuit = random_tree(random.Random(seed), steps=7)
    experiment = to_experiment(circuit)
    assert cirq.read_json(json_text=cirq.to_json(experiment.circuit)) == experiment.circuit
    result = cirq.Simulator(seed=seed).run(experiment.circuit, repetitions=100)
    counts = experiment.counts(result, 100)
    assert_sampled_from(counts, distribution(circuit))
    assert experiment._replace(readout=Readout.from_json(experiment.readout.to_json())).counts(result, 100) == counts


@pytest.mark.parametrize("export", [to_cirq, to_qasm])
def test_refusals_give_the_reason(export):
    with pytest.raises(PQError, match="`Oracle` has no known matrix"):
        export(tree_of(box(1, op(declared_gate("pq", "Oracle", ["qubit"], ["qubit"]), 0))))
    with pytest.raises(PQError, match="cannot force an outcome"):
        export(tree([op("Meas", 0), DynLift(Bit(0), "u", True)], leaf(), qubits(0)))
