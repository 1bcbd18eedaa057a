"""Painting one panel in characters."""

from __future__ import annotations

from functools import partial
from itertools import pairwise

from pq_kernel.render.diagrams.layout.grid import Outline, PlacedGlyph
from pq_kernel.render.diagrams.layout.panels import Panel
from pq_kernel.render.diagrams.layout.spacing import Fold, Metrics, folds
from pq_kernel.render.diagrams.layout.wire_kinds import WireKind
from pq_kernel.render.diagrams.text.text_symbols import ASCII, UNICODE, Symbols, for_kind
from pq_kernel.render.notation.terminal_text import cells, clip, pad_left, spelt_within

GAP, INSET = 2, 2


class _Sheet:
    """One line of a wrapped circuit."""

    def __init__(self, panel: Panel, fold: Fold, symbols: Symbols) -> None:
        self.panel = panel
        self.fold = fold
        self.symbols = symbols
        self.characters = symbols.characters
        # The lines that each row needs over and under it, for the edges of blocks and the carets under new glyphs.
        self.above, self.below = dict.fromkeys(fold.rows, 0), dict.fromkeys(fold.rows, 0)
        for placed in fold.placed_glyphs:
            ports = placed.glyph.ports
            if len(ports) > 1:
                self.above[ports[0].row] = 1
                self.below[ports[-1].row] = max(self.below[ports[-1].row], 1)
            if placed.glyph.new:
                self.below[placed.bottom] = max(self.below[placed.bottom], self.drop(placed))
        self.y: dict[int, int] = {}
        height = owed = 0
        for row in fold.rows:
            over, under = fold.levels(row)
            self.y[row] = height + max(owed + self.above[row] + over, 1 if self.y else 0)
            height, owed = self.y[row] + 1, self.below[row] + under
        self.grid = [[" "] * fold.length for _ in range(height + owed)]
        self.row_at = {y: row for row, y in self.y.items()}

    @staticmethod
    def drop(placed: PlacedGlyph) -> int:
        """How far below its last row the first free line under a glyph is."""
        return 2 if len(placed.glyph.ports) > 1 and placed.glyph.parts[-1].symbol == "port" else 1

    def put(self, x: int, y: int, text: str) -> None:
        line = self.grid[y]
        for character in text:
            width = cells(character)
            if not width:
                line[x - 1] += character
            elif x + width <= len(line):
                line[x] = character
                if width == 2:
                    line[x + 1] = ""
            x += width

    def kind(self, y: int, column: int) -> WireKind | None:
        strand = self.panel.layout.strands[self.row_at[y]][column] if y in self.row_at else None
        return strand.kind if strand else None

    def paint(self) -> list[str]:
        fold = self.fold
        stops = [0, *map(fold.centre, fold.columns), fold.length]
        for y in self.y.values():
            for column, (start, stop) in enumerate(pairwise(stops), fold.columns.start):
                self.grid[y][start:stop] = for_kind(self.characters.wire, self.kind(y, column)) * (stop - start)
        for outline in fold.outlines:
            self.outline(outline)
        for placed in fold.placed_glyphs:
            self.glyph(placed)
        return ["".join(line) for line in self.grid]

    def outline(self, outline: Outline) -> None:
        border, side = self.characters.outline, self.characters.outline_side
        left, right = self.fold.sides(outline, INSET)
        top = self.y[outline.top] - self.above[outline.top] - outline.level
        bottom = self.y[outline.bottom] + self.below[outline.bottom] + outline.level
        start, stop = left or 0, right or self.fold.length
        for y in (top, bottom):
            self.put(start, y, border.edge * (stop - start))
        for x, upper, lower in zip((left, right and right - 1), border.top, border.bottom, strict=True):
            if x is not None:
                for y in range(top + 1, bottom):
                    self.put(x, y, self.grid[y][x].strip() or side)
                self.put(x, top, upper)
                self.put(x, bottom, lower)
        if outline.enclosure.label and stop - start > 5:
            label = clip(self.symbols.label(outline.enclosure.label), stop - start - 4, self.symbols.unicode)
            self.put(start + 1, top, f" {label} ")

    def glyph(self, placed: PlacedGlyph) -> None:
        centre, texts = self.fold.centre(placed.column), self.symbols.texts(placed)
        for upper, lower, classical in placed.links():
            crossing = self.characters.classical_crossing if classical else self.characters.crossing
            for y in range(self.y[upper] + 1, self.y[lower]):
                self.put(centre, y, for_kind(crossing, self.kind(y, placed.column)))
        if len(ports := placed.glyph.ports) > 1:
            self.block(placed, cells(texts[ports[0].row]))
        for part in placed.glyph.parts:
            width = cells(texts[part.row]) - (0 if part.symbol == "port" else cells(part.exit))
            self.put(centre - (width - 1) // 2, self.y[part.row], texts[part.row])
        if placed.glyph.new:
            width = cells(texts[placed.bottom])
            self.put(centre - (width - 1) // 2, self.y[placed.bottom] + self.drop(placed), "^" * width)

    def block(self, placed: PlacedGlyph, width: int) -> None:
        """A block's walls. Wires that it does not use run across it."""
        centre, ports, characters = self.fold.centre(placed.column), placed.glyph.ports, self.characters
        left, top, bottom = centre - (width - 1) // 2, self.y[ports[0].row] - 1, self.y[ports[-1].row] + 1
        for y in range(top + 1, bottom):
            kind = self.kind(y, placed.column)
            wall = for_kind(characters.crossing, kind) if self.symbols.unicode or not kind else "+"
            self.put(left, y, wall + for_kind(characters.wire, kind) * (width - 2) + wall)
        for y, (first, last) in ((top, characters.block.top), (bottom, characters.block.bottom)):
            self.put(left, y, first + characters.block.edge * (width - 2) + last)
        for upper, lower, classical in placed.links():
            top_joint, bottom_joint = characters.classical_joint if classical else characters.joint
            if lower == ports[0].row:
                self.put(centre, top, top_joint)
            if upper == ports[-1].row:
                self.put(centre, bottom, bottom_joint)


class _Margins:
    """What stands on either side of a panel's wires: their names, and the sign that they go on."""

    def __init__(self, panel: Panel, width: int, unicode: bool) -> None:
        self.panel = panel
        self.name = partial(spelt_within, width=max(width // 4, 3), unicode=unicode)
        self.more = (UNICODE if unicode else ASCII).more

    def left_label(self, row: int, columns: range) -> str:
        name, size = self.name(self.panel.left_label(row, columns)), self.panel.bundle_size(row, columns)
        return (f"{name} /{size}" if size else name).strip()

    def widest(self) -> int:
        """The most cells that both sides can take, wherever the circuit wraps."""
        panel, layout = self.panel, self.panel.layout
        wires = {strand.wire for strands in layout.strands for strand in strands if strand and strand.kind != "bundle"}
        lefts = [self.name(panel.names.get(wire, "")) for wire in wires]
        lefts += [self.left_label(row, range(at, at)) for row in layout.bundles for at in range(layout.columns + 1)]
        rights = [self.name(panel.right_label(row, range(layout.columns))) for row in range(len(layout.strands))]
        return max(map(cells, lefts), default=0) + 2 + len(self.more) + max(map(cells, [self.more, *rights]))

    def around(self, sheet: _Sheet) -> list[str]:
        panel, columns = self.panel, sheet.fold.columns
        lefts = {y: self.left_label(row, columns) for row, y in sheet.y.items()}
        rights = {y: self.name(panel.right_label(row, columns)) for row, y in sheet.y.items()}
        gutter = max(map(cells, lefts.values()), default=0)
        continued, continues = panel.continued(columns), panel.continues(columns)
        lines = []
        for y, line in enumerate(sheet.paint()):
            before = f"{pad_left(lefts.get(y, ''), gutter)} " if gutter else ""
            if continued:
                before += self.more if sheet.kind(y, columns.start) else " " * len(self.more)
            after = self.more if continues and sheet.kind(y, columns.stop) else ""
            lines.append(f"{before}{line}{after} {rights.get(y, '')}".rstrip())
        return lines


def panel_lines(panel: Panel, width: int, unicode: bool) -> list[str]:
    margins = _Margins(panel, width, unicode)
    room = width - margins.widest()
    symbols = Symbols(panel.layout, unicode, max(room - 2 * GAP - 6, 3))
    metrics = Metrics(symbols.width, lambda outline: cells(symbols.label(outline.enclosure.label)) + 4, GAP, INSET)
    lines: list[str] = []
    for fold in folds(panel.layout, metrics, room):
        if lines:
            lines.append("")
        lines += margins.around(_Sheet(panel, fold, symbols))
    return lines
