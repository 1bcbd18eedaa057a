"""The `codes` library: the code words, and the errors that each code does and does not repair."""

from functools import reduce
from itertools import product

import numpy as np
import pytest

ZERO, ONE = np.eye(2)
PLUS, MINUS = (ZERO + ONE) / np.sqrt(2), (ZERO - ONE) / np.sqrt(2)
HAMMING = np.array([[column >> row & 1 for column in range(1, 8)] for row in (2, 1, 0)])


def thrice(state):
    return reduce(np.kron, [state] * 3)


def hamming_sum(parity):
    words = product((0, 1), repeat=7)
    return np.array([not (HAMMING @ word % 2).any() and sum(word) % 2 == parity for word in words]) / np.sqrt(8)


CODE_WORDS = {
    "BitFlip": [thrice(ZERO), thrice(ONE)],
    "PhaseFlip": [thrice(PLUS), thrice(MINUS)],
    "Shor": [thrice((thrice(ZERO) + sign * thrice(ONE)) / np.sqrt(2)) for sign in (1, -1)],
    "Steane": [hamming_sum(0), hamming_sum(1)],
}


def survives(pq, code, damage):
    """Whether half of a Bell pair comes back still entangled, which shows that the channel is the identity."""
    outcomes = pq.probabilities(
        f"let (a, b) = CNOT (H (Init0 ())) (Init0 ()) in "
        f"let (a, b) = CNOT a (decode{code} (correct{code} ({damage} (encode{code} b)))) in (H a, b)"
    )
    return outcomes.get("(0, 0)", 0) > 1 - 1e-9


@pytest.fixture(autouse=True)
def library(pq):
    pq('import "codes"')


@pytest.mark.parametrize("code", CODE_WORDS)
def test_code_words(pq, code):
    assert np.allclose(pq.session.unitary(f"box Qubit encode{code}"), np.transpose(CODE_WORDS[code]))


@pytest.mark.parametrize(
    ("code", "size", "errors"), [("BitFlip", 3, "X"), ("PhaseFlip", 3, "Z"), ("Shor", 9, "XYZ"), ("Steane", 7, "XYZ")]
)
def test_one_error_is_repaired(pq, code, size, errors):
    damages = ["id", *(f"mapAt {k} {error}" for k in range(size) for error in errors)]
    assert [damage for damage in damages if not survives(pq, code, damage)] == []


@pytest.mark.parametrize("code", ["Shor", "Steane"])
def test_a_small_rotation_is_repaired(pq, code):
    assert survives(pq, code, "mapAt 4 (\\q -> Rx 0.3 (Rz 0.7 q))")


@pytest.mark.parametrize("code", ["BitFlip", "Shor", "Steane"])
def test_two_errors_are_too_many(pq, code):
    assert not survives(pq, code, "compose (mapAt 0 X) (mapAt 1 X)")


def test_the_hamming_syndrome_spells_the_place_of_the_error(pq):
    pq("syndromeOf qs = let (s, qs) = measureSyndrome hammingChecks qs in let () = discard qs in fromBits s")
    for k in range(7):
        pq.gives(f"syndromeOf (mapAt {k} X (encodeSteane (H (Init0 ()))))", {str(k + 1): 1})


def test_a_parity_measurement_keeps_superpositions_of_equal_parity(pq):
    even = pq.state("let (u, qs) = measureParity [True, False, True] (uniform 3) in qs", branch="u:0")
    assert np.allclose(even.to_numpy(), np.array([1, 0, 1, 0, 0, 1, 0, 1]) / 2)
