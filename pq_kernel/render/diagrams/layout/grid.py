"""The grid that both painters read: every glyph in a column, as far left as it can go."""

from __future__ import annotations

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from pq_kernel.render.diagrams.layout.glyphs import Enclosure, Glyph, Part
from pq_kernel.render.diagrams.layout.rows import Bundle, Rows, Strand


class PlacedGlyph(NamedTuple):
    """A glyph in its column. It takes up every row from its first part's to its last's."""

    glyph: Glyph
    column: int

    @property
    def top(self) -> int:
        return self.glyph.parts[0].row

    @property
    def bottom(self) -> int:
        return self.glyph.parts[-1].row

    def links(self) -> Iterator[tuple[int, int, bool]]:
        """The rows between which a line is drawn, and whether it carries only classical information."""
        parts = self.glyph.parts
        ports = self.glyph.ports
        classical = [(p.before or p.after) == "bit" and p.symbol in ("dot", "circle", "tap", "test") for p in parts]
        for index, (upper, lower) in enumerate(pairwise(parts), 1):
            if not ports or lower.row <= ports[0].row or upper.row >= ports[-1].row:
                yield upper.row, lower.row, all(classical[:index]) or all(classical[index:])


@dataclass
class Outline:
    """The rectangle round an opened box. `level` is 1 for the innermost, and grows outwards."""

    enclosure: Enclosure
    top: int
    bottom: int
    first: int
    last: int = -1
    level: int = 1


@dataclass
class Layout:
    columns: int
    placed_glyphs: list[PlacedGlyph]
    outlines: list[Outline]  # inner ones first
    strands: list[list[Strand | None]]  # for each row, what enters each column, and then what leaves the last
    bundles: dict[int, Bundle]

    def crossing(self, block: PlacedGlyph) -> list[int]:
        """The rows whose wires run across a block without entering it."""
        ports = {port.row for port in block.glyph.ports}
        return [row for row in range(min(ports), max(ports)) if row not in ports and self.strands[row][block.column]]

    def title_rows(self, block: PlacedGlyph) -> list[int]:
        """The most ports of a block that no wire comes between. Its name goes among them."""
        crossing = self.crossing(block)
        stretches = groupby((port.row for port in block.glyph.ports), lambda row: bisect(crossing, row))
        return max((list(rows) for _, rows in stretches), key=len)


class _Grid:
    def __init__(self, rows: int) -> None:
        self.ready = [0] * rows  # the first column in which a row's next symbol may go
        self.clear = [0] * rows  # the first column after everything that touches or crosses a row
        self.taken: defaultdict[int, int] = defaultdict(int)  # for each column, a bit for each row in use

    def place(self, glyph: Glyph) -> PlacedGlyph:
        top, bottom = glyph.parts[0].row, glyph.parts[-1].row
        column = max(self.ready[part.row] for part in glyph.parts)
        while self.taken[column] & _mask(top, bottom):
            column += 1
        self.taken[column] |= _mask(top, bottom)
        for part in glyph.parts:
            self.ready[part.row] = column + 1
        for row in range(top, bottom + 1):
            self.clear[row] = max(self.clear[row], column + 1)
        if glyph.sampled:
            self.ready = [max(ready, column + 1) for ready in self.ready]
        return PlacedGlyph(glyph, column)

    def free_column(self, top: int, bottom: int) -> int:
        """The first column that is free across these rows. Their later symbols go in it or after it."""
        span = slice(top, bottom + 1)
        column = max(*self.clear[span], *self.ready[span])
        self.ready[span] = self.clear[span] = [column] * (bottom + 1 - top)
        return column

    def delayed(self, placed: PlacedGlyph, before: int) -> PlacedGlyph:
        """A glyph on one row, moved to the last free column before another."""
        row = 1 << placed.top
        column = next((c for c in range(before - 1, placed.column, -1) if not self.taken[c] & row), placed.column)
        self.taken[column] |= row
        return PlacedGlyph(placed.glyph, column)

    def close(self, outline: Outline) -> None:
        outline.last = self.free_column(outline.top, outline.bottom) - 1
        for column in range(outline.first, outline.last + 1):
            self.taken[column] |= _mask(outline.top, outline.bottom)


def _mask(top: int, bottom: int) -> int:
    return (2 << bottom) - (1 << top)


def lay_out(rows: Rows) -> Layout:
    grid, spans = _Grid(len(rows.entering)), _enclosure_spans(rows)
    placed_glyphs: list[PlacedGlyph] = []
    outlines: list[Outline] = []
    opened: dict[Enclosure, Outline] = {}

    def close_all_but(enclosures: tuple[Enclosure, ...]) -> None:
        while opened and next(reversed(opened)) not in enclosures:
            outlines.append(opened.popitem()[1])
            grid.close(outlines[-1])
            for depth, outer in enumerate(reversed(opened.values()), 1):
                outer.level = max(outer.level, outlines[-1].level + depth)

    for glyph in rows.glyphs:
        close_all_but(glyph.enclosures)
        for enclosure in glyph.enclosures[len(opened) :]:
            opened[enclosure] = Outline(enclosure, *spans[enclosure], grid.free_column(*spans[enclosure]))
        _drop_plain_port_numbers(glyph.ports)
        placed_glyphs.append(grid.place(glyph))
    close_all_but(())
    _delay_ancillas(placed_glyphs, grid)
    columns = max(grid.clear, default=0)
    return Layout(columns, placed_glyphs, outlines, _strands(rows, placed_glyphs, columns), rows.bundles)


def _delay_ancillas(placed_glyphs: list[PlacedGlyph], grid: _Grid) -> None:
    """Starts a wire that ends again just before its first use, so that its scope shows."""
    next_use: dict[int, int] = {}
    ending: set[int] = set()
    for index, placed in reversed(list(enumerate(placed_glyphs))):
        first = placed.glyph.parts[0]
        if first.symbol == "init" and first.wire in ending and not placed.glyph.enclosures and first.after != "bundle":
            placed_glyphs[index] = grid.delayed(placed, next_use[first.wire])
        next_use.update((part.wire, placed.column) for part in placed.glyph.parts)
        ending.update(part.wire for part in placed.glyph.parts if part.symbol == "term")


def _enclosure_spans(rows: Rows) -> dict[Enclosure, tuple[int, int]]:
    touched: dict[Enclosure, set[int]] = {}
    for glyph in rows.glyphs:
        inner = {glyph.parts[0].row, glyph.parts[-1].row}
        for enclosure in reversed(glyph.enclosures):
            if enclosure not in touched:
                inner |= {rows.row_of[wire] for wire in enclosure.wires if wire in rows.row_of}
            touched.setdefault(enclosure, set()).update(inner)
    return {enclosure: (min(used), max(used)) for enclosure, used in touched.items()}


def _drop_plain_port_numbers(ports: list[Part]) -> None:
    """Numbers say nothing when a block takes and gives neighbouring wires from top to bottom."""

    def ascending(labels: list[str]) -> bool:
        places = [int(place) for label in labels for place in label.split("…") if place]
        return places == sorted(places)

    adjacent = not ports or ports[-1].row - ports[0].row == len(ports) - 1
    if adjacent and ascending([port.label for port in ports]) and ascending([port.exit for port in ports]):
        for port in ports:
            port.label = port.exit = ""
    elif all(port.label == port.exit for port in ports):
        for port in ports:
            port.exit = ""


def _strands(rows: Rows, placed_glyphs: list[PlacedGlyph], columns: int) -> list[list[Strand | None]]:
    strands = [[strand] for strand in rows.entering]
    for glyph, column in placed_glyphs:
        for part in glyph.parts:
            row = strands[part.row]
            row += [row[-1]] * (column + 1 - len(row))
            row.append(part.after and Strand(part.after, part.wire, part.size))
    return [row + [row[-1]] * (columns + 1 - len(row)) for row in strands]
