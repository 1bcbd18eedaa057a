"""Painting one panel on a canvas."""

from __future__ import annotations

import math
from bisect import bisect_left
from itertools import groupby

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.palette import FAINT, MUTED, NEW, RED
from pq_kernel.render.canvas.scene import Region, Scene, Style
from pq_kernel.render.diagrams.hit_regions import HitTarget
from pq_kernel.render.diagrams.layout.grid import Outline, PlacedGlyph
from pq_kernel.render.diagrams.layout.panels import Panel
from pq_kernel.render.diagrams.layout.spacing import Fold, Metrics, folds
from pq_kernel.render.diagrams.layout.wire_kinds import WireKind
from pq_kernel.render.diagrams.vector import vector_symbols as symbols
from pq_kernel.render.diagrams.vector.vector_symbols import HEIGHT, SIZE, SMALL, Layers

GAP, INSET = 11, 7
CAPTION, CAPTION_SIZE = 18, 14  # the room above an outline's contents, and its label's size
LEEWAY = 160  # a circuit that is only this much too long reads better on one line
HALO = 4.5
NARROWEST_TARGET = 16  # for a pointer
DOTS = 20  # the room for the sign that wires go on
SLASH = 26  # the room for the stroke that gives a bundle's size
_METRICS = Metrics(
    symbols.glyph_width,
    lambda outline: math.ceil(typesetting.width(symbols.box_label(outline.enclosure.label), CAPTION_SIZE)) + 12,
    GAP,
    INSET,
)


def _name_width(name: str) -> float:
    return typesetting.width(typesetting.variables(name), SIZE) + 8 if name else 0


def panel_scene(panel: Panel, room: float, stretch: float = 0) -> Scene:
    """The circuit, wrapped to the room. Its wires are lengthened to make it at least `stretch` wide."""
    rows, everything = range(len(panel.layout.strands)), range(panel.layout.columns)
    gutter = max((_name_width(panel.left_label(row, everything)) for row in rows), default=0)
    ends = max((_name_width(panel.right_label(row, everything)) for row in rows), default=0)
    room -= gutter + max(ends, DOTS) + DOTS
    lines = folds(panel.layout, _METRICS, int(room + LEEWAY))
    if len(lines) > 1:
        lines = folds(panel.layout, _METRICS, int(room))
    gutter = max((_name_width(panel.left_label(row, fold.columns)) for fold in lines for row in fold.rows), default=0)
    scene = Scene()
    for fold in lines:
        if fold.rows:
            if scene.height:
                rule = scene.height + 9
                scene.line(Style(stroke=FAINT, weight=0.8, dash=(1, 4)), (0, rule), (scene.width, rule))
            scene.append(_Sheet(panel, fold, gutter, stretch).paint(), 18)
    return scene


class _Sheet:
    """One line of a wrapped circuit."""

    def __init__(self, panel: Panel, fold: Fold, gutter: float, stretch: float) -> None:
        self.panel = panel
        self.fold = fold
        self.gutter = gutter
        self.layers = Layers()
        self.regions: list[Region] = []
        self.strands = panel.layout.strands
        self.start = gutter + DOTS * panel.continued(fold.columns)
        self.origin = self.start + SLASH * any(self.strands[row][fold.columns.start] for row in panel.layout.bundles)
        if not any(self.strands[row][fold.columns.start] for row in fold.rows) and not fold.outlines:
            self.origin -= GAP - 3
        ends = [_name_width(panel.right_label(row, fold.columns)) for row in fold.rows]
        tail = DOTS if panel.continues(fold.columns) else max(ends)
        self.stop = max(self.origin + fold.length, stretch - tail)
        self.width = self.stop + tail
        pitch = 38 if len(self.strands) <= 8 else 32
        self.y: dict[int, float] = {}
        self.height = (HEIGHT + 6.0 - pitch) / 2
        for row in fold.rows:
            over, under = fold.levels(row)
            self.y[row] = self.height + CAPTION * over + 3 * bool(over) + pitch / 2
            self.height = self.y[row] + pitch / 2 + INSET * under
        self.height += (HEIGHT + 6 - pitch) / 2

    def x(self, column: int) -> float:
        return self.origin + self.fold.left[column] + self.fold.widths[column] / 2

    def paint(self) -> Scene:
        for row in self.fold.rows:
            self.wires(row)
            self.slash(row)
            self.names(row)
        for outline in self.fold.outlines:
            self.outline(outline)
        for placed in self.fold.placed_glyphs:
            self.glyph(placed)
        scene = self.layers.flattened(self.width, self.height)
        scene.regions = self.regions
        return scene

    def wires(self, row: int) -> None:
        """Lines from symbol to symbol, which stop short of those that have no body to hide them."""
        columns, y = self.fold.columns, self.y[row]
        reach = {
            placed.column: symbols.part_width(part) / 2
            for placed in self.fold.placed_glyphs
            for part in placed.glyph.parts
            if part.row == row and part.symbol in ("init", "term", "discard")
        }
        breaks = sorted(reach)

        def piece(column: int) -> tuple[WireKind | None, int]:
            """The same for all the columns that one line enters."""
            strand = self.strands[row][column]
            return strand.kind if strand else None, bisect_left(breaks, column)

        for (kind, _), run in groupby(range(columns.start, columns.stop + 1), piece):
            entered = list(run)
            before, after = entered[0] - 1, entered[-1]
            left = self.x(before) + reach.get(before, 0) if before in columns else self.start
            right = self.x(after) - reach.get(after, 0) if after in columns else self.stop
            if kind:
                symbols.wire(self.layers.wires, kind, (left, y), (right, y))

    def slash(self, row: int) -> None:
        if size := self.panel.bundle_size(row, self.fold.columns):
            x, y = self.start + 13, self.y[row]
            self.layers.details.line(symbols.WIRE, (x - 4, y + 7), (x + 4, y - 7))
            self.layers.details.text(x + 5, y - 14, typesetting.roman(size), SMALL, MUTED, "middle")

    def names(self, row: int) -> None:
        panel, columns, y, text = self.panel, self.fold.columns, self.y[row], self.layers.details.text
        text(self.gutter - 7, y - 1, typesetting.variables(panel.left_label(row, columns)), SIZE, anchor="end")
        text(self.stop + 7, y - 1, typesetting.variables(panel.right_label(row, columns)), SIZE)
        if panel.continued(columns) and self.strands[row][columns.start]:
            self.dots(self.start - DOTS / 2, y)
        if panel.continues(columns) and self.strands[row][columns.stop]:
            self.dots(self.stop + DOTS / 2, y)

    def dots(self, x: float, y: float) -> None:
        self.layers.wires.line(Style(stroke=MUTED, weight=1.6, dash=(1.6, 3.2)), (x - 5.6, y), (x + 5.7, y))

    def outline(self, outline: Outline) -> None:
        first, last = self.fold.sides(outline, INSET)
        left = self.start if first is None else self.origin + first
        right = self.stop if last is None else self.origin + last
        top = self.y[outline.top] - HEIGHT / 2 - CAPTION * outline.level - 3
        bottom = self.y[outline.bottom] + HEIGHT / 2 + INSET * outline.level
        target = HitTarget("outline", self.panel, outline.enclosure)
        self.regions.append(Region(left, top, right - left, bottom - top, target))
        style = Style(stroke=RED, weight=1, dash=(4, 3))
        if first is not None and last is not None:
            self.layers.wires.rectangle(left, top, right - left, bottom - top, style, 5)
        else:
            edges = [((left, y), (right, y)) for y in (top, bottom)]
            edges += [((x, top), (x, bottom)) for x, side in ((left, first), (right, last)) if side is not None]
            for edge in edges:
                self.layers.wires.line(style, *edge)
        label = symbols.box_label(outline.enclosure.label)
        if typesetting.width(label, CAPTION_SIZE) + 8 <= right - left:
            self.layers.details.text(left + 6, top + 10, label, CAPTION_SIZE, RED)

    def glyph(self, placed: PlacedGlyph) -> None:
        x = self.x(placed.column)
        width, top = max(symbols.glyph_width(placed), NARROWEST_TARGET) + 4, self.y[placed.top] - HEIGHT / 2 - 2
        height = self.y[placed.bottom] - self.y[placed.top] + HEIGHT + 4
        self.regions.append(Region(x - width / 2, top, width, height, HitTarget("glyph", self.panel, placed.glyph)))
        if placed.glyph.new:
            self.halo(placed, x)
        for classical, run in groupby(placed.links(), lambda link: link[2]):
            links = list(run)
            ends = (x, self.y[links[0][0]]), (x, self.y[links[-1][1]])
            symbols.wire(self.layers.wires, "bit" if classical else "qubit", *ends)
        if placed.glyph.ports:
            self.block(placed, x)
        for part in placed.glyph.parts:
            if part.symbol != "port":
                symbols.paint_part(self.layers, part, x, self.y[part.row])

    def halo(self, placed: PlacedGlyph, x: float) -> None:
        def surround(top: int, bottom: int, width: float, height: float) -> None:
            corner = x - width / 2 - HALO, self.y[top] - height / 2 - HALO
            size = width + 2 * HALO, self.y[bottom] - self.y[top] + height + 2 * HALO
            self.layers.glow.rectangle(*corner, *size, Style(NEW), 8)

        if placed.top != placed.bottom:
            surround(placed.top, placed.bottom, 9, 9)
        if ports := placed.glyph.ports:
            surround(ports[0].row, ports[-1].row, symbols.block_width(placed), HEIGHT)
        for part in placed.glyph.parts:
            if part.symbol != "port":
                width = symbols.part_width(part)
                surround(part.row, part.row, width, min(width, HEIGHT if part.symbol in ("box", "meter") else 21))

    def block(self, placed: PlacedGlyph, x: float) -> None:
        """A box over its ports. Wires that it does not use run across it."""
        ports, half, details = placed.glyph.ports, symbols.block_width(placed) / 2, self.layers.details
        top, bottom = self.y[ports[0].row] - HEIGHT / 2, self.y[ports[-1].row] + HEIGHT / 2
        self.layers.bodies.rectangle(x - half, top, 2 * half, bottom - top, symbols.BLOCK, 4)
        rows = self.panel.layout.title_rows(placed)
        details.text(
            x, (self.y[rows[0]] + self.y[rows[-1]]) / 2, symbols.box_label(placed.glyph.name), SIZE, anchor="middle"
        )
        for port in ports:
            details.text(x - half + 4, self.y[port.row], typesetting.roman(port.label), SMALL, RED)
            details.text(x + half - 4, self.y[port.row], typesetting.roman(port.exit), SMALL, RED, "end")
        for row in self.panel.layout.crossing(placed):
            if strand := self.strands[row][placed.column]:
                symbols.wire(details, strand.kind, (x - half - 1, self.y[row]), (x + half + 1, self.y[row]))
