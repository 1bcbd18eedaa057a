"""A tree of panels in characters, indented as an outline."""

from __future__ import annotations

from pq_kernel.render.diagrams.layout.panels import Panel
from pq_kernel.render.diagrams.text.text_panel import panel_lines
from pq_kernel.render.notation import reals
from pq_kernel.render.notation.terminal_text import cells, fill, spell

NARROWEST_PANEL = 24


def tree_lines(trunk: Panel, width: int, unicode: bool) -> list[str]:
    lines = _lines(trunk, width, unicode)
    if trunk.has_new_glyphs():
        lines.append("^ new")
    return lines or ["(no wires)"]


def _lines(panel: Panel, width: int, unicode: bool) -> list[str]:
    lines = panel_lines(panel, width, unicode)
    chance = "" if panel.probability is None else f"(p = {reals.probability(panel.probability)})"
    said = (panel.result and f"↦ {panel.result}", panel.type and f": {panel.type}", panel.remark, chance)
    if ending := spell(" ".join(filter(None, said)), unicode):
        if len(panel.layout.strands) == 1 and 0 < len(lines) <= 2 and cells(lines[0]) + 2 + cells(ending) <= width:
            lines[0] += f"  {ending}"
        else:
            lines += fill(ending.split(" "), width, "  ")
    fork, last, rail = ("├─ ", "└─ ", "│  ") if unicode else ("+- ", "`- ", "|  ")
    for child in panel.children:
        final = child is panel.children[-1]
        # Far down a narrow screen, indenting further would leave no room for the circuit.
        indent = ("   " if final else rail) if width - 3 >= NARROWEST_PANEL else ""
        edge = (last if final else fork) + spell(child.edge, unicode)
        below = _lines(child, width - len(indent), unicode)
        if len(below) == 1 and not child.layout.strands and cells(edge) + 2 + cells(below[0]) <= width:
            edge += f"  {below.pop()}"
        lines += [edge, *(indent + line for line in below)]
    return lines
