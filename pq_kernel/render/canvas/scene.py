"""A drawing as a list of marks (rectangles, circles, curves and lines of type), which are painted in order.

Lengths are CSS pixels, and y grows downwards.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.fonts import Point, Stroke
from pq_kernel.render.canvas.palette import INK
from pq_kernel.render.canvas.typesetting import Line

Anchor = Literal["start", "middle", "end"]
PAGE_WIDTH = 900  # pictures wrap to about this
QUARTER_ARC = 0.552  # of the radius: how far out the control points lie of a cubic that is nearly a quarter circle


class Style(NamedTuple):
    fill: str | None = None
    stroke: str | None = None
    weight: float = 1.0
    dash: tuple[float, float] | None = None


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    radius: float
    style: Style


class Circle(NamedTuple):
    x: float
    y: float
    radius: float
    style: Style


class Curve(NamedTuple):
    strokes: tuple[Stroke, ...]
    style: Style


class Text(NamedTuple):
    """A line of type that starts at `x` on the baseline `y`, or runs upwards from there."""

    x: float
    y: float
    line: Line
    size: float
    colour: str
    upwards: bool = False

    @property
    def style(self) -> Style:
        return Style(fill=self.colour)


SceneMark = Rectangle | Circle | Curve | Text


class Region(NamedTuple):
    """An area that stands for something. It is not painted."""

    x: float
    y: float
    width: float
    height: float
    target: object


class Scene:
    def __init__(self, width: float = 0, height: float = 0) -> None:
        self.width = width
        self.height = height
        self.marks: list[SceneMark] = []
        self.regions: list[Region] = []

    def rectangle(self, x: float, y: float, width: float, height: float, style: Style, radius: float = 0) -> None:
        self.marks.append(Rectangle(x, y, width, height, radius, style))

    def circle(self, x: float, y: float, radius: float, style: Style) -> None:
        self.marks.append(Circle(x, y, radius, style))

    def curve(self, style: Style, *strokes: Stroke) -> None:
        self.marks.append(Curve(strokes, style))

    def line(self, style: Style, first: Point, *rest: Point) -> None:
        """Straight pieces through the points, closed if the style fills."""
        closing: tuple[Stroke, ...] = (("Z", ()),) if style.fill else ()
        self.curve(style, ("M", (first,)), *(("L", (point,)) for point in rest), *closing)

    def text(self, x: float, y: float, line: Line, size: float, colour: str = INK, anchor: Anchor = "start") -> float:
        """Type whose capitals are centred on the height `y`. Returns its width."""
        width = typesetting.width(line, size)
        if width:
            start = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
            self.marks.append(Text(start, y + 0.32 * size, line, size, colour))
        return width

    def hanging_text(self, x: float, top: float, line: Line, size: float, colour: str = INK) -> None:
        """Type that reads upwards and ends at `top`."""
        self.marks.append(Text(x + 0.3 * size, top + typesetting.width(line, size), line, size, colour, upwards=True))

    def place(self, other: Scene, x: float, y: float) -> None:
        """Paint another scene with its corner here, and grow to hold it."""
        for mark in other.marks:
            if isinstance(mark, Curve):
                moved = ((command, tuple((a + x, b + y) for a, b in points)) for command, points in mark.strokes)
                self.marks.append(Curve(tuple(moved), mark.style))
            else:
                self.marks.append(mark._replace(x=mark.x + x, y=mark.y + y))
        self.regions += [each._replace(x=each.x + x, y=each.y + y) for each in other.regions]
        self.width = max(self.width, x + other.width)
        self.height = max(self.height, y + other.height)

    def append(self, other: Scene, gap: float = 0, x: float = 0) -> None:
        """Paint another scene below everything so far."""
        self.place(other, x, self.height + gap if self.height else 0)


def text_block(line: Line, size: float, room: float = PAGE_WIDTH, colour: str = INK) -> Scene:
    """A paragraph as a scene of its own."""
    scene = Scene()
    for part in typesetting.paragraph(line, size, room):
        scene.width = max(scene.width, scene.text(0, scene.height + 0.65 * size, part, size, colour))
        scene.height += round(1.3 * size)
    return scene


def flow(scenes: list[Scene], gap: float, room: float = PAGE_WIDTH) -> Scene:
    """Scenes side by side, continuing on a new row when the room runs out."""
    whole, row = Scene(), Scene()
    for scene in scenes:
        if row.width and row.width + gap + scene.width > room:
            whole.append(row, gap / 2)
            row = Scene()
        row.place(scene, row.width + gap if row.width else 0, 0)
    whole.append(row, gap / 2)
    return whole
