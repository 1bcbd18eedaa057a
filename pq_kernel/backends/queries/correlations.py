"""Whether a result can be correlated with something that a comparison left out."""

from __future__ import annotations

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.queries.channels import Channel, by_branch
from pq_kernel.backends.result_types import Amplitudes

_IMPURITY = 1e-18  # a probability: the square of the 1e-9 by which amplitudes may be off
_INFORMATION = 1e-9  # in bits


def is_pure(channel: Channel) -> bool:
    """Whether each branch has one value and one pure state. Such a state is independent of everything else."""
    impurity = 0.0
    for cases in by_branch(channel).values():
        weights = np.sort(np.concatenate([_weights(mixture.factor) for mixture in cases.values()]))
        impurity += float(weights[:-1].sum())
    return impurity <= _IMPURITY


def depends_on_spares(channel: Channel) -> bool:
    """Whether the spare qubits say more of the result than the branch and the shared qubits do.

    That is the conditional mutual information S(result, shared) + S(spare, shared) - S(shared) - S(all).
    """
    information = 0.0
    for cases in by_branch(channel).values():
        without_result: dict[tuple[int, int], list[Amplitudes]] = {}
        for case, mixture in cases.items():
            if case.spare:
                factor, rest = mixture.factor, 1 << case.shared + case.spare
                information += _entropy(factor.reshape(len(factor) >> case.spare, -1)) - _entropy(factor)
                traced = factor.reshape(len(factor) // rest, rest, -1).transpose(1, 0, 2).reshape(rest, -1)
                without_result.setdefault((case.shared, case.spare), []).append(traced)
        for (shared, _), parts in without_result.items():
            factor = np.hstack(parts)
            information += _entropy(factor) - _entropy(factor.reshape(1 << shared, -1))
    return information > _INFORMATION


def _weights(factor: Amplitudes) -> np.ndarray[tuple[int, ...], np.dtype[np.float64]]:
    """The eigenvalues of F F†."""
    return np.asarray(np.linalg.svd(factor, compute_uv=False) ** 2, dtype=np.float64)


def _entropy(factor: Amplitudes) -> float:
    weights = _weights(factor)
    weights = weights[weights > 0]
    return float(-(weights * np.log2(weights)).sum())
