"""The `estimation` and `factoring` libraries, against the distribution of phase estimation and number theory."""

from fractions import Fraction

import numpy as np
import pytest

ESTIMATORS = {
    "plain": "let (qs, x) = estimatePhase {} in let () = discard x in measureRegister qs",
    "iterative": "let (k, x) = estimatePhaseIteratively {} in let () = discard x in k",
}


def distribution(digits, weights):
    """The outcomes of phase estimation on a mixture of phases."""
    size = 2**digits
    chances = sum(
        weight * abs(np.fft.fft(np.exp(2j * np.pi * phase * np.arange(size))) / size) ** 2
        for phase, weight in weights.items()
    )
    return {str(k): chance for k, chance in enumerate(chances) if chance > 1e-12}


@pytest.mark.parametrize("k", [0, 1, 2, 5, 12])
def test_power(pq, k):
    pq('import "estimation"')
    step = np.array([[np.cos(0.15), -np.sin(0.15)], [np.sin(0.15), np.cos(0.15)]])
    assert np.allclose(pq.session.unitary(f"power (box Qubit (Ry 0.3)) {k}"), np.linalg.matrix_power(step, k))


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(("digits", "phase"), [(1, 0.5), (3, 3 / 8), (4, 0.3), (3, 0.97)])
def test_phase_estimation(pq, estimator, digits, phase):
    pq('import "estimation"')
    arguments = f"{digits} (power (box Qubit (Phase (2 * pi * {phase})))) (Ry (2 * pi / 3) (Init0 ()))"
    pq.gives(ESTIMATORS[estimator].format(arguments), distribution(digits, {0: 1 / 4, phase: 3 / 4}))


@pytest.mark.parametrize(("m", "k", "order"), [(7, 2, 3), (15, 11, 2)])
def test_sampled_phases_are_multiples_of_one_over_the_order(pq, m, k, order):
    pq('import "factoring"')
    pq.gives(f"sampleOrderPhase 3 {m} {k}", distribution(3, {s / order: 1 / order for s in range(order)}))


def test_shor_factors_fifteen(pq):
    pq('import "factoring"')
    pq.gives("shor 15 7", {"Just (3, 5)": 1 / 2, "Nothing": 1 / 2})
    pq.gives("shor 15 10", {"Just (3, 5)": 1})


def test_continued_fractions_recover_every_nearby_fraction(pq):
    pq('import "factoring"')
    fractions = sorted({Fraction(s, r) for r in range(1, 21) for s in range(r)})
    found = pq.value(f"map (\\p -> convergent 21 p 1024) {[round(fraction * 1024) for fraction in fractions]}")
    assert found == [fraction.as_integer_ratio() for fraction in fractions]
    assert pq.value("map bitLength [0, 1, 15, 16]") == [0, 1, 4, 5]


@pytest.mark.parametrize(
    ("arguments", "factors"),
    [("21 2 6", "Just (3, 7)"), ("21 4 3", "Nothing"), ("21 5 6", "Nothing"), ("15 7 2", "Nothing")],
)
def test_factors_from_an_order(pq, arguments, factors):
    pq('import "factoring"')
    pq.gives(f"factorsFromOrder {arguments}", {factors: 1})
