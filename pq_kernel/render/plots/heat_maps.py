"""Quantities against two variables, as colours."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pq_kernel.render.charts.outcome_labels import fitted
from pq_kernel.render.picture import Picture
from pq_kernel.render.plots.axes import Axis, PlotVariable, colour_axis, figure, is_flat
from pq_kernel.render.plots.curve_plots import Quantity, Series

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

MOST_PANELS = 4


class HeatMap(Picture):
    """A panel for each series, whose values run through `up` for each value of `across` in turn."""

    def __init__(
        self,
        across: PlotVariable,
        up: PlotVariable,
        quantity: Quantity,
        series: Sequence[Series],
        title: str = "",
        note: str = "",
        are_cases: bool = False,
    ) -> None:
        super().__init__(title, note)
        self.across = across
        self.up = up
        self.quantity = quantity
        self.series = series
        self.are_cases = are_cases  # the panels show one quantity, for different values of a third variable

    def headings(self, width: int, unicode: bool = True) -> list[str]:
        """What each panel shows. The series of a probability are outcomes, and others name their own quantities."""
        labels, name = fitted([series.label for series in self.series], width, unicode), self.quantity.name
        if self.are_cases:
            return [f"{name} at {label}" for label in labels]
        return [f"{name} of {label}" if label and self.quantity.ceiling else label or name for label in labels]

    def value(self, series: Series, column: int, row: int) -> float:
        return series.values[column * len(self.up.values) + row]

    def colours(self, series: Series) -> Axis:
        """Panels of one quantity share one scale, so that they can be compared."""
        is_shared = self.quantity.ceiling or self.are_cases
        values = [value for each in self.series if is_shared or each is series for value in each.values]
        return colour_axis(min(values), max(values))

    def _extremes(self, series: Series) -> str:
        values = series.values
        if is_flat(min(values), max(values)):
            return f"It is {figure(values[0])} at every point."
        found = []
        for extreme in (min(values), max(values)):
            first = next(index for index, value in enumerate(values) if is_flat(*sorted((value, extreme))))
            column, row = divmod(first, len(self.up.values))
            place = f"{self.across.written(self.across.values[column])}, {self.up.written(self.up.values[row])}"
            found.append(f"{figure(extreme)}, at {place}")
        return f"Of these points, the least is {found[0]}. The greatest is {found[1]}."

    def _own_notes(self) -> Sequence[str]:
        return [self._extremes(self.series[0])] if len(self.series) == 1 else []

    def _description(self) -> str:
        return f"Heat map of {'; '.join(self.headings(40))}, with {self.across.name} across and {self.up.name} upwards."

    def _lines(self, width: int, unicode: bool) -> list[str]:
        from pq_kernel.render.plots.plot_text import heat_lines  # a session starts without it

        return heat_lines(self, width, unicode)

    def _body(self) -> Scene:
        from pq_kernel.render.plots.plot_scenes import heat_scene  # a session starts without it

        return heat_scene(self)
