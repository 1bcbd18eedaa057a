"""Axes, and the text and vector forms of plots."""

import math
from xml.etree import ElementTree

import pytest

from pq_kernel.render.canvas.palette import heat_colour
from pq_kernel.render.canvas.scene import Rectangle
from pq_kernel.render.notation.reals import with_error
from pq_kernel.render.notation.terminal_text import cells
from pq_kernel.render.plots.axes import PlotVariable, quantity_axis, variable_axis
from pq_kernel.render.plots.curve_plots import CurvePlot, Quantity, Series
from pq_kernel.render.plots.heat_maps import HeatMap


def labels(axis):
    return " ".join(tick.label for tick in axis.ticks)


@pytest.mark.parametrize(
    ("variable", "expected"),
    [
        (PlotVariable("t", [0, 2 * math.pi]), "0 π/4 π/2 3π/4 π 5π/4 3π/2 7π/4 2π"),
        (PlotVariable("t", [-4 * math.pi, 4 * math.pi]), "−4π −3π −2π −π 0 π 2π 3π 4π"),
        (PlotVariable("t", [0, 2 * math.pi / 3]), "0 π/12 π/6 π/4 π/3 5π/12 π/2 7π/12 2π/3"),
        (PlotVariable("t", [0, 3.0]), "0 0.5 1.0 1.5 2.0 2.5 3.0"),
        (PlotVariable("p", [0, 0.2]), "0 0.05 0.10 0.15 0.20"),
        (PlotVariable("n", [1, 3], whole=True), "1 2 3"),
        (PlotVariable("p", [1e-5, 1e-2], logarithmic=True), "10⁻⁵ 10⁻⁴ 10⁻³ 10⁻²"),
        (PlotVariable("n", [2, 30], logarithmic=True), "2 5 10 20"),
    ],
)
def test_ticks(variable, expected):
    assert labels(variable_axis(variable)) == expected


def test_rounding_error_is_not_magnified_into_a_curve():
    axis = quantity_axis(1 - 2e-16, 1 + 2e-16)
    assert axis.low < 0.9 and axis.high > 1.1


def test_a_value_is_rounded_where_its_error_is():
    assert with_error(-0.51234, 0.0312) == "−0.512 ± 0.031" and with_error(12345.6, 210) == "12350 ± 210"


def test_curves_as_text():
    series = [Series("up", [0, 1, 2]), Series("down", [2, 1, 0])]
    lines = (
        CurvePlot(PlotVariable("n", [0, 1, 2], whole=True), Quantity("y", whole=True), series)
        .text(20, False)
        .split("\n")
    )
    assert [line for line in lines if line.strip() != "|"][:8] == [
        "y",
        "2 +o           *",
        "1 +      @",
        "0 +*           o",
        "  ++-----+-----+",
        "   0     1     2",
        "         n",
        "* up   o down",
    ]


def test_a_heat_map_is_the_right_way_up_in_both_forms():
    heat = HeatMap(PlotVariable("a", [0, 1]), PlotVariable("b", [0, 1]), Quantity("y"), [Series("", [0, 0, 1, 0])])
    rows = heat.text().split("\n")[1:9]
    assert ["█" in row for row in rows] == [False] * 4 + [True] * 4
    boxes = [mark for mark in heat.scene.marks if isinstance(mark, Rectangle) and 100 < mark.width < 300]
    [hot] = [box for box in boxes if box.style.fill == heat_colour(1)]
    assert (hot.x, hot.y) == (max(box.x for box in boxes), max(box.y for box in boxes))


@pytest.mark.parametrize("values", [[0, 0], [1e-300, 3e-300], [-1e200, 1e299], [5, 5 + 1e-7], [-1, 0], [7]])
@pytest.mark.parametrize("logarithmic", [False, True])
def test_any_values_can_be_drawn_at_any_width(values, logarithmic):
    variable = PlotVariable("a_long_name", range(1, len(values) + 1), whole=True, logarithmic=logarithmic)
    quantity = Quantity("⟨h⟩", logarithmic=logarithmic)
    pictures = [
        CurvePlot(variable, quantity, [Series("", values)]),
        CurvePlot(variable, quantity, [Series("x" * 200, values, [abs(value) * 2 for value in values])] * 8),
        HeatMap(variable, variable, quantity, [Series("", values * len(values))]),
    ]
    for picture in pictures:
        assert all(cells(line) <= width for width in (20, 80) for line in picture.text(width).split("\n"))
        assert picture.text(40, unicode=False).isascii()
        assert "nan" not in picture.svg().split("</defs>")[1] and ElementTree.fromstring(picture.svg()) is not None
