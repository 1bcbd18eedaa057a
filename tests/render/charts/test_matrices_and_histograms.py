"""Each matrix and histogram beside its text picture."""

import numpy as np
from support.drawn_states import HALF

from pq_kernel.render.charts.histograms import distribution_picture, histogram_picture
from pq_kernel.render.charts.matrices import matrix_picture


def test_a_matrix_has_its_common_factor_taken_out():
    assert matrix_picture(HALF * np.array([[1, 1j], [1, -1j]])).text().splitlines() == [
        "1/√2 times",
        "     |0⟩  |1⟩",
        "⟨0|    1    i",
        "⟨1|    1   −i",
    ]


def test_a_histogram_puts_exact_probabilities_beside_counts():
    assert histogram_picture({"10": 30, "2": 60}, {"2": 0.5, "3": 0.1234, "10": 0.3766}).text(37).splitlines() == [
        "outcome           count  share  exact",
        "2   ████████████     60  66.7%    1/2",
        "3                     0   0.0%  12.3%",
        "10  ██████           30  33.3%  37.7%",
    ]


def test_many_outcomes_are_cut_to_the_commonest():
    text = histogram_picture({str(n): 1 for n in range(1000)} | {"777": 1001}).text()
    assert "1,001" in text and text.endswith("These are the 16 commonest. The other 984 make up 49.2%.")


def test_unexplored_branches_are_reported():
    assert "probability 1/4 were not explored" in distribution_picture({"0": 0.75}, unexplored=0.25).text()
