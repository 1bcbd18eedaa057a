"""Mixed states and noise, on Cirq's density matrices."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Self

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noise import Noise, cirq_channel
from pq_kernel.backends.simulators.joint_measurement import TableMeasurement
from pq_kernel.backends.simulators.operators import GateOperator, table_operator
from pq_kernel.backends.simulators.register import Register
from pq_kernel.backends.simulators.state_vector import Tensor, marginal, probe
from pq_kernel.backends.simulators.tensor_action import act, multiply
from pq_kernel.circuit.gates.gate_table import X
from pq_kernel.host.loader import load_cirq

if TYPE_CHECKING:
    import cirq

    from pq_kernel.backends.result_types import Amplitudes
else:
    cirq = load_cirq()

_Superoperator = Callable[["cirq.Gate"], Tensor]
_NOTHING = np.eye(4, dtype=np.complex128)


class DensityMatrix(Register):
    """Axis `i` of the tensor is the row of `places[i]`, and the axes of the columns follow those of the rows."""

    negligible = 1e-14

    def __init__(
        self, places: Sequence[int], tensor: Tensor, noise: Noise | None, superoperator: _Superoperator
    ) -> None:
        super().__init__(places)
        self._stored = np.asarray(tensor)
        self._waiting: dict[int, Tensor] = {}  # for some places, a superoperator that is yet to be applied
        self._noise = noise
        self._superoperator = superoperator

    @classmethod
    def adopt(cls, pure: Register, noise: Noise | None) -> Self:
        ket = pure.factor(pure.places)
        tensor = (ket @ ket.conj().T).reshape((2,) * (2 * len(pure.places)))
        # The channels may be the user's own, so their cache belongs to this state and to those that come from it.
        return cls(pure.places, tensor, noise, lru_cache(maxsize=1024)(_superoperator))

    @property
    def _tensor(self) -> Tensor:
        while len(self._waiting) > 1:
            (one, first), (other, second) = self._waiting.popitem(), self._waiting.popitem()
            self._multiply(_side_by_side(first, second), (one, other))
        if self._waiting:
            place, matrix = self._waiting.popitem()
            self._multiply(matrix, (place,))
        return self._stored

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
        grown[:, 0, :, 0] = self._stored.reshape(size, size)
        self.places.append(place)
        self._stored = grown.reshape((2,) * (2 * len(self.places)))
        if value:
            self.apply(table_operator(X, (), ()), [place])

    def apply(self, operator: GateOperator, places: Sequence[int]) -> None:
        noise = self._noise
        if noise is not None and noise.rates is None:
            for gate, on in noise.around(operator.cirq_gate, tuple(places)):
                if gate is operator.cirq_gate:
                    self.apply_without_noise(operator, on)
                else:
                    self._evolve(gate, on)
            return
        self.apply_without_noise(operator, places)
        for kind in noise.rates.after(operator.base) if noise and noise.rates else ():
            for place in places:
                self._evolve(cirq_channel(*kind), (place,))

    def apply_without_noise(self, operator: GateOperator, places: Sequence[int]) -> None:
        if operator.width <= 2:
            self._transform(_as_superoperator([operator.matrix]), places)
            return
        rows, columns = self._axes(places)
        conjugate = GateOperator(operator.target_matrix.conj(), operator.controls)
        self._stored = act(conjugate, act(operator, self._tensor, rows), columns)

    def misread(self, place: int) -> None:
        if self._noise is not None:
            for channel, places in self._noise.before_measuring(place):
                self._evolve(channel, places)

    def _axes(self, places: Sequence[int]) -> tuple[list[int], list[int]]:
        rows = [self.places.index(place) for place in places]
        return rows, [axis + len(self.places) for axis in rows]

    def _evolve(self, channel: cirq.Gate, places: Sequence[int]) -> None:
        if len(places) > 2:
            out, first, second = (np.empty_like(self._tensor) for _ in range(3))
            arguments = cirq.ApplyChannelArgs(self._tensor, out, first, second, *self._axes(places))
            self._stored = cirq.apply_channel(channel, arguments)
        elif places:
            matrix = self._superoperator(channel) if isinstance(channel, Hashable) else _superoperator(channel)
            self._transform(matrix, places)

    def _transform(self, matrix: Tensor, places: Sequence[int]) -> None:
        """What acts on one qubit waits for the next operation on two, and shares its pass over the state."""
        if len(places) == 1:
            earlier = self._waiting.get(places[0])
            self._waiting[places[0]] = matrix if earlier is None else matrix @ earlier
            return
        first, second = (self._waiting.pop(place, _NOTHING) for place in places)
        self._multiply(matrix @ _side_by_side(first, second), places)

    def _multiply(self, matrix: Tensor, places: Sequence[int]) -> None:
        axes = [axis for pair in zip(*self._axes(places), strict=True) for axis in pair]
        self._stored = multiply(matrix, self._stored, axes)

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
    return _as_superoperator(cirq.kraus(channel))


def _as_superoperator(kraus: Sequence[Tensor]) -> Tensor:
    """A channel on one qubit or two as one matrix on each qubit's row and column, however many operators it has."""
    operators = np.array(kraus, dtype=np.complex128)
    if len(operators[0]) == 2:
        return np.asarray(np.einsum("kac,kbd->abcd", operators, operators.conj()).reshape(4, 4))
    operators = operators.reshape(-1, 2, 2, 2, 2)
    return np.asarray(np.einsum("kaceg,kbdfh->abcdefgh", operators, operators.conj()).reshape(16, 16))


def _side_by_side(first: Tensor, second: Tensor) -> Tensor:
    return np.asarray((first[:, None, :, None] * second[None, :, None, :]).reshape(16, 16))
