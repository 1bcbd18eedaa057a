"""Choosing the part of a long or wide segment that is drawn.

The window is the glyphs from `start`, or else the newest ones with a few before them, as far as the budgets of glyphs
and rows allow. Where the rows run out first, the whole is tried again with most of its wires bundled.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pq_kernel.circuit.ops import Op
from pq_kernel.render.diagrams.layout.box_opening import Opening
from pq_kernel.render.diagrams.layout.glyph_walk import GlyphWalk
from pq_kernel.render.diagrams.layout.glyphs import Glyph
from pq_kernel.render.diagrams.layout.logic_glyphs import with_outputs_joined
from pq_kernel.render.diagrams.layout.peeks import with_peeks_joined
from pq_kernel.render.diagrams.layout.rows import Rows, assign_rows, bundle
from pq_kernel.render.diagrams.layout.segment_survey import Place
from pq_kernel.render.diagrams.layout.wire_kinds import Alive

LONGEST_OVERVIEW = 30_000  # glyphs read in order to sketch a wide circuit from end to end
MOST_PARTS = 250_000
WHOLE_HISTORY = 48  # a circuit under construction is drawn from its start while its old part is this short
CONTEXT = 12  # old glyphs drawn before the new ones after that


class Stretch(NamedTuple):
    """A segment's operations, with what is known about them."""

    ops: Sequence[Op]
    entering: Alive
    opening: Opening
    lifts: Mapping[int, str]
    length: int
    highlight: int | None  # the first new glyph; `length` if the new glyphs are all further down the tree
    bookmark: Place


class Window(NamedTuple):
    """Glyphs `start` to just before `stop`, of `length`."""

    rows: Rows
    start: int
    stop: int
    length: int

    @property
    def partial(self) -> bool:
        return self.stop - self.start < self.length


def choose_window(stretch: Stretch, start: int | None, most_glyphs: int, most_wires: int) -> Window:
    if start is not None:
        return _detail(stretch, min(start, max(stretch.length - 1, 0)), most_glyphs, most_wires)
    focus = stretch.highlight or 0
    context = focus if focus <= min(WHOLE_HISTORY, most_glyphs // 2) else min(CONTEXT, most_glyphs // 2)
    window = _detail(stretch, focus - context, most_glyphs, most_wires)
    if window.stop == stretch.length:
        return window
    # The context may have used up the wires that the new glyphs need.
    while context and window.stop < min(stretch.length, focus + most_glyphs - context):
        context //= 4
        window = _detail(stretch, focus - context, most_glyphs, most_wires)
    crowded = window.stop - window.start < most_glyphs or len(stretch.entering) > most_wires
    if window.stop < stretch.length <= focus + LONGEST_OVERVIEW and crowded:
        first = 0 if focus <= CONTEXT else focus
        overview = _detail(stretch, first, CONTEXT + LONGEST_OVERVIEW, most_wires, crowding=True)
        if overview.stop == stretch.length and len(overview.rows.glyphs) <= most_glyphs:
            return overview
    return window


def _detail(stretch: Stretch, start: int, most_glyphs: int, most_wires: int, crowding: bool = False) -> Window:
    """Glyphs from `start`, ending before they need more than `most_wires` rows unless `crowding` is allowed."""
    place = stretch.bookmark if stretch.bookmark.glyphs <= start else Place(0, 0, stretch.entering, {})
    walk = GlyphWalk(stretch.ops, place.ops, place.alive, stretch.opening, stretch.lifts)
    glyphs = list(_while_room(walk.glyphs(start - place.glyphs), most_glyphs, MOST_PARTS if crowding else most_wires))
    for number, glyph in enumerate(glyphs, start):
        glyph.new = stretch.highlight is not None and number >= stretch.highlight
    rows = assign_rows(
        with_outputs_joined(with_peeks_joined([glyph for glyph in glyphs if glyph.parts])), walk.alive, stretch.lifts
    )
    return Window(bundle(rows, most_wires), start, start + len(glyphs), stretch.length)


def _while_room(glyphs: Iterator[Glyph], most_glyphs: int, most_wires: int) -> Iterator[Glyph]:
    seen: set[int] = set()
    rows = free = parts = 0
    for number, glyph in enumerate(glyphs):
        for part in glyph.parts:
            if part.wire not in seen:
                seen.add(part.wire)
                if part.before is None and free:
                    free -= 1
                else:
                    rows += 1
        free += sum(part.after is None or part.symbol == "lift" for part in glyph.parts)
        parts += len(glyph.parts)
        if number and (number >= most_glyphs or rows > most_wires or parts > MOST_PARTS):
            return
        yield glyph
