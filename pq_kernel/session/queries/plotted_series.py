"""The numbers of a plot: which points to ask at, and what each command makes of them.

Each back end is imported when it is first asked, so that a session starts without it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from pq_kernel.backends.backend_names import is_device
from pq_kernel.diagnostics.wording import counted
from pq_kernel.session.errors.sweep_errors import CountTooLargeToPlot, JobCannotBeSwept, TooManyPoints
from pq_kernel.session.options.option import GivenOption
from pq_kernel.session.queries.backend_requests import narrowed
from pq_kernel.session.queries.observables import as_run
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import CircuitOptions, ObserveOptions, ProbsOptions, RunOptions
from pq_kernel.session.queries.swept_questions import Point, SweptQuestion, grid

if TYPE_CHECKING:
    from pq_kernel.circuit.analysis.counts import Counts

_MOST_DRAWN = 40_000
_MOST_REFINEMENTS = 3
_PROBES = (0.0731, 0.2618, 0.4142, 0.5772, 0.7853, 0.9189)  # shares of a range that no regular grid holds
_STRAY = 0.03  # of a plot's height


class SweptRange(NamedTuple):
    name: str
    low: float
    high: float
    whole: bool
    logarithmic: bool

    def at(self, share: float) -> float:
        if share in (0, 1):
            return float(self.high if share else self.low)
        if self.logarithmic:
            return math.exp(math.log(self.low) * (1 - share) + math.log(self.high) * share)
        return self.low + (self.high - self.low) * share

    def values(self, points: int) -> Sequence[float]:
        """Nats are evenly spaced, so that a curve does not jump between the odd and the even by chance."""
        if not self.whole:
            return [self.at(index / (points - 1)) for index in range(points)]
        low, high = int(self.low), int(self.high)
        if self.logarithmic:
            return sorted({low, high, *(round(self.at(index / (points - 1))) for index in range(1, points - 1))})
        return sorted({*range(low, high, -((low - high) // (points - 1))), high})


class PlotCase(NamedTuple):
    """Values for the variables that are listed, as in `d={3, 5, 7}`. Each case has curves of its own."""

    label: str
    point: Point


class Answer(NamedTuple):
    """The figures at one point, by their labels. Those of an estimate have errors."""

    values: Mapping[str, float]
    errors: Mapping[str, float] | None = None
    notes: Sequence[str] = ()


class Asker(NamedTuple):
    quantity: Literal["probability", "share of shots", "mean", "count"]
    answers: Callable[[Sequence[Point]], list[Answer]]
    backend: object = None  # that takes shots, if any does


class Plotted(NamedTuple):
    quantity: str
    ranges: Sequence[SweptRange]
    values: Sequence[Sequence[float]]  # of each variable
    answers: Mapping[str, Sequence[Answer]]  # by the label of the case, with the last variable changing fastest
    notes: Sequence[str] = ()


def plotted(asker: Asker, ranges: Sequence[SweptRange], points: int | None, cases: Sequence[PlotCase]) -> Plotted:
    if points is not None:
        sizes = [min(points, int(each.high - each.low) + 1) if each.whole else points for each in ranges]
        if (total := math.prod(sizes) * len(cases)) > _MOST_DRAWN:
            raise TooManyPoints(total, _MOST_DRAWN).error()
    else:
        sizes = [_usual_points(asker, each, len(ranges)) for each in ranges]
    values = [each.values(size) for each, size in zip(ranges, sizes, strict=True)]
    answers = _asked(asker, cases, grid({each.name: own for each, own in zip(ranges, values, strict=True)}))
    found = Plotted(asker.quantity, ranges, values, answers)
    is_smooth = len(ranges) == 1 and not ranges[0].whole and asker.backend is None and asker.quantity != "count"
    return _refined(asker, cases, found) if is_smooth and points is None else found


def _asked(asker: Asker, cases: Sequence[PlotCase], points: Sequence[Point]) -> dict[str, list[Answer]]:
    """All in one sweep, so that the cases share a progress bar and no two have the same random draws."""
    answers = iter(asker.answers([{**case.point, **point} for case in cases for point in points]))
    return {case.label: [next(answers) for _ in points] for case in cases}


def _usual_points(asker: Asker, swept: SweptRange, variables: int) -> int:
    """Fewer where each point has an error bar, and fewer still where each is a job."""
    if asker.backend is not None and is_device(asker.backend):
        return 17 if variables == 1 else 9
    if swept.whole and not swept.logarithmic:
        return 257 if variables == 1 else 33
    return 25 if variables == 2 or asker.backend is not None or swept.whole else 97


def _refined(asker: Asker, cases: Sequence[PlotCase], found: Plotted) -> Plotted:
    """On a grid, a fast oscillation can pass for a slow one. So the grid is halved until points off it agree."""
    [swept] = found.ranges
    probes = _asked(asker, cases, [{swept.name: swept.at(share)} for share in _PROBES])

    def is_fine(plot: Plotted) -> bool:
        return all(_follows(plot.answers[case], probes[case]) for case in probes)

    for _ in range(_MOST_REFINEMENTS):
        if is_fine(found):
            return found
        values = swept.values(2 * len(found.values[0]) - 1)
        answers = {case: [old[index // 2] for index in range(len(values))] for case, old in found.answers.items()}
        for case, between in _asked(asker, cases, [{swept.name: value} for value in values[1::2]]).items():
            answers[case][1::2] = between
        found = found._replace(values=[values], answers=answers)
    if is_fine(found):
        return found
    note = (
        f"The curve changes faster than these {len(found.values[0])} points show. Narrow the range, or raise `points=`."
    )
    return found._replace(notes=[note])


def _follows(answers: Sequence[Answer], probes: Sequence[Answer]) -> bool:
    values = [value for answer in (*answers, *probes) for value in answer.values.values()]
    allowed = _STRAY * (max(values) - min(values)) + 1e-9
    for share, probe in zip(_PROBES, probes, strict=True):
        index, part = divmod(share * (len(answers) - 1), 1)
        before, after = answers[int(index)].values, answers[int(index) + 1].values
        for label in {*probe.values, *before, *after}:
            drawn = before.get(label, 0) * (1 - part) + after.get(label, 0) * part
            if abs(drawn - probe.values.get(label, 0)) > allowed:
                return False
    return True


def _probabilities(query: Query, asked: SweptQuestion, given: Iterable[GivenOption]) -> Asker:
    from pq_kernel.backends.result_types import Probabilities

    options = ProbsOptions(query.settings, given)

    def answers(points: Sequence[Point]) -> list[Answer]:
        found = asked.exact(points, options.backend, options.noise)
        return [Answer(each.outcomes) for each in found if isinstance(each, Probabilities)]

    return Asker("probability", answers)


def _shares(query: Query, asked: SweptQuestion, given: Iterable[GivenOption]) -> Asker:
    options = RunOptions(query.settings, given)
    if options.job is not None:
        raise JobCannotBeSwept().error()

    def answers(points: Sequence[Point]) -> list[Answer]:
        found = []
        for run in asked.runs(points, options):
            shares = {outcome: times / run.shots for outcome, times in run.counts.items()}
            errors = {outcome: math.sqrt(share * (1 - share) / run.shots) for outcome, share in shares.items()}
            found.append(Answer(shares, errors, [_sampling(run.shots, options.backend)]))
        return found

    return Asker("share of shots", answers, options.backend)


def _means(query: Query, asked: SweptQuestion, given: Iterable[GivenOption]) -> Asker:
    options = ObserveOptions(query.settings, given)
    run = as_run(query, options)

    def answers(points: Sequence[Point]) -> list[Answer]:
        found = asked.expectations(points, options)
        if run is None:
            return [Answer({"": each.value}) for each in found]
        note = _sampling(run.shots, run.backend, " for each group of terms" * any(each.groups > 1 for each in found))
        return [Answer({"": each.value}, {"": each.error}, [note]) for each in found]

    return Asker("mean", answers, run and run.backend)


def _sampling(shots: int, backend: object, each: str = "") -> str:
    device = f" on {backend if isinstance(backend, str) else type(backend).__name__}" if is_device(backend) else ""
    return f"Each point is from {counted(shots, 'shot')}{each}{device}."


def _counts(query: Query, asked: SweptQuestion, given: Iterable[GivenOption]) -> Asker:
    from pq_kernel.circuit.analysis.counts import count

    options = CircuitOptions(query.settings, given)

    def answer(point: Point) -> Answer:
        subject = narrowed(asked.query(point).subject(asked.question.expression), query.limits, options)
        return _costs(count(subject.tree, query.limits))

    return Asker("count", lambda points: asked.each(points, answer))


def _costs(found: Counts) -> Answer:
    ranges = {"gates": found.total, "depth": found.depth, "width": found.width, "T-count": found.t_count}
    if found.total.high > 1e300:
        raise CountTooLargeToPlot().error()
    notes = []
    if not found.complete:
        notes.append("The tree goes on. Each figure is the most over its shortest branches.")
    elif any(each.low != each.high for each in ranges.values()):
        notes.append(f"Each figure is {'the most' if found.exact else 'an upper bound'} over the branches.")
    if found.t_count.high:
        notes.append("The T-count is taken without compiling other gates to Clifford and T gates.")
    return Answer({label: each.high for label, each in ranges.items() if each.high or label == "gates"}, None, notes)


ASKERS = {"probs": _probabilities, "run": _shares, "observe": _means, "count": _counts}
