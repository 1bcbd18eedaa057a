"""Many states of the same qubits in one tensor, so that one call to Cirq advances them all.

A gate on a small state costs little but the call. The states may be the branches of a run, noisy trajectories, or the
points of a sweep.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.state_vector import StateVector, probes
from pq_kernel.backends.simulators.tensor_action import Tensor, act, act_on_each, multiply

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pq_kernel.backends.simulators.operators import Placed

Numbers: TypeAlias = "NDArray[Any]"  # one for each state, or the numbers of some states


class StateBatch:
    """Axis `i` of the tensor belongs to `places[i]`, and the last axis numbers the states."""

    def __init__(self, places: Sequence[int], tensor: Tensor) -> None:
        self.places = list(places)
        self.tensor = tensor

    @classmethod
    def empty(cls, states: int = 1) -> StateBatch:
        """States of no qubits yet."""
        return cls((), np.ones(states, dtype=np.complex128))

    @classmethod
    def of(cls, vectors: Sequence[StateVector]) -> StateBatch:
        """The vectors have their places in one order."""
        return cls(vectors[0].places, np.moveaxis(np.array([vector.tensor for vector in vectors]), 0, -1))

    def __len__(self) -> int:
        return int(self.tensor.shape[-1])

    def vectors(self) -> list[StateVector]:
        apart = np.moveaxis(self.tensor, -1, 0)
        return [StateVector(self.places, apart[state, ...].copy()) for state in range(len(self))]

    def take(self, states: Numbers) -> StateBatch:
        """Copies of those states, in that order. A state may be named more than once."""
        return StateBatch(self.places, self.tensor.take(states, axis=-1))

    def joined(self, other: StateBatch) -> StateBatch:
        return StateBatch(self.places, np.concatenate((self.tensor, other.tensor), axis=-1))

    def allocate(self, place: int, values: bool | Numbers = False) -> None:
        """Add a qubit in a basis state: the same one in every state, or one for each."""
        grown = np.zeros((2, *self.tensor.shape), dtype=self.tensor.dtype)
        ones = np.asarray(values, dtype=bool)
        for value, where in enumerate((~ones, ones)):
            if where.any():
                np.copyto(grown[value], self.tensor, where=where)
        self.tensor = np.moveaxis(grown, 0, -2)
        self.places.append(place)

    def apply(self, gates: Iterable[Placed], states: Numbers | None = None) -> None:
        """Apply gates or fused blocks to every state, or only to the distinct `states`."""
        tensor = self.tensor if states is None else self.tensor.take(states, axis=-1)
        for operator, places in gates:
            tensor = act(operator, tensor, [self.places.index(place) for place in places])
            if states is None:
                self.tensor = tensor  # so that the old one is freed
        if states is not None:
            self.tensor[..., states] = tensor

    def multiply(self, matrix: Tensor, places: Sequence[int]) -> None:
        """Apply any matrix, such as a Kraus operator, to every state. Nothing is normalised."""
        self.tensor = multiply(matrix, self.tensor, [self.places.index(place) for place in places])

    def multiply_each(self, matrices: Tensor, place: int) -> None:
        """Apply the 2 by 2 matrix `matrices[:, :, i]` to state `i`. Nothing is normalised."""
        self.apply_each(matrices, (), (place,))

    def apply_each(self, matrices: Tensor, controls: Sequence[bool], places: Sequence[int]) -> None:
        """The same for any number of targets, whose places follow those of the controls."""
        self.tensor = act_on_each(matrices, controls, self.tensor, [self.places.index(place) for place in places])

    def probabilities(self, places: Sequence[int]) -> NDArray[np.float64]:
        """A column for each state, and a row for each outcome of those qubits, the first the most significant.

        A column adds up to its state's squared norm.
        """
        table = np.square(self.tensor.real)
        table += np.square(self.tensor.imag)
        axes = [self.places.index(place) for place in places]
        if others := tuple([axis for axis in range(len(self.places)) if axis not in axes]):
            table = table.sum(axis=others, keepdims=True)
        rows: NDArray[np.float64] = table.transpose((*axes, *others, len(self.places))).reshape(-1, len(self))
        return rows

    def normalise(self) -> None:
        self.tensor *= self.probabilities(())[0] ** -0.5

    def twins(self) -> Numbers:
        """For each state, the number of an earlier one that is equal to it up to a phase, or else its own."""
        _, firsts, groups = np.unique(abs(probes(self.tensor)).round(9), return_index=True, return_inverse=True)
        twins = firsts[groups]
        later = np.flatnonzero(twins != np.arange(len(self)))
        if len(later):
            these, those = (self.tensor.take(some, axis=-1).reshape(-1, len(some)) for some in (later, twins[later]))
            phases = np.exp(1j * np.angle((these.conj() * those).sum(axis=0)))
            apart = later[np.linalg.norm(these * phases - those, axis=0) >= StateVector.closeness]
            twins[apart] = apart
        return twins

    def without(self, place: int, found_zero: Numbers, found_one: Numbers) -> StateBatch:
        """The other qubits, normalised: of the states in which this one was found to be 0, then of those with 1."""
        zero, one = np.moveaxis(self.tensor, self.places.index(place), 0)
        halves = np.concatenate((zero.take(found_zero, axis=-1), one.take(found_one, axis=-1)), axis=-1)
        rest = StateBatch([other for other in self.places if other != place], halves)
        rest.normalise()
        return rest
