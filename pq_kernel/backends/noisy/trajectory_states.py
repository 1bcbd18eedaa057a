"""The batches of states on which trajectories run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.state_batch import Numbers, StateBatch
from pq_kernel.backends.simulators.tensor_action import Tensor

_BATCH = 1 << 17  # amplitudes


class CirqStates(StateBatch):
    precision: type = np.complex128
    negligible = 1e-14
    widest_block = 5

    def __init__(self, places: Sequence[int], tensor: Tensor) -> None:
        super().__init__(places, tensor.astype(self.precision, copy=False))

    @classmethod
    def adopt(cls, states: CirqStates) -> CirqStates:
        return states if type(states) is cls else cls(states.places, states.tensor)

    @classmethod
    def most(cls, width: int) -> int:
        """How many states advance together."""
        return max(1, _BATCH >> width)

    def like(self, places: Sequence[int], tensor: Tensor) -> Self:
        return type(self)(places, tensor)

    @property
    def bytes(self) -> int:
        return len(self) * np.dtype(self.precision).itemsize << len(self.places)

    def take(self, states: Numbers) -> Self:
        return self.like(self.places, super().take(states).tensor)

    def joined(self, other: StateBatch) -> Self:
        return self.like(self.places, super().joined(other).tensor)

    def reduced(self, places: Sequence[int], states: Numbers) -> Tensor:
        """The density matrix of those qubits in each of those states."""
        tensor = self.tensor if len(states) == len(self) else self.take(states).tensor
        axes = [-1, *map(self.places.index, places)]
        factors = np.moveaxis(tensor, axes, range(len(axes))).reshape(len(states), 1 << len(places), -1)
        product: Tensor = factors @ factors.conj().transpose(0, 2, 1)
        return product
