"""A scene as a small SVG that is the same on every run.

It has no style sheet, and an id always means one glyph, so pictures that share a web page cannot disturb one another.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cache
from html import escape
from itertools import groupby

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.fonts import EM, LetterOutline, Stroke
from pq_kernel.render.canvas.scene import Circle, Curve, Rectangle, Scene, Shape, Style, Text
from pq_kernel.render.notation.terminal_text import printable


def to_svg(scene: Scene, description: str, scale: float = 1) -> str:
    glyphs: dict[str, LetterOutline] = {}
    runs = groupby(scene.shapes, lambda shape: shape.style)
    body = "".join(_group(style, list(shapes), glyphs) for style, shapes in runs)
    width, height = _number(scene.width), _number(scene.height)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" '
        f'width="{_number(scale * scene.width)}" height="{_number(scale * scene.height)}" '
        f'viewBox="0 0 {width} {height}" stroke-linejoin="round">'
        f"<title>{escape(printable(description), quote=False)}</title>"
        f"<defs>{''.join(map(_definition, glyphs.values()))}</defs>{body}</svg>"
    )


def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:.10g}"  # adding zero drops the sign of -0.0


def _group(style: Style, shapes: list[Shape], glyphs: dict[str, LetterOutline]) -> str:
    paint = f'fill="{style.fill or "none"}"'
    if style.stroke:
        paint += f' stroke="{style.stroke}" stroke-width="{style.weight:g}"'
    if style.dash:
        paint += f' stroke-dasharray="{style.dash[0]:g} {style.dash[1]:g}"'
    elements = []
    for shape in shapes:
        if isinstance(shape, Text):
            elements.append(_text(shape, glyphs))
        elif isinstance(shape, Rectangle):
            corner = f' rx="{_number(shape.radius)}"' if shape.radius else ""
            x, y, width, height = map(_number, shape[:4])
            elements.append(f'<rect x="{x}" y="{y}" width="{width}" height="{height}"{corner}/>')
        elif isinstance(shape, Circle):
            elements.append(f'<circle cx="{_number(shape.x)}" cy="{_number(shape.y)}" r="{_number(shape.radius)}"/>')
    # Curves of one paint look the same in any order, so they share a path.
    if curves := "".join(_path(shape.strokes) for shape in shapes if isinstance(shape, Curve)):
        elements.append(f'<path d="{curves}"/>')
    return f"<g {paint}>{''.join(elements)}</g>"


def _path(strokes: Iterable[Stroke]) -> str:
    """Path data: relative after the first point, which is shorter."""
    pieces = []
    x = y = 0.0
    smooth = None  # the control point that continues the last quadratic curve, which need not be written
    for command, exact in strokes:
        points = [(round(a, 1), round(b, 1)) for a, b in exact]
        if command == "M":
            pieces.append(f"M{_number(points[0][0])} {_number(points[0][1])}")
        elif command == "L" and points[0][1] == y:
            pieces.append(f"h{_number(points[0][0] - x)}")
        elif command == "L" and points[0][0] == x:
            pieces.append(f"v{_number(points[0][1] - y)}")
        elif command == "Q" and smooth and math.dist(smooth, points[0]) < 1.5:
            points[0] = smooth
            pieces.append(f"t{_number(points[1][0] - x)} {_number(points[1][1] - y)}")
        else:
            pieces.append(command.lower() + " ".join(f"{_number(a - x)} {_number(b - y)}" for a, b in points))
        if points:
            x, y = points[-1]
        smooth = (2 * x - points[0][0], 2 * y - points[0][1]) if command == "Q" else None
    return "".join(pieces).replace(" -", "-")


@cache
def _definition(glyph: LetterOutline) -> str:
    if glyph.outline is None:
        return f'<text id="{glyph.key}" font-size="{EM}">{escape(glyph.character)}</text>'
    return f'<path id="{glyph.key}" d="{_path(glyph.outline)}"/>'


def _text(text: Text, glyphs: dict[str, LetterOutline]) -> str:
    groups = []
    for (scale, rise), run in groupby(typesetting.placed(text.line), lambda placed: (placed[2].scale, placed[2].rise)):
        uses = []
        for glyph, distance, _ in run:
            if glyph.outline != ():
                glyphs[glyph.key] = glyph
                along = f' x="{round(distance * EM / scale)}"' if distance else ""
                uses.append(f'<use xlink:href="#{glyph.key}"{along}/>')
        factor, lift = f"{text.size * scale / EM:.4f}".lstrip("0"), rise * text.size
        if text.upwards:
            matrix = f"0 -{factor} {factor} 0 {_number(text.x - lift)} {_number(text.y)}"
        else:
            matrix = f"{factor} 0 0 {factor} {_number(text.x)} {_number(text.y - lift)}"
        groups.append(f'<g transform="matrix({matrix})">{"".join(uses)}</g>')
    return "".join(groups)
