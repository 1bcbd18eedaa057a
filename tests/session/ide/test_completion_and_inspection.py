"""Completion and inspection."""

import pytest

from pq_kernel import Session


def completed(session, text):
    """What the text could become, where `|` is the cursor."""
    before, _, after = text.partition("|")
    start, end, matches = session.complete(before + after, len(before))
    assert end == len(before)
    return [before[:start] + match.text for match in matches]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Init|", ["Init0", "Init1"]),
        ("f (Ini| ())", ["f (Init0", "f (Init1"]),
        ("-- 𝜓 😀\n(λdynl|", ["-- 𝜓 😀\n(λdynlift"]),
        ("{- 😀 -} dynl|", ["{- 😀 -} dynlift"]),
        ("wobble x = wob|", ["wobble x = wobble"]),
        ("insta|", ["instance"]),
        ("-- dynl|", []),
        (":re|", [":reduce", ":reload", ":reset"]),
        (":run sho|", [":run shots="]),
        (":ru shots=5 backend=qvm:wi|", [":ru shots=5 backend=qvm:willow_pink"]),
        (":run shots=5 H (dynl|", [":run shots=5 H (dynlift"]),
        (":set lif|", [":set lifting"]),
        (":set lifting |", [":set lifting tree", ":set lifting sample"]),
        (":help equ|", [":help equiv"]),
        (":expect lin|", [":expect linearity"]),
    ],
)
def test_completions(pq, text, expected):
    assert completed(pq, text) == expected


def test_names_come_with_types_and_used_qubits_are_left_out(pq):
    pq("let (wire1, wire2) = (Init0 (), Init0 ())\nlet wire3 = Meas wire1")
    assert pq.complete("wire", 4).matches == [("wire2", "variable", "Qubit"), ("wire3", "variable", "Bit")]
    assert pq.complete("Sdg", 3).matches == [("Sdg", "gate", "Qubit -> Qubit")]


def test_paths(tmp_path):
    (tmp_path / "my lessons").mkdir()
    for name in ("one.pq", "old.dpq", "other.txt"):
        (tmp_path / "my lessons" / name).touch()
    session = Session(tmp_path)
    assert completed(session, ":load my|") == [":load my lessons/"]
    assert completed(session, ':l "my lessons/o|') == [':l "my lessons/old.dpq', ':l "my lessons/one.pq']
    assert completed(session, 'import "my lessons/on|') == ['import "my lessons/one.pq']
    assert completed(session, ":load nowhere/|") == []


@pytest.mark.parametrize("text", ["|twice", "tw|ice 1", "{- 😀 -} twice|+1", "x\ntwice (3, |"])
def test_inspection_finds_the_name_at_the_cursor(pq, text):
    pq("-- | Doubles a number.\ntwice : Nat -> Nat\ntwice n = 2 * n")
    found = pq.inspect(text.replace("|", ""), text.index("|"))
    assert found == "twice : Nat -> Nat\n  Doubles a number.\n  Defined in cell 1, line 2."


def test_inspection_of_other_things(pq):
    pq("let q = Init0 ()")
    pq("let m = Meas q")
    assert "used in cell 2" in pq.inspect("q", 1)
    assert "shots=" in pq.inspect(":run q", 2)
    assert "infixr 5" in pq.inspect("a ++ b", 3)
    assert "Just : " in pq(":info Maybe")[0].text
    assert pq.inspect("H nowhere", 5) is None and pq.inspect("", 7) is None
