"""What must be known about a whole segment before a part of it can be drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.circuit.ops import Apply, DynLift, Op
from pq_kernel.render.diagrams.layout.box_opening import Alive, Opening, advance, ends
from pq_kernel.render.diagrams.survey_cache import SurveyCache

_MARGIN = 16  # operations left between a bookmark and the new ones, to be drawn as their context


class Place(NamedTuple):
    """How things stand after a segment's first `ops` operations, which are drawn as `steps` steps."""

    ops: int
    steps: int
    alive: Alive
    lifts: dict[int, str]

    def after(self, ops: Sequence[Op], opening: Opening) -> Place:
        steps, alive, lifts = self.steps, dict(self.alive), dict(self.lifts)
        for op in ops:
            if type(op) is Apply and op.gate.spec.outputs is op.gate.spec.inputs:
                steps += 1
                continue
            if isinstance(op, DynLift):
                lifts[int(op.bit)] = op.name
            steps += opening.length(op, opening.depth)
            advance(alive, *ends(op))
        return Place(self.ops + len(ops), steps, alive, lifts)


class Survey(NamedTuple):
    bookmark: Place  # somewhere before the new steps, from which a walk to them may start
    highlight: int | None  # the first new step
    end: Place


def survey(ops: Sequence[Op], entering: Alive, opening: Opening, new: int | None, cache: SurveyCache) -> Survey:
    start = Place(0, 0, entering, {})
    if new is None:
        return Survey(start, None, start.after(ops, opening))
    bookmark = cache.after(ops[: new - _MARGIN], start, opening) if new > _MARGIN else start
    before = bookmark.after(ops[bookmark.ops : new], opening)
    return Survey(bookmark, before.steps, before.after(ops[new:], opening))
