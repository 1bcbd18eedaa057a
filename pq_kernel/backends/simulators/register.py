"""What the walker asks of a simulator."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Amplitudes
    from pq_kernel.backends.simulators.gate_fusion import GateSequence
    from pq_kernel.backends.simulators.joint_measurement import JointMeasurement
    from pq_kernel.backends.simulators.operators import GateOperator, Placed


class Register(ABC):
    """The normalised state of the qubits alive now. A qubit is known by its place, a small number that is reused."""

    negligible = 1e-18  # a probability up to this is a rounding error
    tolerance = 1e-9  # the probability with which Term0 or Term1 may be wrong

    def __init__(self, places: Sequence[int]) -> None:
        self.places = list(places)

    @abstractmethod
    def copy(self) -> Self: ...

    @abstractmethod
    def allocate(self, place: int, value: bool) -> None: ...

    @abstractmethod
    def apply(self, operator: GateOperator, places: Sequence[int]) -> None: ...

    @abstractmethod
    def chances(self, place: int) -> tuple[float, float]:
        """The probabilities of measuring 0 and 1."""

    @abstractmethod
    def without(self, place: int, value: bool) -> Self:
        """The other qubits, once this one has been measured and found to have the value."""

    @abstractmethod
    def joint_measurement(self, places: Sequence[int]) -> JointMeasurement: ...

    @abstractmethod
    def fingerprint(self) -> Hashable:
        """The same for states that are equal up to a phase, and rarely for others."""

    @abstractmethod
    def same(self, other: Self) -> bool:
        """Whether two states with one fingerprint are equal up to a phase."""

    @abstractmethod
    def factor(self, places: Sequence[int]) -> Amplitudes:
        """A matrix F such that F F† is the density matrix of those qubits. For all of a pure state, that is its ket."""

    def prepared(self, sequence: GateSequence) -> Sequence[Placed]:
        """The gates as this simulator applies them most quickly."""
        return sequence.gates

    def apply_without_noise(self, operator: GateOperator, places: Sequence[int]) -> None:
        self.apply(operator, places)

    def traced(self, place: int) -> Self | None:
        """The other qubits, if this simulator can forget one without measuring it."""
        return None

    def misread(self, place: int) -> None:  # noqa: B027 (only a noisy simulator has anything to do)
        """Suffer the noise that comes before a measurement."""

    def _others(self, place: int) -> list[int]:
        return [other for other in self.places if other != place]
