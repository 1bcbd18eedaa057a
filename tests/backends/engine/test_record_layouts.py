"""Branches that have flipped different qubits still share their continuations."""

from itertools import product
from math import prod

import pytest

from pq_kernel import Session
from pq_kernel.backends.engine.planner import Planner

RETRY = "retry q = if measure (H (Init0 ())) then q else retry (X q)"


def test_the_segments_planned_do_not_grow_with_the_shots(monkeypatch):
    planned, run = [], Planner.run
    monkeypatch.setattr(Planner, "run", lambda *arguments: planned.append(None) or run(*arguments))
    session = Session()
    session.execute(RETRY)
    counts = session.run("map retry (zeros 12)", 2000, 1).counts
    assert len(planned) < 600
    for place in range(12):  # an odd number of failures has probability 1/3
        assert sum(n for key, n in counts.items() if key.bits[place]) == pytest.approx(2000 / 3, abs=110)


def test_known_values_and_flipped_ones_keep_their_qubits():
    start = (0, 1, 1, 0, 1, 0)
    session = Session()
    session.execute("nudge q = iterate (if measure (Ry (pi / 3) (Init0 ())) then 1 else 0) X q")
    found = session.probabilities(f"map nudge (map init {[bool(bit) for bit in start]})")
    expected = {
        str(list(bits)): prod(0.75 if bit == first else 0.25 for bit, first in zip(bits, start, strict=True))
        for bits in product((0, 1), repeat=6)
    }
    assert dict(found) == pytest.approx(expected)
