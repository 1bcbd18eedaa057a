"""Export and import through a session."""

import cirq
import numpy as np
import pytest
from support.simulation import assert_sampled_from

from pq_kernel import PQError

PROGRAMS = """
    maybeMeasure q a = let u = measure (H q) in if u then Meas a else a

    refresh : Qubit -> Bool * Qubit
    refresh v = let (b, v) = peek v in if b then (let () = discard v in (b, Init1 ())) else (b, v)

    tries : Nat -> Nat
    tries Z = 0
    tries (S n) = if coin () then 0 else 1 + tries n
"""


@pytest.mark.parametrize(
    "expression",
    [
        "teleport (Ry 1.0 (Init0 ()))",
        "maybeMeasure (Init0 ()) (Ry 1.0 (Init0 ()))",
        "refresh (H (Init0 ()))",
        "tries 3",
        "if coin () then Cons (Init1 ()) Nil else Nil",
        "controlBit (box (Qubit * Qubit) (\\(a, b) -> (b, a))) (Meas (H (Init0 ())), (Init1 (), Init0 ()))",
    ],
)
def test_cirqs_sampler_gives_the_exact_distribution(pq, expression):
    pq.use("teleport", "coin")
    pq(PROGRAMS)
    counts = pq.run(expression, shots=150, backend=cirq.Simulator(seed=1)).counts
    assert_sampled_from(counts, pq.probabilities(expression))


def test_twenty_teleportations_are_a_short_circuit_that_ends_where_it_began(pq):
    pq.use("teleport")
    circuit = pq.circuit("box Qubit (iterate 20 teleport)").to_cirq()
    assert len(list(circuit.all_operations())) < 400 and len(circuit.all_qubits()) == 3
    first = cirq.LineQubit(0)
    tried = cirq.Circuit(cirq.ry(1)(first)) + circuit + cirq.ry(-1)(first) + cirq.Moment(cirq.measure(first, key="end"))
    assert not cirq.Simulator(seed=1).run(tried, repetitions=5).measurements["end"].any()


def test_control_of_a_conjugation_whose_middle_reorders_its_wires(pq):
    pq("""
        entangle = box (Qubit * Qubit) (\\(a, b) -> CNOT (H a) b)
        whole = box (Qubit * Qubit * Unit) (withComputed entangle (\\((a, b), u) -> ((T b, a), u)))
    """)
    expected = np.eye(8, dtype=complex)
    expected[4:, 4:] = pq.unitary("whole")
    assert np.allclose(pq.unitary("control whole"), expected)


def test_an_imported_matrix_is_controlled_with_its_phase(pq):
    pq.define("phase", 1j * np.eye(2))
    assert np.allclose(pq.unitary("control phase"), np.diag([1, 1, 1j, 1j]))


def test_an_endless_tree_is_refused(pq):
    pq(":set max_lifts 100")
    pq("retry : Unit -> Qubit\nretry () = if measure (H (Init0 ())) then Init1 () else retry ()")
    with pytest.raises(PQError, match="OpenQASM needs the whole circuit in advance"):
        pq.circuit("retry ()").to_qasm()
