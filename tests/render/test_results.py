"""Every kind of result fits a screen and a page, however odd or large it is."""

import numpy as np
import pytest
from support.drawn_states import HALF, random_state

from pq_kernel.render.charts.histograms import distribution_picture, histogram_picture
from pq_kernel.render.charts.matrices import matrix_picture
from pq_kernel.render.notation.terminal_text import cells
from pq_kernel.render.states.drawn_state import DrawnState
from pq_kernel.render.states.state_pictures import state_trace_picture, states_picture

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
