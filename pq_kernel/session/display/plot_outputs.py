"""What `:observe`, `:plot` and `:minimize` show. The renderer is imported late, so that a session starts without it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from pq_kernel.circuit.outcomes.outcome_keys import in_order, roughly_in_order
from pq_kernel.diagnostics.wording import counted
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.fidelity_wording import fidelity_notes
from pq_kernel.session.queries.given_values import Question
from pq_kernel.session.queries.optimum import Optimum
from pq_kernel.session.queries.plotted_series import Answer, Plotted
from pq_kernel.session.queries.swept_questions import Point, point_text
from pq_kernel.session.session_wording import one_line

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import ExpectationValue
    from pq_kernel.render.picture import Picture

_ERROR_BARS = "A bar reaches one standard error each way."


def _mean_of(observable: str, most: int = 60) -> str:
    return f"⟨{one_line(observable, most)}⟩"


def _figure(found: ExpectationValue, scale: float) -> str:
    """What is tiny beside `scale` is a rounding error."""
    from pq_kernel.render.notation.reals import with_error

    value = found.value if abs(found.value) > 1e-13 * scale else 0
    text = f"{value:.8g}" if found.shots is None else with_error(value, found.error)
    return text.replace("−", "-")  # so that it can be pasted into a program


def _source(found: ExpectationValue) -> list[str]:
    if found.shots is None:
        return []
    groups = f" for each of {found.groups:,} groups of terms" if found.groups > 1 else ""
    source = f"That is one standard error, from {counted(found.shots, 'shot')}{groups} on {found.backend}."
    return [source, *fidelity_notes(found.fidelity, " for the worst group" if groups else "")]


def expectation_text(observable: str, found: ExpectationValue, scale: float) -> str:
    return "\n".join([f"{_mean_of(observable)} = {_figure(found, scale)}", *_source(found), *found.notes])


def title_of(question: Question, noise: str = "", fixed: Point | None = None) -> str:
    parts = [one_line(question.expression.text) or "the circuit so far", noise and f"noise={noise}"]
    return ", ".join(filter(None, [*parts, point_text(fixed or {})]))


def plot_output(plotted: Plotted, question: Question, title: str, logarithmic: bool) -> Output:
    def draw() -> Picture:
        from pq_kernel.render.plots.axes import PlotVariable
        from pq_kernel.render.plots.curve_plots import MOST_SERIES, CurvePlot, Quantity, Series
        from pq_kernel.render.plots.heat_maps import MOST_PANELS, HeatMap

        answers, is_curve = _every_answer(plotted), len(plotted.ranges) == 1
        variables = [
            PlotVariable(each.name, values, each.whole, each.logarithmic)
            for each, values in zip(plotted.ranges, plotted.values, strict=True)
        ]
        if question.observable is not None:
            quantity = Quantity(_mean_of(question.observable.text, 36))
        else:
            is_count = plotted.quantity == "count"
            quantity = Quantity(plotted.quantity, from_zero=True, whole=is_count, ceiling=None if is_count else 1)
        labels, left_out = _labels(plotted, (MOST_SERIES if is_curve else MOST_PANELS) // len(plotted.answers))
        is_named_once = "" not in plotted.answers and len(labels) == 1 and len(labels[0]) == 1
        if is_named_once and (only := labels[0][0]):  # on the axis, which leaves the legend to the cases
            quantity = quantity._replace(name=f"{quantity.name} of {one_line(only, 20)}" if quantity.ceiling else only)
        is_sampled = answers[0].errors is not None
        series = [
            Series(
                case if is_named_once else f"{label} at {case}" if case else label,
                [answer.values.get(label, 0) for answer in own],
                [(answer.errors or {}).get(label, 0) for answer in own] if is_sampled else None,
                twins,
            )
            for case, own in plotted.answers.items()
            for label, *twins in labels
        ]
        notes = [*dict.fromkeys(note for answer in answers for note in answer.notes)]
        note = " ".join([*notes, *[_ERROR_BARS] * (is_sampled and is_curve), *left_out, *plotted.notes])
        if is_curve:
            return CurvePlot(variables[0], quantity._replace(logarithmic=logarithmic), series, title, note)
        return HeatMap(variables[0], variables[1], quantity, series, title, note, are_cases=is_named_once)

    return Output(draw)


def _every_answer(plotted: Plotted) -> list[Answer]:
    return [answer for answers in plotted.answers.values() for answer in answers]


def _labels(plotted: Plotted, most: int) -> tuple[list[list[str]], list[str]]:
    """The labels of each series to draw, and sentences on how they were chosen. Equal curves are drawn as one."""
    peaks: dict[str, float] = {}
    answers = _every_answer(plotted)
    for answer in answers:
        peaks.update({label: max(value, peaks.get(label, value)) for label, value in answer.values.items()})
    if plotted.quantity in ("mean", "count"):
        omitted = ", ".join(list(peaks)[most:])
        return [[label] for label in peaks][:most], [f"Not shown: {omitted}."] * bool(omitted)
    if len(peaks) == 2 and (len(plotted.ranges) == 2 or len(plotted.answers) > 1):
        other, last = sorted(peaks, key=in_order)
        return [[last]], [f"The only other outcome is `{one_line(other)}`."]
    is_exact_curve = plotted.quantity == "probability" and len(plotted.ranges) == 1
    curves: dict[Hashable, list[str]] = {}
    for label in sorted(peaks, key=roughly_in_order):
        values = (round(answer.values.get(label, 0) / (peaks[label] or 1) + 1e-11, 8) for answer in answers)
        curves.setdefault((f"{peaks[label]:.8g}", *values) if is_exact_curve else label, []).append(label)
    ranked = sorted(curves.values(), key=lambda group: -round(peaks[group[0]], 12))
    notes = ["Outcomes that share a curve each have that probability."] * any(group[1:] for group in ranked[:most])
    if others := sum(map(len, ranked[most:])):
        notes.append(f"Not shown: {counted(others, 'outcome')}, never above {peaks[ranked[most][0]]:.3g}.")
    return sorted(ranked[:most], key=lambda group: in_order(group[0])), notes


def optimum_outputs(best: Optimum, question: Question, sign: int) -> list[Output]:
    assert question.observable is not None
    mean, extreme = _mean_of(question.observable.text, 36), "least" if sign > 0 else "greatest"
    value = _figure(best.found, max(abs(step.value) for step in best.steps))
    lines = [f"The {extreme} value found is {mean} = {value}, at"]
    lines += [f"  {name} = {_written(value)}" for name, value in best.point.items()]
    lines += [*_source(best.found), *best.found.notes]
    work = counted(best.evaluations, "evaluation")
    if best.converged:
        lines.append(f"{best.method} settled after {work}. The search is local, so another start may do better.")
    else:
        lines.append(f"{best.method} had not settled after {work}. Raise `evaluations=`, or give the variables ranges.")

    def draw() -> Picture:
        from pq_kernel.render.plots.axes import PlotVariable
        from pq_kernel.render.plots.curve_plots import CurvePlot, Quantity, Series

        values = [step.value for step in best.steps]
        so_far = list(accumulate(values, min if sign > 0 else max))
        series, note = [Series("", so_far)], f"The {extreme} value so far, after each step of the search."
        if best.found.shots is not None:
            series = [Series(f"{extreme} so far", so_far), Series("estimate", values, [s.error for s in best.steps])]
            note = (
                f"{_ERROR_BARS} The {extreme} estimate is likely to be a lucky one, so the result is measured afresh."
            )
        plot = CurvePlot(
            PlotVariable("step", range(len(values)), whole=True), Quantity(mean), series, title_of(question), note
        )
        plot.tabulated = False
        return plot

    return [Output("\n".join(lines)), Output(draw)]


def _written(value: object) -> str:
    """As it can be pasted into a program."""
    if isinstance(value, Sequence):
        parts = ", ".join(map(_written, value))
        return f"[{parts}]" if isinstance(value, list) else f"({parts})"
    assert isinstance(value, float)
    text = f"{value:.6f}" if 1e-3 < abs(value) < 1e9 else f"{value:.4g}"
    return text if "." in text or "e" in text else f"{text}.0"
