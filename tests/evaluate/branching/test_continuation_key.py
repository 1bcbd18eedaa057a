"""Programs with far too many paths to follow, whose branches rejoin or meet again."""

import cmath
import math

import pytest
from support.replaying import recorded_lifts
from support.wellformed import check_tree

from pq_kernel import PQError
from pq_kernel.circuit.ops import DynLift
from pq_kernel.circuit.trees import Leaf

DEFINITIONS = """
    chance : Real -> Bool
    chance angle = measure (Ry angle (Init0 ()))
    flip : Qubit -> Qubit
    flip q = if coin () then (if coin () then X q else q) else q
    tries : Nat -> Qubit -> Qubit
    tries Z q = q
    tries (S n) q = if coin () then q else tries n (T q)
    retry : Qubit -> Qubit
    retry q = if coin () then q else retry (T q)
    heads : Nat -> Nat
    heads Z = 0
    heads (S n) = (if coin () then 1 else 0) + heads n
    successors : Nat -> Nat
    successors Z = 0
    successors (S n) = if coin () then S (successors n) else successors n
"""
TURN = cmath.exp(1j * math.pi / 4)


@pytest.fixture
def pq(pq):
    pq.use("coin")
    pq(DEFINITIONS)
    return pq


@pytest.fixture
def lifts(monkeypatch):
    return recorded_lifts(monkeypatch)


def assert_exactly(pq, expression, expected):
    found = pq.probabilities(expression)
    for outcome in found.keys() | expected.keys():
        assert found.get(outcome, 0) == pytest.approx(expected.get(outcome, 0), abs=1e-9)


def qubit(contrast):
    return {"0": (1 + contrast) / 2, "1": (1 - contrast) / 2}


def test_twenty_rounds_that_lift_inside_an_arm_are_one_circuit(pq):
    circuit = pq.circuit("box Qubit (iterate 20 flip)")
    assert isinstance(circuit.tree.rejoined().end, Leaf)
    check_tree(circuit.tree)
    exported = circuit.to_cirq()
    assert len(list(exported.all_operations())) < 200 and len(exported.all_qubits()) <= 3
    assert_exactly(pq, "iterate 20 flip (Init0 ())", qubit(0.5**20))
    assert f"{3**10:,} branches" in pq(":count box Qubit (iterate 10 flip)")[-1].text
    verdict = pq(":equiv (box Qubit (iterate 20 flip), box Qubit (\\q -> X (iterate 20 flip (X q))))")[-1]
    assert verdict.text.startswith("Equ")


def test_a_bounded_number_of_tries_rejoins(pq):
    assert isinstance(pq.circuit("box Qubit (iterate 6 (\\q -> tries 5 q))").tree.rejoined().end, Leaf)
    once = sum(TURN**k / 2 ** (k + 1) for k in range(5)) + (TURN / 2) ** 5
    assert_exactly(pq, "H (iterate 6 (\\q -> tries 5 q) (H (Init0 ())))", qubit((once**6).real))


def test_arms_that_both_end_by_measuring_share_the_measurement(pq):
    circuit = pq.circuit("\\q -> let u = coin (); s = if u then measure (H q) else measure q in s")
    assert circuit.gate_counts() == {"Init0": 1, "H": 2, "Meas": 2}
    assert [op.name for op in circuit.tree.rejoined().ops if isinstance(op, DynLift)] == ["u", "s"]


def test_the_status_counts_only_the_lifts_that_a_branch_makes(pq):
    pq("let q = flip (flip (Init0 ()))\nlet s = if coin () then measure (H q) else measure q")
    assert pq.status().branches == str(len(pq.circuit().leaves())) == "36"


def test_lifts_under_old_conditions_do_not_make_a_huge_diagram(pq):
    parity = "fold xor False (map (\\u -> if u then chance pi else False) (replicate 41 (chance pi)))"
    assert pq.run(parity, shots=5).counts == {"True": 5}


def test_ten_endless_loops_in_a_row_converge_and_are_each_built_once(pq, lifts):
    assert_exactly(pq, "H (iterate 10 retry (H (Init0 ())))", qubit(((2 - TURN) ** -10).real))
    assert len(lifts) < 100


@pytest.mark.parametrize(
    "count", ["heads 20", "successors 20", "fold (\\n u -> if u then n + 1 else n) 0 (replicate 20 (coin ()))"]
)
def test_counts_that_are_equal_merge(pq, lifts, count):
    pq(":set max_branches 2000")
    assert_exactly(pq, count, {str(k): math.comb(20, k) / 2**20 for k in range(21)})
    counts = pq.run(count, shots=4000, seed=1).counts
    assert sum(int(k) * n for k, n in counts.items()) / 4000 == pytest.approx(10, abs=0.2)
    assert len(lifts) < 3000


def test_variables_that_are_not_read_again_do_not_keep_branches_apart(pq):
    pq("let q = Init0 ()\n" + "\n".join(f"let n{i} = if coin () then 1 else 2" for i in range(30)))
    assert_exactly(pq, "(n3 + n20, X q)", {"(2, 1)": 0.25, "(3, 1)": 0.5, "(4, 1)": 0.25})


@pytest.mark.parametrize(
    ("between", "result", "expected"),
    [
        ("f = \\x -> x + n", "f 0", {"1": 0.5, "2": 0.5}),
        ("x = toReal n", "x", {"1.0": 0.5, "2.0": 0.5}),
        ("c = box Qubit (iterate n X)", "(u, c (Init0 ()))", {"(True, 1)": 0.5, "(False, 0)": 0.5}),
        (
            "(a, b) = (Init0 (), Init1 ()); (a, b) = if n == 1 then (b, a) else (a, b)",
            "(u, a, b)",
            {"(True, 1, 0)": 0.5, "(False, 0, 1)": 0.5},
        ),
        ("s = coin (); t = coin (); _ = if xor s t then 1 else 2", "if xor s t then 1 else 2", {"1": 0.5, "2": 0.5}),
    ],
)
def test_branches_that_differ_in_something_still_needed_stay_apart(pq, between, result, expected):
    assert_exactly(pq, f"let u = coin (); n = if u then 1 else 2; {between}; k = heads 2 in {result}", expected)


def test_a_condition_that_a_fork_decided_can_be_used_in_another(pq):
    expression = "let u = xor (coin ()) (coin ()); n = if u then 1 else 2; s = coin () in (n, init (s && u))"
    assert_exactly(pq, expression, {"(1, 0)": 0.25, "(1, 1)": 0.25, "(2, 0)": 0.5})
    assert set(pq.run(expression, shots=200, seed=1).counts) == {"(1, 0)", "(1, 1)", "(2, 0)"}


@pytest.mark.parametrize(("shown", "odd", "even"), [("{}", "True", "False"), ("if {} then 1 else 2", "1", "2")])
def test_the_parity_of_sixty_bits_is_exact(pq, shown, odd, even):
    contrast = math.cos(0.2) ** 60
    expression = shown.format("fold xor False (replicate 60 (chance 0.2))")
    assert_exactly(pq, expression, {even: (1 + contrast) / 2, odd: (1 - contrast) / 2})


@pytest.mark.parametrize("again", ["rare (n + 1)", "1 + rare n"])
def test_a_loop_that_rarely_succeeds_is_not_replayed(pq, lifts, again):
    pq(f"rare : Nat -> Nat\nrare n = if chance 0.6 then n else {again}")
    success = math.sin(0.3) ** 2
    assert_exactly(pq, "rare 0", {str(k): success * (1 - success) ** k for k in range(400)})
    assert len(lifts) < 500


def test_a_tree_that_does_not_merge_is_refused_before_the_limit_is_spent(pq, lifts):
    pq("digits : Nat -> Nat\ndigits Z = 0\ndigits (S n) = (if coin () then 1 else 0) + 2 * digits n")
    pq(":set max_branches 400")
    with pytest.raises(PQError, match="more than 400 branches"):
        pq.probabilities("digits 30")
    assert len(lifts) < 250
