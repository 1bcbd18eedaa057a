"""A sampling session carries its state from one lift to the next, and must agree with starting afresh."""

import math
import random

import pytest
from support.drawings import gate

from pq_kernel import Session
from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.sampled_path import SampledPathSimulator
from pq_kernel.circuit.ops import DynLift
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.limits import Limits


def asking(ops, wire):
    return Segment(list(ops), Leaf((Bit(wire),)))


def turned(angle):
    return asking([gate("Init0", 0), gate("Ry", 0, by=(angle,)), gate("Meas", 0)], 0)


def test_a_different_circuit_is_not_taken_for_the_last():
    follower = SampledPathSimulator()
    for angle in (1.0, 1.0, 2.0):
        assert follower.chance_of_zero(turned(angle), Limits()) == pytest.approx(math.cos(angle / 2) ** 2)


@pytest.mark.parametrize("seed", range(12))
def test_going_on_agrees_with_starting_afresh(seed):
    rng, follower = random.Random(seed), SampledPathSimulator()
    qubits, bits, ops = [0, 1, 2], [], [gate("Init0", wire) for wire in range(3)]
    for fresh in range(3, 20):
        a, b, _ = rng.sample(qubits, 3)
        turn = gate("Ry", a, by=(rng.random() * 3,)) if fresh > seed else gate("H", a)
        control = ((Bit(rng.choice(bits)), True),) if bits and rng.random() < 0.4 else ()
        ops += [turn, gate("CNOT", a, b), gate("H", b, controls=control), gate("Meas", a), gate("Init0", fresh)]
        qubits[qubits.index(a)] = fresh
        bits.append(a)
        while len(bits) > rng.randint(0, 3):  # the others wait, to be lifted or read after later lifts
            wire = bits.pop(rng.randrange(len(bits)))
            circuit = asking(ops, wire)
            truth = probabilities(Tree((), lambda c=circuit: c, lambda c=circuit: c)).outcomes.get("0", 0)
            assert follower.chance_of_zero(circuit, Limits()) == pytest.approx(truth, abs=1e-9)
            ops.append(DynLift(Bit(wire), f"u{wire}", rng.random() >= truth))


def test_simulation_grows_with_the_lifts_and_not_with_their_square(monkeypatch):
    performed, perform = [], Ensemble.perform
    monkeypatch.setattr(Ensemble, "perform", lambda *arguments: performed.append(perform(*arguments)))

    def work(lifts):
        performed.clear()
        session = Session(lifting="sample", seed=1)
        session.execute("flip q = if measure (H (Init0 ())) then H q else q\nlet q = Init0 ()")
        for _ in range(lifts // 5):
            session.execute("let q = iterate 5 flip q")
        return len(performed)

    assert 0 < work(50) < 15 * work(5)


def test_a_sampled_statement_is_evaluated_once(monkeypatch):
    session, runs, run = Session(lifting="sample", seed=1), [], Machine.run
    monkeypatch.setattr(Machine, "run", lambda *arguments: runs.append(None) or run(*arguments))
    session.execute("let q = iterate 40 (\\q -> if measure (H (Init0 ())) then X q else q) (Init0 ())")
    assert 0 < len(runs) < 10
