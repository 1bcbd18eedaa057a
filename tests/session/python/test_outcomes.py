"""Outcomes keep their structure from the evaluator to the keys, the arrays, the claims and the labels."""

import copy
import json
import math
import pickle
import re

import cirq
import pytest

from pq_kernel import PQError
from pq_kernel.backends.formats.export import to_experiment
from pq_kernel.backends.formats.readout import Readout

COIN = "measure (H (Init0 ()))"
BENT = "measure (Ry 1.0 (Init0 ()))"
ONE = math.sin(0.5) ** 2


def labels(pq, expression, width=100):
    text = pq(f":probs {expression}")[0].picture.text(width)
    return [re.split(r"\s{2,}", line.strip())[0] for line in text.splitlines() if line.endswith("%")]


@pytest.mark.parametrize(
    "expression",
    [
        "3",
        "()",
        "-0.25",
        "(1, (2, 3), 4)",
        "[Just (Just (-1.5)), Nothing]",
        "(True, [[1], [2]])",
        "Cons 1 Nil",
        "7 ^ 6000",
    ],
)
def test_a_key_has_the_value_that_the_session_gives(pq, expression):
    (key,) = pq.probabilities(expression)
    assert key.value == pq.value(expression)
    assert type(key.value) is type(pq.value(expression))


@pytest.mark.parametrize(
    "backend", ["auto", "density", "qvm:rainbow", cirq.Simulator(seed=1)], ids=["auto", "density", "virtual", "sampler"]
)
def test_every_back_end_gives_values_and_bits(pq, backend):
    counts = pq.run(f"let u = {COIN} in (Just 10, [init u, Init1 ()], not u, True)", shots=60, backend=backend).counts
    for key in counts:
        just, wires, negated, true = key.value
        assert key == f"(Just 10, {wires}, {negated}, {true})" and just == ("Just", (10,))
        assert key.bits == (*wires, negated, 1) and {type(bit) for bit in (*key.bits, *wires)} == {int}
    assert {key.bits for key in counts} >= {(0, 1, 1, 1), (1, 1, 0, 1)}


def test_keys_behave_as_strings(pq):
    counts = pq.run("(Init1 (), True)", shots=3).counts
    assert counts == {"(1, True)": 3} and repr(counts) == "{'(1, True)': 3}"
    assert json.dumps(counts) == '{"(1, True)": 3}'
    assert pickle.loads(pickle.dumps(counts)) == counts and b"pq_kernel" not in pickle.dumps(counts)
    assert [key.value for key in copy.deepcopy(counts)] == [(1, True)]


def test_a_function_has_no_value_but_the_bits_beside_it_do(pq):
    (key,) = pq.probabilities("(Init1 (), H)")
    assert key.bits == (1,)
    with pytest.raises(PQError, match="function"):
        _ = key.value


@pytest.mark.parametrize(("first", "second"), [("Ket0", "Ket1"), ("IsFalse", "IsTrue"), ("Nothing", "Just True")])
def test_constructors_are_not_bits(pq, first, second):
    pq("data Ket = Ket0 | Ket1\ndata Is = IsFalse | IsTrue")
    run = pq.run(f"if {BENT} then {second} else {first}", shots=200)
    for convert in (run.to_numpy, run.to_cirq):
        with pytest.raises(PQError, match=first):
            convert()


def test_digits_in_a_constructor_do_not_disturb_its_bits(pq):
    pq("data Tagged = Ket01 Bool | Other")
    assert pq.probabilities(f"Ket01 ({BENT})").to_numpy() == pytest.approx([1 - ONE, ONE])
    assert pq.run("(Ket01 True, 0, Init1 ())", shots=4).to_cirq().histogram(key="result") == {0b101: 4}


def test_values_that_print_alike_stay_apart(pq):
    pq("data Old = A\nold = A")
    pq("data New = A")
    pq(f"let u = {BENT}")
    pq("pick : (b : Bool) -> if b then Old else New\npick b = if b then old else A")
    found = pq.probabilities("pick u")
    assert {key.split()[1]: chance for key, chance in found.items()} == pytest.approx({"{Old": ONE, "{New": 1 - ONE})
    assert pq.run("pick u", shots=300, backend=cirq.Simulator(seed=1)).counts.keys() == found.keys()
    assert len(pq(":run shots=1 pick u")[0].picture.outcomes) == 2
    assert "several" in pq.rejects(":assert pick u ~ {A: 1}", "type").message
    pq(f':assert pick u ~ {{"{max(found)}": {ONE}, ...}}')


def test_a_nat_is_not_a_wire(pq):
    pq("pick : (b : Bool) -> if b then Nat else Qubit\npick b = if b then 0 else Init0 ()")
    pq(f"let u = {BENT}")
    assert pq.probabilities("pick u") == pytest.approx({"0 {Nat}": ONE, "0 {wire}": 1 - ONE})


def test_a_job_keeps_the_shape_of_its_result(pq):
    readout = to_experiment(pq.circuit(f"(Just 2, [Init1 ()], {COIN}, 0.5)").tree).readout
    key = Readout.from_json(readout.to_json()).outcome(dict.fromkeys(readout.bits, 1))
    assert key.value == (("Just", (2,)), [1], True, 0.5)


def test_a_job_that_stores_only_text_is_read():
    key = Readout.from_json('[[[],["(",0,", [",[[1,0,1]],", False])"]]]').outcome({0: 0, 1: 1})
    assert (key, key.value, key.bits) == ("(0, [True, False])", (0, [True, False]), (0, 1, 0))
    key = Readout.from_json('[[[],["Just ",0]]]').outcome({0: 1})
    assert (key, key.bits) == ("Just 1", (1,))
    with pytest.raises(PQError, match="only the text"):
        _ = key.value


@pytest.mark.parametrize(
    "claim",
    [
        "(True, False) ~ {10: 1}",
        "(Init1 (), Init0 ()) ~ {01: 0, (1, 0): 1}",
        "Just 1.5 ~ {Just (1.50): 1, Nothing: 0}",
        "(-0.5, 1e-7, 1e22) ~ {(-0.5, 1e-07, 1e+22): 1}",
        "(1, 2, 3) ~ {((1, 2), 3): 1}",
        "10 ~ {10: 1, 11: 0, 2: 0}",
        "(Init1 (), H) ~ {(1, <function>): 1}",
        f"(if {COIN} then 0.0 else -0.0) ~ {{0.0: 1}}",
    ],
)
def test_a_claim_reads_its_outcomes_as_values(pq, claim):
    pq(f":assert {claim}")


@pytest.mark.parametrize(
    "claim",
    [
        "(True, True) ~ {11: 0, ...}",
        "(Init1 (), Init1 ()) ~ {11: 0, (0, 0): 0, ...}",
        "(Init1 (), Init1 ()) ~ {[1, 1]: < 0.1, ...}",
        "True ~ {true: 0, ...}",
        "Init1 () ~ {True: 0, ...}",
        "Init1 () ~ {01: 1}",
        "1.5 ~ {1.50: 0, ...}",
        "0.1 + 0.2 ~ {0.3: 0, ...}",
        "Just 1 ~ {Just (1): 0, ...}",
        "1 ~ {S Z: 0, ...}",
        "2 ~ {1 + 1: 0, ...}",
        "(1, 10) ~ {110: 1}",
    ],
)
def test_no_spelling_makes_a_false_claim_hold(pq, claim):
    assert "assertion failed" in pq.rejects(f":assert {claim}", "runtime").message


def test_two_spellings_of_an_outcome_are_one_entry(pq):
    assert "twice" in pq.rejects(":assert (Init0 (), Init1 ()) ~ {01: 1, (0, 1): 1}", "syntax").message


def test_bars_are_sorted_by_value(pq):
    pq("data Level = Low | Mid | High")
    three = f"if {COIN} then {{}} else if {COIN} then {{}} else {{}}".format
    assert labels(pq, three("0.5", "0.25", "-1.0")) == ["-1.0", "0.25", "0.5"]
    assert labels(pq, three("High", "Low", "Mid")) == ["Low", "Mid", "High"]
    assert labels(pq, three("10", "9", "100")) == ["9", "10", "100"]


@pytest.mark.parametrize("width", [40, 61, 100])
def test_a_long_label_shows_only_whole_numbers(pq, width):
    (label,) = labels(pq, "map (\\n -> if n < 2 then n else 1000 + n) (range 40)", width)
    assert label.startswith("[0, 1, ") and "…" in label
    assert set(re.findall(r"\d+", label)) <= {"0", "1", *map(str, range(1002, 1040))}


@pytest.mark.parametrize("width", [30, 100])
@pytest.mark.parametrize("changing", [(100,), (90, 160, 230)])
def test_long_labels_never_look_alike(pq, width, changing):
    test = " || ".join(f"n == {n}" for n in changing)
    shown = labels(pq, f"map (\\n -> if {test} then H (Init0 ()) else Init0 ()) (range 300)", width)
    assert len(set(shown)) == len(shown) == 2 ** len(changing)
    assert sorted(label.count("1") for label in shown) == sorted(n.bit_count() for n in range(len(shown)))


def test_a_long_row_of_bits_loses_its_commas(pq):
    assert labels(pq, "(12, map X (zeros 40))") == [f"(12, [{'1' * 40}])"]
    assert labels(pq, "replicate 40 True") == [f"[{'T' * 40}]"]


def test_a_state_shows_a_value_that_is_more_than_wires(pq):
    assert "value: Just q0" in pq(":state Just (Init0 ())")[0].text
    assert "value" not in pq(":state [(Init0 (), Meas (Init1 ()))]")[0].text
