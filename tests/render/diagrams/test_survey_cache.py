"""A statement's picture goes on from the one before, and must be the picture that a walk from the start gives."""

import random

import pytest

from pq_kernel import Session
from pq_kernel.render.diagrams.layout import segment_survey

START = "let (a, b) = (Init0 (), Init0 ())\nswapped = box (Qubit * Qubit) (\\(x, y) -> CNOT y (H x))"
STATEMENTS = [
    "let a = iterate 9 T a",
    "let (a, b) = swapped (a, b)",
    "let (a, b) = box (Qubit * Qubit) (\\(x, y) -> CZ (X x) (Y y)) (a, b)",
    "let b = let u = measure (H b) in Init0 ()",
    "let a = if measure (H (Init0 ())) then X a else a",
    ":undo\nlet a = Y a",
]


def pictures(seed):
    rng, session = random.Random(seed), Session(view="conditions")
    session.execute(START)
    session.execute("let a = iterate 60 H a")
    return [session.execute(rng.choice(STATEMENTS))[-1].text for _ in range(25)]


@pytest.mark.parametrize("seed", range(3))
def test_bookmarks_change_no_picture(seed, monkeypatch):
    with_bookmarks = pictures(seed)
    monkeypatch.setattr(segment_survey, "_MARGIN", 10**9)
    assert pictures(seed) == with_bookmarks


def test_a_late_picture_surveys_only_the_last_gates(monkeypatch):
    session, surveyed, after = Session(), [], segment_survey.Place.after
    session.execute("let q = iterate 5000 H (Init0 ())")
    assert "T" in session.execute("let q = T q")[-1].text
    monkeypatch.setattr(
        segment_survey.Place, "after", lambda place, ops, *rest: surveyed.extend(ops) or after(place, ops, *rest)
    )
    assert "of 5,003" in session.execute("let q = T q")[-1].text
    assert 0 < len(surveyed) < 50


def test_sessions_do_not_share_a_survey(monkeypatch):
    sessions, surveyed, after = [Session(), Session()], [], segment_survey.Place.after
    for session in sessions:
        session.execute("let q = iterate 5000 H (Init0 ())")
        assert "T" in session.execute("let q = T q")[-1].text
    monkeypatch.setattr(
        segment_survey.Place, "after", lambda place, ops, *rest: surveyed.extend(ops) or after(place, ops, *rest)
    )
    for session in sessions:
        assert "of 5,003" in session.execute("let q = T q")[-1].text
    assert 0 < len(surveyed) < 100
