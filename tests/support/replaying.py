"""A tree's distribution by the plainest route, to hold the cleverer ones against."""

from dataclasses import replace

import pytest

from pq_kernel.backends.exact import probabilities
from pq_kernel.evaluate import machine


def enumerated_distribution(tree, noise=None):
    """By replaying each branch from the start, so with nothing joined, resumed or merged."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(machine, "waiting_calls", lambda: None)
        return probabilities(replace(tree, rejoined=tree.enumerated), noise=noise).outcomes


def assert_close(found, expected, program):
    for outcome in found.keys() | expected.keys():
        assert found.get(outcome, 0) == pytest.approx(expected.get(outcome, 0), abs=1e-8), program
