"""Expectation values and sweeps, as the Python interface takes and returns them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from pq_kernel.backends.result_types import ExpectationValue, Probabilities
from pq_kernel.session.errors.sweep_errors import (
    GivenIsNotMapping,
    SweptValuesAreNotSequence,
    VariableGivenTwice,
    VariableNotUsed,
)
from pq_kernel.session.python.result_objects import Distribution, Run
from pq_kernel.session.queries.backend_requests import SampledSubject
from pq_kernel.session.queries.given_values import GivenValues, as_mapping
from pq_kernel.session.queries.observables import as_run, observable_from_python
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ObserveOptions
from pq_kernel.session.queries.swept_questions import Point, SweptQuestion, grid, point_text
from pq_kernel.session.session_wording import one_line
from pq_kernel.source import Span


class Expectation(float):
    """The mean of an observable. It is a float, which also says how it was estimated."""

    error: float
    """One standard error, which is 0 for an exact value."""
    shots: int | None
    """The shots for each group, or None for an exact value."""
    groups: int
    """How many groups of terms were measured apart."""
    backend: str
    """The name of what ran it."""
    notes: tuple[str, ...]
    """The warnings that a notebook shows with it."""
    fidelity: float | None
    """As for a `Run`."""

    def __new__(cls, found: ExpectationValue) -> Expectation:
        self = super().__new__(cls, found.value)
        self.error, self.shots, self.groups = found.error, found.shots, found.groups
        self.backend, self.notes, self.fidelity = found.backend, found.notes, found.fidelity
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return float, (float(self),)  # so that stored results open without this package


def swept(
    base: Query,
    cache: GivenValues,
    expression: Span,
    values: object,
    observable: object,
    given: Point | None,
    options: ObserveOptions,
) -> list[Any]:
    """The answers, in a list for each variable, with the first variable's outermost."""
    points, shape = _points(values)
    fixed = {} if given is None else as_mapping(given)
    observed = None if observable is None else observable_from_python(observable)
    asked = SweptQuestion(base, cache, expression, observed, fixed)
    for name in points[0] if points else ():
        if name in fixed:
            raise VariableGivenTwice(None, name).error()
        if not (isinstance(name, str) and asked.question.mentions(name)):
            raise VariableNotUsed(None, name).error()
    title = one_line(asked.question.expression.text)
    found: list[Any] = []
    if observed is not None:
        found += map(Expectation, asked.expectations(points, options))
    elif (run := as_run(base, options)) is not None:
        for point, result in zip(points, asked.runs(points, run), strict=True):
            found.append(Run(SampledSubject(result, f"{title} at {point_text(point)}", None, run.noise, base.limits)))
    else:
        for point, exact in zip(points, asked.exact(points, options.backend or "auto", options.noise), strict=True):
            assert isinstance(exact, Probabilities)
            found.append(Distribution(exact, f"{title} at {point_text(point)}"))
    return _nested(found, shape)


def _points(values: object) -> tuple[Sequence[Point], list[int]]:
    """From the values of each variable, or from the points themselves."""
    if isinstance(values, Mapping):
        axes = {name: _column(name, column) for name, column in values.items()}
        return grid(axes), [len(column) for column in axes.values()]
    points: list[Any] = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if not all(isinstance(point, Mapping) for point in points):
        raise GivenIsNotMapping("the values to sweep", '{"t": [0, 0.5, 1]}', type(values).__name__).error()
    return points, [len(points)]


def _column(name: str, values: object) -> list[object]:
    """One Real among whole numbers makes Reals of them all, so that every point has one type."""
    if hasattr(values, "tolist"):
        values = values.tolist()
    if not isinstance(values, Iterable) or isinstance(values, str | Mapping):
        raise SweptValuesAreNotSequence(name, type(values).__name__).error()
    column: list[Any] = list(values)
    if any(isinstance(value, Real) and (not isinstance(value, Integral) or value < 0) for value in column):
        return [float(value) if type(value) is int and value.bit_length() < 1000 else value for value in column]
    return column


def _nested(flat: list[Any], shape: Sequence[int]) -> list[Any]:
    if len(shape) <= 1:
        return flat
    size = len(flat) // max(shape[0], 1)
    return [_nested(flat[row * size : (row + 1) * size], shape[1:]) for row in range(shape[0])]
