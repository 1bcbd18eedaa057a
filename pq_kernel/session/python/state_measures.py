"""Entropy and fidelity.

A state is held as a factor F of its density matrix F F†. For a pure state that is its ket, so a wide one needs no
matrix, and no measure needs the square root of a matrix, which would lose half the digits.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.session.errors.state_errors import StatesDifferInSize, ValueIsNotAState

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Amplitudes, State

_ROUNDING = 1e-14
_TOLERANCE = 1e-5  # admits states in single precision


def _of_density(density: Any) -> Amplitudes:
    weights, kets = np.linalg.eigh(density)
    if weights[0] < -_TOLERANCE:
        raise ValueIsNotAState("it has a negative eigenvalue").error()
    factor: Amplitudes = kets[:, weights > _ROUNDING] * np.sqrt(weights[weights > _ROUNDING])
    return factor


def _normalised(factor: Amplitudes) -> Amplitudes:
    return np.asarray(factor / np.linalg.norm(factor))


def factor_of_branches(branches: Sequence[State]) -> Amplitudes:
    parts = [_of_density(branch.density) if branch.ket is None else branch.ket[:, None] for branch in branches]
    return _normalised(np.hstack([part * each.probability**0.5 for part, each in zip(parts, branches, strict=True)]))


def factor_of_array(state: Any) -> Amplitudes:
    """Of a state vector, a density matrix or a `cirq.QuantumState`."""
    try:
        array = np.asarray(state.state_vector_or_density_matrix() if hasattr(state, "qid_shape") else state, complex)
    except (AttributeError, TypeError, ValueError):
        raise ValueIsNotAState(f"it is of type {type(state).__name__}").error() from None
    if not array.size or array.shape not in ((array.size,), array.shape[:1] * 2) or not array.ndim:
        raise ValueIsNotAState("it is neither a vector nor a square matrix").error()
    if not np.isfinite(array).all():
        raise ValueIsNotAState("it holds something that is not a finite number").error()
    if array.ndim == 2 and abs(array - array.conj().T).max() > _TOLERANCE:
        raise ValueIsNotAState("it is not Hermitian").error()
    factor = array[:, None] if array.ndim == 1 else _of_density(array)
    if not abs((total := np.vdot(factor, factor).real) - 1) <= _TOLERANCE:
        raise ValueIsNotAState(f"its probabilities add up to {total:.6g}, and not to 1").error()
    return _normalised(factor)


def _spectrum(factor: Amplitudes) -> Any:
    weights = np.linalg.svd(factor, compute_uv=False) ** 2
    return weights[weights > _ROUNDING] / weights[weights > _ROUNDING].sum()


def entropy(factor: Amplitudes) -> float:
    weights = _spectrum(factor)
    return float(weights @ np.log2(1 / weights))


def purity(factor: Amplitudes) -> float:
    return float(np.square(_spectrum(factor)).sum())


def fidelity(first: Amplitudes, second: Amplitudes) -> float:
    """By Uhlmann's theorem, the greatest overlap of two purifications is the sum of the singular values of F† G."""
    if len(first) != len(second):
        raise StatesDifferInSize(len(first), len(second)).error()
    return min(float(np.linalg.svd(first.conj().T @ second, compute_uv=False).sum()) ** 2, 1.0)
