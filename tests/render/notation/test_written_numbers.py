"""Amplitudes and probabilities as text."""

import cmath
import math
import re

import pytest
from support.drawn_states import HALF

from pq_kernel.render.notation import reals
from pq_kernel.render.notation.amplitudes import recognise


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
