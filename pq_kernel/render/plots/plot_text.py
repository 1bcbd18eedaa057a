"""Curves and heat maps in a terminal. Nothing depends on colour."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from pq_kernel.render.notation import reals
from pq_kernel.render.notation.terminal_text import cells, fill, pad_left, right_aligned, spell
from pq_kernel.render.plots.axes import Axis, PlotVariable, cell_edges, figure, is_flat, plain_label, variable_axis

if TYPE_CHECKING:
    from pq_kernel.render.plots.curve_plots import CurvePlot, Series
    from pq_kernel.render.plots.heat_maps import HeatMap

COLUMNS, ROWS = 65, 16
MOST_TABULATED = 12
_MARKERS = {True: "●○×▲□+◆▽", False: "*ox^#+%v"}
_OVERLAP = {True: "◉", False: "@"}
_SHADES = {True: " ·░▒▓█", False: " .-+#@"}
_FRAME = {True: "│┤└─┬", False: "|++-+"}
_BRAILLE = 0x2800
_DOTS = ((0x40, 0x80), (0x04, 0x20), (0x02, 0x10), (0x01, 0x08))  # of one character, from its lowest row

Grid = list[list[str]]  # the lowest row first


def _label(text: str, unicode: bool) -> str:
    return spell(plain_label(text), unicode)


def _margin(axis: Axis, unicode: bool) -> int:
    return max((cells(_label(tick.label, unicode)) for tick in axis.ticks), default=0)


def _across(variable: PlotVariable, columns: int, unicode: bool) -> Axis:
    axes = [variable_axis(variable, most) for most in (8, 6, 4, 2)]
    return next((axis for axis in axes if len(axis.ticks) * (_margin(axis, unicode) + 2) <= columns), axes[-1])


def _framed(grid: Grid, left: dict[int, str], below: dict[int, str], name: str, unicode: bool) -> list[str]:
    """`left` and `below` have the label for each row and column that has a tick."""
    side, side_tick, corner, floor, floor_tick = tuple(_FRAME[unicode])
    left = {row: _label(label, unicode) for row, label in left.items()}
    margin, lines = max(map(cells, left.values()), default=0), []
    for row in reversed(range(len(grid))):
        lines.append(f"{pad_left(left.get(row, ''), margin)} {side_tick if row in left else side}{''.join(grid[row])}")
    floors = "".join(floor_tick if column in below else floor for column in range(len(grid[0])))
    labels = ""
    for column, label in below.items():
        label = _label(label, unicode)
        if (start := max(margin + 2 + column - (cells(label) - 1) // 2, 0)) > cells(labels) or not labels:
            labels += " " * (start - cells(labels)) + label
    named = " " * (margin + 2 + (len(grid[0]) - len(name)) // 2) + spell(name, unicode)
    return [*lines, f"{' ' * margin} {corner}{floors}", labels, named]


def curve_lines(plot: CurvePlot, width: int, unicode: bool) -> list[str]:
    up = plot.axis(5)
    steps = round(1 / (up.share(up.ticks[1].value) - up.share(up.ticks[0].value))) if len(up.ticks) > 1 else 1
    rows = steps * max(ROWS // steps, 1) + 1  # so that each tick is level with a row
    columns = max(min(COLUMNS, width - _margin(up, unicode) - 6), 8)
    across = _across(plot.variable, columns, unicode)
    grid = [[" "] * columns for _ in range(rows)]
    [first, *others] = plot.series
    is_fine = unicode and not others and first.errors is None and len(plot.variable.values) > MOST_TABULATED
    if is_fine:
        _dot(grid, plot, across, up)
    else:
        _mark(grid, plot, across, up, unicode)
    left = {round(up.share(tick.value) * (rows - 1)): tick.label for tick in up.ticks}
    below = {round(across.share(tick.value) * (columns - 1)): tick.label for tick in across.ticks}
    lines = [plot.quantity.name, *_framed(grid, left, below, plot.variable.name, unicode)]
    labels = [" and ".join(group).replace("and and ", "and ") for group in plot.labels(max(width - 4, 8), unicode)]
    legend = [
        f"{'⠒' if is_fine else mark} {label}  " for mark, label in zip(_MARKERS[unicode], labels, strict=False) if label
    ]
    if any(_OVERLAP[unicode] in row for row in grid):
        legend.append(f"{_OVERLAP[unicode]} several")
    return [*lines, *fill(legend, width), *_table(plot, width, unicode)]


def _traced(plot: CurvePlot, series: Series, across: Axis, up: Axis, steps: int) -> Iterator[tuple[float, float]]:
    """Points as shares of the axes. A curve of a real variable has `steps` more between each two."""
    pairs = zip(plot.variable.values, series.values, strict=True)
    points = [(across.share(x), up.share(y)) if plot.is_shown(y) else None for x, y in pairs]
    yield from filter(None, points)
    for start, end in pairwise(points) if series.errors is None else ():
        for step in range(1, steps) if start and end else ():
            assert start and end
            yield start[0] + (end[0] - start[0]) * step / steps, start[1] + (end[1] - start[1]) * step / steps


def _dot(grid: Grid, plot: CurvePlot, across: Axis, up: Axis) -> None:
    """Braille has eight dots to a character, which draws one curve smoothly."""
    rows, columns = len(grid), len(grid[0])
    for x, y in _traced(plot, plot.series[0], across, up, max(2, 2_000 // len(plot.variable.values))):
        column, dx = divmod(round(2 * x * (columns - 1) + 0.49), 2)
        row, dy = divmod(round(4 * y * (rows - 1) + 1.51), 4)
        grid[row][column] = chr(max(ord(grid[row][column]), _BRAILLE) | _DOTS[dy][dx])


def _mark(grid: Grid, plot: CurvePlot, across: Axis, up: Axis, unicode: bool) -> None:
    """A series has one mark in a column, at the value nearest to the column's middle."""
    rows, columns = len(grid), len(grid[0])

    def row_of(share: float) -> int:
        return min(max(round(share * (rows - 1)), 0), rows - 1)

    bar, few = _FRAME[unicode][0], plot.variable.whole or len(plot.variable.values) <= MOST_TABULATED
    for series in plot.series:
        for x, y, error in zip(plot.variable.values, series.values, series.errors or (), strict=False):
            for row in range(row_of(up.share(y - error)), row_of(up.share(y + error)) + 1) if plot.is_shown(y) else ():
                grid[row][round(across.share(x) * (columns - 1))] = bar
    for mark, series in zip(_MARKERS[unicode], plot.series, strict=False):
        points = [(x * (columns - 1), y) for x, y in _traced(plot, series, across, up, 1 if few else 8)]
        nearest = {round(x): y for x, y in sorted(points, key=lambda point: -abs(point[0] - round(point[0])))}
        for column, y in nearest.items():
            line = grid[row_of(y)]
            line[column] = mark if line[column] in (" ", bar) else _OVERLAP[unicode]


def _table(plot: CurvePlot, width: int, unicode: bool) -> list[str]:
    """Characters are coarse, so a few points are given as figures too, if those fit."""
    variable = plot.variable
    if len(variable.values) > MOST_TABULATED or not plot.tabulated:
        return []
    table = [[variable.name, *(label or plot.quantity.name for label, *_ in plot.labels(24, unicode))]]
    for index, value in enumerate(variable.values):
        table.append([variable.written(value).partition(" = ")[2], *(_entry(each, index) for each in plot.series)])
    lines = right_aligned([[spell(entry, unicode) for entry in row] for row in table])
    return ["", *lines] if cells(lines[0]) <= width else []


def _entry(series: Series, index: int) -> str:
    value = series.values[index]
    return figure(value) if series.errors is None else reals.with_error(value, series.errors[index])


def heat_lines(heat: HeatMap, width: int, unicode: bool) -> list[str]:
    lines: list[str] = []
    for series, heading in zip(heat.series, heat.headings(max(width - 20, 8), unicode), strict=True):
        lines += [*[""] * bool(lines), f"{heading}, with {heat.up.name} upwards", *_panel(heat, series, width, unicode)]
    return lines


def _cells_at(edges: Sequence[float], places: int) -> list[int]:
    """The cell in the middle of each of some equal places."""
    shares = (edges[0] + (edges[-1] - edges[0]) * (place + 0.5) / places for place in range(places))
    return [bisect(edges, share) - 1 for share in shares]


def _ticks_at(axis: Axis, edges: Sequence[float], places: int) -> dict[int, str]:
    shares = {tick.label: (axis.share(tick.value) - edges[0]) / (edges[-1] - edges[0]) for tick in axis.ticks}
    return {min(int(share * places + 1e-9), places - 1): label for label, share in shares.items()}


def _panel(heat: HeatMap, series: Series, width: int, unicode: bool) -> list[str]:
    up, count = variable_axis(heat.up, 4), len(heat.across.values)
    room = max(min(COLUMNS, width - _margin(up, unicode) - 6), 8)
    columns, rows = count * (room // count) or room, len(heat.up.values)
    rows = min(rows * max(8 // rows, 1), 25 if len(heat.series) == 1 else 13)
    across, colours, shades = _across(heat.across, columns, unicode), heat.colours(series), _SHADES[unicode]
    xs, ys = cell_edges(heat.across, across), cell_edges(heat.up, up)

    def shade(column: int, row: int) -> str:
        return shades[min(int(round(colours.share(heat.value(series, column, row)), 9) * len(shades)), len(shades) - 1)]

    grid = [[shade(column, row) for column in _cells_at(xs, columns)] for row in _cells_at(ys, rows)]
    lines = _framed(grid, _ticks_at(up, ys, rows), _ticks_at(across, xs, columns), heat.across.name, unicode)
    if is_flat(min(series.values), max(series.values)):
        return [*lines, spell(f"{figure(series.values[0])} everywhere", unicode)]
    levels = [figure(colours.low + (colours.high - colours.low) * k / len(shades)) for k in range(len(shades) + 1)]
    key = [spell(f"{level} [{mark * 2}]", unicode) for level, mark in zip(levels, shades, strict=False)]
    return [*lines, *fill([*key, spell(levels[-1], unicode)], width)]
