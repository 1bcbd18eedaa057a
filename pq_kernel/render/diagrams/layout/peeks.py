"""Drawing `peek` as the one measurement that it stands for, which keeps its qubit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from pq_kernel.render.diagrams.layout.glyphs import Glyph, Part


def with_peeks_joined(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """`peek` copies its qubit's basis state to a new one, and measures that. It becomes a meter with a bit below it."""
    joined: list[Glyph] = []
    for glyph in glyphs:
        joined.append(glyph)
        if glyph.name == "Meas" and len(joined) >= 3 and _is_peek(*joined[-3:]):
            copy, qubit = joined[-2].parts
            parts = [Part(qubit.wire, "meter", "qubit", "qubit"), Part(copy.wire, "tap", None, "bit")]
            joined[-3:] = [replace(glyph, name="peek", parts=parts, gates=3)]
    return joined


def _is_peek(start: Glyph, copying: Glyph, meter: Glyph) -> bool:
    """Gates that a program spells out have a site each, and are drawn as they were written."""
    three = start, copying, meter
    return (
        [(glyph.name, len(glyph.parts)) for glyph in three] == [("Init0", 1), ("CNOT", 2), ("Meas", 1)]
        and len({(glyph.parts[0].wire, glyph.site, glyph.enclosures) for glyph in three}) == 1
        and meter.site is not None
    )
