"""States, and the state after each gate."""

import numpy as np
from support.drawn_states import HALF, random_state

from pq_kernel.render.states.drawn_state import DrawnState, Reading
from pq_kernel.render.states.state_pictures import state_trace_picture, states_picture

PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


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
        "  q: a mixed state of purity 5/8 and entropy 0.811 bits, the same as drawing at random from:",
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


def test_a_state_trace_in_ascii():
    steps = [DrawnState("q", {0: 1}, label="start"), DrawnState("q", {0: HALF, 1: 1j * HALF}, label="Rx(-π/2) q")]
    assert state_trace_picture(steps).text(unicode=False).splitlines() == [
        "start        |q> = |0>",
        "Rx(-pi/2) q  |q> = (|0> + i |1>)/sqrt2",
    ]
