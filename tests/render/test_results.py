"""Amplitudes, states, matrices and histograms."""

import cmath
import math
import re

import numpy as np
import pytest

from pq_kernel.render.charts.histograms import distribution_picture, histogram_picture
from pq_kernel.render.charts.matrices import matrix_picture
from pq_kernel.render.notation import reals
from pq_kernel.render.notation.amplitudes import recognise
from pq_kernel.render.notation.terminal_text import cells
from pq_kernel.render.states.drawn_state import DrawnState, Reading
from pq_kernel.render.states.state_pictures import state_trace_picture, states_picture

HALF = math.sqrt(0.5)
PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def random_state(qubits, seed=0):
    rng = np.random.default_rng(seed)
    vector = rng.normal(size=2**qubits) + 1j * rng.normal(size=2**qubits)
    return vector / np.linalg.norm(vector)


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (1, "1"),
        (-1j, "−i"),
        (HALF, "1/√2"),
        (0.5j, "i/2"),
        (-math.sqrt(3) / 2, "−√3/2"),
        (1j * math.sqrt(2 / 3), "i√2/√3"),
        (cmath.exp(1j * math.pi / 4), "e^(iπ/4)"),
        (0.5 - 0.5j, "e^(−iπ/4)/√2"),
        (2**-8, "1/256"),
        (math.cos(0.5), "0.878"),
        (0.7071, "0.707"),
        (0.99999, "1.00"),
        (0.123 + 0.456j, "(0.123+0.456i)"),
    ],
)
def test_amplitudes_are_exact_only_when_they_are(value, written):
    assert str(recognise(value)) == written


def read(written):
    """The number that a written amplitude stands for."""
    python = re.sub(r"√(\d+)", r"sqrt(\1)", written).replace("−", "-").replace("·", "*").replace("e^", "exp")
    python = re.sub(r"(?<=[\d)])i", "*i", python).replace("iπ", "i*pi").replace("isqrt", "i*sqrt")
    return eval(python, {"sqrt": math.sqrt, "exp": cmath.exp, "pi": math.pi, "i": 1j})


def test_every_written_amplitude_reads_back_as_its_value():
    for square in (1, 1 / 2, 1 / 3, 3 / 4, 9 / 25, 5 / 8, 1 / 1024, 0.1234, 1e-7):
        for phase in (*(step * math.pi / 12 for step in range(24)), 1.0, -2.5):
            value = cmath.rect(math.sqrt(square), phase)
            assert read(str(recognise(value))) == pytest.approx(value, rel=6e-3)


def test_probabilities_are_never_rounded_to_certainty():
    written = [reals.probability(p) for p in (0.25, 5 / 6, 0.2298, 1 - 1e-5, 1e-12)]
    assert written == ["1/4", "5/6", "0.23", "1 − 1e−5", "1e−12"]
    assert (reals.percent(1e-6), reals.percent(1 - 1e-6), reals.percent(1)) == ("<0.1%", ">99.9%", "100.0%")


def test_a_state():
    assert states_picture([DrawnState("ab", np.array([0, HALF, -HALF, 0]))]).text().splitlines() == [
        "|a b⟩ = (|01⟩ − |10⟩)/√2",
        "      amplitude  phase  probability",
        "|01⟩       1/√2      0        50.0%  ████████████████████",
        "|10⟩      −1/√2      π        50.0%  ████████████████████",
    ]


def test_a_mixed_state_on_a_branch():
    plus, minus = np.array([HALF, HALF]), np.array([HALF, -HALF])
    density = 0.75 * np.outer(plus, plus) + 0.25 * np.outer(minus, minus)
    assert states_picture([DrawnState("q", density=density, label="u = 1", probability=0.5)]).text().splitlines() == [
        "u = 1, probability 1/2",
        "  q: a mixed state of purity 5/8, the same as drawing at random from:",
        "    3/4: (|0⟩ + |1⟩)/√2",
        "    1/4: (|0⟩ − |1⟩)/√2",
        "  q: Bloch vector (0.5, 0, 0)",
    ]


def test_bloch_vectors_are_the_expectations_of_the_paulis():
    vector = random_state(3)
    expected = [
        [np.vdot(vector, np.kron(np.kron(np.eye(2**q), pauli), np.eye(4 >> q)) @ vector).real for pauli in PAULIS]
        for q in range(3)
    ]
    forms = (
        {"amplitudes": vector},
        {"amplitudes": dict(enumerate(vector))},
        {"density": np.outer(vector, vector.conj())},
    )
    for form in forms:
        assert np.allclose(Reading(DrawnState("abc", **form)).bloch, expected)


def test_a_large_state_keeps_its_largest_terms():
    vector = np.full(2**12, 0.001, dtype=complex)
    vector[0b101010101010] = 0.998
    text = states_picture([DrawnState([f"q{index}" for index in range(12)], vector)], view="ket").text()
    assert "0.998 |101010101010⟩" in text and "(4,080 more terms)" in text


def test_steps_in_ascii():
    steps = [DrawnState("q", {0: 1}, label="start"), DrawnState("q", {0: HALF, 1: 1j * HALF}, label="Rx(-π/2) q")]
    assert state_trace_picture(steps).text(unicode=False).splitlines() == [
        "start        |q> = |0>",
        "Rx(-pi/2) q  |q> = (|0> + i |1>)/sqrt2",
    ]


def test_a_matrix_has_its_common_factor_taken_out():
    assert matrix_picture(HALF * np.array([[1, 1j], [1, -1j]])).text().splitlines() == [
        "1/√2 times",
        "     |0⟩  |1⟩",
        "⟨0|    1    i",
        "⟨1|    1   −i",
    ]


def test_a_histogram_puts_exact_probabilities_beside_counts():
    assert histogram_picture({"10": 30, "2": 60}, {"2": 0.5, "3": 0.1234, "10": 0.3766}).text(37).splitlines() == [
        "                  count  share  exact",
        "2   ████████████     60  66.7%    1/2",
        "3                     0   0.0%  12.3%",
        "10  ██████           30  33.3%  37.7%",
    ]


def test_many_outcomes_are_cut_to_the_commonest():
    text = histogram_picture({str(n): 1 for n in range(1000)} | {"777": 1001}).text()
    assert "1,001" in text and text.endswith("These are the 16 commonest. The other 984 make up 49.2%.")


def test_unexplored_branches_are_reported():
    assert "probability 1/4 were not explored" in distribution_picture({"0": 0.75}, unexplored=0.25).text()


PICTURES = {
    "no outcomes": histogram_picture({}),
    "long outcomes": histogram_picture({str([n % 2] * 90): 5 + n for n in range(2)}),
    "forty outcomes": distribution_picture({str(n): 1 / 40 for n in range(40)}),
    "no states": states_picture([]),
    "no qubits": states_picture([DrawnState([], np.array([1.0]))]),
    "many branches": states_picture([DrawnState("ab", random_state(2, n), label=f"n = {n}") for n in range(20)]),
    "wide and sparse": states_picture(
        [DrawnState([f"q{n}" for n in range(100)], {0: HALF, 2**100 - 1: HALF})], view="bloch"
    ),
    "very mixed": states_picture([DrawnState("abcd", density=np.eye(16) / 16)]),
    "steps": state_trace_picture(
        [DrawnState("abcde", random_state(5), label="a long label " * 4), DrawnState("a", density=np.eye(2) / 2)]
    ),
    "isometry": matrix_picture(np.eye(4)[:, :2]),
    "large matrix": matrix_picture(np.fft.fft(np.eye(64)) / 8),
}


@pytest.mark.parametrize("name", PICTURES)
def test_odd_and_large_results_fit_a_screen_and_a_page(name):
    picture = PICTURES[name]
    for width, unicode in ((30, True), (80, False)):
        lines = picture.text(width, unicode).splitlines()
        assert max(map(cells, lines), default=0) <= width and len(lines) < 200
        assert unicode or "".join(lines).isascii()
    assert picture.scene.width < 1200 and len(picture.svg()) < 120_000
