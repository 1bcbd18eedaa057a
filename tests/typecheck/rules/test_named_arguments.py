"""`filter` and its like on values that are measured in the very call."""

import pytest

COIN = {"0": 0.5, "1": 0.5}
TWO_COINS = {"0": 0.25, "1": 0.5, "2": 0.25}


@pytest.fixture
def coins(pq):
    pq("coins n = map measure (map H (zeros n))")
    return pq


@pytest.mark.parametrize(
    ("expression", "distribution"),
    [
        ("length (filter id (coins 2))", TWO_COINS),
        ("coins 2 |> filter id |> length", TWO_COINS),
        ("length (filter id (coins 1)) + length (filter not (coins 1))", TWO_COINS),
        ("1 * length (filter id (coins 1))", COIN),
        ("length (filter id (filter not (coins 2)))", {"0": 1}),
        ("toList (filter id (coins 1))", {"[]": 0.5, "[True]": 0.5}),
        ("zeros 1 |> forEach (keepWhere (coins 1) [0]) (\\i -> on1 i X)", {"[0]": 0.5, "[1]": 0.5}),
        # Each of these measures as often as it is written to.
        ("sum (replicate 2 (length (filter id (coins 1))))", TWO_COINS),
        ("sum (map (\\_ -> length (filter id (coins 1))) [(), ()])", TWO_COINS),
        ("let q = Init1 () in if False then length (filter id [measure q]) else fromBits [measure (H q)]", COIN),
    ],
)
def test_a_measured_argument_needs_no_name(coins, expression, distribution):
    coins.gives(expression, distribution)


def test_in_definitions_and_statements(pq):
    pq("ones : Vec Qubit n -> Nat\nones qs = length (filter id (map measure qs))")
    pq("inferred qs = length (filter id (map measure qs))\nlet qs = map H (zeros 2)")
    pq.gives("ones qs", TWO_COINS)
    pq.gives("inferred qs", TWO_COINS)
    pq("let count = length (filter id (map measure qs))")
    pq.gives("count", TWO_COINS)


@pytest.mark.parametrize(
    "cell",
    [
        "filter id (coins 2)",
        "let kept = filter id (coins 2)",
        "map (forEach (keepWhere (coins 1) [0]) (\\i -> on1 i X)) [zeros 1, zeros 1]",
    ],
)
def test_a_name_is_needed_where_the_result_depends_on_it(coins, cell):
    assert coins.rejects(cell, "effect").code == "effect.lift-in-type"


def test_a_pattern_sees_the_length_of_a_filter_with_numerals(pq):
    assert pq.session.value("let [a] = filter (\\x -> x > 2) [2, 3] in a") == 3
    assert "`Vec Nat 1`" in str(pq.rejects("let [a, b] = filter (\\x -> x > 2) [2, 3] in a", "type"))


def test_a_function_of_a_pair_at_two_indices_gets_a_hint(pq):
    assert "`curry`" in str(pq.rejects("on2 0 1 (control (box Qubit X)) (zeros 2)", "type"))
    pq.gives("zeros 2 |> on1 0 X |> on2 0 1 (curry (control (box Qubit X)))", {"[1, 1]": 1})


@pytest.mark.parametrize("call", ["on1 H 0", "on2 CNOT 0 1"])
def test_a_gate_before_its_indices_gets_a_hint(pq, call):
    assert "indices come before" in str(pq.rejects(f"zeros 2 |> {call}", "type"))
