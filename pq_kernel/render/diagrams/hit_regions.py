"""What each part of a circuit's picture stands for, so that a front end can answer a click on it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from pq_kernel.circuit.traversal.op_addresses import Address
from pq_kernel.render.diagrams.layout.glyphs import Enclosure, Glyph
from pq_kernel.render.diagrams.layout.panels import Panel


class HitTarget(NamedTuple):
    """A glyph, an opened box's outline, a branch's label, the branch itself, or the remark that it is cut."""

    kind: Literal["glyph", "outline", "edge", "branch", "cut"]
    panel: Panel
    drawn: Glyph | Enclosure | None = None

    @property
    def address(self) -> Address:
        return () if self.drawn is None else self.drawn.address
