"""A matrix from Python, checked to be a gate's."""

from __future__ import annotations

from pq_kernel.backends.formats.cirq_import_errors import (
    MatrixNotFinite,
    MatrixNotSquare,
    MatrixNotUnitary,
    MatrixSizeNotPowerOfTwo,
    MatrixTooWide,
    NotAMatrix,
)
from pq_kernel.host.loader import load

MOST_QUBITS = 10  # in one matrix
_TOLERANCE = 1e-6  # admits matrices in single precision


def checked_unitary(source: object, name: str) -> list[list[complex]]:
    numpy = load("numpy")
    try:
        matrix = numpy.array(source, dtype=complex)
    except (TypeError, ValueError, OverflowError):
        raise NotAMatrix(name).error() from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise MatrixNotSquare(name, matrix.shape).error()
    size = len(matrix)
    if size < 2 or size & (size - 1):
        raise MatrixSizeNotPowerOfTwo(name, size).error()
    if size > 1 << MOST_QUBITS:
        raise MatrixTooWide(name, MOST_QUBITS).error()
    if not numpy.isfinite(matrix).all():
        raise MatrixNotFinite(name).error()
    with numpy.errstate(all="ignore"):
        error = numpy.abs(matrix.conj().T @ matrix - numpy.eye(size)).max()
    if not error <= _TOLERANCE:
        raise MatrixNotUnitary(name, error).error()
    if error > 1e-13:  # take the nearest unitary, so that rounding does not add up over many applications
        left, _, right = numpy.linalg.svd(matrix)
        matrix = left @ right
    return list(matrix.tolist())
