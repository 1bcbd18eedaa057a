"""What must be known about a whole segment before a part of it can be drawn.

A picture says "Steps 1 to 200 of 125,250", and the next branch needs the wires that are alive at this one's end. A
survey finds these in one quick pass that makes no glyph.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.circuit.ops import Apply, Op, lifts_among
from pq_kernel.circuit.traversal.op_wires import wires_in_and_out
from pq_kernel.render.diagrams.layout.box_opening import GlyphCounter, Opening
from pq_kernel.render.diagrams.layout.wire_kinds import Alive, advance
from pq_kernel.render.diagrams.survey_cache import SurveyCache

_MARGIN = 16  # operations left between a bookmark and the new ones, to be drawn as their context


class Place(NamedTuple):
    """How things stand after a segment's first `ops` operations. `glyphs` counts what they are drawn as."""

    ops: int
    glyphs: int
    alive: Alive
    lifts: dict[int, str]

    def after(self, ops: Sequence[Op], opening: Opening) -> Place:
        # Nearly every operation is a gate that starts and ends no wire. It is one glyph, and needs no closer look.
        others = [op for op in ops if type(op) is not Apply or op.gate.spec.outputs is not op.gate.spec.inputs]
        glyphs = self.glyphs + len(ops) - len(others) + sum(map(GlyphCounter(opening, opening.depth).visit, others))
        alive = dict(self.alive)
        for op in others:
            advance(alive, *wires_in_and_out(op))
        lifts = self.lifts | {int(lift.bit): lift.name for lift in lifts_among(others)}
        return Place(self.ops + len(ops), glyphs, alive, lifts)


class Survey(NamedTuple):
    bookmark: Place  # somewhere before the new glyphs, from which a walk to them may start
    highlight: int | None  # the first new glyph
    end: Place


def survey(ops: Sequence[Op], entering: Alive, opening: Opening, new: int | None, cache: SurveyCache) -> Survey:
    """`new` is the index of the first operation to highlight, if there is one."""
    start = Place(0, 0, entering, {})
    if new is None:
        return Survey(start, None, start.after(ops, opening))
    bookmark = cache.after(ops[: new - _MARGIN], start, opening) if new > _MARGIN else start
    before = bookmark.after(ops[bookmark.ops : new], opening)
    return Survey(bookmark, before.glyphs, before.after(ops[new:], opening))
