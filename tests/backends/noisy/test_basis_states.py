"""Noisy shots as bits, and shots that are thrown away for a sampled lift, against the density matrix and arithmetic."""

import random

import cirq
import pytest
from support.noisy_circuits import fits

from pq_kernel import PQError, Session
from pq_kernel.backends.queries import noisy_sample

NOISES = [
    "0.06,readout:0.05",
    "damp:0.2,dephase:0.1",
    "bitflip:0.9,idle-damp:0.1",
    cirq.generalized_amplitude_damp(0.7, 0.2),
    cirq.depolarize(0.2, n_qubits=2),
]
STEPS = ["on1 {} T", "on1 {} Y", "on2 {} {} CNOT", "on2 {} {} ISWAP", "on3 {} {} {} CCX", "on3 {} {} {} CSWAP"]
SUPERPOSING = ["on1 {} H", "on1 {} (Ry 0.8)", "on2 {} {} CH", "on2 {} {} (Rxx 1.1)"]
MEASURING = [
    "on1 {} reset",
    "on2 {} {} (\\a b -> let (u, a) = peek a in (a, when u X b))",
    "on2 {} {} (\\a b -> let (u, a) = peek a in (a, iterate (if u then 1 else 2) (\\q -> T (X q)) b))",
]


@pytest.fixture(autouse=True)
def never_dealt_from_the_density_matrix(monkeypatch):
    monkeypatch.setattr(noisy_sample, "density_cost", lambda *_: float("inf"))
    monkeypatch.setattr(noisy_sample, "_NARROW", 0)


def random_program(rng):
    steps = rng.choices(SUPERPOSING, k=1) + rng.choices(STEPS * 3 + MEASURING * 2 + SUPERPOSING[:2], k=7)
    return " |> ".join(["zeros 4", *[step.format(*rng.sample(range(4), 3)) for step in steps]])


def test_random_circuits_are_right_on_bits_or_else_refused():
    session, rng, refusals = Session(), random.Random(5), []
    for seed in range(30):
        text, noise = random_program(rng), NOISES[seed % len(NOISES)]
        try:
            result = session.run(text, 50_000, seed, "boolean", noise=noise)
        except PQError as refusal:
            refusals.append(refusal.message)
        else:
            assert fits(result.counts, session.probabilities(text, noise=noise)), text
    assert 3 <= len(refusals) <= 24 and all("nothing interferes" in message for message in refusals)


@pytest.mark.parametrize(
    ("rest", "backend"),
    [("(\\q -> T (X q))", "boolean"), ("(\\q -> H (T (H q)))", "statevector"), ("H", "statevector")],
)
@pytest.mark.parametrize("first", ["X", "(\\q -> T (X q))"])
def test_shots_move_on_at_a_fork(first, rest, backend):
    text = f"let q = {first} (Init0 ()) in T (iterate (if measure (H (Init0 ())) then 2 else 3) {rest} q)"
    session = Session()
    result = session.run(text, 20_000, 1, noise=0.05)
    assert result.backend == backend and fits(result.counts, session.probabilities(text, noise=0.05))


def test_a_qubit_that_is_in_superposition_at_a_fork_still_interferes():
    text = "let q = T (H (Init0 ())) in H (iterate (if measure (H (Init0 ())) then 3 else 7) T q)"
    session = Session()
    assert fits(session.run(text, 20_000, 1, noise=0.01).counts, session.probabilities(text, noise=0.01))


def test_a_wide_toffoli_circuit():
    """The last qubit is flipped if both controls are, and all three have met one error before it is."""
    text = "replicate 40 (let (a, b, c) = CCX (Init1 ()) (H (Init0 ())) (Init0 ()) in (a, b, c)) |> map (\\(a, b, c) ->"
    result = Session().run(f"{text} let () = discard (a, b) in measure c) |> at 39", 20_000, 1, noise="bitflip:0.1")
    flipped = 0.9 / 2
    chance = flipped * 0.9 + (1 - flipped) * 0.1
    assert result.backend == "boolean" and fits(result.counts, {"True": chance, "False": 1 - chance})


def test_bits_are_refused_where_paths_interfere():
    with pytest.raises(PQError, match="nothing interferes"):
        Session().run("H (H (Init0 ()))", backend="boolean", noise=0.1)


@pytest.mark.parametrize(
    ("turn", "backend"), [("H", "stim"), ("Ry 0.9", "boolean"), ("compose (Ry 0.4) H", "statevector")]
)
@pytest.mark.parametrize("asked", ["qs", "countTrue (map measure qs)"])
def test_shots_are_kept_where_the_sampled_lifts_have_their_outcomes(turn, backend, asked):
    session = Session(lifting="sample", seed=1)
    session.execute(f"pair () = let (a, b) = CNOT ({turn} (Init0 ())) (Init0 ()) in (measure a, b)")
    session.execute("let (us, qs) = unzip (replicate 3 (pair ()))")
    result = session.run(asked, 5000, 1, noise="0.1,readout:0.1")
    assert result.backend == backend and sum(result.counts.values()) == 5000
    assert fits(result.counts, session.probabilities(asked, noise="0.1,readout:0.1"))


def test_sampled_lifts_that_few_shots_have_are_forced_by_the_density_matrix_or_refused():
    session = Session(lifting="sample", seed=1)
    session.execute("let us = replicate 30 (measure (H (Init0 ())))")
    assert session.run("Init1 ()", noise=0.1).backend == "density"
    with pytest.raises(PQError, match="too rare"):
        session.run("zeros 40", noise=0.1)
