import math

import numpy as np
import pytest
from support.simulation import boxed, tree

from pq_kernel.backends.queries.state_trace import state_trace

HALF = math.sqrt(0.5)
BELL = "let (a, b) = CNOT (H (Init0 ())) (Init0 ()) in "


def test_steps_show_the_state_after_each_gate(pq):
    found = state_trace(boxed(pq, "Qubit * Qubit", "\\(a, b) -> CNOT (H a) (Rz pi b)"))
    assert [step.label for step in found.steps] == ["start", "H a", "Rz(π) b", "CNOT a b"]
    kets = [step.states[0].ket for step in found.steps]
    assert np.allclose(
        kets, [[1, 0, 0, 0], [HALF, 0, HALF, 0], [-1j * HALF, 0, -1j * HALF, 0], [-1j * HALF, 0, 0, -1j * HALF]]
    )
    assert found.complete


def test_steps_follow_the_chosen_branch(pq):
    found = state_trace(tree(pq, BELL + "let u = measure a in if u then H b else b"), {"u": True})
    (measured,), (last,) = found.steps[-2].states, found.steps[-1].states
    assert (measured.condition, measured.probability) == ("u = 1", pytest.approx(0.5))
    assert np.allclose([measured.ket, last.ket], [[0, 1], [HALF, -HALF]])


def test_steps_keep_both_values_of_an_unlifted_bit_until_it_is_discarded(pq):
    *_, measured, discarded = state_trace(tree(pq, BELL + "let () = Discard (Meas a) in b")).steps
    assert np.allclose([state.ket for state in measured.states], np.eye(2))
    assert np.allclose([state.density for state in discarded.states], [np.eye(2) / 2])


def test_a_long_circuit_is_cut_short(pq):
    found = state_trace(tree(pq, "iterate 100 H (Init0 ())"), most=5)
    assert (len(found.steps), found.complete) == (6, False)
