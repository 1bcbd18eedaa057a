"""Mixed states and noise, on Cirq's density matrices."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Self

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.joint_measurement import TableMeasurement
from pq_kernel.backends.simulators.register import Register
from pq_kernel.backends.simulators.state_vector import Tensor, marginal, probe
from pq_kernel.host.loader import load_cirq

if TYPE_CHECKING:
    import cirq

    from pq_kernel.backends.noise import Noise
    from pq_kernel.backends.result_types import Amplitudes
    from pq_kernel.backends.simulators.operators import GateOperator
else:
    cirq = load_cirq()

_Superoperator = Callable[["cirq.Gate"], Tensor]


class DensityMatrix(Register):
    """Axis `i` of the tensor is the row of `places[i]`, and the axes of the columns follow those of the rows."""

    negligible = 1e-14

    def __init__(
        self, places: Sequence[int], tensor: Tensor, noise: Noise | None, superoperator: _Superoperator
    ) -> None:
        super().__init__(places)
        self._tensor = np.asarray(tensor)
        self._noise = noise
        self._superoperator = superoperator

    @classmethod
    def adopt(cls, pure: Register, noise: Noise | None) -> Self:
        ket = pure.factor(pure.places)
        tensor = (ket @ ket.conj().T).reshape((2,) * (2 * len(pure.places)))
        # The channels may be the user's own, so their cache belongs to this state and to those that come from it.
        return cls(pure.places, tensor, noise, lru_cache(maxsize=1024)(_superoperator))

    def _with(self, places: Sequence[int], tensor: Tensor) -> Self:
        return type(self)(places, tensor, self._noise, self._superoperator)

    def copy(self) -> Self:
        return self._with(self.places, self._tensor.copy())

    def mixed(self, other: Self, share: float) -> Self:
        """This state, or with probability `share` the other."""
        return self._with(self.places, (1 - share) * self._tensor + share * other._tensor)

    def allocate(self, place: int, value: bool) -> None:
        size = 1 << len(self.places)
        grown = np.zeros((size, 2, size, 2), dtype=np.complex128)
        grown[:, 0, :, 0] = self._tensor.reshape(size, size)
        self.places.append(place)
        self._tensor = grown.reshape((2,) * (2 * len(self.places)))
        if value:
            self._perform(cirq.X, [place])

    def apply(self, operator: GateOperator, places: Sequence[int]) -> None:
        self._perform(operator.cirq_gate, places)

    def apply_without_noise(self, operator: GateOperator, places: Sequence[int]) -> None:
        self._evolve(operator.cirq_gate, places)

    def misread(self, place: int) -> None:
        if self._noise is not None:
            for channel, places in self._noise.before_measuring(place):
                self._evolve(channel, places)

    def _perform(self, gate: cirq.Gate, places: Sequence[int]) -> None:
        for channel, on in [(gate, tuple(places))] if self._noise is None else self._noise.around(gate, tuple(places)):
            self._evolve(channel, on)

    def _evolve(self, channel: cirq.Gate, places: Sequence[int]) -> None:
        rows = [self.places.index(place) for place in places]
        columns = [axis + len(self.places) for axis in rows]
        if len(rows) == 1 or (len(rows) == 2 and len(self.places) <= 4):
            matrix = self._superoperator(channel) if isinstance(channel, Hashable) else _superoperator(channel)
            self._tensor = cirq.targeted_left_multiply(matrix, self._tensor, rows + columns)
            return
        out, first, second = (np.empty_like(self._tensor) for _ in range(3))
        self._tensor = cirq.apply_channel(
            channel, cirq.ApplyChannelArgs(self._tensor, out, first, second, rows, columns)
        )

    def _block(self, place: int, value: int) -> Tensor:
        axis = self.places.index(place)
        return np.asarray(self._tensor.take(value, axis=axis + len(self.places)).take(value, axis=axis))

    def _diagonal(self) -> Tensor:
        size = 1 << len(self.places)
        return self._tensor.reshape(size, size).diagonal().real.clip(min=0).reshape((2,) * len(self.places))

    def chances(self, place: int) -> tuple[float, float]:
        zero, one = marginal(self._diagonal(), self.places, [place]).tolist()
        return zero / (zero + one), one / (zero + one)

    def without(self, place: int, value: bool) -> Self:
        block = self._block(place, int(value))
        weight = block.reshape(1 << (block.ndim // 2), -1).trace().real
        return self._with(self._others(place), block / weight)

    def traced(self, place: int) -> Self:
        return self._with(self._others(place), self._block(place, 0) + self._block(place, 1))

    def joint_measurement(self, places: Sequence[int]) -> TableMeasurement:
        return TableMeasurement(marginal(self._diagonal(), self.places, places), self.negligible)

    def fingerprint(self) -> Hashable:
        return round(abs(probe(self._tensor)), 6)

    def same(self, other: Self) -> bool:
        return bool(np.abs(self._tensor - other._tensor).max() < self.negligible)

    def factor(self, places: Sequence[int]) -> Amplitudes:
        reduced = cirq.partial_trace(self._tensor, [self.places.index(place) for place in places])
        weights, kets = np.linalg.eigh(np.reshape(reduced, (1 << len(places), -1)))
        present = weights > self.negligible
        factor: Amplitudes = kets[:, present] * np.sqrt(weights[present])
        return factor


def _superoperator(channel: cirq.Gate) -> Tensor:
    """The channel as one matrix on rows and columns together: one pass over the state, however many Kraus operators."""
    return cirq.kraus_to_superoperator(cirq.kraus(channel)).reshape((2,) * (4 * channel.num_qubits()))
