"""Lets the picture of a long session start its survey where the last picture's survey had got to.

The circuit under construction is drawn after each statement. Surveying all of it each time would make a session slower
the longer it grew, although only its end has changed. So each session keeps one of these and hands it to its pictures.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pq_kernel.circuit.ops import Op
    from pq_kernel.render.diagrams.layout.box_opening import Opening
    from pq_kernel.render.diagrams.layout.segment_survey import Place


class SurveyCache:
    def __init__(self) -> None:
        self._last: tuple[object, Sequence[Op], Place] | None = None

    def after(self, ops: Sequence[Op], start: Place, opening: Opening) -> Place:
        """The same as `start.after(ops, opening)`, and quick if `ops` begin with those of the last call."""
        setting = start, opening.depth, opening.unnamed
        if self._last is not None:
            last_setting, last_ops, place = self._last
            if last_setting == setting and ops[: place.ops] == last_ops:
                start = place
        place = start.after(ops[start.ops :], opening)
        self._last = setting, ops, place
        return place
