"""The `garbage` library, which leans on dependent pairs and `existsBox`."""

import numpy as np
import pytest


@pytest.fixture
def pq(pq):
    pq('import "garbage"')
    return pq


def test_an_oracle_leaves_no_garbage(pq):
    pq("""
        majority : Qubit * Qubit * Qubit -> WithGarbage Qubit
        majority (a, b, c) = do
          let (a, a2) = share a
              (b, b2) = share b
          both <- qand a b
          one <- qxor a2 b2
          third <- qand one c
          qor both third
    """)
    for number in range(8):
        bits = [number >> 2, number >> 1 & 1, number & 1]
        wires = ", ".join(f"Init{bit} ()" for bit in bits)
        pq.gives(f"xorInto majority (({wires}), Init0 ())", {str((*bits, int(sum(bits) > 1))): 1})


def test_uncomputing_keeps_the_input_coherent(pq):
    matrix = pq.session.unitary("box (Vec Qubit 3) (phaseOracle qall)")
    assert np.allclose(np.asarray(matrix), np.diag([1] * 7 + [-1]))


def test_the_amount_of_garbage_is_found_by_running(pq):
    pq("(n, circuit) = boxGarbage (Vec Qubit 4) qall")
    assert pq.value("n") == 6
    assert pq.circuit("circuit").gate_counts() == {"Init0": 3, "CCX": 3}


def test_under_control_only_the_middle_is_controlled(pq):
    controlled = pq.circuit("control (box (Vec Qubit 2 * Qubit) (xorInto qall))").to_cirq()
    assert max(len(operation.qubits) for operation in controlled.all_operations()) == 3


def test_conjugation(pq):
    assert np.allclose(pq.unitary("box Qubit (conjugated (box Qubit H) Z)"), [[0, 1], [1, 0]])
