"""Forks under many waiting calls: the work for each, and that piling the calls changes no answer."""

import math

import numpy as np
import pytest
from support.replaying import assert_close, enumerated_distribution
from support.simulation import tree

from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.circuit.trees import Fork
from pq_kernel.evaluate.branching import continuation_key
from pq_kernel.evaluate.frames import call_piles, continuations

LOOPS = """
    coin angle = measure (Ry angle (Init0 ()))
    wait : Real -> Qubit -> Qubit
    wait angle q = if coin angle then q else T (H (wait angle q))
    tally : Nat -> Qubit -> Nat * Qubit
    tally 0 q = (0, q)
    tally (S n) q = if coin 1.0 then (n, q) else
      let (m, q) = tally n q in if coin 2.0 then (m + 1, H q) else (m, T q)
    holding : Nat -> Qubit -> Qubit
    holding 0 q = q
    holding (S n) q = if coin 1.0 then q else
      let a = Ry 0.5 (Init0 ()) in let (a, q) = CNOT a (holding n q) in let () = discard a in H q
    mixed : Nat -> Nat
    mixed 0 = 1
    mixed (S n) = if coin 1.0 then 1 + mixed n else 2 * (3 + mixed n)
    wander : Nat -> Nat
    wander 0 = 0
    wander (S n) = if coin 1.0 then wander n else max (wander n) (wander (div n 2)) + 1
"""


def test_a_fork_costs_the_same_at_any_depth(pq, monkeypatch):
    work, callers, opened = [], continuations.callers, continuation_key._opened

    def counted_callers(skip):
        for call in callers(skip + 1):
            work.append(call)
            yield call

    monkeypatch.setattr(continuations, "callers", counted_callers)
    monkeypatch.setattr(continuation_key, "_opened", lambda value: work.append(value) or opened(value))
    pq(LOOPS)
    segment, costs = tree(pq, "wait 0.1 (Init0 ())").rejoined(), []
    for _ in range(400):
        work.clear()
        assert isinstance(segment.end, Fork) and segment.end.continuation_key(False)
        segment = segment.end.branch(False)
        costs.append(len(work))
    assert 0 < costs[399] <= costs[100]


def test_every_waiting_gate_is_applied(pq):
    pq(LOOPS)
    step, stop = np.diag([1, np.exp(0.25j * math.pi)]) @ [[1, 1], [1, -1]] / math.sqrt(2), math.sin(0.4) ** 2
    ones = sum(stop * (1 - stop) ** n * abs(np.linalg.matrix_power(step, n)[1, 0]) ** 2 for n in range(200))
    assert pq.probabilities("wait 0.8 (Init0 ())")["1"] == pytest.approx(ones, abs=2e-9)


@pytest.mark.parametrize("program", ["tally 6 (Init0 ())", "holding 6 (Init0 ())", "mixed 7", "wander 5"])
@pytest.mark.parametrize("kept", [1, 2])
def test_piles_change_no_answer(pq, monkeypatch, program, kept):
    monkeypatch.setattr(call_piles, "KEPT_AT_EACH_END", kept)
    monkeypatch.setattr("pq_kernel.evaluate.branching.conversion_budget._DEEPEST_LIFT", 0)
    pq(LOOPS)
    assert_close(probabilities(tree(pq, program)).outcomes, enumerated_distribution(tree(pq, program)), program)
