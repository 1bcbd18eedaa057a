"""One channel, in the forms from which its errors are drawn."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property, reduce
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.backends.loaded_numpy import np

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Amplitudes

_PAULIS = {"I": ((1, 0), (0, 1)), "X": ((0, 1), (1, 0)), "Y": ((0, -1j), (1j, 0)), "Z": ((1, 0), (0, -1))}
_ERRORS_OF = {"depolarize": "XYZ", "dephase": "Z", "bitflip": "X"}
_ROUNDING = 1e-14
_WIDEST_PAULI = 3
_LEAST_USUAL = 0.3  # a weaker operator is too near singular to be undone


class Unravelling(NamedTuple):
    """A channel as what usually happens, and an *event* that has probability `rate` whatever the state is.

    With `chances`, an event is one of the unitary `operators`, drawn without a look at the state. Otherwise those are
    Kraus operators, and the first has had `floor` of its probability already, by being the usual one.
    """

    usual: Amplitudes | None  # none for the identity
    rate: float
    operators: Sequence[Amplitudes]
    chances: Sequence[float] | None
    floor: float = 0.0


class Channel:
    """`paulis` is the probability of each error, such as "XZ", if the channel has only Pauli errors."""

    def __init__(self, width: int, paulis: dict[str, float] | None, kraus: Sequence[Amplitudes] = ()) -> None:
        self.width = width
        self.paulis = paulis
        self._kraus = kraus

    @classmethod
    def of_kind(cls, kind: str, rate: float) -> Channel:
        if kind == "damp":
            operators = [[1, 0], [0, (1 - rate) ** 0.5]], [[0, rate**0.5], [0, 0]]
            return cls(1, None, list(np.array(operators, dtype=np.complex128)))
        return cls(1, dict.fromkeys(_ERRORS_OF[kind], rate / len(_ERRORS_OF[kind])))

    @classmethod
    def of_kraus(cls, operators: Sequence[Amplitudes]) -> Channel:
        kraus = [np.asarray(operator, dtype=np.complex128) for operator in operators if np.any(operator)]
        width = len(kraus[0]).bit_length() - 1
        return cls(width, _as_paulis(kraus, width) if width <= _WIDEST_PAULI else None, kraus)

    @property
    def kraus(self) -> Sequence[Amplitudes]:
        if self.paulis is None:
            return self._kraus
        chances = {"I" * self.width: max(0.0, 1 - sum(self.paulis.values())), **self.paulis}
        return [chance**0.5 * _matrix(pauli) for pauli, chance in chances.items()]

    @cached_property
    def unravelling(self) -> Unravelling:
        if self.paulis is not None:
            nothing = max(0.0, 1 - sum(self.paulis.values()))
            return _mixture([nothing, *self.paulis.values()], list(map(_matrix, ["I" * self.width, *self.paulis])))
        # Whatever the state is, an operator's probability lies between the least and the greatest of these.
        bounds = np.array([np.linalg.eigvalsh(operator.conj().T @ operator) for operator in self._kraus])
        least = bounds[:, 0]
        if np.all(bounds[:, -1] - least <= _ROUNDING * 10 * least):
            return _mixture(least.tolist(), [k / chance**0.5 for k, chance in zip(self._kraus, least, strict=True)])
        best = int(least.argmax())
        if least[best] < _LEAST_USUAL:
            return Unravelling(None, 1.0, self._kraus, None)
        usual, floor = self._kraus[best], min(float(least[best]), 1.0)
        return Unravelling(usual, 1 - floor, [usual, *self._kraus[:best], *self._kraus[best + 1 :]], None, floor)


def _mixture(chances: list[float], unitaries: list[Amplitudes]) -> Unravelling:
    best = chances.index(max(chances))
    usual = unitaries.pop(best)
    del chances[best]
    return Unravelling(None if np.array_equal(usual, np.eye(len(usual))) else usual, sum(chances), unitaries, chances)


@cache
def _matrix(pauli: str) -> Amplitudes:
    return np.asarray(reduce(np.kron, [np.array(_PAULIS[letter]) for letter in pauli]), dtype=np.complex128)


def _as_paulis(kraus: Sequence[Amplitudes], width: int) -> dict[str, float] | None:
    """It is a Pauli channel if its process matrix is diagonal. So phase damping is one, whatever its operators are."""
    names = list(map("".join, product("IXYZ", repeat=width)))
    basis = np.array([_matrix(name).ravel() for name in names])
    shares = basis.conj() @ np.array([operator.ravel() for operator in kraus]).T / (1 << width)
    process = shares @ shares.conj().T
    chances = process.diagonal().real
    if abs(process - np.diag(chances)).max() > _ROUNDING:
        return None
    chances = (chances / chances.sum()).tolist()
    return {name: chance for name, chance in zip(names[1:], chances[1:], strict=True) if chance > _ROUNDING**2}
