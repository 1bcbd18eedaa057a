"""Noise on idle qubits, against its definition: a bit flip for each step shows how many a qubit has waited."""

from collections import defaultdict

import cirq
import pytest
from support.noisy_circuits import noisy_tree
from support.simulation import density, tree

from pq_kernel.backends.queries.final_states import states
from pq_kernel.backends.queries.probabilities import probabilities

PROGRAMS = """
    busy n = iterate n Z (Init0 ())
"""


@pytest.mark.parametrize(
    ("source", "steps"),
    [
        ("(Init0 (), busy 7)", 7),
        ("(Z (Z (Init0 ())), busy 7)", 5),
        ("(busy 7, busy 3)", 0),
        ("let (a, b) = CZ (Init0 ()) (busy 4) in (a, b)", 4),
        ("(Init0 (), Init1 ())", 1),
        ("(Init0 (), measure (busy 2))", 3),
        ("let u = measure (busy 5) in (Init0 (), busy 2)", 2),  # a new qubit starts once the old one has ended
        ("let (q, u) = (Init0 (), measure (X (busy 2))) in (when u Z q, ())", 4),  # it waits for the bit
        ("let (q, u) = (Init0 (), measure (busy 3)) in (when u Z q, ())", 5),  # and through a gate that is skipped
        ("let (q, b) = (Init0 (), Meas (busy 3)) in swap (controlBit (box Qubit (\\q -> Z q)) (b, q))", 5),
        ("let q = Init0 () in if measure (busy 3) then (q, 1) else let () = discard (busy 2) in (q, 2)", 7),
    ],
)
def test_how_long_the_first_qubit_waits(pq, source, steps):
    pq(PROGRAMS)
    found = pq.probabilities(source, noise="idle-bitflip:0.01")
    flipped = sum(chance for outcome, chance in found.items() if outcome[1] == "1")
    assert flipped == pytest.approx((1 - 0.98**steps) / 2, abs=1e-12)


@pytest.mark.parametrize(
    ("noise", "channel"),
    [
        ("idle:0.1", cirq.depolarize(0.1)),
        ("idle:1", cirq.depolarize(1)),
        ("idle-damp:0.1", cirq.amplitude_damp(0.1)),
        ("idle_dephasing:0.7", cirq.phase_flip(0.7)),
    ],
)
def test_it_agrees_with_cirqs_moments(pq, noise, channel):
    a, b, c = qubits = cirq.LineQubit.range(3)
    gates = cirq.Circuit(cirq.H(a), cirq.ry(1).on(c), [cirq.T(a)] * 3, cirq.CNOT(a, b), cirq.CNOT(b, c), cirq.H(b))
    noisy = cirq.Circuit([moment, channel.on_each(set(qubits) - moment.qubits)] for moment in gates)
    source = """
        let (a, b) = CNOT (iterate 3 T (H (Init0 ()))) (Init0 ())
            (b, c) = CNOT b (Ry 1.0 (Init0 ()))
        in (a, H b, c)
    """
    (state,) = states(tree(pq, source), noise=noise).branches
    assert state.density == pytest.approx(cirq.final_density_matrix(noisy), abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_states_have_the_noise_that_probabilities_have(seed):
    circuit, noise = noisy_tree(seed, clifford=False, steps=9), "idle:0.05,damp:0.02"
    found = defaultdict(float)
    for state in states(circuit, most=1000, noise=noise).branches:
        for index, chance in enumerate(density(state).diagonal().real):
            digits = dict(zip(state.qubits, f"{index:0{len(state.qubits)}b}", strict=False))
            found[" ".join(digits.get(word, word) for word in state.value.split())] += state.probability * chance
    exact = probabilities(circuit, noise=noise).outcomes
    assert {key: found[key] for key in exact} == pytest.approx(exact, abs=1e-9)


def test_an_observable_is_read_after_the_last_wait(pq):
    pq(PROGRAMS)
    pq('import "observables"')
    state, noise = "(H (Init0 ()), busy 6)", "idle-dephase:0.1"
    assert pq.expectation(state, "pauliX 0", noise=noise) == pytest.approx(0.8**5)
    assert pq.expectation(state, "pauliX 0", noise=noise, shots=40_000, seed=1) == pytest.approx(0.8**5, abs=0.025)


def test_a_lift_in_an_arm_that_is_not_taken_makes_no_branch(pq):
    pq("coin () = measure (H (Init0 ()))\nnudge q = if coin () then (if coin () then X q else q) else q")
    circuit, noise = tree(pq, "iterate 4 nudge (Init0 ())"), "idle:0.02"
    branches = states(circuit, most=1000, noise=noise).branches
    assert len(branches) == 3**4
    one = sum(state.probability * density(state)[1, 1].real for state in branches)
    assert one == pytest.approx(probabilities(circuit, noise=noise).outcomes["1"])
