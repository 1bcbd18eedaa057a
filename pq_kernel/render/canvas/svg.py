"""A scene as a small SVG that is the same on every run.

It has no style sheet, and an id always means one letter, so pictures that share a web page cannot disturb one another.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cache
from html import escape
from itertools import groupby

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.fonts import EM, LetterOutline, Stroke
from pq_kernel.render.canvas.scene import Circle, Curve, Rectangle, Scene, SceneMark, Style, Text
from pq_kernel.render.notation.terminal_text import printable


def to_svg(scene: Scene, description: str, scale: float = 1) -> str:
    letters: dict[str, LetterOutline] = {}
    runs = groupby(scene.marks, lambda mark: mark.style)
    body = "".join(_group(style, list(marks), letters) for style, marks in runs)
    width, height = _number(scene.width), _number(scene.height)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" '
        f'width="{_number(scale * scene.width)}" height="{_number(scale * scene.height)}" '
        f'viewBox="0 0 {width} {height}" stroke-linejoin="round">'
        f"<title>{escape(printable(description), quote=False)}</title>"
        f"<defs>{''.join(map(_definition, letters.values()))}</defs>{body}</svg>"
    )


def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:.10g}"  # adding zero drops the sign of -0.0


def _group(style: Style, marks: list[SceneMark], letters: dict[str, LetterOutline]) -> str:
    paint = f'fill="{style.fill or "none"}"'
    if style.stroke:
        paint += f' stroke="{style.stroke}" stroke-width="{style.weight:g}"'
    if style.dash:
        paint += f' stroke-dasharray="{style.dash[0]:g} {style.dash[1]:g}"'
    elements = []
    for mark in marks:
        if isinstance(mark, Text):
            elements.append(_text(mark, letters))
        elif isinstance(mark, Rectangle):
            corner = f' rx="{_number(mark.radius)}"' if mark.radius else ""
            x, y, width, height = map(_number, mark[:4])
            elements.append(f'<rect x="{x}" y="{y}" width="{width}" height="{height}"{corner}/>')
        elif isinstance(mark, Circle):
            elements.append(f'<circle cx="{_number(mark.x)}" cy="{_number(mark.y)}" r="{_number(mark.radius)}"/>')
    # Curves of one style look the same in any order, so one element holds them all, which is shorter.
    if curves := "".join(_path(mark.strokes) for mark in marks if isinstance(mark, Curve)):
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
def _definition(letter: LetterOutline) -> str:
    if letter.outline is None:
        return f'<text id="{letter.key}" font-size="{EM}">{escape(letter.character)}</text>'
    return f'<path id="{letter.key}" d="{_path(letter.outline)}"/>'


def _text(text: Text, letters: dict[str, LetterOutline]) -> str:
    groups = []
    for (scale, rise), run in groupby(typesetting.placed(text.line), lambda placed: (placed[2].scale, placed[2].rise)):
        uses = []
        for letter, distance, _ in run:
            if letter.outline != ():
                letters[letter.key] = letter
                along = f' x="{round(distance * EM / scale)}"' if distance else ""
                uses.append(f'<use xlink:href="#{letter.key}"{along}/>')
        factor, raised = f"{text.size * scale / EM:.4f}".lstrip("0"), rise * text.size
        if text.upwards:
            matrix = f"0 -{factor} {factor} 0 {_number(text.x - raised)} {_number(text.y)}"
        else:
            matrix = f"{factor} 0 0 {factor} {_number(text.x)} {_number(text.y - raised)}"
        groups.append(f'<g transform="matrix({matrix})">{"".join(uses)}</g>')
    return "".join(groups)
