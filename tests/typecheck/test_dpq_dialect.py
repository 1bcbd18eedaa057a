"""The .dpq dialect, on programs of our own."""

from pathlib import Path

import numpy as np
import pytest

FOLDER = Path(__file__).with_name("dpq")


@pytest.fixture
def tour(pq, monkeypatch):
    monkeypatch.delenv("DPQ", raising=False)
    pq(f':load "{FOLDER / "Tour.dpq"}"')
    return pq


@pytest.fixture
def load(pq, tmp_path, monkeypatch):
    monkeypatch.setenv("DPQ", str(FOLDER))

    def command(text):
        (tmp_path / "Own.dpq").write_text(f'module Own where\nimport "lib/Base.dpq"\n{text}\n')
        return f':load "{tmp_path / "Own.dpq"}"'

    return command


def test_a_higher_fixity_binds_looser(tour):
    assert tour.value("2 + 3 @ 4") == 14


def test_do_and_idioms_use_the_names_in_scope(tour):
    tour.gives("thrice (Init0 ())", {"(13, 1)": 1})


def test_boolean_circuits_run_inside_a_program(tour):
    assert tour.value("negated") == [False, True]


def test_gates_get_their_meaning_by_name(tour):
    assert np.allclose(tour.unitary("toffoli"), np.eye(8)[[0, 1, 2, 7, 4, 5, 6, 3]])
    tour.gives("CNot (Init0 ()) (X (Init0 ()))", {"(1, 1)": 1})


def test_the_two_dialects_share_their_basic_types(tour):
    tour.gives("map measure (everyOne reusable (map H (zeros (1 + 1))))", {"[False, False]": 1})


def test_a_missed_match_is_an_error_at_run_time(tour):
    assert tour.value("predecessor 3") == 2
    tour.rejects("predecessor 0", "runtime")


@pytest.mark.parametrize(
    "text",
    [
        "twins = box (Vec Qubit 1) ((\\ (n : Nat) -> \\ (v : Vec Qubit n) -> (v, v)) 1)",
        "lose : !(Qubit -> Unit)\nlose q = let _ = q in ()",
        "keep : !(Qubit -> !Qubit)\nkeep q = q",
    ],
)
def test_linearity_holds(pq, load, text):
    pq.rejects(load(text), "linearity")


def test_there_is_no_prelude_and_nothing_is_quantified(pq, load):
    pq.rejects(load("one = zeros 1"), "scope")
    pq.rejects(load("same : !(a -> a)\nsame x = x"), "scope")


def test_a_let_unfolds_even_when_it_calls_an_argument(pq, load):
    pq(
        load("""
fill : ! (n : Nat) -> Vec Qubit n
fill n = case n of
           Z -> VNil
           S k -> VCons (Init0 ()) (fill k)

sized : ! (f : !(Unit -> Nat)) -> Vec Qubit (f ())
sized f = let n = f () in fill n
""")
    )
    pq.gives("sized (\\u -> 2)", {"[0, 0]": 1})
    pq.rejects("sized (\\u -> if measure (H (Init0 ())) then 1 else 2)", "effect")


def test_later_forms(pq, load):
    pq(
        load("""
gate Twist : Qubit -> Qubit : Untwist
back = reverse (box Qubit Twist)
cnot (t c : Qubit) = controlled (box Qubit QNot) t c
read (q : Qubit) = dynlift (Meas q)
plus (a b : Nat) = a + b
five = 2 `plus` 3
""")
    )
    assert pq.circuit("back").gate_counts() == {"Untwist": 1}
    pq.gives("let (t, c) = cnot (Init0 ()) (Init1 ()) in (read t, c, five)", {"(True, 1, 5)": 1})
    assert "Untwist" in str(pq.rejects(":run back", "backend"))


def test_a_type_of_its_own_shape_still_takes_numerals(pq, tmp_path):
    (tmp_path / "Own.dpq").write_text("module Own where\ndata Count = Z | S Count\nnext (n : Count) = S n\ntwo = 2\n")
    pq(f':load "{tmp_path / "Own.dpq"}"')
    assert (pq.type_of("two"), pq.value("next 4")) == ("Count", 5)


def test_a_missing_library_says_how_to_find_it(pq, tmp_path, monkeypatch):
    monkeypatch.delenv("DPQ", raising=False)
    (tmp_path / "Own.dpq").write_text('module Own where\nimport "lib/Prelude.dpq"\n')
    error = pq.rejects(f':load "{tmp_path / "Own.dpq"}"', "scope")
    assert "export DPQ=" in error.hint and error.line == 2


def test_a_bang_survives_pairs_and_dollar(pq, load):
    pq(
        load("""
gate Discard : Bit -> Unit
after : !(Bit -> !(Qubit -> Qubit))
after b = let _ = Discard b in QNot
pair = (QNot, H)
run (b : Bit) (v : Vec Qubit 2) = let (f, g) = pair in everyOne f (everyOne f (everyOne (after $ b) v))
""")
    )
    pq.gives("run (Meas (Init0 ())) (zeros 2)", {"[1, 1]": 1})


def test_the_extension_may_be_in_capitals(pq, tmp_path):
    (tmp_path / "BASE.DPQ").write_bytes((FOLDER / "lib" / "Base.dpq").read_bytes())
    pq(f':load "{tmp_path / "BASE.DPQ"}"')
    assert pq.value("2 + 3 @ 4") == 14
