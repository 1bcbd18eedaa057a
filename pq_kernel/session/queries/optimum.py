"""The values of some variables at which an expectation value is least or greatest, by SciPy's local searches."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Sequence
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.host.loader import load
from pq_kernel.session.queries.query_options import ObserveOptions
from pq_kernel.session.queries.swept_questions import Point, SweptQuestion

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import ExpectationValue

METHODS = {"bfgs": "L-BFGS-B", "cobyla": "COBYLA", "nelder-mead": "Nelder-Mead", "powell": "Powell"}
_EXACT_EVALUATIONS, _SAMPLED_EVALUATIONS = 2_000, 100  # for each number that is varied, unless a limit is given
_STEP = 1e-5  # of a central difference
_FINE, _COARSE = 1e-7, 0.1  # the shortest steps, without shots and with them
_NUDGE = 0.1
_FARTHEST = 1e9  # beyond this a search stops because its steps are lost in rounding, and not at an optimum
_MOST_RESTARTS = 3


class SearchVariable(NamedTuple):
    """A Real, or vectors and tuples of them."""

    name: str
    start: Any
    low: float
    high: float


class Optimum(NamedTuple):
    point: Point
    found: ExpectationValue
    steps: Sequence[ExpectationValue]  # at each point that the search tried, apart from those for slopes
    evaluations: int
    method: str
    converged: bool


class _Spent(Exception):
    """Stops SciPy, whose methods each count evaluations in their own way."""


def _numbers(value: Any) -> list[float]:
    return [each for part in value for each in _numbers(part)] if isinstance(value, list | tuple) else [float(value)]


def _shaped(like: Any, numbers: Iterator[float]) -> object:
    if isinstance(like, list | tuple):
        parts = [_shaped(part, numbers) for part in like]
        return parts if isinstance(like, list) else tuple(parts)
    return float(next(numbers))


class _Search:
    def __init__(
        self, asked: SweptQuestion, options: ObserveOptions, unknowns: Sequence[SearchVariable], sign: int, most: int
    ) -> None:
        self._asked, self._options, self._unknowns, self._sign, self._most = asked, options, unknowns, sign, most
        self._seeds = None if options.seed is None else Random(options.seed)
        self.bounds = [(each.low, each.high) for each in unknowns for _ in _numbers(each.start)]
        self.evaluations = 0
        self.steps: list[tuple[list[float], ExpectationValue]] = []

    def point(self, numbers: Sequence[float]) -> Point:
        supply = iter(numbers)
        return {each.name: _shaped(each.start, supply) for each in self._unknowns}

    def within(self, numbers: Sequence[float]) -> list[float]:
        return [min(max(float(x), low), high) for x, (low, high) in zip(numbers, self.bounds, strict=True)]

    def evaluate(self, places: Sequence[Sequence[float]]) -> list[ExpectationValue]:
        seed = None if self._seeds is None else self._seeds.getrandbits(31)
        options = self._options.changed([ObserveOptions.seed.set_to(seed)])
        found = self._asked.expectations([self.point(place) for place in places], options)
        self.evaluations += len(places)
        return found

    def _afford(self, count: int) -> None:
        if self.steps and self.evaluations + count > self._most:
            raise _Spent
        best = f"best so far {self.best[1].value:.6g}; " if self.steps else ""
        self._asked.status = f"{best}evaluations", self.evaluations, None

    def value(self, numbers: Sequence[float]) -> float:
        self._afford(1)
        place = self.within(numbers)
        self.steps.append((place, self.evaluate([place])[0]))
        return self._sign * self.steps[-1][1].value

    def slopes(self, numbers: Sequence[float]) -> list[float]:
        """All the neighbours go to the back end as one sweep."""
        self._afford(2 * len(numbers))
        moves = [(index, step) for index in range(len(numbers)) for step in (-_STEP, _STEP)]
        places = [self.within([x + step * (i == index) for i, x in enumerate(numbers)]) for index, step in moves]
        values = [self._sign * each.value for each in self.evaluate(places)]
        widths = [places[2 * i + 1][i] - places[2 * i][i] for i in range(len(numbers))]
        return [(values[2 * i + 1] - values[2 * i]) / width if width else 0.0 for i, width in enumerate(widths)]

    @property
    def best(self) -> tuple[list[float], ExpectationValue]:
        return min(self.steps, key=lambda step: self._sign * step[1].value)

    def descend(self, start: Sequence[float], method: str, tolerance: float) -> list[float] | None:
        """Where SciPy ends, or None if the evaluations ran out first."""
        numpy, most = load("numpy"), self._most + len(start) + 2
        simplex = numpy.array(start) + numpy.eye(len(start) + 1, len(start), -1) / 2
        options = {
            "bfgs": {"ftol": 1e-13, "gtol": 1e-9, "maxfun": most, "maxiter": most},
            "cobyla": {"tol": tolerance, "rhobeg": 0.5, "maxiter": most},
            "nelder-mead": {"xatol": tolerance, "fatol": math.inf, "maxfev": most, "initial_simplex": simplex},
            "powell": {"xtol": tolerance, "ftol": tolerance**2, "maxfev": most},
        }[method]
        bounds = self.bounds if any(math.isfinite(low) for low, _ in self.bounds) else None
        slopes, minimize = self.slopes if method == "bfgs" else None, load("scipy.optimize").minimize
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                end = minimize(self.value, start, method=METHODS[method], jac=slopes, bounds=bounds, options=options)
        except _Spent:
            return None
        return self.within(end.x)


def optimum(
    asked: SweptQuestion,
    options: ObserveOptions,
    is_sampled: bool,
    unknowns: Sequence[SearchVariable],
    sign: int,
    method: str = "auto",
    evaluations: int | None = None,
) -> Optimum:
    """`sign` is 1 for the least and -1 for the greatest."""
    start = [number for each in unknowns for number in _numbers(each.start)]
    method = ("cobyla" if is_sampled else "bfgs") if method == "auto" else method
    most = evaluations or len(start) * (_SAMPLED_EVALUATIONS if is_sampled else _EXACT_EVALUATIONS)
    search = _Search(asked, options, unknowns, sign, most)
    if is_sampled:
        place, converged = _through_shot_noise(search, start, method, sign)
        [found] = search.evaluate([place])  # the estimate that won was probably lucky
    else:
        converged = search.descend(start, method, _FINE) is not None and _settles(search, method, sign)
        place, found = search.best
    converged &= all(abs(x) < _FARTHEST for x in place)
    steps = [step for _, step in search.steps]
    return Optimum(search.point(place), found, steps, search.evaluations, METHODS[method], converged)


def _settles(search: _Search, method: str, sign: int) -> bool:
    """The slope is also 0 at a saddle or the opposite extreme, as angles of 0 often are. So try again nearby."""
    nudges = Random(0)
    for _ in range(_MOST_RESTARTS):
        (place, before), steps = search.best, len(search.steps)
        end = search.descend(search.within([x + nudges.uniform(-_NUDGE, _NUDGE) for x in place]), method, _FINE)
        scale = max(abs(step.value) for _, step in search.steps)
        if sign * (before.value - search.best[1].value) <= 1e-8 * scale:
            del search.steps[steps:]
            return True
        if end is None:
            return False
    return True


def _through_shot_noise(search: _Search, start: list[float], method: str, sign: int) -> tuple[list[float], bool]:
    """One lucky estimate stalls a search. So it starts again from a fresh one, until that stops helping."""
    place, best, idle = start, None, 0
    while idle < _MOST_RESTARTS:
        if (end := search.descend(place, method, _COARSE)) is None:
            return search.best[0] if best is None else place, False
        [found] = search.evaluate([end])
        gain = math.inf if best is None else sign * (best.value - found.value)
        idle = 0 if gain > found.error else idle + 1
        if gain > 0:
            place, best = end, found
    return place, True
