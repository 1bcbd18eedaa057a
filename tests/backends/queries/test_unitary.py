"""The matrix of a circuit."""

import numpy as np
import pytest
from support.programs import MATRICES
from support.simulation import boxed

from pq_kernel import PQError
from pq_kernel.backends.queries.unitary import unitary

PAIR = "Qubit * Qubit"
WIRE = "\\q -> q"


@pytest.mark.parametrize("gate", MATRICES)
def test_the_matrix_of_each_gate(pq, gate):
    names = "abc"[: len(MATRICES[gate]).bit_length() - 1]
    built = boxed(pq, " * ".join(["Qubit"] * len(names)), f"\\({', '.join(names)}) -> {gate} {' '.join(names)}")
    assert np.allclose(unitary(built).matrix, MATRICES[gate])


@pytest.mark.parametrize(
    ("input_type", "function", "matrix"),
    [
        (PAIR, "\\(a, b) -> (b, a)", MATRICES["SWAP"]),
        (PAIR, "\\(a, b) -> (a, X b)", np.kron(np.eye(2), MATRICES["X"])),
        ("Qubit", "\\q -> CNOT q (Init1 ())", np.eye(4)[:, [1, 2]]),
        (
            "Qubit",
            "\\q -> let (q, a) = CNOT q (Init0 ()) in let (q, a) = CNOT q (T a) in let () = Term0 a in q",
            MATRICES["T"],
        ),
        ("Unit", "\\() -> Y (Init0 ())", [[0], [1j]]),
    ],
)
def test_permutations_isometries_and_clean_ancillas(pq, input_type, function, matrix):
    found = unitary(boxed(pq, input_type, function)).matrix
    assert found.shape == np.shape(matrix)
    assert np.allclose(found, matrix)


@pytest.mark.parametrize(
    ("input_type", "function", "reason"),
    [
        ("Qubit", "Meas", "measures"),
        ("Bit", WIRE, "classical bits"),
        ("Qubit", "\\q -> let (q, a) = CNOT q (Init0 ()) in let () = Term0 a in q", "does not hold for every input"),
        ("Vec Qubit 30", WIRE, "30 qubits"),
    ],
)
def test_what_has_no_matrix_is_refused_with_the_reason(pq, input_type, function, reason):
    with pytest.raises(PQError, match=reason):
        unitary(boxed(pq, input_type, function))
