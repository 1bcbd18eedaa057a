"""Random lifting programs give one distribution by every route."""

import math
from dataclasses import replace

import pytest
from support.lifting_programs import HELPERS, Adaptive, Generator
from support.prompt import Prompt
from support.replaying import assert_close, enumerated_distribution
from support.wellformed import check_tree

from pq_kernel.backends.formats.export import to_experiment
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.sample import run
from pq_kernel.circuit.ops import DynLift
from pq_kernel.circuit.trees import Leaf
from pq_kernel.evaluate.program import lazy_tree
from pq_kernel.host.loader import load_cirq


@pytest.fixture(scope="module")
def session():
    prompt = Prompt()
    prompt(HELPERS)
    return prompt


@pytest.fixture
def always_joining(monkeypatch):
    """However few the lifts in arms are."""
    monkeypatch.setattr(lazy_tree, "_FEW_GUARDED_LIFTS", 0)


def assert_sample_of(counts, distribution):
    shots = sum(counts.values())
    assert set(counts) <= set(distribution)
    for outcome, chance in distribution.items():
        assert abs(counts.get(outcome, 0) - shots * chance) <= 2 + 4.5 * math.sqrt(abs(shots * chance * (1 - chance)))


def test_the_enumerated_and_the_rejoined_form_agree_exactly(session):
    joined = 0
    for seed in range(25):
        program = Generator(seed).program()
        tree = session.circuit(program).tree
        check_tree(tree)
        rejoined = probabilities(replace(tree, enumerated=tree.rejoined)).outcomes
        assert rejoined == pytest.approx(enumerated_distribution(tree), abs=1e-6), program
        joined += isinstance(tree.rejoined().end, Leaf)
    assert 10 < joined < 25  # both joins and forks were tried


def test_they_agree_where_arms_lift_and_branches_merge(session, always_joining):
    guarded = forked = 0
    for seed in range(20):
        program = Adaptive(seed).program()
        tree = session.circuit(program).tree
        expected = enumerated_distribution(tree)
        check_tree(tree, segments=30)
        assert_close(probabilities(tree).outcomes, expected, program)
        assert_sample_of(run(tree, shots=1000, seed=seed).counts, expected)
        guarded += any(isinstance(op, DynLift) and op.when for op in tree.rejoined().ops)
        forked += not isinstance(tree.rejoined().end, Leaf)
    assert guarded > 8 and forked > 8


def finite(generator, seed):
    while "retry" in (program := generator(seed).program()):
        seed += 1000
    return program


@pytest.mark.parametrize("seed", range(3))
def test_joining_adds_no_noise(session, always_joining, seed):
    program, noise = finite(Adaptive, seed), "depolarize:0.05,readout:0.1"
    tree = session.circuit(program).tree
    assert_close(probabilities(tree, noise=noise).outcomes, enumerated_distribution(tree, noise), program)


@pytest.mark.parametrize("generator", [Generator, Adaptive])
@pytest.mark.parametrize("seed", range(100, 103))
def test_cirq_s_sampler_and_ours_agree_with_the_enumerated_tree(session, always_joining, generator, seed):
    tree = session.circuit(finite(generator, seed)).tree
    distribution = enumerated_distribution(tree)
    assert_sample_of(run(tree, shots=4000, seed=seed).counts, distribution)
    experiment, shots = to_experiment(tree), 120
    result = load_cirq().Simulator(seed=seed).run(experiment.circuit, repetitions=shots)
    assert_sample_of(experiment.counts(result, shots), distribution)
