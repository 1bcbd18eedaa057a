import math

import pytest
from support.simulation import RETRY, tree

from pq_kernel.backends.queries.branch_probability import BranchProbability

ONE = math.sin(0.5) ** 2  # the chance that `Ry 1.0` turns |0⟩ into |1⟩


def test_it_follows_any_answers_and_gives_up_on_a_wide_circuit(pq):
    pq(RETRY)
    odds = BranchProbability(tree(pq, "retry 1.0 (Init0 ())"))
    assert odds.of([False, False, True]) == pytest.approx((1 - ONE) ** 2 * ONE)
    assert odds.of([True]) == pytest.approx(ONE)
    assert BranchProbability(tree(pq, "retry 0.0 (Init0 ())")).of([True, False]) == 0
    assert BranchProbability(tree(pq, "(map (Ry 1.0) (zeros 40), retry 1.0 (Init0 ()))")).of([True]) is None
