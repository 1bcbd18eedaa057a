"""The equivalence of channels."""

import numpy as np
import pytest
from support.simulation import FAN_OUT, RETRY, boxed, density

from pq_kernel.backends.queries.equivalence import equivalent

PAIR = "Qubit * Qubit"
WIRE = "\\q -> q"


@pytest.mark.parametrize(
    ("input_type", "first", "second"),
    [
        ("Qubit", "teleport", WIRE),
        ("Qubit", "iterate 20 teleport", WIRE),
        ("Qubit", "\\q -> H (X (H q))", "\\q -> Z q"),
        ("Qubit", "Rz 0.3", "Phase 0.3"),
        ("Qubit", "\\q -> init (measure q)", "\\q -> if coin () then Z q else q"),
        ("Qubit", "\\q -> measure (X q)", "\\q -> not (measure q)"),
        ("Qubit", "retry (pi / 2)", "\\q -> if measure (Ry (2 * acos (sqrt (2 / 3))) (Init0 ())) then X q else q"),
        (
            "Bit * Qubit",
            "controlBit (box Qubit X)",
            "\\(b, q) -> let u = dynlift b in (Meas (init u), if u then X q else q)",
        ),
        (PAIR, "\\(a, b) -> SWAP a b", "\\(a, b) -> (b, a)"),
    ],
)
def test_equal_channels(pq, input_type, first, second):
    pq.use("teleport", "coin")
    pq(RETRY)
    assert equivalent(boxed(pq, input_type, first), boxed(pq, input_type, second)).equal


@pytest.mark.parametrize(
    ("input_type", "first", "second", "inputs"),
    [
        ("Qubit", "X", WIRE, ["|0⟩"]),
        ("Qubit", "Phase 0.000001", WIRE, ["|+⟩"]),
        ("Qubit", "\\q -> init (measure q)", WIRE, ["|+⟩"]),
        ("Qubit", "\\q -> measure (H (S q))", "\\q -> measure (H (Sdg q))", ["|i⟩"]),
        ("Qubit", "measure", "\\q -> let () = discard q in False", ["|1⟩"]),
        (PAIR, "\\(a, b) -> CNOT a b", WIRE, ["|1⟩", "|0⟩"]),
        ("Bit * Qubit", "controlBit (box Qubit (\\q -> Z q))", WIRE, ["1", "|+⟩"]),
    ],
)
def test_different_channels_get_a_plain_input_that_tells_them_apart(pq, input_type, first, second, inputs):
    verdict = equivalent(boxed(pq, input_type, first), boxed(pq, input_type, second))
    assert not verdict.equal
    assert [state for _, state in verdict.witness.inputs] == inputs


def test_the_witness_says_what_each_circuit_gives(pq):
    witness = equivalent(boxed(pq, "Qubit", "\\q -> S q"), boxed(pq, "Qubit", "\\q -> init (measure q)")).witness
    assert np.allclose([density(state) for state in witness.first], [np.array([[1, -1j], [1j, 1]]) / 2])
    assert np.allclose([density(state) for state in witness.second], [np.eye(2) / 2])
    assert witness.first[0].probability == pytest.approx(1)


def test_circuits_on_different_wires_differ(pq):
    verdict = equivalent(boxed(pq, "Qubit", WIRE), boxed(pq, "Bit * Qubit", WIRE))
    assert (verdict.equal, verdict.reason) == (False, "The first takes Qubit, and the second Bit * Qubit.")


def test_eight_qubits(pq):
    pq(FAN_OUT)
    pq("ladder = box (Qubit * Vec Qubit 7) (\\(q, qs) -> fanOut (T q) qs)")
    there_and_back = boxed(pq, "Qubit * Vec Qubit 7", "\\x -> reverse ladder (ladder x)")
    assert equivalent(there_and_back, boxed(pq, "Qubit * Vec Qubit 7", WIRE)).equal
    assert not equivalent(there_and_back, boxed(pq, "Qubit * Vec Qubit 7", "\\(q, qs) -> (T q, qs)")).equal
