"""Drawing `BAnd`, `BOr` and `BCopy` as gates that start their own output."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from pq_kernel.render.diagrams.layout.glyphs import Glyph


def with_outputs_joined(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Each is the start of a bit, with no label, and then a gate that writes it. The wire comes out of that gate."""
    joined: list[Glyph] = []
    for glyph in glyphs:
        output, *inputs = glyph.parts
        start = joined[-1].parts[0] if joined else None
        if start and (start.symbol, start.after, start.label, start.wire) == ("init", "bit", "", output.wire):
            if glyph.name == "BOr" and len(inputs) == 2:  # that it fires on two zeros is only how it is built
                inputs = [replace(part, symbol="dot") for part in inputs]
            joined[-1] = replace(glyph, parts=[replace(output, before=None), *inputs], gates=2)
        else:
            joined.append(glyph)
    return joined
