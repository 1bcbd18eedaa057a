"""Curves against one variable."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.diagnostics.wording import counted
from pq_kernel.render.charts.outcome_labels import fitted
from pq_kernel.render.picture import Picture
from pq_kernel.render.plots.axes import Axis, PlotVariable, figure, quantity_axis

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

MOST_SERIES = 8
_MOST_LEGEND_LINES = 12
_SMALLEST = 1e-15  # on a logarithmic axis, where a rounding error would otherwise pass for a result


class Series(NamedTuple):
    """A value at each point of a sweep. Those of an estimate have standard errors, and are not joined by a line."""

    label: str
    values: Sequence[float]
    errors: Sequence[float] | None = None
    twins: Sequence[str] = ()  # the labels of others with the same values, whose curves this one would hide


class Quantity(NamedTuple):
    """What is plotted. The axis of a probability or a count starts `from_zero`, and a probability's stops at 1."""

    name: str
    from_zero: bool = False
    whole: bool = False
    ceiling: float | None = None
    logarithmic: bool = False


class CurvePlot(Picture):
    tabulated = True  # whether a terminal also gives a few points as figures

    def __init__(
        self, variable: PlotVariable, quantity: Quantity, series: Sequence[Series], title: str = "", note: str = ""
    ) -> None:
        super().__init__(title, note)
        self.variable = variable
        self.quantity = quantity
        self.series = series

    def labels(self, width: int, unicode: bool = True) -> list[list[str]]:
        """The lines of the legend for each series."""
        most = max(_MOST_LEGEND_LINES // len(self.series), 2)
        groups = [[series.label, *series.twins] for series in self.series]
        shown = [group if len(group) <= most else group[: most - 1] for group in groups]
        labels = iter(fitted([label for group in shown for label in group], width, unicode))
        return [
            [next(labels) for _ in some] + [f"and {len(group) - len(some):,} more"] * (len(some) < len(group))
            for some, group in zip(shown, groups, strict=True)
        ]

    def is_shown(self, value: float) -> bool:
        return value > _SMALLEST or not self.quantity.logarithmic

    def axis(self, most: int) -> Axis:
        """The vertical one, with room for the error bars."""
        quantity = self.quantity
        ends = [
            value + sign * (series.errors[index] if series.errors else 0)
            for series in self.series
            for index, value in enumerate(series.values)
            for sign in (-1, 1)
        ]
        if quantity.logarithmic:
            ends = [value for series in self.series for value in series.values if self.is_shown(value)] or [1]
        low = 0 if quantity.from_zero and not quantity.logarithmic else min(ends)
        high = max(ends) if quantity.ceiling is None else min(max(ends), quantity.ceiling)
        if quantity.from_zero and high < 1e-12 and not quantity.logarithmic:
            high = 1
        return quantity_axis(low, high, most, quantity.whole, quantity.logarithmic)

    def _own_notes(self) -> Sequence[str]:
        hidden = sum(not self.is_shown(value) for series in self.series for value in series.values)
        return [f"A logarithmic axis cannot show {counted(hidden, 'value')} below 1e-15."] if hidden else []

    def _description(self) -> str:
        variable, sentences = self.variable, []
        for (label, *_), series in zip(self.labels(40), self.series, strict=True):
            least, most = (pick(range(len(series.values)), key=series.values.__getitem__) for pick in (min, max))
            ends = [f"{figure(series.values[at])} at {variable.written(variable.values[at])}" for at in (least, most)]
            sentences.append(f"{label or 'It'} ranges from {ends[0]} to {ends[1]}.")
        return f"Plot of {self.quantity.name} against {variable.name}. {' '.join(sentences)}"

    def _lines(self, width: int, unicode: bool) -> list[str]:
        from pq_kernel.render.plots.plot_text import curve_lines  # a session starts without it

        return curve_lines(self, width, unicode)

    def _body(self) -> Scene:
        from pq_kernel.render.plots.plot_scenes import curve_scene  # a session starts without it

        return curve_scene(self)
