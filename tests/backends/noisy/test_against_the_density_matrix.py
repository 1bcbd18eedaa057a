"""Every way of sampling noise gives the distribution that the density matrix does."""

import cirq
import numpy as np
import pytest
from support import circuits
from support.circuits import leaf, op, qubits
from support.noisy_circuits import fits, noisy_tree
from support.programs import random_program
from support.simulation import tree

from pq_kernel.backends.noisy import (
    noisy_ops,
    pauli_frames,
    sampling_costs,
    shot_walk,
    trajectory_states,
)
from pq_kernel.backends.queries import noisy_sample
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.sample import run
from pq_kernel.circuit.gates.gate_table import matrix_gate

SHOTS = {"stim": 120_000, "statevector": 20_000}


class ByPlace(cirq.NoiseModel):
    """Its rates depend on the qubit, it acts before measurements, and it turns gates too far."""

    def __init__(self, channel, turn):
        self.channel, self.turn = channel, turn

    def noisy_operation(self, operation):
        noise = [self.channel(0.02 * (1 + qubit.x)).on(qubit) for qubit in operation.qubits]
        if cirq.is_measurement(operation):
            return [noise, operation, noise]
        return [noise[0], operation, self.turn.on(operation.qubits[-1]), noise[1:]]


def random_channel(width, seed):
    size = 1 << width
    isometry = cirq.testing.random_unitary(3 * size, random_state=seed)[:, :size]
    kraus = [0.9**0.5 * np.eye(size), *(0.1**0.5 * isometry.reshape(3, size, size))]
    return cirq.KrausChannel(kraus)


PAULI = [
    "depolarize:0.04,readout:0.05",
    "dephase:0.1,bitflip:0.03",
    "readout:0.2",
    "idle:0.03,depolarize:0.01",
    "bitflip:0.95,idle-dephase:0.1",
    cirq.asymmetric_depolarize(0.01, 0.04, 0.1),
    cirq.depolarize(0.1, n_qubits=2),
    cirq.phase_damp(0.3),
    cirq.asymmetric_depolarize(error_probabilities={"II": 0.8, "XZ": 0.15, "IY": 0.05}),
    ByPlace(cirq.bit_flip, cirq.S),
]
GENERAL = [
    "damp:0.08,readout:0.03",
    "damp:0.9",
    "damp:1",
    "damp:0.3,depolarize:0.03,idle-damp:0.05",
    cirq.generalized_amplitude_damp(0.7, 0.2),
    cirq.MixedUnitaryChannel([(0.9, np.eye(2)), (0.1, cirq.unitary(cirq.H))]),
    random_channel(1, 1),
    random_channel(2, 2),
    cirq.rx(0.2),
    ByPlace(cirq.amplitude_damp, cirq.ry(0.1)),
]


def check(circuit, noise, backend, seed, shots=None):
    shots = shots or SHOTS[backend]
    result = run(circuit, shots, seed, backend, noise)
    exact = probabilities(circuit, "density", noise).outcomes
    assert sum(result.counts.values()) == shots
    assert fits(result.counts, exact), (result.counts, exact)
    return result


@pytest.mark.parametrize("seed", range(30))
def test_stim(seed):
    check(noisy_tree(seed, clifford=True), PAULI[seed % len(PAULI)], "stim", seed)


@pytest.mark.parametrize("seed", range(20))
def test_trajectories(seed):
    check(
        noisy_tree(seed, clifford=False),
        [*GENERAL, *PAULI][seed],
        "statevector",
        seed,
        3000 if seed in (1, 2, 3, 4) else None,
    )


@pytest.mark.parametrize("seed", range(0, 20, 3))
def test_batches_on_qsim(seed):
    pytest.importorskip("qsimcirq")
    check(noisy_tree(seed + 1, clifford=False, width=5), [*GENERAL, *PAULI][seed], "qsim", seed, 5000)


@pytest.mark.parametrize("seed", range(4))
def test_one_trajectory_at_a_time_on_qsim(monkeypatch, seed):
    pytest.importorskip("qsimcirq")
    monkeypatch.setattr(trajectory_states, "_BATCH", 1)
    noise = ["depolarize:0.02,readout:0.1", "damp:0.02", cirq.depolarize(0.1, n_qubits=2), "bitflip:0.02"][seed]
    check(noisy_tree(seed, clifford=False, steps=9, forks=seed % 2), noise, "qsim", seed, 1500)


@pytest.mark.parametrize("backend", ["statevector", "qsim"])
@pytest.mark.parametrize("noise", ["0.01", "damp:0.03"])
def test_gates_that_are_wider_than_a_block(backend, noise):
    pytest.importorskip("qsimcirq" if backend == "qsim" else "cirq")
    wide, wires = matrix_gate("U", cirq.testing.random_unitary(32, random_state=1)), qubits(3, 0, 5, 1, 4, 2)
    controls = tuple(zip(wires[1:], (True, False, True, True, False), strict=True))
    ops = [gate for wire, on in (*controls, (3, False)) for gate in (op(f"Init{on:d}", wire), op("S", wire))]
    ops += [op("Ry", 3, parameters=(2.0,), controls=controls), op(wide, *wires[1:]), op(wide.inverse, *wires[1:])]
    check(circuits.tree(ops, leaf(*wires)), noise, backend, 1, 3000)


def test_a_pauli_channel_on_three_qubits_on_stim():
    a, b, c = cirq.LineQubit.range(3)
    gate = matrix_gate("V", cirq.unitary(cirq.Circuit(cirq.CNOT(a, b), cirq.S(a), cirq.CNOT(b, c))))
    circuit = circuits.tree([*[op("Init1", wire) for wire in range(3)], op(gate, 2, 0, 1)], leaf(*qubits(0, 1, 2)))
    errors = {"III": 0.4, "XIZ": 0.3, "IYX": 0.2, "ZZX": 0.1}
    check(circuit, cirq.asymmetric_depolarize(error_probabilities=errors), "stim", 1)


@pytest.mark.parametrize(("gate_set", "backend"), [("clifford", "stim"), ("any", "statevector")])
@pytest.mark.parametrize("seed", range(4))
def test_programs_in_the_language(pq, gate_set, backend, seed):
    noise = "depolarize:0.02,readout:0.05" + ",idle:0.01" * (seed % 2)
    check(tree(pq, random_program(seed, gate_set).source), noise, backend, seed)


@pytest.mark.parametrize("seed", range(8))
def test_shots_move_from_stim_to_vectors_on_the_branch_that_needs_it(monkeypatch, seed):
    monkeypatch.setattr(noisy_sample, "density_cost", lambda ops, width: np.inf)
    monkeypatch.setattr(sampling_costs, "frame_cost", lambda *arguments: 0)
    check(noisy_tree(seed, clifford=True, late_rotations=True), PAULI[seed % 2], "auto", seed, 10_000)


@pytest.mark.parametrize(("clifford", "backend"), [(True, "stim"), (False, "statevector")])
@pytest.mark.parametrize("seed", range(3))
def test_shots_taken_in_small_parts(monkeypatch, clifford, backend, seed):
    monkeypatch.setattr(shot_walk, "_SHOTS_IN_A_PASS", 3001)
    monkeypatch.setattr(shot_walk, "_MOST_HELD", 2000)
    monkeypatch.setattr(trajectory_states, "_BATCH", 512)
    monkeypatch.setattr(noisy_ops, "_LONGEST_RUN", 3)
    monkeypatch.setattr(pauli_frames, "_LONGEST_RECORD", 1)
    check(noisy_tree(seed + 40, clifford, steps=10, forks=2), "0.02,readout:0.05", backend, seed, 7000)


@pytest.mark.parametrize(
    ("backend", "truth", "wrong"),
    [
        ("stim", "0.04,readout:0.05", "0.048,readout:0.05"),
        ("stim", "0.01,readout:0.1", "0.01,readout:0.12"),
        ("statevector", "damp:0.1", "damp:0.12"),
    ],
)
def test_the_test_would_catch_a_rate_that_is_a_fifth_too_high(backend, truth, wrong):
    circuit = noisy_tree(0, clifford=True)
    assert not fits(
        run(circuit, SHOTS[backend], 0, backend, wrong).counts, probabilities(circuit, noise=truth).outcomes
    )
