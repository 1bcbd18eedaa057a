"""The vector forms of curves and heat maps."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.fonts import Point
from pq_kernel.render.canvas.palette import INK, MUTED, PAPER, RULE, SERIES, heat_colour
from pq_kernel.render.canvas.scene import Scene, Style, flow
from pq_kernel.render.canvas.typesetting import Line
from pq_kernel.render.plots.axes import Axis, PlotVariable, cell_edges, plain_label, variable_axis

if TYPE_CHECKING:
    from pq_kernel.render.plots.curve_plots import CurvePlot, Series
    from pq_kernel.render.plots.heat_maps import HeatMap

WIDTH, HEIGHT = 500, 290
TOP = 10
TICK = 5
TICK_SIZE, LABEL_SIZE = 15, 17
MOST_MARKED = 32  # whole values that each get a marker
_DASHES = (None, (9, 4), (2.5, 3), (14, 3), None, (6, 6), (2, 6), (4, 2))
_SHAPES: tuple[Sequence[Point], ...] = (
    (),  # a circle
    ((-3.2, -3.2), (3.2, -3.2), (3.2, 3.2), (-3.2, 3.2)),
    ((0, -4.6), (4.2, 3), (-4.2, 3)),
    ((0, -4.6), (4.2, 0), (0, 4.6), (-4.2, 0)),
)


def _tick_line(label: str) -> Line:
    if (plain := plain_label(label)) != label:
        return typesetting.roman("10") + typesetting.superscript(plain[2:].replace("-", "−"))
    return typesetting.maths(label) if "π" in label else typesetting.roman(label)


def _name_line(name: str) -> Line:
    """A single letter is set as mathematics, and a word as it is."""
    return typesetting.variables(name) if len(name.rstrip("0123456789'")) == 1 else typesetting.roman(name)


def _widest_tick(axis: Axis) -> float:
    return max((typesetting.width(_tick_line(tick.label), TICK_SIZE) for tick in axis.ticks), default=0)


def _across_axis(variable: PlotVariable, width: float) -> Axis:
    """With as many ticks as have room for their labels."""
    axes = [variable_axis(variable, most) for most in (10 if variable.whole else 8, 6, 4, 2)]
    return next((axis for axis in axes if len(axis.ticks) * (_widest_tick(axis) + 14) <= width), axes[-1])


class _Frame:
    """A rectangle with ticks and names on two sides. Its sides show the ranges `reach` of the axes' shares."""

    def __init__(self, across: Axis, up: Axis, size: Point, reach: tuple[Point, Point], top: float = TOP) -> None:
        self.across, self.up, self._reach = across, up, reach
        self.left, self.top = 26 + _widest_tick(up) + TICK + 5, top
        self.right, self.bottom = self.left + size[0], top + size[1]
        self.scene = Scene(self.right + _widest_tick(across) / 2, self.bottom + 48)

    def x_at(self, share: float) -> float:
        low, high = self._reach[0]
        return self.left + (share - low) / (high - low) * (self.right - self.left)

    def y_at(self, share: float) -> float:
        low, high = self._reach[1]
        return min(max(self.bottom - (share - low) / (high - low) * (self.bottom - self.top), self.top), self.bottom)

    def x(self, value: float) -> float:
        return self.x_at(self.across.share(value))

    def y(self, value: float) -> float:
        return self.y_at(self.up.share(value))

    def rule(self) -> None:
        for tick in self.across.ticks:
            self.scene.line(Style(stroke=RULE), (self.x(tick.value), self.top), (self.x(tick.value), self.bottom))
        for tick in self.up.ticks:
            self.scene.line(Style(stroke=RULE), (self.left, self.y(tick.value)), (self.right, self.y(tick.value)))

    def label(self, across: str, up: str) -> None:
        scene, left, bottom, edge = self.scene, self.left, self.bottom, Style(stroke=MUTED)
        scene.rectangle(left, self.top, self.right - left, bottom - self.top, edge)
        for tick in self.across.ticks:
            scene.line(edge, (self.x(tick.value), bottom), (self.x(tick.value), bottom + TICK))
        for tick in self.up.ticks:
            scene.line(edge, (left - TICK, self.y(tick.value)), (left, self.y(tick.value)))
        for tick in self.across.ticks:
            scene.text(self.x(tick.value), bottom + TICK + 11, _tick_line(tick.label), TICK_SIZE, INK, "middle")
        for tick in self.up.ticks:
            scene.text(left - TICK - 4, self.y(tick.value), _tick_line(tick.label), TICK_SIZE, INK, "end")
        scene.text((left + self.right) / 2, bottom + 38, _name_line(across), LABEL_SIZE, INK, "middle")
        line = _name_line(up)
        scene.hanging_text(9, (self.top + bottom - typesetting.width(line, LABEL_SIZE)) / 2, line, LABEL_SIZE)


def _marker(scene: Scene, x: float, y: float, index: int) -> None:
    """Series differ in shape and dashes as well as colour, so that they can be told apart in print."""
    colour, corners = SERIES[index], _SHAPES[index % len(_SHAPES)]
    style = Style(colour) if index < len(_SHAPES) else Style(PAPER, colour, 1.3)
    if corners:
        scene.line(style, *((x + dx, y + dy) for dx, dy in corners))
    else:
        scene.circle(x, y, 3.5, style)


def _stroke(index: int) -> Style:
    return Style(stroke=SERIES[index], weight=2, dash=_DASHES[index])


def curve_scene(plot: CurvePlot) -> Scene:
    variable = plot.variable
    few = len(variable.values) <= (MOST_MARKED if variable.whole else 12)
    marked = [few or series.errors is not None for series in plot.series]
    margin = 0.03 if any(marked) else 0
    reach = (-margin, 1 + margin), (-0.04, 1.04)
    frame = _Frame(_across_axis(variable, WIDTH), plot.axis(6), (WIDTH, HEIGHT), reach)
    frame.rule()
    frame.label(variable.name, plot.quantity.name)
    for index, series in enumerate(plot.series):
        _curve(frame, plot, series, index, marked[index])
    if plot.series[0].label:
        _legend(frame.scene, plot, frame.right + 16, frame.top + 12, marked)
    return frame.scene


def _legend(scene: Scene, plot: CurvePlot, x: float, y: float, marked: Sequence[bool]) -> None:
    for index, labels in enumerate(plot.labels(24)):
        if plot.series[index].errors is None:
            scene.line(_stroke(index), (x, y), (x + 30, y))
        if marked[index]:
            _marker(scene, x + 15, y, index)
        for label in labels:
            is_outcome = plot.quantity.ceiling and not label.startswith("and ")
            line = typesetting.code(label) if is_outcome else typesetting.roman(label)
            scene.width = max(scene.width, x + 38 + scene.text(x + 38, y, line, 16))
            y += 17
        y += 7
    scene.height = max(scene.height, y - 10)


def _curve(frame: _Frame, plot: CurvePlot, series: Series, index: int, marked: bool) -> None:
    scene, pairs = frame.scene, list(zip(plot.variable.values, series.values, strict=True))
    if series.errors is None:
        for is_shown, run in groupby(pairs, lambda pair: plot.is_shown(pair[1])):
            if is_shown:
                scene.line(_stroke(index), *((frame.x(x), frame.y(y)) for x, y in run))
    bar = Style(stroke=SERIES[index], weight=1.2)
    for (at, value), error in zip(pairs, series.errors or (), strict=False):
        if error and plot.is_shown(value):
            x, ends = frame.x(at), (frame.y(value - error), frame.y(value + error))
            scene.line(bar, *((x, y) for y in ends))
            for y in ends:
                scene.line(bar, (x - 3.5, y), (x + 3.5, y))
    for at, value in pairs if marked else ():
        if plot.is_shown(value):
            _marker(scene, frame.x(at), frame.y(value), index)


def heat_scene(heat: HeatMap) -> Scene:
    size = (400, 320) if len(heat.series) == 1 else (220, 190)
    panels = zip(heat.series, heat.headings(24), strict=True)
    return flow([_panel(heat, series, heading, size) for series, heading in panels], 24, room=800)


def _panel(heat: HeatMap, series: Series, heading: str, size: Point) -> Scene:
    alone = len(heat.series) == 1
    across, up = _across_axis(heat.across, size[0]), variable_axis(heat.up, 8 if alone else 4)
    columns, rows = cell_edges(heat.across, across), cell_edges(heat.up, up)
    reach = (columns[0], columns[-1]), (rows[0], rows[-1])
    frame, colours = _Frame(across, up, size, reach, TOP if alone else 26), heat.colours(series)
    scene, xs, ys = frame.scene, [frame.x_at(edge) for edge in columns], [frame.y_at(edge) for edge in rows]
    for column, (left, right) in enumerate(pairwise(xs)):
        for row, (bottom, top) in enumerate(pairwise(ys)):
            # Each cell runs under the next ones, so that no paper shows between them.
            far, high = min(right + 1, frame.right), max(top - 1, frame.top)
            colour = heat_colour(colours.share(heat.value(series, column, row)))
            scene.rectangle(left, high, far - left, bottom - high, Style(colour))
    frame.label(heat.across.name, heat.up.name)
    _colour_bar(frame, colours)
    line = typesetting.roman(heading)
    if alone:
        scene.hanging_text(scene.width + 18, frame.top + (size[1] - typesetting.width(line, 17)) / 2, line, 17)
        scene.width += 30
    else:
        scene.text(frame.left + size[0] / 2, 10, line, 16, INK, "middle")
    return scene


def _colour_bar(frame: _Frame, colours: Axis, bands: int = 64) -> None:
    scene, left, height = frame.scene, frame.right + 16, frame.bottom - frame.top
    for band in range(bands):
        top = max(frame.bottom - height * (band + 1) / bands - 1, frame.top)
        colour = heat_colour((band + 0.5) / bands)
        scene.rectangle(left, top, 14, frame.bottom - height * band / bands - top, Style(colour))
    scene.rectangle(left, frame.top, 14, height, Style(stroke=MUTED))
    for tick in colours.ticks:
        y = frame.bottom - height * colours.share(tick.value)
        scene.line(Style(stroke=MUTED), (left + 14, y), (left + 14 + TICK, y))
        scene.text(left + 18 + TICK, y, _tick_line(tick.label), TICK_SIZE)
    scene.width = left + 18 + TICK + _widest_tick(colours)
