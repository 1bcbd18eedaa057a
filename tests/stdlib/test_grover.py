"""The `grover` library, against the matrices of reflections and the rotation that they make."""

import numpy as np
import pytest


@pytest.fixture
def library(pq):
    pq('import "grover"\nimport "garbage"')
    return pq.session


@pytest.mark.parametrize(("n", "k"), [(1, 0), (1, 1), (3, 0), (3, 6), (4, 5)])
def test_mark_number_negates_one_amplitude(library, n, k):
    expected = np.diag([-1 if x == k else 1 for x in range(2**n)])
    assert np.allclose(library.unitary(f"box (Vec Qubit {n}) (markNumber {k})"), expected)


def test_reflections(library):
    assert np.allclose(library.unitary("box (Vec Qubit 3) diffuse"), np.eye(8) - 2 / 8)
    one = np.array([np.cos(0.4), -1j * np.sin(0.4)])
    state = np.kron(one, one)
    found = library.unitary("box (Vec Qubit 2) (reflectAbout (box (Vec Qubit 2) (map (Rx 0.8))))")
    assert np.allclose(found, np.eye(4) - 2 * np.outer(state, state.conj()))


@pytest.mark.parametrize("rounds", range(4))
def test_each_round_turns_by_twice_the_angle(library, rounds):
    angle = np.arcsin(np.sin(0.5) ** 2)
    found = library.probabilities(f"amplify (box (Vec Qubit 2) (map (Ry 1.0))) {rounds} (markNumber 3)")
    assert found["[1, 1]"] == pytest.approx(np.sin((2 * rounds + 1) * angle) ** 2)


@pytest.mark.parametrize(("n", "rounds"), [(2, 1), (3, 2), (4, 3), (6, 6)])
def test_grover_finds_one_answer(library, n, rounds):
    assert library.value(f"groverRounds {n} 1") == rounds
    found = library.probabilities(f"measureRegister (grover {n} 1 (markNumber 2))")["2"]
    assert found == pytest.approx(np.sin((2 * rounds + 1) * np.arcsin(2 ** (-n / 2))) ** 2)
    assert found >= 1 - 2**-n


def test_grover_takes_an_oracle_made_from_a_predicate(pq, library):
    pq("ends : Vec Qubit 3 -> WithGarbage Qubit\nends [a, b, c] = dispose b >> qand a c")
    pq.gives("grover 3 2 (phaseOracle ends)", {"[1, 0, 1]": 0.5, "[1, 1, 1]": 0.5})
