"""Shorthands for the tests of the simulators, exporters and devices."""

import textwrap

import numpy as np

FAN_OUT = """
    fanOut : Qubit -> Vec Qubit n -> Vec Qubit (n + 1)
    fanOut q [] = [q]
    fanOut q (r :: rs) = let (q, r) = CNOT q r in q :: fanOut r rs
"""

# One coin after another, each on a qubit that is gone before the next starts.
FLIPS = """
    flips : !(Qubit -> Qubit) -> (n : Nat) -> Vec Bool n
    flips turn Z = []
    flips turn (S n) = measure (turn (Init0 ())) :: flips turn n
"""

# A qubit is turned once for each failure before the first success.
RETRY = """
    retry : Real -> Qubit -> Qubit
    retry angle q = if measure (Ry angle (Init0 ())) then q else retry angle (X q)
"""


def tree(pq, expression):
    """The tree of a closed expression."""
    body = textwrap.indent(textwrap.dedent(expression).strip("\n"), "    ")
    return pq.circuit(f"boxChan Unit (\\() ->\n{body})").tree


def boxed(pq, input_type, function):
    return pq.circuit(f"boxChan ({input_type}) ({function})").tree


def density(state):
    return state.density if state.ket is None else np.outer(state.ket, state.ket.conj())


def assert_sampled_from(counts, expected):
    """Nothing impossible came up, and each count is within about five standard deviations."""
    shots = sum(counts.values())
    assert shots and set(counts) <= set(expected), (counts, expected)
    for outcome, chance in expected.items():
        spread = 5 * (shots * chance * max(0, 1 - chance)) ** 0.5 + 2
        assert abs(counts.get(outcome, 0) - shots * chance) <= spread, (counts, expected)
