"""Two states are equal only if they are on every branch, and in how they relate to the rest of the session."""

import random

import numpy as np
import pytest
from support.programs import MATRICES

from pq_kernel import PQError

BELL = "let (a, b) = CNOT (H (Init0 ())) (Init0 ())\n"
LIFTED = BELL + "let u = measure a"
SHADOWED = LIFTED + "\nlet u = measure (Init0 ())"
UNNAMED = "let b = init (coin ())"
FORKED = "let n = if coin () then 1 else 2\nlet b = iterate n X (Init0 ())"
MEASURED = BELL + "let m = Meas a"
DISCARDED = BELL + "discard a"
CAPTURED = BELL + "let f = CNOT a"
GHZ = BELL + "let (b, c) = CNOT b (Init0 ())"
APART = "let a = Ry 1.0 (Init0 ())\nlet b = Ry 1.0 (Init0 ())"
LONG = BELL + "let b = iterate 20 teleport b\n"
ENDLESS = "retry q = if coin () then q else retry (X q)\nlet b = retry (Init0 ())"
RANDOM = "init (coin ())"

TRUE = [
    (LIFTED, "b == init u"),
    (LIFTED, "b == Z b"),
    (LIFTED, "(u, b) == (u, init u)"),
    (LIFTED, "(if u then X b else b) == Init0 ()"),
    (LIFTED, "Meas b == Meas (init u)"),
    (LIFTED, "iterate 20 teleport b == init u"),
    (LIFTED, f"{RANDOM} == H ({RANDOM})"),
    (LIFTED, "(\\() -> Init0 ()) == (if u then X b else b)"),
    (UNNAMED, "b == Z b"),
    (FORKED, "b == init (n == 1)"),
    (MEASURED, "b == init (dynlift m)"),
    (MEASURED, "m == Meas b"),
    (DISCARDED, f"b == {RANDOM}"),
    (DISCARDED, "b == H b"),
    (BELL, "a == H (H a)"),
    (BELL, "a == teleport a"),
    (BELL, "(a, b) == (b, a)"),
    (BELL, "(X a, b) == (a, X b)"),
    (BELL, "Meas a == Meas b"),
    (BELL, f"(let () = discard a in b) == {RANDOM}"),
    (CAPTURED, "b == X (X b)"),
    (APART, "a == b"),
    (GHZ, f"(let () = discard a in {RANDOM}) == {RANDOM}"),
    (LONG, "b == H (H b)"),
    (LONG + "let u = measure a", "b == init u"),
    (ENDLESS, "b == Z b"),
]
FALSE = [
    (LIFTED, "b == init (not u)", "branch u = 0"),
    (LIFTED, "b == H (init u)", "branch u = 0"),
    (LIFTED, "b == Init0 ()", "branch u = 1"),
    (LIFTED, f"b == {RANDOM}", "branch u = 0"),
    (LIFTED, "Meas b == Meas (X b)", "branch u = 0"),
    (LIFTED, "(u, Init0 ()) == (not u, Init0 ())", "branch u = 0"),
    (LIFTED, f"(\\() -> {RANDOM}) == b", "branch u = 0"),
    (LIFTED + "\nlet v = coin ()", "init (u && v) == init (u && not v)", "branch u = 1, v = 0"),
    (SHADOWED, "b == X b", "branch u = 0"),
    (UNNAMED, "b == X b", "branch"),
    (FORKED, "b == init (n == 2)", "branch"),
    (MEASURED, "b == X b", "branch m = 0"),
    (MEASURED, "b == init (not (dynlift m))", "branch m = 0"),
    (MEASURED, "m == Meas (X b)", "branch m = 0"),
    (BELL, "a == H a", "other qubits"),
    (BELL, "a == Z a", "other qubits"),
    (BELL, f"a == {RANDOM}", "other qubits"),
    (BELL, "Meas a == Meas (X b)", "disagree with probability 1"),
    (BELL, "Meas a == Meas (H b)", "disagree with probability 0.5"),
    (CAPTURED, "b == X b", "other qubits"),
    (GHZ, "(a, b) == (X a, X b)", "other qubits"),
    (LONG, "b == X b", "other qubits"),
    (LONG + "let u = measure a", "b == init (not u)", "branch u = 0"),
    (ENDLESS, "b == H (init (measure (H b)))", "differ"),
]


@pytest.fixture
def session(pq):
    pq.use("coin", "teleport")
    return pq


def said(output):
    return " ".join(str(output).split())


@pytest.mark.parametrize(("statements", "claim"), TRUE)
def test_true_claims(session, statements, claim):
    session(statements)
    assert session(f":assert {claim}")[-1].kind == "success"
    assert session(f":equiv {claim}")[0].text.startswith("Equivalent")


@pytest.mark.parametrize(("statements", "claim", "words"), FALSE)
def test_false_claims(session, statements, claim, words):
    session(statements)
    assert words in said(session.rejects(f":assert {claim}", "runtime"))
    verdict = said(session(f":equiv {claim}")[0].text)
    assert verdict.startswith("Not equivalent") and words in verdict


@pytest.mark.parametrize("claim", ["a == X b", "a == H b", "a == (let () = discard a in X b)"])
def test_halves_of_one_entangled_state_are_not_compared(session, claim):
    session(BELL)
    assert "only the other side uses" in said(session.rejects(f":assert {claim}", "runtime"))


@pytest.mark.parametrize("claim", ["measure b == False", "not (measure b)", "measure b == (u && False)"])
def test_a_claim_about_values_names_its_branch(session, claim):
    session(LIFTED)
    assert "on the branch u = 1" in said(session.rejects(f":assert {claim}", "runtime"))


@pytest.mark.parametrize("seed", range(3))
def test_a_sampled_session_is_compared_on_its_one_branch(session, seed):
    session(f":set lifting sample seed {seed}\n{LIFTED}\n{BELL.replace('a, b', 'c, d')}")
    session(f":assert b == init u\n:assert b == init {session.value('u')}")
    for claim in ("b == init (not u)", f"b == {RANDOM}", "c == H c"):
        session.rejects(f":assert {claim}", "runtime")


def test_branches_that_cannot_all_be_visited_end_in_a_limit(session):
    session(f":set max_branches 200\n{LONG}discard a")
    session.rejects(":assert b == H b", "limit")


def test_verdicts_agree_with_matrices(session):
    """One of three qubits is lifted, and gates on a second are compared beside the third."""
    generator, verdicts = random.Random(1), []
    for _ in range(25):
        first = generator.choices(["H", "X", "S", "H"], k=3)
        pairs = generator.sample([(0, 1), (1, 2), (0, 2), (2, 1)], k=2)
        state = np.einsum("i,j,k->ijk", *[np.asarray(MATRICES[gate])[:, 0] for gate in first])
        lines = [":reset", *(f"let {name} = {gate} (Init0 ())" for name, gate in zip("abc", first, strict=True))]
        for pair in pairs:
            front = np.moveaxis(state, pair, (0, 1)).reshape(4, 2)
            state = np.moveaxis((MATRICES["CNOT"] @ front).reshape(2, 2, 2), (0, 1), pair)
            control, target = ("abc"[index] for index in pair)
            lines.append(f"let ({control}, {target}) = CNOT {control} {target}")
        session("\n".join([*lines, "let u = measure a"]))
        gates = generator.choices(["X", "Z", "S"], k=2)
        after = [MATRICES[gate] @ state[u] for u, gate in enumerate(gates)]
        truth = all(np.isclose(abs(np.vdot(after[u], state[u])), np.vdot(state[u], state[u]).real) for u in (0, 1))
        try:
            verdicts.append(bool(session(f":assert b == (if u then {gates[1]} b else {gates[0]} b)")))
        except PQError as error:
            assert "not equivalent" in error.message
            verdicts.append(False)
        assert verdicts[-1] == truth, (lines, gates)
    assert len(set(verdicts)) == 2
