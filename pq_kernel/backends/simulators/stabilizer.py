"""Clifford circuits of any width, on Stim."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Self

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.joint_measurement import AffineMeasurement
from pq_kernel.backends.simulators.register import Register
from pq_kernel.host.loader import load

if TYPE_CHECKING:
    import stim

    from pq_kernel.backends.result_types import Amplitudes
    from pq_kernel.backends.simulators.operators import GateOperator
else:
    stim = load("stim")


class Stabilizer(Register):
    """A vacant place holds |0⟩. Stim's own random numbers are never used, since they differ between machines."""

    def __init__(self, places: Sequence[int] = (), simulator: stim.TableauSimulator | None = None) -> None:
        super().__init__(places)
        if simulator is not None:
            self._simulator = simulator

    @cached_property
    def _simulator(self) -> stim.TableauSimulator:
        """Made when a qubit comes: between two coin flips there is none, and a simulator is slow to make or copy."""
        return stim.TableauSimulator(seed=0)

    def copy(self) -> Self:
        return type(self)(self.places, self._simulator.copy(seed=0) if self.places else None)

    def allocate(self, place: int, value: bool) -> None:
        self.places.append(place)
        if place >= self._simulator.num_qubits:
            self._simulator.set_num_qubits(place + 1)
        if value:
            self._simulator.x(place)

    def apply(self, operator: GateOperator, places: Sequence[int]) -> None:
        assert operator.tableau is not None
        self._simulator.do_tableau(operator.tableau, list(places))

    def chances(self, place: int) -> tuple[float, float]:
        expectation = self._simulator.peek_z(place)
        return (1 + expectation) / 2, (1 - expectation) / 2

    def without(self, place: int, value: bool) -> Self:
        if len(self.places) == 1:
            return type(self)()
        simulator = self._simulator.copy(seed=0)
        simulator.postselect_z(place, desired_value=value)
        if value:
            simulator.x(place)
        return type(self)(self._others(place), simulator)

    def joint_measurement(self, places: Sequence[int]) -> AffineMeasurement:
        if not places:
            return AffineMeasurement(0, [])
        # Measuring gives one possible outcome. Each stabilizer flips some of its bits to give another.
        simulator = self._simulator.copy(seed=0)
        _, _, flipped_by, *_ = simulator.current_inverse_tableau().to_numpy()
        offset = 0
        for place in places:
            value = simulator.peek_z(place) < 0
            simulator.postselect_z(place, desired_value=value)
            offset = offset << 1 | value
        rows = np.packbits(flipped_by[list(places)].T, axis=1)
        return AffineMeasurement(offset, [int.from_bytes(row.tobytes()) >> (-len(places) % 8) for row in rows])

    def fingerprint(self) -> Hashable:
        return tuple(map(str, self._simulator.canonical_stabilizers())) if self.places else ()

    def same(self, other: Self) -> bool:
        return True

    def factor(self, places: Sequence[int]) -> Amplitudes:
        order = [*places, *(place for place in self.places if place not in places)]
        if not order:
            return np.ones((1, 1), dtype=np.complex128)
        stabilizers = [
            stim.PauliString([whole[place] for place in order]) * whole.sign
            for whole in self._simulator.canonical_stabilizers()
        ]
        tableau = stim.Tableau.from_stabilizers([part for part in stabilizers if part.weight])
        rough = tableau.to_state_vector(endian="big")
        # Stim gives single precision, but to scale every amplitude is exactly 0, ±1 or ±i.
        ket: Amplitudes = (rough / rough[abs(rough).argmax()]).round().astype(np.complex128)
        ket /= np.linalg.norm(ket)
        return ket.reshape(1 << len(places), -1)
