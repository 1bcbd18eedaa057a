"""A scene as a matplotlib figure. Neither pyplot nor any global setting is touched."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable
from threading import RLock

from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.fonts import EM, Stroke, letter_outline
from pq_kernel.render.canvas.palette import PAPER
from pq_kernel.render.canvas.scene import QUARTER_ARC, Circle, Curve, Rectangle, Scene, SceneMark, Text
from pq_kernel.render.notation.terminal_text import printable

PIXELS_PER_INCH = 96
POINTS_PER_PIXEL = 72 / PIXELS_PER_INCH
MOST_PIXELS = 40_000_000
LONGEST_SIDE = 60_000
_CODES = {"M": Path.MOVETO, "L": Path.LINETO, "Q": Path.CURVE3, "C": Path.CURVE4}

_SAVING = RLock()  # matplotlib is not safe in several threads


class NotebookFigure(Figure):
    """A figure that a notebook shows even though pyplot has never heard of it."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return encode(self, "png", ""), {"width": round(self.get_figwidth() * PIXELS_PER_INCH)}


def to_figure(scene: Scene) -> Figure:
    size = (scene.width / PIXELS_PER_INCH, scene.height / PIXELS_PER_INCH)
    figure = NotebookFigure(figsize=size, dpi=_resolution(*size), facecolor=PAPER)
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0), aspect="equal")
    axes.set_axis_off()
    styles = [mark.style for mark in scene.marks]
    marks = PathCollection(
        [_outline(mark) for mark in scene.marks],
        facecolors=[style.fill or "none" for style in styles],
        edgecolors=[style.stroke or "none" for style in styles],
        linewidths=[style.weight * POINTS_PER_PIXEL if style.stroke else 0 for style in styles],
        linestyles=[(0, [gap / style.weight for gap in style.dash]) if style.dash else "solid" for style in styles],
        joinstyle="round",
        capstyle="butt",
        snap=False,
    )
    axes.add_collection(marks, autolim=False)
    return figure


def _resolution(width: float, height: float) -> float:
    """Twice the screen's, unless the image would be too large to make."""
    return min(2 * PIXELS_PER_INCH, math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / max(width, height))


def encode(figure: Figure, suffix: str, description: str) -> bytes:
    """The figure as a PNG or a PDF, with no date in it."""
    text = printable(description)
    metadata = {"Subject": text, "CreationDate": None} if suffix == "pdf" else {"Description": text}
    buffer = io.BytesIO()
    with _SAVING:
        figure.savefig(buffer, format=suffix, dpi="figure", metadata=metadata)
    return buffer.getvalue()


def _outline(mark: SceneMark) -> Path:
    if isinstance(mark, Curve):
        return _path(mark.strokes)
    if isinstance(mark, Circle):
        return Path.unit_circle().transformed(Affine2D().scale(mark.radius).translate(mark.x, mark.y))
    return _path(_corners(mark) if isinstance(mark, Rectangle) else _letters(mark))


def _path(strokes: Iterable[Stroke]) -> Path:
    vertices, codes = [(0.0, 0.0)], [Path.MOVETO]
    for command, points in strokes:
        vertices += points or [vertices[-1]]
        codes += [_CODES[command]] * len(points) if points else [Path.CLOSEPOLY]
    return Path(vertices, codes)


def _corners(box: Rectangle) -> Iterable[Stroke]:
    left, top, right, bottom = box.x, box.y, box.x + box.width, box.y + box.height
    radius = min(box.radius, box.width / 2, box.height / 2)
    pull = (1 - QUARTER_ARC) * radius
    yield "M", ((left + radius, top),)
    yield "L", ((right - radius, top),)
    yield "C", ((right - pull, top), (right, top + pull), (right, top + radius))
    yield "L", ((right, bottom - radius),)
    yield "C", ((right, bottom - pull), (right - pull, bottom), (right - radius, bottom))
    yield "L", ((left + radius, bottom),)
    yield "C", ((left + pull, bottom), (left, bottom - pull), (left, bottom - radius))
    yield "L", ((left, top + radius),)
    yield "C", ((left, top + pull), (left + pull, top), (left + radius, top))
    yield "Z", ()


def _letters(text: Text) -> Iterable[Stroke]:
    for letter, distance, run in typesetting.placed(text.line):
        factor = text.size * run.scale / EM
        outline = letter_outline("□", "roman").outline if letter.outline is None else letter.outline
        for command, points in outline or ():
            offsets = ((distance * text.size + x * factor, y * factor - run.rise * text.size) for x, y in points)
            turned = ((y, -x) for x, y in offsets) if text.upwards else offsets
            yield command, tuple((text.x + x, text.y + y) for x, y in turned)
