"""The `states` library, against the vectors that it is given."""

import numpy as np
import pytest


@pytest.fixture
def library(pq):
    pq('import "states"')
    return pq


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_any_amplitudes_are_prepared_with_their_global_phase(library, n):
    dice = np.random.default_rng(n)
    for keep in (1, 0.5):
        parts = dice.normal(size=(2**n, 2)) * (dice.random((2**n, 2)) < keep)
        parts[-1, 0] = -1
        library.define("parts", [tuple(pair) for pair in parts.tolist()])
        for expected, amplitudes in ((parts @ [1, 1j], "parts"), (parts[:, 0], "(map (\\(x, _) -> (x, 0)) parts)")):
            found = library.session.unitary(f"box (Vec Qubit {n}) (loadAmplitudes {n} {amplitudes})")[:, 0]
            assert np.allclose(found, expected / np.linalg.norm(expected))


def test_real_amplitudes_take_only_turns_about_y_and_few_cnots(library):
    counts = library.circuit("prepare 4 (map (\\k -> toReal k - 7.5) (range 16))").gate_counts()
    assert counts.keys() == {"Init0", "Ry", "CNOT"} and counts["CNOT"] <= 14
    assert library.circuit("prepare 3 (replicate 8 1)").gate_counts() == {"Init0": 3, "Ry": 3}


@pytest.mark.parametrize("scale", ["1", "1e300", "1e-300"])
def test_the_amplitudes_are_scaled(library, scale):
    library.gives(f"prepare 1 [3 * {scale}, -4 * {scale}]", {"[0]": 0.36, "[1]": 0.64})


def test_amplitudes_may_depend_on_a_measurement(library):
    library.gives("prepare 1 [1, if measure (H (Init0 ())) then 1 else 0]", {"[0]": 0.75, "[1]": 0.25})


def test_zeros_and_a_wrong_length_are_refused(library):
    error = library.rejects("prepare 1 [0, 0]", "runtime")
    assert error.code == "runtime.amplitudes-all-zero" and error.labels[0].span.text == "prepare"
    library.rejects("prepare 2 [1, 0, 0]", "type")


@pytest.mark.parametrize("n", [1, 2, 5])
def test_ghz_and_w(library, n):
    ghz, w = np.zeros(2**n), np.zeros(2**n)
    ghz[[0, -1]], w[2 ** np.arange(n)] = 0.5**0.5, n**-0.5
    assert np.allclose(library.state(f"ghz {n}").to_numpy(), ghz)
    assert np.allclose(library.state(f"wState {n}").to_numpy(), w)
