"""Every simulator, and every view of a result, against plain linear algebra on random programs."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from support.programs import random_program
from support.simulation import assert_sampled_from, density, tree

from pq_kernel.backends.queries.branch_probability import BranchProbability
from pq_kernel.backends.queries.final_states import states
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.sample import run
from pq_kernel.backends.simulators import simulator_selection

ABLE = {"boolean": ["boolean"], "clifford": ["stim"], "any": []}
CASES = [
    (gate_set, seed) for gate_set, seeds in (("boolean", 4), ("clifford", 10), ("any", 14)) for seed in range(seeds)
]


@pytest.mark.parametrize(("gate_set", "seed"), CASES)
def test_simulators_agree_with_linear_algebra(pq, gate_set, seed):
    program = random_program(seed, gate_set)
    built, truth = tree(pq, program.source), program.distribution()
    for backend in ["auto", "statevector", "density", *ABLE[gate_set]]:
        assert probabilities(built, backend).outcomes == pytest.approx(truth, abs=1e-10), backend
        assert_sampled_from(run(built, 5000, seed, backend).counts, truth)
    assert probabilities(replace(built, rejoined=built.enumerated)).outcomes == pytest.approx(truth, abs=1e-10)


@pytest.mark.parametrize("seed", range(6))
def test_qsim_agrees_with_linear_algebra(pq, seed):
    pytest.importorskip("qsimcirq")
    program = random_program(seed)
    assert_sampled_from(run(tree(pq, program.source), 5000, seed, "qsim").counts, program.distribution())


@pytest.mark.parametrize("seed", range(10))
def test_states_and_branch_odds_agree_with_linear_algebra(pq, seed):
    program = random_program(seed)
    built = tree(pq, program.source)
    found, odds = defaultdict(int), BranchProbability(built)
    for state in states(built, most=1000).branches:
        lifts = tuple(word == "True" for word in re.findall("True|False", state.value))
        found[lifts] += state.probability * density(state)
        assert odds.of(list(state.lifted.values())) == pytest.approx(state.probability)
    assert found.keys() == program.densities().keys()
    for lifts, truth in program.densities().items():
        assert np.allclose(found[lifts], truth)


@pytest.mark.parametrize("seed", range(4))
def test_branches_too_large_to_hold_together_are_taken_in_turn(pq, monkeypatch, seed):
    program = random_program(seed, length=30)
    built = tree(pq, program.source)
    monkeypatch.setattr(
        simulator_selection, "memory", lambda: 6 * simulator_selection.state_bytes("statevector", program.width + 1)
    )
    assert_sampled_from(run(built, 5000, seed, "statevector").counts, program.distribution())


@pytest.mark.parametrize("backend", ["auto", "boolean", "stim", "statevector", "density"])
def test_kets_histograms_and_pictures_agree_on_bit_order_after_wires_are_reused(pq, backend):
    # `first` and `third` take over the places of the two ancillas, so the order of places is not the result's.
    pq("""
        let (early, late, second) = (Init1 (), Init0 (), Init1 ())
        Term1 early
        let third = Init0 ()
        Term0 late
        let first = X (Init0 ())
    """)
    assert pq.run("(first, second, third)", shots=3, backend=backend).counts == {"(1, 1, 0)": 3}
    assert pq.probabilities("[third, first, second]") == {"[0, 1, 1]": 1}
    assert "(1, 1, 0)" in pq(f":run backend={backend} (first, second, third)")[-1].text
    shown = pq(":state (first, second, third)")[-1].text
    assert "|110⟩" in shown
    assert re.search("first.*second.*third", shown)
