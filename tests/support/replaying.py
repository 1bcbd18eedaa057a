"""Replaying a program from the start: as the plainest route to its distribution, and as a cost to be avoided."""

from dataclasses import replace

import pytest

from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.circuit.ops import DynLift
from pq_kernel.evaluate.runtime import machine


def enumerated_distribution(tree, noise=None):
    """By replaying each branch from the start, so with nothing joined, resumed or merged."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(machine, "waiting_calls", lambda: None)
        return probabilities(replace(tree, rejoined=tree.enumerated), noise=noise).outcomes


def assert_close(found, expected, program):
    for outcome in found.keys() | expected.keys():
        assert found.get(outcome, 0) == pytest.approx(expected.get(outcome, 0), abs=1e-8), program


def recorded_lifts(monkeypatch):
    """A list that gets every lift that the evaluator makes from now on, which shows how much it runs again."""
    lifts, record = [], machine.Machine.record

    def spy(self, op):
        if isinstance(op, DynLift):
            lifts.append(op)
        record(self, op)

    monkeypatch.setattr(machine.Machine, "record", spy)
    return lifts
