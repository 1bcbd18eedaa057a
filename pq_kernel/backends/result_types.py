"""What the simulators hand back: plain data. The first qubit is the most significant everywhere."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Amplitudes: TypeAlias = "NDArray[np.complex128]"
Progress = Callable[[str, int, int | None], None]  # a label, how much is done, and of how much


@dataclass(frozen=True)
class RunResult:
    """How often each outcome came up, in the order of the outcomes' text, and which back end ran.

    Here and in `Probabilities`, each key is an `Outcome`.
    """

    counts: dict[str, int]
    backend: str
    shots: int
    notes: tuple[str, ...] = ()  # sentences for the user
    job_id: str | None = None  # on hardware
    fidelity: float | None = None  # on a calibrated device, the expected chance that a shot meets no error


@dataclass(frozen=True)
class Probabilities:
    """The exact probability of each outcome. On an endless tree they fall short of 1 by `unexplored`."""

    outcomes: dict[str, float]
    unexplored: float
    backend: str
    stopped: str = ""  # the limit that cut the exploration short, if one did


@dataclass(frozen=True)
class ExpectationValue:
    """The mean of an observable. An estimate has a standard error, and ran `shots` for each of its groups of terms."""

    value: float
    backend: str
    error: float = 0.0
    shots: int | None = None
    groups: int = 0
    notes: tuple[str, ...] = ()
    fidelity: float | None = None  # the least of its runs'


@dataclass(frozen=True, eq=False)
class State:
    """The qubits on one branch. Exactly one of `ket` and `density` is set, and it is normalised."""

    qubits: tuple[str, ...]
    """Their names, the most significant first."""
    ket: Amplitudes | None
    """The state vector, if the state is pure."""
    density: Amplitudes | None
    """The density matrix, if it is mixed."""
    probability: float = 1.0
    """The chance of this branch."""
    lifted: Mapping[str, bool] = field(default_factory=dict)
    """The outcome of each dynamic lift on this branch, by its name."""
    bits: Mapping[str, int] = field(default_factory=dict)
    """The wires that hold a definite 0 or 1."""
    value: str = ""  # the result, with its qubits' names in their places
    only_wires: bool = True  # whether the result holds nothing else

    @property
    def bloch(self) -> tuple[tuple[float, float, float], ...]:
        """Each qubit's own (x, y, z), with the others traced out."""
        return tuple(_bloch_vector(self._reduced(position)) for position in range(len(self.qubits)))

    def _reduced(self, position: int) -> Amplitudes:
        import numpy as np  # a session starts without it

        shape = (1 << position, 2, 1 << (len(self.qubits) - position - 1))
        if self.ket is not None:
            return np.asarray(np.einsum("aib,ajb->ij", self.ket.reshape(shape), self.ket.conj().reshape(shape)))
        return np.asarray(np.einsum("aibajb->ij", np.reshape(np.asarray(self.density), shape * 2)))

    @property
    def condition(self) -> str:
        """What sets this branch apart, such as "u = 1, m = 0"."""
        return ", ".join(f"{name} = {int(value)}" for name, value in [*self.lifted.items(), *self.bits.items()])


def _bloch_vector(density: Amplitudes) -> tuple[float, float, float]:
    coherence = complex(density[1, 0])
    return 2 * coherence.real, 2 * coherence.imag, float((density[0, 0] - density[1, 1]).real)


@dataclass(frozen=True)
class States:
    """One state for each branch and each value of its unlifted bits. `omitted` is the probability of those left out."""

    branches: tuple[State, ...]
    omitted: float = 0.0


@dataclass(frozen=True)
class StateAfterGate:
    """A gate, such as "CNOT q a", and the state after it: several where a measured bit has not been lifted."""

    label: str
    states: tuple[State, ...]


@dataclass(frozen=True)
class StateTrace:
    """The start, and then each gate along the branch `lifted`. Not `complete` if there were too many to list."""

    steps: tuple[StateAfterGate, ...]
    lifted: Mapping[str, bool]
    complete: bool


@dataclass(frozen=True, eq=False)
class Unitary:
    """A circuit's matrix, with a column for each basis state of `inputs`. It is taller than wide for an isometry."""

    matrix: Amplitudes
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


@dataclass(frozen=True)
class Witness:
    """An input on which two circuits differ, and what each gives for it."""

    inputs: tuple[tuple[str, str], ...]  # each wire's name, and "|0⟩", "|1⟩", "|+⟩" or "|i⟩" ("0" or "1" for a bit)
    first: tuple[State, ...]
    second: tuple[State, ...]


@dataclass(frozen=True)
class Equivalence:
    """Whether two circuits are one channel. If not, `reason` says so in a sentence."""

    equal: bool
    reason: str = ""
    witness: Witness | None = None  # none where the two do not even take the same wires
    unexplored: float = 0.0
