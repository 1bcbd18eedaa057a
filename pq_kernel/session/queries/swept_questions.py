"""One question at many values of its variables.

Each back end is imported when it is first asked, so that a session starts without it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import product, repeat
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from pq_kernel.errors import InternalFault, PQError
from pq_kernel.session.errors.sweep_errors import TooManyPoints
from pq_kernel.session.queries.given_values import GivenValues, Question
from pq_kernel.session.queries.observables import Observable, as_run, expectation_of, pauli_sum, text_of
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ObserveOptions, RunOptions
from pq_kernel.session.queries.traced_questions import Answer, TracedQuestions
from pq_kernel.session.session_wording import one_line
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import ExpectationValue, Probabilities, RunResult
    from pq_kernel.circuit.pauli_sums import PauliSum
    from pq_kernel.circuit.trees import Tree

T = TypeVar("T")
Point = Mapping[str, object]  # a value for each variable

MOST_POINTS = 1_000_000
_AT = " (at "


class SweepPoint(NamedTuple):
    tree: Tree
    noise: object = None
    observable: PauliSum | None = None  # None asks for the probability of each outcome


def grid(axes: Mapping[str, Sequence[object]]) -> list[Point]:
    """Every combination of values, with the last variable changing fastest."""
    if (size := math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise TooManyPoints(size, MOST_POINTS).error()
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def point_text(point: Point) -> str:
    values = {name: f"{value:.6g}" if isinstance(value, float) else str(value) for name, value in point.items()}
    return ", ".join(f"{name} = {one_line(value, 40)}" for name, value in values.items())


class SweptQuestion:
    """An expression, and perhaps an observable, with `fixed` values for the variables that are not swept.

    `noise_at` gives the noise at a point, where that is swept too.
    """

    def __init__(
        self,
        base: Query,
        values: GivenValues,
        expression: Span,
        observable: Observable | None = None,
        fixed: Point | None = None,
        noise_at: Callable[[Point], object] | None = None,
    ) -> None:
        self.question = Question(expression, text_of(observable))
        self._base = base
        self._values = values
        self._observable = observable
        self._fixed = fixed or {}
        self._noise_at = noise_at
        self._place: tuple[int, int] | None = None  # how many points are done, and of how many
        self.status: tuple[str, int, int | None] | None = None  # a search reports this in place of its points

    def query(self, point: Point) -> Query:
        used = {name: value for name, value in point.items() if self.question.mentions(name)}
        query = self._values.query(self._base, self.question, {**self._fixed, **used})
        query.progress = self._base.progress and self._report
        return query

    def _report(self, label: str, done: int, total: int | None) -> None:
        """The bar counts points, and not the gates of each. A job's id must still get through."""
        if self._base.progress is None:
            return
        if label.startswith("job "):
            self._base.progress(label, done, total)
        elif self.status is not None:
            self._base.progress(*self.status)
        elif self._place is not None:
            self._base.progress("points", *self._place)

    def _point(self, point: Point, noise: object) -> SweepPoint:
        query, span = self.query(point), self.question.expression
        noise = noise if self._noise_at is None else self._noise_at(point)
        if self._observable is None:
            return SweepPoint(query.outcome_subject(span).tree, noise)
        return SweepPoint(query.subject(span, of_state=True).tree, noise, pauli_sum(query, self._observable))

    def exact(self, points: Sequence[Point], backend: object, noise: object) -> list[Probabilities | ExpectationValue]:
        """Points that differ only in their angles are answered together, from one traced run."""
        expression, observable = self.question.expression, self._observable
        traced: Iterable[Answer | None] = repeat(None)
        if self._noise_at is None:
            names = {name for name in set().union(*points) if self.question.mentions(name)}
            given = [{**self._fixed, **{name: point[name] for name in point if name in names}} for point in points]
            traced = TracedQuestions(self._values).answers(self._base, expression, observable, given, backend, noise)
        both = zip(points, traced, strict=False)
        return self._collected(points, (found or self._exact_at(point, backend, noise) for point, found in both))

    def _exact_at(self, point: Point, backend: object, noise: object) -> Answer:
        from pq_kernel.backends.queries.expectation_values import expectation
        from pq_kernel.backends.queries.probabilities import probabilities

        tree, noise, observable = self._point(point, noise)
        limits, progress = self._base.limits, self._base.progress and self._report
        if observable is None:
            return probabilities(tree, backend, noise, limits, progress)
        return expectation(tree, observable, backend, noise, limits, progress)

    def expectations(self, points: Sequence[Point], options: ObserveOptions) -> list[ExpectationValue]:
        from pq_kernel.backends.queries.estimates import independent_seeds
        from pq_kernel.backends.result_types import ExpectationValue

        if as_run(self._base, options) is None:
            found = self.exact(points, options.backend or "auto", options.noise)
            return [each for each in found if isinstance(each, ExpectationValue)]
        seeds = independent_seeds(options.seed)

        def estimated(point: Point) -> ExpectationValue:
            tree, noise, observable = self._point(point, options.noise)
            assert observable is not None
            own = options.changed([ObserveOptions.seed.set_to(next(seeds)), ObserveOptions.noise.set_to(noise)])
            return expectation_of(self.query(point), tree, observable, own)

        return self.each(points, estimated)

    def runs(self, points: Sequence[Point], options: RunOptions) -> list[RunResult]:
        from pq_kernel.backends.queries.estimates import independent_seeds
        from pq_kernel.backends.queries.sample import run

        seeds, limits, progress = independent_seeds(options.seed), self._base.limits, self._report

        def sampled(point: Point) -> RunResult:
            tree, noise, _ = self._point(point, options.noise)
            return run(tree, options.shots, next(seeds), options.backend, noise, limits, progress, options.config)

        return self.each(points, sampled)

    def each(self, points: Sequence[Point], ask: Callable[[Point], T]) -> list[T]:
        return self._collected(points, map(ask, points))

    def _collected(self, points: Sequence[Point], answers: Iterable[T]) -> list[T]:
        if points:
            self.query(points[0])  # a mistake in the text belongs to no one point
        coming: Iterator[T] = iter(answers)
        found: list[T] = []
        for point in points:
            self._place = (len(found), len(points)) if len(points) > 1 else None
            self._report("", 0, None)
            found.append(_at(point, lambda _: next(coming)))
        return found


def _at(point: Point, work: Callable[[Point], T]) -> T:
    """A failure names its point."""
    try:
        return work(point)
    except InternalFault:
        raise
    except PQError as error:
        if not point or _AT in error.message:
            raise
        raise error.amended(message=f"{error.message}{_AT}{point_text(point)})") from None
