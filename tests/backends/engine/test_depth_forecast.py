"""Random walks and branching processes: a limit ahead is seen early, and an answer that can be had is not refused."""

import math

import pytest
from support.simulation import tree

from pq_kernel import PQError
from pq_kernel.backends.engine import classical_steps
from pq_kernel.backends.engine.depth_forecast import DepthForecast
from pq_kernel.backends.engine.walker import Walker, begin, exact_walker
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.evaluate.frames.call_sites import CallSite
from pq_kernel.limits import Limits

WALKS = """
    coin p = measure (Ry (2 * asin (sqrt p)) (Init0 ()))
    steps : Real -> Nat -> Nat -> Nat
    steps p t 0 = t
    steps p t (S n) = if coin p then steps p (t + 1) n else steps p (t + 1) (n + 2)
    tips : Real -> Nat
    tips p = if coin p then 1 else tips p + tips p
    ruin : Real -> Nat -> Nat
    ruin p n = if n == 0 || n == 7 then n else if coin p then ruin p (n + 1) else ruin p (n - 1)
    hops : Nat -> Nat
    hops 0 = 0
    hops (S n) = if coin 0.001 then hops (n - 5) else hops n
"""


@pytest.fixture
def simulated(pq, monkeypatch):
    pq(WALKS)
    segments, advance = [], Walker.advance
    monkeypatch.setattr(Walker, "advance", lambda *arguments: segments.append(1) or advance(*arguments))
    return segments


@pytest.fixture
def forecasts(monkeypatch):
    made, ahead = [], DepthForecast.limit_ahead
    monkeypatch.setattr(DepthForecast, "limit_ahead", lambda self: made.append(ahead(self)) or made[-1])
    return made


def catalan(splits, p):
    """The chance that a process which ends with probability p, and otherwise splits, does so this many times."""
    return math.comb(2 * splits, splits) / (splits + 1) * p ** (splits + 1) * (1 - p) ** splits


@pytest.mark.parametrize(("program", "outcome"), [("steps 0.5 0 1", "7"), ("tips 0.5", "4")])
def test_a_fair_process_meets_its_limit_after_little_work(pq, simulated, program, outcome):
    text = " ".join(pq(f":probs {program}")[0].text.split())
    assert "1,000 times" in text and len(simulated) < 4000
    assert f"{100 * catalan(3, 0.5):.1f}%" in text.partition(f" {outcome} ")[2].partition("%")[0] + "%"


def test_the_search_itself_meets_the_limit_that_was_forecast(pq, simulated, forecasts, monkeypatch):
    pq(":set max_lifts 60\n:set max_branches 1000")
    with pytest.raises(PQError) as early:
        pq.probabilities("steps 0.5 0 9")
    assert forecasts[0] is not None
    pq(":set max_branches 20000")
    monkeypatch.setattr(DepthForecast, "limit_ahead", lambda self: None)
    with pytest.raises(PQError) as late:
        pq.probabilities("steps 0.5 0 9")
    assert early.value.code == late.value.code


def test_a_walk_that_only_just_ends_in_time_is_answered(pq, simulated, forecasts):
    pq(":set max_lifts 90\n:set max_branches 1000")
    found = pq.probabilities("steps 0.85 0 1")
    assert forecasts == [None]
    assert found == pytest.approx({k: catalan(int(k) // 2, 0.85) for k in found}, abs=1e-9) and len(found) > 20


def test_no_forecast_is_made_where_a_short_cut_may_get_past_the_limit(pq):
    pq(WALKS)
    forecast = DepthForecast(exact_walker(Limits(max_lifts=40), WorkBudget()), begin(tree(pq, "hops 90").rejoined, {}))
    assert forecast.limit_ahead() is None and forecast.is_withheld


def test_a_branching_process_that_dies_out_has_an_exact_answer(pq, simulated):
    found = pq.probabilities("tips 0.85")
    assert found == pytest.approx({n: catalan(int(n) - 1, 0.85) for n in found}, abs=1e-9) and len(found) > 20
    assert len(simulated) < 2000


@pytest.mark.parametrize(
    "body",
    [
        "f k + f k",
        "2 + f k + (f k + k)",
        "f k + 2 * f k",
        "2 * f k + f k",
        "f k * f k + 1",
        "let a = f k in a + f k + a",
        "let a = f k in let b = a + 1 in f k + b + b",
        "let a = f k in let b = a + 1 in f k + b + a",
        "let a = f k in a + f (min a k)",
        "let a = f k in if a > 2 then f k else a + f k",
        "let a = f k in 3 + f k",
        "(f k + 2) - f k",
    ],
)
def test_sums_are_carried_past_a_call_only_where_that_changes_nothing(pq, monkeypatch, body):
    pq(WALKS)
    definition = f"f : Nat -> Nat\nf 0 = 1\nf (S k) = if coin 0.3 then 2 else 1 + ({body})"
    pq(definition)
    found = pq.probabilities("f 3")
    monkeypatch.setattr(CallSite, "passes_sums", property(lambda _: False))
    pq(definition + " + 0")
    assert found == pytest.approx(pq.probabilities("f 3"))


@pytest.mark.parametrize("backend", ["auto", "density"])
def test_a_step_without_qubits_is_simulated_once(pq, simulated, monkeypatch, backend):
    pq(f":set backend {backend}")
    ratio = 0.55 / 0.45
    wins = (1 - ratio**3) / (1 - ratio**7)
    found = pq.probabilities("ruin 0.45 3")
    assert found == pytest.approx({"7": wins, "0": 1 - wins}, abs=1e-9)
    steps = len(simulated)
    monkeypatch.setattr(classical_steps, "_is_classical", lambda _: False)
    assert pq.probabilities("ruin 0.45 3") == pytest.approx(found, abs=1e-12) and len(simulated) > 3 * steps


def test_steps_are_told_apart_by_their_records_and_keep_their_noise(pq, monkeypatch):
    pq(WALKS)
    pq("""
        parity : Bool -> Nat -> Bool
        parity b 0 = b
        parity b (S n) = if coin 0.85 then parity (if n > 2 then coin 0.2 else not b) n else parity b (n + 2)
        :set noise 0.01
    """)
    found = pq.probabilities("parity False 2")
    monkeypatch.setattr(classical_steps, "_is_classical", lambda _: False)
    assert pq.probabilities("parity False 2") == pytest.approx(found, abs=1e-9)
