"""A failure counts if, and only if, its branch can happen."""

import pytest

from pq_kernel import PQError, Session

NEVER = "measure (Init0 ())"
DEFINITIONS = """
    spin : Nat -> Nat
    spin n = spin (n + 1)
    deep : Nat -> Nat
    deep n = 1 + deep n
    retry : Nat -> Nat
    retry n = if coin () then n else retry (n + 1)
    ones : Nat -> Nat
    ones Z = 0
    ones (S n) = (if measure (Init1 ()) then 1 else 0) + ones n
    forever : Nat -> Nat
    forever n = if coin () then forever n else forever (n + 1)
    :set max_steps 20000
    :set max_depth 2000
    :set max_lifts 300
"""
FAILURES = ["div 1 0", "mod 1 0", "floor (1.0 / 0.0)", "floor (sqrt (0.0 - 1.0))", "spin 0", "deep 0"]


@pytest.fixture
def pq(pq):
    pq.use("coin", "bell")
    pq(DEFINITIONS)
    return pq


def shown(outputs):
    return "\n".join(output.text for output in outputs)


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failure_that_cannot_happen_fails_nothing(pq, failure, tmp_path):
    assert "n = 1 : Nat" in shown(pq(f"let n = if {NEVER} then {failure} else 1"))
    pq("let q = H (init (n == 1))")
    pq.gives("(n, H q)", {"(1, 1)": 1})
    assert pq.run("n", shots=5).counts == {"1": 5}
    assert pq.value("n + 1") == 2
    assert pq.circuit().gate_counts() == {"Init0": 1, "Meas": 1, "Init1": 1, "H": 1}
    assert pq.circuit().leaves() == [{"lift_1": False}]
    for command in (":state", ":draw", ":count", ":probs", ":run", ":count branch=lift_1:0", ":assert n == 1", "n"):
        assert shown(pq(command))
    pq(f':save "{tmp_path / "saved.pq"}"')
    loaded = Session()
    loaded.run_file(tmp_path / "saved.pq")
    assert loaded.probabilities("(n, H q)") == pytest.approx({"(1, 1)": 1})


@pytest.mark.parametrize("failure", FAILURES)
@pytest.mark.parametrize("test", ["coin ()", "measure (Init1 ())", "measure (Ry 0.000001 (Init0 ()))"])
def test_a_failure_that_can_happen_fails_its_statement(pq, test, failure):
    pq.rejects(f"let n = if {test} then {failure} else 1", "runtime", "limit")
    assert not pq.context()


def test_an_expression_is_treated_as_a_statement_is(pq):
    assert "1 : Nat" in shown(pq(f"if {NEVER} then div 1 0 else 1"))
    assert "Meas" in shown(pq(f":count if {NEVER} then div 1 0 else 1"))
    pq.rejects("if coin () then div 1 0 else 1", "runtime")
    pq.rejects(":count if coin () then div 1 0 else 1", "runtime")


def test_a_later_statement_may_fail_on_a_branch_that_entanglement_rules_out(pq):
    pq("let (a, b) = bell ()\nlet u = measure a\nlet v = measure b\nlet n = if xor u v then 0 else 2")
    pq("let m = div 6 n")
    pq.gives("(u, m)", {"(False, 3)": 0.5, "(True, 3)": 0.5})
    pq.rejects("let k = div 6 (if u then 0 else n)", "runtime")


def test_the_failure_reported_is_one_that_can_happen(pq):
    error = pq.rejects("let n = if measure (Init1 ()) then (if coin () then mod 1 0 else 1) else div 1 0", "runtime")
    assert error.labels[0].span.text == "mod"


def test_the_branches_that_were_tried_may_all_be_impossible(pq):
    pq("let n = ones 40\nlet m = div 6 (n - 39)")
    pq.gives("m", {"6": 1})
    pq.rejects("let k = div 6 (n - 40)", "runtime")


def test_an_endless_tree_may_have_failures_that_cannot_happen(pq):
    pq(f"let n = retry 0\nlet m = if {NEVER} then div 1 0 else 2")
    pq.gives("m", {"2": 1})


def test_a_branch_that_cannot_happen_may_lift_for_ever(pq):
    pq(f"let n = if {NEVER} then forever 0 else ones 30")
    pq.gives("n", {"30": 1})


def test_a_count_does_not_pass_over_a_failure_that_is_only_unlikely(pq):
    pq.rejects(":count div 1 (120 - retry 0)", "runtime")


def test_under_noise_the_branch_can_happen(pq):
    statement = f"let n = if {NEVER} then div 1 0 else 1"
    pq(":set noise readout:0.1")
    pq.rejects(statement, "runtime")
    pq(f":set noise off\n{statement}")
    for command in (":probs", ":run seed=1", ":state"):
        assert "division by zero" in pq.rejects(f"{command} noise=readout:0.1 n", "runtime").message
    pq.rejects(":set noise readout:0.1\n:count", "runtime")


def test_a_circuit_for_another_machine_may_not_leave_a_branch_out(pq):
    pq(f"let n = if {NEVER} then div 1 0 else 1")
    with pytest.raises(PQError, match="division by zero"):
        pq.circuit("n").to_qasm()


def test_a_failure_stands_where_no_simulator_can_rule_it_out(pq):
    pq("gate Mystery : Qubit -> Qubit")
    assert "division" in pq.rejects("let n = if measure (Mystery (Init0 ())) then div 1 0 else 1", "runtime").message


def test_a_missing_arm_that_cannot_be_needed(pq, tmp_path):
    (tmp_path / "Partial.dpq").write_text(
        "module Partial where\ndata Two = One | Other\nonly : !(Two -> Two)\nonly t =\n  case t of\n    One -> One\n"
    )
    pq(f'import "{tmp_path / "Partial.dpq"}"')
    pq(f"let t = only (if {NEVER} then Other else One)")
    pq.gives("t", {"One": 1})
    pq.rejects("let s = only (if coin () then Other else One)", "runtime")
