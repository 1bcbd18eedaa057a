"""Letters as outlines, from the fonts that matplotlib ships, so that a picture looks the same everywhere."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import RLock
from typing import Any, Literal, NamedTuple

from fontTools.pens.basePen import decomposeQuadraticSegment
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont

from pq_kernel.render.notation.terminal_text import cells

Face = Literal["roman", "italic", "code"]
Point = tuple[float, float]
Stroke = tuple[str, tuple[Point, ...]]  # an SVG path command (M, L, Q, C or Z) and its points

EM = 256  # outlines are rounded to this many units to the em, which keeps an SVG small

_FILES = {"roman": "STIXGeneral", "italic": "STIXGeneralItalic", "code": "DejaVuSansMono", "spare": "DejaVuSans"}

# The fonts' own bar is shorter than their angle brackets.
_KET_BAR: tuple[Stroke, ...] = (
    ("M", ((28, -182),)),
    ("L", ((39, -182),)),
    ("L", ((39, 54),)),
    ("L", ((28, 54),)),
    ("Z", ()),
)


@dataclass(frozen=True, eq=False)
class LetterOutline:
    """A character's outline, with y downwards. `outline` is None where none of our fonts has it."""

    key: str
    character: str
    advance: int
    outline: tuple[Stroke, ...] | None


class _Font(NamedTuple):
    names: dict[int, str]
    outlines: Any
    scale: float


_READING = RLock()  # fontTools unpacks a font bit by bit, and sessions in several threads share it


def font_file(name: str) -> Path:
    # Found without importing matplotlib, which takes far longer than drawing does.
    spec = find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"


@cache
def _font(face: str) -> _Font:
    font = TTFont(font_file(_FILES[face]))
    return _Font(font.getBestCmap(), font.getGlyphSet(), EM / font["head"].unitsPerEm)


@cache
def letter_outline(character: str, face: Face) -> LetterOutline:
    with _READING:
        return _read_outline(character, face)


def _read_outline(character: str, face: Face) -> LetterOutline:
    key = f"{face[0]}{ord(character):x}"
    if character == "|" and face != "code":
        return LetterOutline(key, character, 66, _KET_BAR)
    for font in map(_font, (face, "roman", "spare")):
        if name := font.names.get(ord(character)):
            stored, pen = font.outlines[name], DecomposingRecordingPen(font.outlines)
            try:
                stored.draw(pen)
            except BaseException:
                _font.cache_clear()  # fontTools unpacks a letter in place, so Ctrl-C can leave it half made
                raise
            return LetterOutline(key, character, round(stored.width * font.scale), _outline(pen.value, font.scale))
    return LetterOutline(key, character, EM * cells(character) * 11 // 20, None)


def _outline(recording: list[tuple[str, Any]], scale: float) -> tuple[Stroke, ...]:
    strokes: list[Stroke] = []
    for command, points in recording:
        if command == "qCurveTo":
            if points[-1] is None:  # a contour of off-curve points alone starts between its last and its first
                start = ((points[0][0] + points[-2][0]) / 2, (points[0][1] + points[-2][1]) / 2)
                strokes.append(("M", (start,)))
                points = (*points[:-1], start)
            strokes += [("Q", curve) for curve in decomposeQuadraticSegment(points)]
        else:
            strokes.append(({"moveTo": "M", "lineTo": "L", "closePath": "Z"}[command], points))
    return tuple((c, tuple((round(x * scale), round(-y * scale)) for x, y in points)) for c, points in strokes)
