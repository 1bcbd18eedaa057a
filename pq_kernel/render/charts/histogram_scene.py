"""The vector form of a histogram: a table with bars for a few outcomes, and columns over an axis for many."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.palette import BAR, FAINT, INK, MUTED, PAPER, RULE
from pq_kernel.render.canvas.scene import Scene, Style

if TYPE_CHECKING:
    from pq_kernel.render.charts.histograms import Bar

MOST_ROWS = 16
ROW = 27
BAR_LENGTH = 320
PLOT_HEIGHT = 190


def chart(outcomes: Sequence[Bar], headings: Sequence[str]) -> Scene:
    if not outcomes:
        return Scene()
    largest = max(max(outcome.share, outcome.exact or 0) for outcome in outcomes) or 1
    compared = "exact" in headings
    if len(outcomes) <= MOST_ROWS:
        return _table(outcomes, headings, largest, compared)
    return _columns(outcomes, largest, compared, "share of shots" if "count" in headings else "probability")


def _diamond(scene: Scene, x: float, y: float) -> None:
    """The mark for an exact probability."""
    scene.line(Style(INK, PAPER, 1), (x - 5, y), (x, y - 5), (x + 5, y), (x, y + 5))


def _table(outcomes: Sequence[Bar], headings: Sequence[str], largest: float, compared: bool) -> Scene:
    top = 22
    scene = Scene(0, top + ROW * len(outcomes))
    axis = max(typesetting.width(typesetting.code(outcome.label), 17) for outcome in outcomes)
    axis = max(axis, typesetting.width(typesetting.roman("outcome"), 14.5)) + 10
    scene.text(axis - 10, 9, typesetting.roman("outcome"), 14.5, MUTED, "end")
    middles = [top + ROW * (index + 0.5) for index in range(len(outcomes))]
    for outcome, y in zip(outcomes, middles, strict=True):
        scene.text(axis - 10, y, typesetting.code(outcome.label), 17, anchor="end")
        if outcome.share:
            scene.rectangle(axis, y - 9.5, max(BAR_LENGTH * outcome.share / largest, 1.5), 19, Style(BAR))
    scene.line(Style(stroke=MUTED), (axis, top), (axis, scene.height))
    for outcome, y in zip(outcomes, middles, strict=True):
        if compared and outcome.exact:
            _diamond(scene, axis + BAR_LENGTH * outcome.exact / largest, y)
    right = axis + BAR_LENGTH
    for index, column in enumerate(zip(*(outcome.figures for outcome in outcomes), strict=True)):
        heading = typesetting.roman(headings[index])
        right += 22 + max(
            46,
            typesetting.width(heading, 14.5),
            *(typesetting.width(typesetting.roman(figure), 16) for figure in column),
        )
        for figure, y in zip(column, middles, strict=True):
            scene.text(right, y, typesetting.roman(figure), 16, MUTED if index == 1 else INK, "end")
        used = scene.text(right, 9, heading, 14.5, MUTED, "end")
        if headings[index] == "exact":
            _diamond(scene, right - used - 8, 10)
    scene.width = right
    return scene


def _columns(outcomes: Sequence[Bar], largest: float, compared: bool, quantity: str) -> Scene:
    left, top, pitch = 48, 30, min(26, 840 / len(outcomes))
    right, bottom = left + pitch * len(outcomes), top + PLOT_HEIGHT
    labels = [typesetting.code(outcome.label) for outcome in outcomes]
    longest = max(typesetting.width(label, 13) for label in labels)
    upright = longest + 3 <= pitch
    scene = Scene(right, bottom + 6 + (12 if upright else longest))
    power = 10.0 ** math.floor(math.log10(largest / 5))
    interval = next(power * factor for factor in (1, 2, 5, 10) if largest / (power * factor) <= 5)
    ticks = math.ceil(largest / interval - 1e-9)
    scale = PLOT_HEIGHT / (ticks * interval)
    scene.text(0, 8, typesetting.roman(quantity), 14.5, MUTED)
    for tick in range(ticks + 1):
        y = bottom - tick * interval * scale
        scene.line(Style(stroke=RULE if tick else FAINT), (left, y), (right, y))
        scene.text(left - 6, y, typesetting.roman(f"{100 * tick * interval:.3g}%"), 14, MUTED, "end")
    middles = [left + pitch * (index + 0.5) for index in range(len(outcomes))]
    for outcome, x in zip(outcomes, middles, strict=True):
        height = outcome.share * scale
        scene.rectangle(x - 0.39 * pitch, bottom - height, 0.78 * pitch, height, Style(BAR))
    for label, x in zip(labels, middles, strict=True):
        if upright:
            scene.text(x, bottom + 11, label, 13, anchor="middle")
        else:
            scene.hanging_text(x, bottom + 6, label, 13)
    if compared:
        _diamond(scene, right - 8 - scene.text(right, 8, typesetting.roman("exact"), 14.5, MUTED, "end"), 9)
        for outcome, x in zip(outcomes, middles, strict=True):
            _diamond(scene, x, bottom - (outcome.exact or 0) * scale)
    return scene
