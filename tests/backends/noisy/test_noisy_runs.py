"""Noisy runs that are too wide for a density matrix, and how `auto` chooses."""

import cirq
import pytest
from scipy.stats import binom
from support.noisy_circuits import fits
from support.simulation import FAN_OUT, RETRY, tree

from pq_kernel.backends.engine import work_budget
from pq_kernel.backends.queries.sample import run

RING = "replicate {} (Rx 0.3 (Ry 1.0 (Init0 ())))"


def weights(counts):
    found = {}
    for outcome, count in counts.items():
        found[sum(outcome.bits)] = found.get(sum(outcome.bits), 0) + count
    return found


def binomial(trials, chance):
    return {ones: binom.pmf(ones, trials, chance) for ones in range(trials + 1)}


def flipped(*chances):
    """An odd number of independent flips."""
    even = 1
    for chance in chances:
        even *= 1 - 2 * chance
    return (1 - even) / 2


@pytest.mark.parametrize(
    ("source", "shots", "noise", "chosen"),
    [
        (RING.format(3), 1000, 0.01, {"density"}),
        (RING.format(8), 10**6, 0.01, {"density"}),
        (RING.format(11), 100, 0.001, {"qsim", "statevector"}),
        ("replicate 11 (H (Init0 ()))", 1000, 0.01, {"stim"}),
        ("replicate 11 (H (T (H (Init0 ()))))", 50, "damp:0.01", {"qsim", "statevector"}),
        ("replicate 40 (measure (H (Init0 ())))", 1000, 0.01, {"stim"}),
        ("replicate 40 (measure (H (T (H (Init0 ())))))", 1000, 0.01, {"statevector"}),
        ("replicate 40 (H (Init0 ()))", 1000, cirq.phase_damp(0.1), {"stim"}),
    ],
)
def test_auto_chooses_says_so_and_repeats(pq, source, shots, noise, chosen):
    first, second = (pq.run(source, shots, 3, noise=noise) for _ in range(2))
    assert first.backend in chosen and bool(first.notes) == (first.backend != "density")
    assert first.counts == second.counts and sum(first.counts.values()) == shots
    assert list(first.counts) == sorted(first.counts)


def test_a_conditional_gate_has_its_noise_only_when_it_happens(pq):
    pq("mend q = let (u, q) = peek q in when u X q")
    counts = pq.run("map mend (replicate 50 (Ry (pi / 2) (Init0 ())))", 4000, 1, noise="bitflip:0.1").counts
    truth = pq.probabilities("mend (Ry (pi / 2) (Init0 ()))", noise="bitflip:0.1")["1"]
    # After `peek` the qubit and its copy have each been flipped or not. Half the time a noisy X follows.
    assert truth == pytest.approx((flipped(0.1, 0.1) + flipped(0.1, 0.1, 0.1)) / 2)
    assert fits(weights(counts), binomial(50, truth))


def test_feedback_on_a_majority_of_25(pq):
    source = "when (countTrue (map measure (replicate 25 (Init1 ()))) > 12) X (Init0 ())"
    result, won = pq.run(source, 20_000, 1, noise="bitflip:0.4"), binom.sf(12, 25, 0.6)
    assert result.backend == "stim"
    assert fits(result.counts, {"1": won * 0.6, "0": 1 - won * 0.6})


def test_conditional_gates_that_are_not_paulis_on_many_qubits(pq):
    pq("stir q = let (u, q) = peek q in when u H q")
    counts = pq.run("map stir (replicate 30 (H (Init0 ())))", 200, 1, noise="0.1").counts
    assert fits(weights(counts), binomial(30, pq.probabilities("stir (H (Init0 ()))", noise="0.1")["1"]))


def test_a_cat_state_keeps_its_correlations_through_a_loop_that_retries(pq):
    pq(FAN_OUT + "\n    again q = if measure (H (Init0 ())) then q else again (Z q)")
    counts = pq.run("fanOut (again (H (Init0 ()))) (zeros 39)", 2000, 1, noise="dephase:0.1").counts
    assert fits(weights(counts), {0: 0.5, 40: 0.5})


def test_an_endless_loop_meets_its_limit(pq):
    pq(RETRY)
    pq(":set max_lifts 40")
    error = pq.rejects(":run backend=stim noise=dephase:0.1 retry 0.0 (Init0 ())", "limit")
    assert error.code == "limit.simulated-branch-too-long"


def test_damping_on_twelve_qubits(pq):
    counts = pq.run("replicate 12 (Ry 2.0 (Init0 ()))", 600, 1, noise="damp:0.2").counts
    assert fits(weights(counts), binomial(12, 0.8 * pq.probabilities("Ry 2.0 (Init0 ())")["1"]))


def test_a_long_damped_trajectory_does_not_fade_away(pq):
    pytest.importorskip("qsimcirq")
    source, noise = "iterate 500 (Rx 0.4) (Init0 ())", "damp:0.2"
    assert fits(pq.run(source, 40, 1, "qsim", noise=noise).counts, pq.probabilities(source, noise=noise))


def test_a_wide_clifford_beginning_runs_on_stim_before_a_narrow_end(pq):
    pq(FAN_OUT + "\n    first (q :: qs) = let () = discard qs in q")
    source = "let q = first (fanOut (Init1 ()) (zeros 60)) in CPhase 0.5 q (H (Init0 ())) |> \\(a, b) -> (a, H b)"
    result = pq.run(source, 4000, 1, noise="bitflip:0.1")
    assert fits(result.counts, pq.probabilities(source.replace("60", "1"), noise="bitflip:0.1"))


def test_a_sampled_lift_is_still_forced(pq):
    pq(":set lifting sample\n:set seed 1\nlet (a, b) = CNOT (H (Init0 ())) (Init0 ())\nlet u = measure a")
    result = pq.run("b", 5000, 1, noise="0.1")
    assert result.backend == "density" and fits(result.counts, pq.probabilities("b", noise="0.1"))


def test_too_wide_a_circuit_is_refused_at_the_gate_that_rules_stim_out(pq):
    error = pq.rejects(":run noise=0.1 replicate 60 (H (T (H (Init0 ()))))", "limit")
    assert "60 qubits" in error.message and "not a Clifford gate" in str(error)


@pytest.mark.parametrize(("source", "shots"), [("replicate 20 (Init1 ())", 300_000), (RING.format(12), 400)])
def test_progress_is_reported_and_an_interrupt_stops_the_run(pq, monkeypatch, source, shots):
    monkeypatch.setattr(work_budget, "_REPORT_EVERY", 5000)
    circuit, reports = tree(pq, f"map (iterate 8 X) ({source})"), []
    run(circuit, shots, 1, noise=0.01, progress=lambda *report: reports.append(report))
    done = [done for label, done, total in reports if label == "shots" and done < total == shots]
    assert len(set(done)) > 1 and done == sorted(done)

    def interrupt(*report):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(circuit, shots, 1, noise=0.01, progress=interrupt)
