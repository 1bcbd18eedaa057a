"""Fused sequences, boxes that are planned once, and batched branches, against a plain state vector.

GENERATED_PROGRAMS makes the run longer.
"""

import os

import numpy as np
import pytest
from support.boxed_programs import boxed_program, plain_branches, plain_distribution
from support.programs import random_program
from support.simulation import assert_sampled_from, tree

from pq_kernel import PQError
from pq_kernel.backends.engine import ensemble
from pq_kernel.backends.queries.final_states import states
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.sample import run
from pq_kernel.backends.simulators.state_vector import StateVector

SEEDS = range(int(os.environ.get("GENERATED_PROGRAMS", "3")))


def assert_close(found, truth):
    assert max(abs(found.get(key, 0) - truth.get(key, 0)) for key in {*found, *truth}) < 1e-10


@pytest.fixture
def applied(monkeypatch):
    calls, apply = [], StateVector.apply
    monkeypatch.setattr(StateVector, "apply", lambda *arguments: calls.append(arguments[1]) or apply(*arguments))
    return calls


@pytest.mark.parametrize("seed", SEEDS)
def test_the_ket_is_that_of_the_gates_one_by_one_phase_included(pq, seed):
    width = 4 + seed % 5
    pq(boxed_program(seed, width, lifts=0))
    built = tree(pq, "main ()")
    ((_, truth),) = plain_branches(built.enumerated())
    assert np.allclose(states(built).branches[0].ket, truth, atol=1e-10, rtol=0)
    assert_close(probabilities(built).outcomes, plain_distribution(built, width))


@pytest.mark.parametrize("seed", SEEDS)
def test_batched_branches_have_the_distribution_of_the_plain_ones(pq, seed):
    width = 3 + seed % 3
    pq(boxed_program(seed, width, lifts=5))
    built = tree(pq, "main ()")
    truth = plain_distribution(built, width)
    for backend in ("auto", "statevector"):
        assert_close(probabilities(built, backend).outcomes, truth)
    for shots in (1000, 100_000):
        assert_sampled_from(run(built, shots, seed).counts, truth)
    assert run(built, 1000, seed).counts == run(built, 1000, seed).counts


@pytest.mark.parametrize("seed", range(2))
def test_qsim_takes_fused_blocks(pq, seed):
    pytest.importorskip("qsimcirq")
    pq(boxed_program(seed, 6, lifts=seed))
    built = tree(pq, "main ()")
    assert_sampled_from(run(built, 20_000, seed, "qsim").counts, plain_distribution(built, 6))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_batch_of_any_size_survives_forks_and_discards(pq, monkeypatch, seed):
    monkeypatch.setattr(ensemble, "_BATCH_FROM", 1)
    program = random_program(seed, length=30)
    built = tree(pq, program.source)
    for backend in ("auto", "statevector"):
        assert_close(probabilities(built, backend).outcomes, program.distribution())
        assert_sampled_from(run(built, 90, seed, backend).counts, program.distribution())


def test_a_false_termination_in_one_state_of_a_batch_is_found(pq):
    pq("""
        stir q = let (u, q) = peek (Ry 0.9 q) in (u, q)
        mark q = let (u, q) = stir q in (u, T (H q))
        rare () =
          let (us, qs) = unzip (map mark (zeros 5))
              () = Term0 (when (fold (&&) True us) (Ry 1.0) (Ry 0.0 (H (H (Init0 ())))))
          in qs
    """)
    with pytest.raises(PQError, match="Term0"):
        pq.probabilities("rare ()")


def test_equal_states_of_a_batch_merge(pq, monkeypatch):
    monkeypatch.setattr(ensemble, "_BATCH_FROM", 1)
    pq.use("teleport")
    pq(":set max_branches 8")
    found = pq.probabilities("iterate 20 teleport (Ry 1.0 (Init0 ()))")
    assert found["1"] == pytest.approx(np.sin(0.5) ** 2)


def test_a_narrow_box_of_boxes_is_one_matrix(pq, applied):
    pq("""
        double : Circ(Qubit * Qubit, Qubit * Qubit) -> Circ(Qubit * Qubit, Qubit * Qubit)
        double c = box (Qubit * Qubit) (\\x -> c (c x))
        nudge (a, b) = CNOT (Ry 0.001 a) b
    """)
    turn = np.kron([[np.cos(5e-4), -np.sin(5e-4)], [np.sin(5e-4), np.cos(5e-4)]], np.eye(2))
    truth = np.linalg.matrix_power(np.eye(4)[[0, 1, 3, 2]] @ turn, 2**19)
    assert np.allclose(pq.session.unitary("iterate 19 double (box (Qubit * Qubit) nudge)"), truth, atol=1e-9, rtol=0)
    assert 0 < len(applied) < 10


def test_a_round_of_grover_search_is_a_few_steps_and_is_fused_once(pq, applied):
    pq('import "grover"')
    found = pq.probabilities("grover 10 1 (markNumber 5)")
    assert found["[0, 0, 0, 0, 0, 0, 0, 1, 0, 1]"] == pytest.approx(np.sin(51 * np.arcsin(1 / 32)) ** 2)
    assert len(applied) < 25 * 8
    assert len(set(applied)) < 30


def test_a_long_run_reports_its_gates_and_stops_at_an_interrupt(pq):
    reports = []

    def progress(label, done, total):
        reports.append((label, done, total))
        if label == "gates" and done > 4000:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pq.session.run("iterate 3000 (\\qs -> on2 0 2 CNOT (map (Ry 0.1) qs)) (zeros 3)", progress=progress)
    assert {label for label, _, _ in reports} == {"preparing", "gates"}
    assert reports[-1][1] < 12_000 <= reports[-1][2]


def test_clifford_feedback_on_many_qubits_is_sampled_by_frames(pq):
    pq("""
        ladder : Vec Qubit n -> Vec Qubit n
        ladder (a :: b :: qs) = let (a, b) = CNOT a b in a :: ladder (b :: qs)
        ladder qs = qs
        step (q :: qs) = let (u, q) = peek (H q) in ladder (qs ++ [S (when u X q)])
        ending qs = on1 0 X (on1 3 H qs)
    """)
    expression = "ending (iterate 40 (\\qs -> map H (step qs)) (zeros 6))"
    found = pq.run(expression, shots=20_000, seed=1)
    assert "all the shots at once" in found.notes[0]
    assert_sampled_from(found.counts, pq.probabilities(expression, backend="statevector"))
    assert found.counts == pq.run(expression, shots=20_000, seed=1).counts
