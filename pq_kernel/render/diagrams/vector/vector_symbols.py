"""The standard symbols of a circuit, as marks on a canvas."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from pq_kernel.render.canvas import formulas, palette, typesetting
from pq_kernel.render.canvas.palette import INK, MUTED, PAPER, PURPLE
from pq_kernel.render.canvas.scene import Scene, Style, Text
from pq_kernel.render.canvas.typesetting import Line
from pq_kernel.render.diagrams.layout.glyphs import Part
from pq_kernel.render.diagrams.layout.grid import PlacedGlyph
from pq_kernel.render.diagrams.layout.wire_kinds import WireKind
from pq_kernel.render.notation.reals import MINUS

HEIGHT = 27  # of a gate's box
SIZE = 17  # of a gate's label
SMALL = 12.5
WIRE = Style(stroke=INK, weight=1.1)
STROKE = Style(stroke=INK, weight=1.4)
PLAIN_GATE = Style(palette.BLUE_TINT, palette.BLUE, 1.2)
TURNING_GATE = Style(palette.GREEN_TINT, palette.GREEN, 1.2)
BLOCK = Style(palette.RED_TINT, palette.RED, 1.2)
METER = Style(palette.GREY_TINT, INK, 1.1)
TAG = Style(palette.PURPLE_TINT, PURPLE, 1.1)
_WIDTHS = {"dot": 10, "circle": 10, "tap": 10, "xor": 20, "swap": 14, "meter": 32, "discard": 14}


class Layers:
    """Marks at five heights. Within one height they never overlap, so like ones can be written together."""

    def __init__(self) -> None:
        self.glow = Scene()
        self.wires = Scene()
        self.bodies = Scene()
        self.details = Scene()
        self.tops = Scene()

    def flattened(self, width: float, height: float) -> Scene:
        scene = Scene(width, height)
        for layer in (self.glow, self.wires, self.bodies, self.details, self.tops):
            scene.marks += sorted(layer.marks, key=lambda s: s.colour if isinstance(s, Text) else repr(s.style))
        return scene


def wire(scene: Scene, kind: WireKind, start: tuple[float, float], stop: tuple[float, float]) -> None:
    """A horizontal or vertical line: single for a qubit, double for a bit, thick for a bundle."""
    if kind != "bit":
        scene.line(WIRE if kind == "qubit" else Style(stroke=INK, weight=3.2), start, stop)
        return
    for offset in (-1.5, 1.5):
        dx, dy = (0.0, offset) if start[1] == stop[1] else (offset, 0.0)
        scene.line(Style(stroke=INK, weight=0.9), (start[0] + dx, start[1] + dy), (stop[0] + dx, stop[1] + dy))


@lru_cache(maxsize=1024)
def gate_label(label: str) -> Line:
    """`Rz(π/4)†` with its subscript lowered and its dagger raised. Longer names stay upright."""
    if re.fullmatch(r"R\d+†?…R\d+†?", label):
        first, last = label.split("…")
        return gate_label(first) + typesetting.roman("…") + gate_label(last)
    found = re.fullmatch(r"(?:R([xyz]|\d+)|([^(†]+))(†?)(\(.*\))?", label)
    if not found:
        return typesetting.roman(label)
    index, name, dagger, arguments = found.groups("")
    line = typesetting.maths("R") + typesetting.subscript(index) if index else ()
    line += typesetting.maths(name) if len(name) == 1 else typesetting.roman(name)
    return line + typesetting.superscript(dagger) + typesetting.maths(arguments.replace("-", MINUS), 0.86)


def box_label(name: str) -> Line:
    """A box goes by the name of a variable, so it is set as code."""
    if re.fullmatch(r"[\d,]+ gates?", name):
        return typesetting.roman(name)
    return typesetting.code(name.removesuffix("†")) + typesetting.superscript("†" * name.endswith("†"))


def _label(part: Part) -> tuple[Line, float]:
    if part.symbol == "init" and part.after == "bit":
        return typesetting.roman(part.label), SIZE
    if part.symbol in ("init", "term"):
        return formulas.ket(part.label), SIZE
    if part.symbol == "test":
        return typesetting.code(part.label), 14.5
    return (typesetting.maths(part.label), 15.5) if part.symbol == "lift" else (gate_label(part.label), SIZE)


def part_width(part: Part) -> float:
    if part.symbol in _WIDTHS:
        return _WIDTHS[part.symbol]
    padding = {"init": 6, "term": 10, "lift": 20, "test": 16}.get(part.symbol, 11)
    return max(typesetting.width(*_label(part)) + padding, HEIGHT)


def block_width(placed: PlacedGlyph) -> float:
    numbers = max(
        typesetting.width(typesetting.roman(text), SMALL) for p in placed.glyph.ports for text in (p.label, p.exit)
    )
    return max(typesetting.width(box_label(placed.glyph.name), SIZE) + 18 + 3 * numbers, 36)


def glyph_width(placed: PlacedGlyph) -> int:
    symbols = (part for part in placed.glyph.parts if part.symbol != "port")
    widths = [part_width(part) + 2 * typesetting.width(typesetting.roman(part.exit), SMALL) for part in symbols]
    return math.ceil(max([block_width(placed), *widths] if placed.glyph.ports else widths))


def paint_part(layers: Layers, part: Part, x: float, y: float) -> None:
    symbol, half = part.symbol, part_width(part) / 2
    if symbol in ("dot", "circle"):
        layers.tops.circle(x, y, 4.4, Style(INK) if symbol == "dot" else Style(PAPER, INK, 1.4))
    elif symbol == "tap":
        layers.tops.rectangle(x - 4, y - 4, 8, 8, Style(PURPLE))
    elif symbol == "xor":
        layers.bodies.circle(x, y, 9, Style(PAPER, INK, 1.4))
        layers.details.curve(
            STROKE, ("M", ((x - 9, y),)), ("L", ((x + 9, y),)), ("M", ((x, y - 9),)), ("L", ((x, y + 9),))
        )
    elif symbol == "swap":
        for slope in (-6, 6):
            layers.details.line(STROKE, (x - 6, y - slope), (x + 6, y + slope))
    elif symbol == "discard":
        for index, reach in enumerate((8, 5, 2)):
            layers.details.line(STROKE, (x - half + 4 * index, y - reach), (x - half + 4 * index, y + reach))
    elif symbol == "meter":
        _meter(layers, x, y)
    else:
        _labelled(layers, part, x, y, half)
    if part.exit:
        layers.details.text(x + half + 2, y - 9, typesetting.roman(part.exit), SMALL, MUTED)


def _labelled(layers: Layers, part: Part, x: float, y: float, half: float) -> None:
    if part.symbol == "lift":
        corners = ((-half, 0), (7 - half, -10), (half - 7, -10), (half, 0), (half - 7, 10), (7 - half, 10))
        layers.bodies.line(TAG, *((x + dx, y + dy) for dx, dy in corners))
    elif part.symbol == "test":
        layers.bodies.rectangle(x - half, y - 11, 2 * half, 22, TAG, 11)
    elif part.symbol == "term":
        layers.details.line(STROKE, (x - half, y - 6), (x - half, y + 6))
    elif part.symbol == "box":
        style = TURNING_GATE if re.match(r"[ST]†?$|R[xyz\d]|Phase", part.label) else PLAIN_GATE
        layers.bodies.rectangle(x - half, y - HEIGHT / 2, 2 * half, HEIGHT, style, 3.5)
    layers.details.text(x, y - (1 if part.symbol in ("lift", "init", "term") else 0), *_label(part), anchor="middle")


def _meter(layers: Layers, x: float, y: float) -> None:
    layers.bodies.rectangle(x - 16, y - HEIGHT / 2, 32, HEIGHT, METER, 3.5)
    layers.details.curve(WIRE, ("M", ((x - 10.5, y + 6),)), ("C", ((x - 8, y - 7), (x + 8, y - 7), (x + 10.5, y + 6))))
    layers.details.line(WIRE, (x, y + 7), (x + 6, y - 6))
    layers.tops.line(Style(INK), (x + 7.8, y - 10), (x + 7.9, y - 4.4), (x + 3.4, y - 6.5))
