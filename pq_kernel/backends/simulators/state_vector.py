"""Any circuit of a few dozen qubits, on Cirq's state vectors in double precision."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Self

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.joint_measurement import TableMeasurement
from pq_kernel.backends.simulators.register import Register
from pq_kernel.backends.simulators.tensor_action import Tensor as Tensor
from pq_kernel.backends.simulators.tensor_action import act, with_new_axis

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Amplitudes
    from pq_kernel.backends.simulators.gate_fusion import GateSequence
    from pq_kernel.backends.simulators.operators import GateOperator, Placed


class StateVector(Register):
    """Axis `i` of the tensor belongs to `places[i]`. In memory the axes may be in any order."""

    closeness = 1e-11  # states nearer than this are one state
    digits = 6

    def __init__(self, places: Sequence[int], tensor: Tensor) -> None:
        super().__init__(places)
        self._tensor = tensor

    @classmethod
    def adopt(cls, pure: Register) -> Self:
        return cls(pure.places, pure.factor(pure.places).reshape((2,) * len(pure.places)))

    @property
    def tensor(self) -> Tensor:
        return self._tensor

    def copy(self) -> Self:
        return type(self)(self.places, self.tensor.copy("K"))

    def allocate(self, place: int, value: bool) -> None:
        self._tensor = with_new_axis(self._tensor, self._tensor.ndim, value)
        self.places.append(place)

    def apply(self, operator: GateOperator, places: Sequence[int]) -> None:
        self._tensor = act(operator, self._tensor, [self.places.index(place) for place in places])

    def prepared(self, sequence: GateSequence) -> Sequence[Placed]:
        return sequence.blocks(self._tensor.size)

    def _half(self, place: int, value: bool) -> Tensor:
        return self.tensor[(slice(None),) * self.places.index(place) + (int(value), ...)]

    def chances(self, place: int) -> tuple[float, float]:
        zero, one = _weight(self._half(place, False)), _weight(self._half(place, True))
        return zero / (zero + one), one / (zero + one)

    def without(self, place: int, value: bool) -> Self:
        half = self._half(place, value).copy("K")
        half *= _weight(half) ** -0.5
        return type(self)(self._others(place), half)

    def joint_measurement(self, places: Sequence[int]) -> TableMeasurement:
        table = np.square(self.tensor.real)
        table += np.square(self.tensor.imag)
        return TableMeasurement(marginal(table, self.places, places), self.negligible)

    def fingerprint(self) -> Hashable:
        return round(abs(probe(self.tensor)), self.digits)

    def same(self, other: Self) -> bool:
        overlap = complex(np.vdot(self.tensor, other.tensor))
        return abs(overlap) > 0.5 and _weight(self.tensor * (overlap / abs(overlap)) - other.tensor) < self.closeness**2

    def factor(self, places: Sequence[int]) -> Amplitudes:
        axes = [self.places.index(place) for place in places]
        moved = np.moveaxis(self.tensor, axes, range(len(axes)))
        return moved.reshape(1 << len(axes), -1).astype(np.complex128)


def _weight(tensor: Tensor) -> float:
    flat = tensor.ravel("K")
    return float(np.vdot(flat, flat).real)


def marginal(table: Tensor, places: Sequence[int], wanted: Sequence[int]) -> Tensor:
    """Probabilities with an axis for each of `places`, summed down to an axis for each of `wanted`."""
    others = tuple(axis for axis, place in enumerate(places) if place not in wanted)
    left = [place for place in places if place in wanted]
    summed = table.sum(axis=others, dtype=np.float64) if others else table
    return np.transpose(summed, [left.index(place) for place in wanted])


@cache
def _direction(length: int, seed: int) -> Amplitudes:
    return np.asarray(np.exp(2j * np.pi * np.random.default_rng(seed).random(length)))


def probes(batch: Tensor) -> Tensor:
    """Like `probe`, for each state of a batch."""
    rows = batch.reshape(-1, batch.shape[-1])
    return np.asarray(_direction(len(rows), 0) @ rows)


def probe(tensor: Tensor) -> complex:
    """The overlap with a fixed, arbitrary product of two vectors, which takes no memory to speak of."""
    grid = tensor.reshape(1 << (tensor.ndim // 2), -1)
    across = _direction(grid.shape[1], 0).astype(grid.dtype, copy=False)
    return complex(_direction(len(grid), 1) @ (grid @ across))
