"""The questions that Python can ask of a session.

The results and the back ends are imported on first use: a session starts without them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pq_kernel.session.errors.python_interface_errors import ProgramIsNotText
from pq_kernel.session.guard import SessionLock, guarded
from pq_kernel.session.queries.backend_requests import exact_probabilities, sample, states_of
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ObserveOptions, ProbsOptions, RunOptions, StateOptions
from pq_kernel.session.session_wording import one_line
from pq_kernel.session.state.settings import Settings
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.source import Source, Span

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Amplitudes, Progress
    from pq_kernel.session.python.result_objects import Circuit, Distribution, QuantumState, Run
    from pq_kernel.session.python.swept_results import Expectation
    from pq_kernel.session.queries.given_values import GivenValues
    from pq_kernel.session.queries.traced_questions import TracedQuestions

Given = Mapping[str, object] | None


class SessionQuestions(ABC):
    """An expression is previewed after the circuit under construction, and defaults to that circuit.

    `given` has values for its free variables, as in `given={"t": 0.3}`. It is checked only once for all such values.
    """

    _lock: SessionLock
    _directory: Path
    _given_values: tuple[Snapshot, GivenValues] | None = None

    @property
    @abstractmethod
    def _snapshot(self) -> Snapshot: ...

    @property
    @abstractmethod
    def _visible(self) -> Snapshot:
        """The snapshot as questions see it, which may have more names."""

    @property
    def _query(self) -> Query:
        return Query(self._visible, self._directory)

    @property
    def settings(self) -> Settings:
        """The settings in force, each as an attribute, such as `shots`."""
        return self._snapshot.settings

    def _asking(
        self, span: Span, given: Given, progress: Progress | None = None, observable: Span | None = None
    ) -> Query:
        query = self._query
        query.progress = progress
        if given is None:
            return query
        from pq_kernel.session.queries.given_values import Question

        return self._values().query(query, Question(span, observable), given)

    def _values(self) -> GivenValues:
        from pq_kernel.session.queries.given_values import GivenValues

        if self._given_values is None or self._given_values[0] is not self._visible:
            self._given_values = self._visible, GivenValues()
        return self._given_values[1]

    def _traced(self) -> TracedQuestions:
        from pq_kernel.session.queries.traced_questions import TracedQuestions

        return TracedQuestions(self._values())

    def type_of(self, expression: str, *, given: Given = None) -> str:
        """The type of an expression, as text."""
        with guarded(self._lock):
            span = _span(expression)
            return self._asking(span, given).type_of(span)[0]

    def value(self, expression: str, *, given: Given = None) -> Any:
        """A classical value: a bool, an int, a float, a flat tuple, or a list for a Vec or a List."""
        with guarded(self._lock):
            span = _span(expression)
            return self._asking(span, given).value(span)

    def circuit(self, expression: str = "", *, given: Given = None) -> Circuit:
        """A boxed circuit or channel, a function from wires, or the circuit that an expression builds."""
        with guarded(self._lock):
            from pq_kernel.session.python.result_objects import Circuit

            span = _span(expression)
            return Circuit(self._asking(span, given).subject(span), self.settings)

    def probabilities(
        self, expression: str = "", *, backend: str | None = None, noise: object = None, given: Given = None
    ) -> Distribution:
        """The exact probability of each outcome that can occur."""
        with guarded(self._lock):
            from pq_kernel.session.python.result_objects import Distribution

            options = ProbsOptions.from_python(self.settings, _chosen(backend=backend, noise=noise))
            span = _span(expression)
            if traced := self._traced().probabilities(self._query, span, given, options):
                return Distribution(traced, one_line(span.text))
            query = self._asking(span, given)
            subject = query.outcome_subject(span)
            return Distribution(exact_probabilities(query, subject, options), subject.name)

    def run(
        self,
        expression: str = "",
        shots: int | None = None,
        seed: int | None = None,
        backend: object = None,
        *,
        noise: object = None,
        config: str | None = None,
        job: str | None = None,
        progress: Progress | None = None,
        given: Given = None,
    ) -> Run:
        """Sample outcomes. What is not given comes from the settings: at first, 1000 shots on `auto`, with no seed."""
        with guarded(self._lock):
            from pq_kernel.session.python.result_objects import Run

            chosen = _chosen(shots=shots, seed=seed, backend=backend, noise=noise, config=config, job=job)
            options, span = RunOptions.from_python(self.settings, chosen), _span(expression)
            return Run(sample(self._asking(span, given, progress), span, options))

    def expectation(
        self,
        expression: str,
        observable: object,
        *,
        shots: int | None = None,
        seed: int | None = None,
        backend: object = None,
        noise: object = None,
        config: str | None = None,
        progress: Progress | None = None,
        given: Given = None,
    ) -> Expectation:
        """The mean of an observable, written in the language or as a `cirq.PauliSum`, on the result's qubits.

        It is exact, unless `shots` or a device is given. Then it is an estimate, with a standard `error`.
        """
        with guarded(self._lock):
            from pq_kernel.session.python.swept_results import Expectation
            from pq_kernel.session.queries.observables import expectation_of, observable_from_python, pauli_sum, text_of

            chosen = _chosen(shots=shots, seed=seed, backend=backend, noise=noise, config=config)
            options, span = ObserveOptions.from_python(self.settings, chosen), _span(expression)
            observed = observable_from_python(observable)
            if traced := self._traced().expectation(self._query, span, observed, given, options):
                return Expectation(traced)
            query = self._asking(span, given, progress, text_of(observed))
            terms = pauli_sum(query, observed)
            return Expectation(expectation_of(query, query.subject(span, of_state=True).tree, terms, options))

    def sweep(
        self,
        expression: str,
        values: Mapping[str, Iterable[object]] | Iterable[Mapping[str, object]],
        observable: object = None,
        *,
        shots: int | None = None,
        seed: int | None = None,
        backend: object = None,
        noise: object = None,
        config: str | None = None,
        progress: Progress | None = None,
        given: Given = None,
    ) -> list[Any]:
        """What `expectation` gives at each value, or without an observable `probabilities`, or under `shots` `run`.

        Several variables give every combination, as nested lists. A list of dictionaries gives just those points.
        """
        with guarded(self._lock):
            from pq_kernel.session.python.swept_results import swept

            chosen = _chosen(shots=shots, seed=seed, backend=backend, noise=noise, config=config)
            options, span = ObserveOptions.from_python(self.settings, chosen), _span(expression)
            return swept(self._asking(span, None, progress), self._values(), span, values, observable, given, options)

    def state(
        self,
        expression: str = "",
        *,
        branch: Mapping[str, bool] | str | None = None,
        noise: object = None,
        branches: int | None = None,
        given: Given = None,
    ) -> QuantumState:
        """The quantum state on each of the likeliest `branches` (16 unless given), or on the chosen one."""
        with guarded(self._lock):
            from pq_kernel.session.python.result_objects import QuantumState

            chosen = _chosen(branch=branch or None, noise=noise, branches=branches)
            options, span = StateOptions.from_python(self.settings, chosen), _span(expression)
            query = self._asking(span, given)
            subject = query.subject(span, of_state=True)
            return QuantumState(states_of(query, subject, options), subject.name)

    def unitary(self, expression: str = "", *, given: Given = None) -> Amplitudes:
        """A circuit's matrix, with the first qubit the most significant."""
        return self.circuit(expression, given=given).to_numpy()


def program_text(source: object) -> str:
    if not isinstance(source, str):
        raise ProgramIsNotText(type(source).__name__).error()
    return source


def _span(expression: str | None) -> Span:
    return Source("" if expression is None else program_text(expression), "the expression").whole


def _chosen(**options: object) -> dict[str, object]:
    return {name: value for name, value in options.items() if value is not None}
