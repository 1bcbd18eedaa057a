"""How wide columns are and where a long circuit wraps, in whichever unit a painter measures."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from pq_kernel.render.diagrams.layout.grid import Layout, Outline, PlacedGlyph


class Metrics(NamedTuple):
    glyph_width: Callable[[PlacedGlyph], int]
    caption_width: Callable[[Outline], int]
    gap: int  # between columns
    inset: int  # between an outline and what it holds


class Fold(NamedTuple):
    """The columns on one line of a wrapped circuit, and what is in them. Positions count from the wires' left end."""

    columns: range
    left: dict[int, int]  # where each column's symbols may start
    widths: list[int]
    length: int
    rows: list[int]
    placed_glyphs: list[PlacedGlyph]
    outlines: list[Outline]

    def centre(self, column: int) -> int:
        return self.left[column] + (self.widths[column] - 1) // 2

    def sides(self, outline: Outline, inset: int) -> tuple[int | None, int | None]:
        """Where an outline starts and ends, or None where it goes on beyond this line."""
        first, last, margin = outline.first, outline.last, outline.level * inset
        return (
            self.left[first] - margin if first in self.left and outline.enclosure.from_start else None,
            self.left[last] + self.widths[last] + margin if last in self.left and outline.enclosure.to_end else None,
        )

    def levels(self, row: int) -> tuple[int, int]:
        """How many outlines need room above a row, and how many below it."""
        return (
            max((outline.level for outline in self.outlines if outline.top == row), default=0),
            max((outline.level for outline in self.outlines if outline.bottom == row), default=0),
        )


def folds(layout: Layout, metrics: Metrics, room: int) -> list[Fold]:
    widths, before, after = _column_widths(layout, metrics)
    pitches = [sum(column) + metrics.gap for column in zip(widths, before, after, strict=True)]
    found = []
    for columns in _balanced(pitches, room - metrics.gap):
        left, x = {}, metrics.gap
        for column in columns:
            left[column] = x + before[column]
            x += pitches[column]
        placed_glyphs = [placed for placed in layout.placed_glyphs if placed.column in columns]
        outlines = [each for each in layout.outlines if each.first < columns.stop and each.last >= columns.start]
        rows = {row for row, strands in enumerate(layout.strands) if any(strands[columns.start : columns.stop + 1])}
        rows.update(part.row for placed in placed_glyphs for part in placed.glyph.parts)
        rows.update(row for outline in outlines for row in (outline.top, outline.bottom))
        found.append(Fold(columns, left, widths, max(x, 3 * metrics.gap), sorted(rows), placed_glyphs, outlines))
    return found


def _column_widths(layout: Layout, metrics: Metrics) -> tuple[list[int], list[int], list[int]]:
    """For each column, the room for its symbols, and for the outlines that start before it and end after it."""
    widths, before, after = ([0] * layout.columns for _ in range(3))
    for placed in layout.placed_glyphs:
        widths[placed.column] = max(widths[placed.column], metrics.glyph_width(placed))
    for outline in layout.outlines:
        first, last, margin = outline.first, outline.last, outline.level * metrics.inset
        before[first], after[last] = max(before[first], margin), max(after[last], margin)
        inside = sum(widths[first : last + 1]) + metrics.gap * (last - first) + 2 * margin
        widths[last] += max(metrics.caption_width(outline) - inside, 0)
    return widths, before, after


def _balanced(pitches: list[int], room: int) -> list[range]:
    """As few lines as fit the room, made about equally long."""
    lines = _broken(pitches, room)
    low = 0
    while len(lines) > 1 and low < room:
        middle = (low + room) // 2
        if len(narrower := _broken(pitches, middle)) == len(lines):
            lines, room = narrower, middle
        else:
            low = middle + 1
    return lines


def _broken(pitches: list[int], room: int) -> list[range]:
    lines, start, used = [], 0, 0
    for column, pitch in enumerate(pitches):
        if used and used + pitch > room:
            lines.append(range(start, column))
            start, used = column, 0
        used += pitch
    return [*lines, range(start, len(pitches))]
