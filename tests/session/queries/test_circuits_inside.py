"""What wants a circuit is given a value with circuits or functions inside it."""

import numpy as np
import pytest

from pq_kernel import PQError

DECLARED = """
    import "garbage"
    c = box Qubit (\\q -> T (H q))
    data Holder = Holder Nat (Circ(Qubit, Qubit))
    data Rule = Rule !(Nat -> Nat)
    data Nested a = Flat a | Deeper (Nested (a * a))
    Family : Bool -> Type
    Family b = if b then Circ(Qubit, Qubit) else Nat
"""
COMMANDS = [":draw", ":count", ":unitary", ":step", ":state", ":export qasm", ":export json", ":export c.svg"]
T_H = np.diag([1, np.exp(0.25j * np.pi)]) @ np.array([[1, 1], [1, -1]]) / np.sqrt(2)


@pytest.fixture
def pq(pq, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pq.use("coin")
    pq(DECLARED)
    return pq


@pytest.mark.parametrize(
    "value",
    [
        "(3, c)",
        "(c, True, 0.5)",
        "Just c",
        "[c]",
        "Holder 2 c",
        "Left (Cons c Nil)",
        "Flat c",
        "((True, c) : (b : Bool) * Family b)",
    ],
)
def test_the_one_circuit_inside_is_used(pq, value):
    assert pq.circuit(value).gate_counts() == {"H": 1, "T": 1}
    assert np.allclose(pq.session.unitary(value), T_H)
    assert np.allclose(pq.state(value).to_numpy(), T_H[:, 0])
    assert pq(f":export qasm {value}")[0].text == pq(":export qasm c")[0].text


def test_a_circuit_beside_its_size_is_counted(pq):
    assert pq.circuit("boxGarbage (Vec Qubit 3) qall").gate_counts()["CCX"] == 2
    assert "CCX" in pq(":count boxGarbage (Vec Qubit 3) qall")[0].text


@pytest.mark.parametrize(
    ("value", "held"),
    [
        ("(c, reverse c)", "2 circuits"),
        ("[c, c, c]", "3 circuits"),
        ("(1, H)", "1 function"),
        ("(c, Just X)", "1 circuit and 1 function"),
        ("Rule (\\n -> n)", "1 function"),
        ("lift (H (Init0 ()))", "1 function"),
    ],
)
def test_anything_else_is_refused_by_name(pq, value, held):
    for command in COMMANDS:
        assert f"holds {held}, so" in pq.rejects(f"{command} {value}", "type").message
    with pytest.raises(PQError, match="not one circuit"):
        pq.circuit(value)


def test_a_circuit_beside_a_wire_is_ambiguous_unless_a_state_is_wanted(pq):
    assert "1 circuit and 1 wire" in pq.rejects(":count (Init1 (), c)", "type").message
    assert np.allclose(pq.state("(Init1 (), c)").to_numpy(), [0, 1])


def test_a_circuit_inside_may_not_differ_by_branch(pq):
    pq("let u = coin ()")
    assert "outcome of a lift" in pq.rejects(":count (1, if u then c else reverse c)", "runtime").message
    assert pq.circuit("(1, c)").gate_counts() == {"H": 1, "T": 1}


def test_an_expression_that_builds_a_circuit_may_return_functions(pq):
    assert pq.circuit("let q = H (Init0 ()) in Just (\\() -> q)").gate_counts() == {"Init0": 1, "H": 1}
    assert pq.circuit("(coin (), not)").gate_counts() == {"Init0": 1, "H": 1, "Meas": 1}


def test_the_outcomes_of_a_session_are_chosen_by_what_its_variables_hold(pq):
    pq("data Circle = Round | Square")
    pq("let u = coin ()\nlet shape = if u then Round else Square")
    pq("let rule = Rule (\\n -> if u then n else 0)\nlet holder = Holder (if u then 1 else 0) c")
    pq("let nested = Flat u")
    pq.gives("", {"(False, Square, Flat False)": 0.5, "(True, Round, Flat True)": 0.5})
