"""Exact answers for an expression that is asked about again and again, with only its Reals changed.

The program is run once with traced Reals. At any other point the tape then gives the angles, with nothing parsed,
checked or run. A point that this cannot answer, a failing one included, is left to be asked in the ordinary way.
The back end is imported when it is first needed, so that a session starts without it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pq_kernel.backends.result_types import ExpectationValue, Probabilities
from pq_kernel.circuit.real_tape import RealTape
from pq_kernel.core import Var
from pq_kernel.errors import PQError
from pq_kernel.evaluate.values.representation import Value, map_atoms
from pq_kernel.session.queries.given_reals import Reals, literals_as_given, reals_of
from pq_kernel.session.queries.given_values import GivenValues, Question
from pq_kernel.session.queries.observables import Observable, as_run, pauli_sum, text_of
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ObserveOptions, ProbsOptions
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.backends.queries.batch_answers import BatchExpectations, BatchProbabilities
    from pq_kernel.backends.queries.parametric_circuits import ParametricCircuit
    from pq_kernel.backends.queries.straight_circuits import StraightCircuit

Answer = Probabilities | ExpectationValue
Point = Mapping[str, object]

_ASKED_FIRST = 2  # tracing costs about as much as so many ordinary answers
_POINTS_AT_ONCE = 256
_MOST_KEPT = 32


@dataclass
class _Trace:
    tape: RealTape
    circuit: ParametricCircuit
    reader: BatchProbabilities | BatchExpectations


@dataclass
class RepeatedQuestion:
    """One question at points of one shape."""

    first: dict[tuple[float, ...], Point] = field(default_factory=dict)  # these keep their answers, to the last digit
    is_tried: bool = False
    trace: _Trace | None = None


class TracedQuestions:
    def __init__(self, values: GivenValues) -> None:
        self._values = values
        self._known = values.repeated

    def probabilities(self, base: Query, span: Span, given: object, options: ProbsOptions) -> Probabilities | None:
        found = self._answer(base, span, None, given, options.backend, options.noise)
        return found if isinstance(found, Probabilities) else None

    def expectation(
        self, base: Query, span: Span, observable: Observable, given: object, options: ObserveOptions
    ) -> ExpectationValue | None:
        if as_run(base, options) is not None:
            return None
        found = self._answer(base, span, observable, given, options.backend or "auto", options.noise)
        return found if isinstance(found, ExpectationValue) else None

    def _answer(
        self, base: Query, span: Span, observable: Observable | None, given: object, backend: object, noise: object
    ) -> Answer | None:
        """For a single call. The Reals that are written in its text count as given."""
        if not (given is None or isinstance(given, Mapping)):
            return None
        general, written = literals_as_given(span)
        return next(self.answers(base, general, observable, [{**(given or {}), **written}], backend, noise, span))

    def answers(
        self,
        base: Query,
        expression: Span,
        observable: Observable | None,
        points: Sequence[Point],
        backend: object,
        noise: object,
        as_written: Span | None = None,
    ) -> Iterator[Answer | None]:
        """In order, and a batch at a time. `as_written` is the expression before its Reals were made variables."""
        is_suitable = noise is None and backend in ("auto", "statevector")
        observed = observable.text if isinstance(observable, Span) else observable and tuple(observable.items())
        question = expression.text, observable is None, observed or None
        for start in range(0, len(points), _POINTS_AT_ONCE):
            some = points[start : start + _POINTS_AT_ONCE]
            alike: dict[Hashable, dict[int, Reals]] = {}
            for number, point in enumerate(some):
                if is_suitable and (reals := reals_of(point)):
                    alike.setdefault(reals.shape, {})[number] = reals
            batches: dict[int, tuple[_Trace, list[tuple[int, Reals]]]] = {}  # by the number of the first point
            for shape, numbered in alike.items():
                repeated = self._repeated((question, shape))
                if not repeated.is_tried and (as_written is None or _parses(base, as_written)):
                    self._note(repeated, base, expression, observable, [(r, some[n]) for n, r in numbered.items()])
                if (trace := repeated.trace) and (len(points) > 1 or numbered[0].numbers not in repeated.first):
                    waiting, most = list(numbered.items()), trace.circuit.points_at_once
                    batches |= {waiting[i][0]: (trace, waiting[i : i + most]) for i in range(0, len(waiting), most)}
            found: dict[int, Answer] = {}
            for number in range(len(some)):
                if number in batches:
                    found.update(_answered(*batches[number]))
                yield found.pop(number, None)

    def _repeated(self, key: Hashable) -> RepeatedQuestion:
        if key not in self._known:
            if len(self._known) >= _MOST_KEPT:
                del self._known[next(iter(self._known))]
            self._known[key] = RepeatedQuestion()
        return self._known[key]

    def _note(
        self,
        repeated: RepeatedQuestion,
        base: Query,
        expression: Span,
        observable: Observable | None,
        points: list[tuple[Reals, Point]],
    ) -> None:
        """Count the points, and trace once they are enough. The middle one is the least likely to be a special case."""
        if len({*repeated.first, *[reals.numbers for reals, _ in points]}) <= _ASKED_FIRST:
            repeated.first.update({reals.numbers: deepcopy(point) for reals, point in points})  # arrays may change
            return
        other = next(iter(repeated.first.items()), (points[-1][0].numbers, points[-1][1]))
        tracer = _Tracer(base, self._values, Question(expression, text_of(observable)), observable)
        try:
            repeated.trace = tracer.trace(*points[len(points) // 2], other)
        except PQError:
            repeated.trace = None
        repeated.is_tried = True


def _parses(base: Query, expression: Span) -> bool:
    """A Real cannot be a pattern, but the variable that takes its place can."""
    try:
        base.parse(expression)
    except PQError:
        return False
    return True


def _answered(trace: _Trace, points: Sequence[tuple[int, Reals]]) -> Iterable[tuple[int, Answer]]:
    replayed = {number: entries for number, reals in points if (entries := trace.tape.replay(reals.numbers))}
    return (
        zip(replayed, trace.reader.of(trace.circuit.states(list(replayed.values()))), strict=True) if replayed else ()
    )


class _Tracer:
    def __init__(self, base: Query, values: GivenValues, question: Question, observable: Observable | None) -> None:
        self._base, self._values, self._question, self._observable = base, values, question, observable

    def trace(self, reals: Reals, point: Point, other: tuple[Sequence[float], Point]) -> _Trace | None:
        """The trace must give the very circuit that is built in the ordinary way, here and at the `other` point."""
        query, span = self._query(point), self._question.observable
        if span is not None and any(map(Question(span).mentions, reals.positions)):
            return None
        plain, tape = self._circuit(query), RealTape(reals.numbers)
        if plain is None:
            return None
        traced = self._traced(query, reals, tape)
        if traced is None or not traced.varies or traced.leaf.template.opaque or not traced.is_at(tape.entries, plain):
            return None
        if (entries := tape.replay(other[0])) is not None:
            there = self._circuit(self._query(other[1]))
            if there is None or not traced.is_at(entries, there):
                return None
        return self._prepared(query, traced, tape)

    def _query(self, point: Point) -> Query:
        return self._values.query(self._base, self._question, point)

    def _circuit(self, query: Query) -> StraightCircuit | None:
        from pq_kernel.backends.queries.straight_circuits import straight_circuit

        span = self._question.expression
        subject = query.outcome_subject(span) if self._observable is None else query.subject(span, of_state=True)
        return straight_circuit(subject.tree, query.limits)

    def _traced(self, query: Query, reals: Reals, tape: RealTape) -> StraightCircuit | None:
        def with_traced_reals(var: Var, value: Value) -> Value:
            if var.name not in reals.positions:
                return value
            supply = iter(tape.inputs[reals.positions[var.name]])
            return map_atoms(value, lambda atom: next(supply) if type(atom) is float else atom)

        query = copy(query)
        query.program = query.program.with_given_changed(with_traced_reals)
        try:
            found = self._circuit(query)
        except Exception:  # the same run has just succeeded with floats, so something has no use for a traced Real
            return None
        return None if tape.is_spoiled else found

    def _prepared(self, query: Query, traced: StraightCircuit, tape: RealTape) -> _Trace | None:
        from pq_kernel.backends.queries.batch_answers import BatchExpectations, BatchProbabilities
        from pq_kernel.backends.queries.parametric_circuits import ParametricCircuit

        if self._observable is None:
            return _Trace(tape, ParametricCircuit(traced, tape), BatchProbabilities(traced))
        try:
            reader = BatchExpectations(traced, pauli_sum(query, self._observable))
        except IndexError:
            return None
        return _Trace(tape, ParametricCircuit(traced, tape), reader)
