"""Results as NumPy arrays and Cirq objects, and Cirq's circuits as values."""

import pickle
from fractions import Fraction

import cirq
import numpy as np
import pytest

from pq_kernel import PQError


def test_outcomes_are_indexed_like_a_state_vector(pq):
    pair = "(Init1 (), Ry 1.0 (Init0 ()))"
    assert np.allclose(pq.probabilities(pair), abs(np.asarray(pq.state(pair))) ** 2)
    assert pq.run("(False, [Init1 (), Init0 ()])", shots=5).to_numpy().tolist() == [0, 0, 5, 0, 0, 0, 0, 0]
    assert pq.probabilities("if measure (H (Init0 ())) then 3 else 1").to_numpy().tolist() == [0, 0.5, 0, 0.5]


@pytest.mark.parametrize(("outcome", "kind"), [("(Init1 (), 10)", "type"), ("0.1", "type"), ("zeros 40", "limit")])
def test_outcomes_that_make_no_array_are_refused(pq, outcome, kind):
    with pytest.raises(PQError) as failure:
        pq.probabilities(outcome).to_numpy()
    assert failure.value.kind == kind


def test_cirq_reads_runs_and_circuits(pq):
    assert pq.run("(Init1 (), Init0 ())", shots=7).to_cirq().histogram(key="result") == {2: 7}
    assert np.allclose(cirq.unitary(pq.circuit("CNOT")), cirq.unitary(cirq.CNOT))


def test_a_cirq_circuit_may_end_with_measurements(pq):
    a, b, c = cirq.LineQubit.range(3)
    pq.session.define("prepared", cirq.Circuit(cirq.X(b), cirq.measure(c, a, invert_mask=(True,))))
    assert pq.type_of("prepared") == "Circ(Qubit * Qubit * Qubit, Bit * Qubit * Bit)"
    pq.gives("prepared", {"(0, 1, 1)": 1})
    pq.rejects("reverse prepared", "effect")


def test_any_real_number_can_be_defined(pq):
    pq.session.define("share", Fraction(1, 4))
    assert pq.value("share") == 0.25


def test_an_error_survives_pickling(pq):
    error = pq.rejects("\\q -> (H q, q)", "linearity")
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.kind, copy.line, copy.column, str(copy)) == (error.kind, error.line, error.column, str(error))


def test_a_notebook_displays_each_output_of_execute(pq, monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda *outputs: shown.extend(outputs))
    pq("1 + 1\nH (Init0 ())")._ipython_display_()
    assert [output.has_picture for output in shown] == [False, True]


def test_a_state_of_many_branches_becomes_a_matrix_when_all_are_kept(pq):
    pq("let coins = map measure (map H (zeros 5))\nlet q = H (Init0 ())")
    with pytest.raises(PQError, match="branches="):
        pq.state("(coins, q)").to_numpy()
    assert np.allclose(pq.state("(coins, q)", branches=32).to_numpy(), 0.5)
