"""Fractions, roots and kets, each set as a small scene whose middle is the formula's axis."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.palette import INK, MUTED, PAPER, phase_colour
from pq_kernel.render.canvas.scene import Scene, Style
from pq_kernel.render.canvas.typesetting import Line, TextRun
from pq_kernel.render.notation.amplitudes import Amplitude
from pq_kernel.render.notation.reals import MINUS


def atom(line: Line, size: float, colour: str = INK) -> Scene:
    scene = Scene(0, 1.2 * size)
    scene.width = scene.text(0, 0.6 * size, line, size, colour)
    return scene


def beside(parts: Iterable[Scene], gap: float = 0) -> Scene:
    """Scenes in a row, with their middles level."""
    present = [part for part in parts if part.width]
    row = Scene(0, max((part.height for part in present), default=0))
    for part in present:
        row.place(part, row.width + gap if row.width else 0, (row.height - part.height) / 2)
    return row


def number(text: str, size: float) -> Scene:
    """A numeral, under a root sign if it starts with one."""
    if not text.startswith("√"):
        return atom(typesetting.maths(text), size)
    scene = Scene(0, 1.2 * size)
    scene.width = 0.68 * size + scene.text(0.62 * size, 0.64 * size, typesetting.roman(text[1:]), size)
    corners = ((0.04, 0.68), (0.16, 0.6), (0.32, 1.02), (0.56, 0.14), (scene.width / size, 0.14))
    scene.line(Style(stroke=INK, weight=0.9), *((x * size, y * size) for x, y in corners))
    return scene


def fraction(above: Scene, below: Scene) -> Scene:
    half = max(above.height, below.height) + 1
    scene = Scene(max(above.width, below.width) + 6, 2 * half)
    scene.place(above, (scene.width - above.width) / 2, half - above.height)
    scene.place(below, (scene.width - below.width) / 2, half + 1)
    scene.line(Style(stroke=INK, weight=0.9), (1, half), (scene.width - 1, half))
    return scene


def amplitude(value: Amplitude, size: float, signed: bool = True) -> Scene:
    small = 0.88 * size if value.divisor else size
    parts = [number(value.factor, small)]
    if value.imaginary:
        parts.append(atom(typesetting.maths("i"), small))
    if value.exponent:
        parts.append(atom(typesetting.maths("e") + typesetting.superscript(value.exponent), small))
    body = beside(parts, 1)
    body = body if body.width else number("1", small)
    body = fraction(body, number(value.divisor, small)) if value.divisor else body
    return beside([atom(typesetting.roman(MINUS), size), body]) if signed and value.negative else body


def ket(content: str) -> Line:
    return (TextRun(f"|{content}⟩"),)


def phase_dial(scene: Scene, x: float, y: float, radius: float, value: complex) -> None:
    """A clock hand that tells the phase without colour."""
    tip = cmath.rect(radius, cmath.phase(value))
    scene.circle(x, y, radius, Style(PAPER, MUTED, 0.8))
    scene.line(Style(stroke=INK, weight=1.3), (x, y), (x + tip.real, y - tip.imag))


def phase_key() -> Scene:
    """The wheel that says which colour is which phase."""
    scene, x, y, sectors = Scene(104, 96), 52, 48, 24
    for sector in range(sectors):
        middle, half = 2 * math.pi * sector / sectors, 1.08 * math.pi / sectors
        corners = [cmath.rect(r, middle + side * half) for r, side in ((21, -1), (30, -1), (30, 1), (21, 1))]
        scene.line(Style(phase_colour(middle)), *((x + corner.real, y - corner.imag) for corner in corners))
    for text, dx, dy in (("+1", 42, 0), ("i", 0, -39), (f"{MINUS}1", -42, 0), (f"{MINUS}i", 0, 40)):
        scene.text(x + dx, y + dy, typesetting.maths(text), 14, MUTED, "middle")
    scene.text(x, y - 1, typesetting.roman("phase"), 13, MUTED, "middle")
    return scene
