"""Classical circuits of any width. The engine keeps definite bits in its records, so there is no quantum state."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, NoReturn, Self

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.joint_measurement import AffineMeasurement
from pq_kernel.backends.simulators.register import Register

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Amplitudes


class NoQubits(Register):
    def copy(self) -> Self:
        return self

    def joint_measurement(self, places: Sequence[int]) -> AffineMeasurement:
        return AffineMeasurement(0, [])

    def fingerprint(self) -> Hashable:
        return ()

    def same(self, other: Self) -> bool:
        return True

    def factor(self, places: Sequence[int]) -> Amplitudes:
        return np.ones((1, 1), dtype=np.complex128)

    def _refuse(self, *arguments: object, **options: object) -> NoReturn:
        raise AssertionError("a plan that uses a qubit was given to the Boolean simulator")

    allocate = apply = chances = without = _refuse
