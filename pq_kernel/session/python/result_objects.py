"""What the Python interface returns. Each shows its picture in a notebook, and its text when printed.

A method imports what it needs when it is called, so that a session starts without it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from pq_kernel.host.loader import load, load_cirq
from pq_kernel.session.display import pictures
from pq_kernel.session.display.outputs import Bundle, Metadata, Output
from pq_kernel.session.errors.python_interface_errors import (
    BranchesLeftOutOfState,
    PictureTakesNoOptions,
    QubitsDifferByBranch,
)
from pq_kernel.session.guard import guarded
from pq_kernel.session.python.arrays import bit_rows, indexed
from pq_kernel.session.queries.backend_requests import SampledSubject
from pq_kernel.session.queries.query import Subject
from pq_kernel.session.queries.query_options import DrawOptions
from pq_kernel.session.state.settings import Settings

if TYPE_CHECKING:
    import os

    import cirq
    from matplotlib.figure import Figure

    from pq_kernel.backends import result_types
    from pq_kernel.render.picture import Picture


class _Pictured(ABC):
    _output: Output

    def _picture(self, **options: object) -> Picture:
        if options:
            raise PictureTakesNoOptions(next(iter(options))).error()
        assert self._output.picture is not None
        return self._output.picture

    def draw(self, **options: object) -> Figure:
        """The picture as a matplotlib figure. A circuit takes the options of `:draw`."""
        with guarded(self._output.lock):
            return self._picture(**options).figure()

    def save(self, path: str | os.PathLike[str], **options: object) -> None:
        """Write the picture as SVG, PNG, PDF or text, by the file's suffix."""
        with guarded(self._output.lock):
            self._picture(**options).save(path)

    def _repr_mimebundle_(self, **_: object) -> tuple[Bundle, Metadata]:
        return self._output._repr_mimebundle_()

    def __str__(self) -> str:
        return self._output.text

    @abstractmethod
    def to_numpy(self) -> Any: ...

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return _numpy().asarray(self.to_numpy(), dtype=dtype)


class Circuit(_Pictured):
    """A circuit or a tree of circuits."""

    def __init__(self, subject: Subject, settings: Settings) -> None:
        self._subject = subject
        self._settings = settings
        self._output = pictures.circuit_output(subject.tree, settings, subject.title)
        self.tree = subject.tree
        self.type = subject.type
        """Its type, as text."""

    def _picture(self, **options: object) -> Picture:
        picture = pictures.drawing(
            self._subject, self._settings, DrawOptions.from_python(self._settings, options)
        ).picture
        assert picture is not None
        return picture

    def gate_counts(self) -> dict[str, int]:
        """How many gates there are of each name, with boxes expanded."""
        from pq_kernel.circuit.analysis.counts import gate_counts

        with guarded(self._output.lock):
            return gate_counts(self.tree, self._settings.limits)

    def leaves(self, limit: int = 1024) -> list[dict[str, bool]]:
        """The lifted values on each branch, breadth first."""
        from pq_kernel.circuit.traversal.branch_listing import leaves

        with guarded(self._output.lock):
            return leaves(self.tree, limit, self._settings.limits)

    def to_cirq(self) -> cirq.Circuit:
        """The inputs are `LineQubit(0)`, `LineQubit(1)` and so on, and the outputs end in the same places."""
        with guarded(self._output.lock):
            from pq_kernel.backends.formats.export import to_cirq

            return to_cirq(self.tree, self._settings.limits)

    def to_qasm(self, measure: bool = False) -> str:
        """OpenQASM 3. With `measure`, the result's qubits are measured at the end."""
        with guarded(self._output.lock):
            from pq_kernel.backends.formats.export import to_qasm

            return to_qasm(self.tree, self._settings.limits, measure)

    def to_stim(self, noise: object = None) -> str:
        """A Clifford circuit in Stim's language, with its result measured. The noise is the setting, unless given."""
        with guarded(self._output.lock):
            from pq_kernel.backends.formats.stim_export import to_stim

            return to_stim(self.tree, self._settings.noise if noise is None else noise, self._settings.limits)

    def to_numpy(self) -> result_types.Amplitudes:
        """The circuit's matrix, with the first qubit the most significant."""
        with guarded(self._output.lock):
            from pq_kernel.backends.queries.unitary import unitary

            return unitary(self.tree, limits=self._settings.limits).matrix

    _unitary_ = to_numpy  # for `cirq.unitary`

    def __repr__(self) -> str:
        return f"<Circuit {self._subject.title}>"


class Distribution(_Pictured, dict[str, float]):
    """A dict from each `Outcome` to its exact probability. On an endless tree they fall short of 1 by `unexplored`."""

    def __init__(self, found: result_types.Probabilities, name: str) -> None:
        super().__init__(found.outcomes)
        self._output = pictures.distribution_output(found, name)
        self.unexplored = found.unexplored
        """The probability of the branches that were not followed."""

    __str__ = dict.__repr__

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def to_numpy(self) -> Any:
        """The probability of every outcome, indexed like a state vector."""
        return indexed(self)


class Run(_Pictured):
    """How often each outcome came up, and the back end that ran."""

    def __init__(self, sampled: SampledSubject) -> None:
        self._output = pictures.histogram_output(sampled)
        result = sampled.result
        self.counts = result.counts
        """A dict from each `Outcome` to the number of shots that gave it."""
        self.shots = result.shots
        """How many times the circuit ran."""
        self.backend = result.backend
        """The name of what ran it."""
        self.job_id = result.job_id
        """The id of a job on Quantum Engine, or else None."""
        self.fidelity = result.fidelity
        """On a device, the chance by its calibration that a shot meets no error; or else None."""
        self.notes = result.notes
        """The warnings that a notebook shows with the histogram."""

    def to_numpy(self) -> Any:
        """The count of every outcome, indexed like a state vector."""
        return indexed(self.counts)

    def to_cirq(self, key: str = "result") -> cirq.Result:
        """The outcomes' bits under one measurement key, with equal outcomes next to each other."""
        rows = _numpy().array(bit_rows(self.counts), dtype="int8").repeat(list(self.counts.values()), axis=0)
        result: cirq.Result = load_cirq().ResultDict(measurements={key: rows})
        return result

    def __repr__(self) -> str:
        return f"Run(counts={self.counts!r}, backend={self.backend!r})"


class QuantumState(_Pictured):
    """The state of a result's qubits, on each branch."""

    def __init__(self, found: result_types.States, name: str) -> None:
        self._output = pictures.states_output(found, name)
        self._has_every_branch = found.omitted <= pictures.NEGLIGIBLE
        self.branches = found.branches
        """A `State` for each branch."""
        self.qubits = found.branches[0].qubits if found.branches else ()
        """The names of the qubits, the most significant first."""

    def _check_is_one_state(self) -> None:
        if not self._has_every_branch:
            raise BranchesLeftOutOfState().error()
        if len({len(branch.qubits) for branch in self.branches}) != 1:
            raise QubitsDifferByBranch().error()

    def density_matrix(self) -> result_types.Amplitudes:
        """The mixture of all the branches."""
        self._check_is_one_state()
        with guarded(self._output.lock):
            matrices = [_density(branch) for branch in self.branches]
            weights = [branch.probability for branch in self.branches]
            mixture: result_types.Amplitudes = _numpy().average(matrices, axis=0, weights=weights)
            return mixture

    def to_numpy(self) -> result_types.Amplitudes:
        """The state vector if there is one branch and it is pure, and otherwise the density matrix."""
        ket = self.branches[0].ket if len(self.branches) == 1 and self._has_every_branch else None
        return self.density_matrix() if ket is None else ket.copy()

    def _factor(self) -> result_types.Amplitudes:
        from pq_kernel.session.python.state_measures import factor_of_branches

        self._check_is_one_state()
        return factor_of_branches(self.branches)

    def entropy(self) -> float:
        """The von Neumann entropy of the mixture of all the branches, in bits."""
        with guarded(self._output.lock):
            from pq_kernel.session.python.state_measures import entropy

            return entropy(self._factor())

    def purity(self) -> float:
        """The trace of the square of the density matrix, which is 1 for a pure state."""
        with guarded(self._output.lock):
            from pq_kernel.session.python.state_measures import purity

            return purity(self._factor())

    def fidelity(self, other: object) -> float:
        """The squared overlap with another state, a state vector or a density matrix. Uhlmann's, if they are mixed."""
        with guarded(self._output.lock):
            from pq_kernel.session.python.state_measures import factor_of_array, fidelity

            theirs = other._factor() if isinstance(other, QuantumState) else factor_of_array(other)
            return fidelity(self._factor(), theirs)

    def to_cirq(self) -> cirq.QuantumState:
        """What `to_numpy` gives, as Cirq's state."""
        state: cirq.QuantumState = load_cirq().QuantumState(self.to_numpy(), qid_shape=(2,) * len(self.qubits))
        return state

    def __repr__(self) -> str:
        return f"<QuantumState of {', '.join(self.qubits) or 'no qubits'}>"


def _density(state: result_types.State) -> Any:
    return state.density if state.ket is None else _numpy().outer(state.ket, state.ket.conj())


def _numpy() -> Any:
    return load("numpy")
