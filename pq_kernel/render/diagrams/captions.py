"""A circuit's picture in words: what it left out, and its alternative text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from pq_kernel.circuit.analysis.counts import gates_among
from pq_kernel.circuit.ops import Apply, Op
from pq_kernel.diagnostics.wording import counted, whole
from pq_kernel.render.diagrams.layout.drawn_tree import MOST_LEAVES, open_lifts
from pq_kernel.render.diagrams.layout.glyphs import Glyph
from pq_kernel.render.diagrams.layout.panels import Panel
from pq_kernel.render.notation import reals

LARGE_BLOCK = 1_000  # gates
LISTED_KINDS = 5
SPOKEN_GLYPHS = 12
SPOKEN_LEAVES = 8


def omissions(trunk: Panel, has_inputs: bool, unasked_rejoining: bool, most_branches: int) -> list[str]:
    panels = list(trunk.everything())
    notes = list(_cuts_in_tree(panels) if trunk.children else _cuts_in_circuit(trunk))
    if has_inputs and any(panel.probability is not None for panel in panels):
        notes.append("Probabilities are for inputs of |0⟩.")
    if any(panel.layout.bundles for panel in panels):
        summarised = next((panel.window for panel in panels if panel.window.rows.summarised), None)
        singly = f", and `start={summarised.start + 1}` the gates one by one" if summarised else ""
        notes.append(f"A thick line is a bundle of wires. `:draw wires=N` shows more rows{singly}.")
    if cut := [panel for panel in panels if panel.branch.cut]:
        chances = [panel.probability for panel in cut if panel.probability is not None]
        chance = f", reached with probability {reals.probability(sum(chances))}" if len(chances) == len(cut) else ""
        leaves = len(trunk.tips())
        more = f" `:draw branches={min(2 * leaves, most_branches)}` shows more." if leaves < most_branches else ""
        notes.append(f"Cut short: {counted(len(cut), 'branch', 'branches')}{chance}.{more}")
    if unasked_rejoining and trunk.branch.segment:
        lifts = open_lifts(trunk.branch.segment)
        many = f"2^{lifts}" if lifts > 16 else whole(1 << lifts)
        subject = "The branches" if trunk.branch.fork or 1 << lifts < MOST_LEAVES else f"Its {many} branches"
        notes.append(f"{subject} are drawn rejoined. `:draw view=tree` draws them apart.")
    return notes


def _cuts_in_circuit(panel: Panel) -> Iterator[str]:
    window, segment = panel.window, panel.branch.segment
    large = any(placed.glyph.ports and placed.glyph.gates >= LARGE_BLOCK for placed in panel.layout.placed_glyphs)
    # After a statement the reader wants the new gates, and counting the old ones again would slow a long session down.
    fresh = window.stop == window.length and not window.rows.summarised and panel.has_new_glyphs()
    if segment and (large or window.rows.summarised or (window.partial and not fresh)):
        yield _totals(_gate_counts(segment.ops))
    if window.partial:
        onward = window.stop < window.length
        move = f"`:draw start={window.stop + 1}` shows the next" if onward else "`:draw start=1` shows the first"
        first, last = whole(window.start + 1), whole(window.stop)
        shown = f"Step {last}" if first == last else f"Steps {first} to {last}"
        yield f"{shown} of {whole(window.length)}. {move}."
    elif large and not window.rows.summarised:
        yield "`:draw depth=N` opens N levels of boxes."


def _totals(counts: Counter[str]) -> str:
    if len(counts) > 1:
        kinds = ", ".join(f"{whole(count)} {name}" for name, count in counts.most_common(LISTED_KINDS))
        kinds += " and others" if len(counts) > LISTED_KINDS else ""
    else:
        kinds = f"each is {''.join(counts)}"
    return f"{counted(counts.total(), 'gate')} in all: {kinds}."


def _gate_counts(ops: Sequence[Op]) -> Counter[str]:
    """Plain gates are counted directly, which is many times quicker than costing them."""
    plain = Counter([op.gate.spec.name for op in ops if type(op) is Apply])
    return plain + gates_among([op for op in ops if type(op) is not Apply])


def _cuts_in_tree(panels: list[Panel]) -> Iterator[str]:
    if hidden := sum(panel.window.length - (panel.window.stop - panel.window.start) for panel in panels):
        yield f"Left out of long branches: {counted(hidden, 'step')}. `:draw gates=N` shows more, and `start=N` others."


def description(trunk: Panel) -> str:
    if not trunk.children:
        result = f" The result is {trunk.result}." if trunk.result else ""
        return f"Quantum circuit: {_spoken_panel(trunk)}.{result}"
    sentences = [f"Circuit tree with {len(trunk.tips())} branches drawn.", f"Trunk: {_spoken_panel(trunk)}."]
    for panel in list(trunk.everything())[1 : 2 * SPOKEN_LEAVES]:
        chance = "" if panel.probability is None else f"probability {reals.probability(panel.probability)}"
        said = (_spoken_panel(panel), panel.result and f"result {panel.result}", panel.remark, chance)
        sentences.append(f"If {panel.edge}: {'; '.join(filter(None, said))}.")
    return " ".join(sentences)


def _spoken_panel(panel: Panel) -> str:
    glyphs = [placed.glyph for placed in panel.layout.placed_glyphs]
    spoken = [spoken_glyph(glyph, panel) for glyph in glyphs[:SPOKEN_GLYPHS]]
    if len(glyphs) > SPOKEN_GLYPHS:
        spoken.append(f"and {len(glyphs) - SPOKEN_GLYPHS} more")
    return ", ".join(spoken) or "no gates"


def spoken_glyph(glyph: Glyph, panel: Panel) -> str:
    def named(*symbols: str) -> str:
        return " ".join([panel.names.get(part.wire, "") for part in glyph.parts if part.symbol in symbols][:4]).strip()

    label = next((part.label for part in glyph.parts if part.symbol == "box"), glyph.name)
    targets = named("box", "xor", "swap", "init", "term", "meter", "discard", "lift", "port")
    controls = named("dot", "circle", "tap", "test")
    if not targets:
        return f"{label} {controls}".strip()
    return f"{label} {targets}" + (f" controlled by {controls}" if controls else "")
