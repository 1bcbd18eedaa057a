"""A circuit's picture as a reader explores it: drawn again with their choices, and simulated up to any step."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from pq_kernel.circuit.ops import Apply, DynLift, Op
from pq_kernel.circuit.traversal.op_addresses import Address, contents, op_at, ops_through
from pq_kernel.diagnostics.wording import counted, listed
from pq_kernel.render.diagrams.captions import spoken_glyph
from pq_kernel.render.diagrams.circuit_diagram import CircuitPicture
from pq_kernel.render.diagrams.hit_regions import HitTarget
from pq_kernel.render.diagrams.layout.drawn_tree import Path
from pq_kernel.render.diagrams.layout.glyphs import Enclosure, Glyph
from pq_kernel.render.diagrams.layout.panels import Panel
from pq_kernel.render.diagrams.layout.reader_choices import Choices
from pq_kernel.render.states.drawn_state import DrawnState
from pq_kernel.render.states.state_pictures import StatesPicture
from pq_kernel.source import Span

Reply = dict[str, Any]
_AROUND = 60  # characters of a long line that are quoted on each side of a gate
_NEGLIGIBLE = 1e-9


class LiveCircuit:
    """The replies' format is in extension/src/pictures/replies.ts."""

    def __init__(self, picture: CircuitPicture) -> None:
        self._original = picture
        self._latest = Choices(), picture

    def _with(self, choices: Choices) -> CircuitPicture:
        if choices != self._latest[0]:
            self._latest = choices, self._original if choices == Choices() else self._original.with_choices(choices)
        return self._latest[1]

    def drawing(self, choices: Choices) -> Reply:
        picture = self._with(choices)
        regions = []
        # The order of the program, which is also the order for the slider and the arrow keys.
        for *area, target in sorted(picture.scene.regions, key=lambda region: _order(region.target)):
            assert isinstance(target, HitTarget)
            place = {"area": area, "branch": _written(target.panel.branch.path), "at": list(target.address)}
            regions.append(place | _described(target))
        tips = picture.trunk.tips()
        likeliest = max(tips, key=lambda tip: (tip.branch.segment is not None, round(tip.probability or 0, 9)))
        windows = [panel.window for panel in picture.trunk.everything() if panel.window.partial]
        earlier = [max(each.start - (each.stop - each.start), 0) + 1 for each in windows if each.start]
        later = [each.stop + 1 for each in windows if each.stop < each.length]
        return {
            "svg": picture.svg(),
            "alt": picture.alt,
            "regions": regions,
            "likeliest": _written(likeliest.branch.path),
            "earlier": max(earlier, default=None),
            "later": min(later, default=None),
        }

    def state(self, choices: Choices, path: Path, address: Address | None) -> Reply:
        """After the addressed operation of a branch. The empty address is the branch's start, and None its end."""
        # A session starts without the simulators, and a picture is explored without them until a state is wanted.
        from pq_kernel.backends.engine.work_budget import OverBudget
        from pq_kernel.backends.queries.midway_states import Passage, TooManyAmplitudes, midway_states

        picture = self._with(choices)
        panels = {panel.branch.path: panel for panel in picture.trunk.everything()}
        if path not in panels or panels[path].branch.segment is None:
            return {"note": "This branch is folded or fails, so it has no state to show."}
        *above, panel = route = [panels[path[:length]] for length in range(len(path) + 1)]
        if address and op_at(panel.branch.ops, address) is None:
            return {"note": "There is no such step."}
        passages = [
            Passage(each.branch.ops, each.branch.fork.condition, answer)
            for each, answer in zip(above, path, strict=True)
            if each.branch.fork
        ]
        ops = panel.branch.ops if address is None else ops_through(panel.branch.ops, address)
        names = _names(route)
        try:
            found = midway_states(picture.inputs, passages, ops, names)
        except OverBudget:
            return {"note": "This state is too slow to find here. `:state` takes as long as it needs."}
        except TooManyAmplitudes:
            return {"note": "This state has too many qubits to show here."}
        if not found.cases:
            return {"note": "This branch cannot happen" + (" from inputs of |0⟩." if picture.inputs else ".")}
        states = []
        for case in found.cases:
            label = ", ".join(filter(None, [*[each.edge for each in route], case.condition]))
            chance = case.probability if label or case.probability < 1 - _NEGLIGIBLE else None
            states.append(DrawnState(case.qubits, case.ket, case.density, label, chance))
        notes = ["From inputs of |0⟩."] if picture.inputs else []
        if set(found.cases[0].qubits) - set(names.values()) and len(found.cases[0].qubits) > 1:
            notes.append("Wires with no name are numbered from 0 as they start.")
        if found.averaged:
            many = len(found.averaged) > 4
            lifts = counted(len(found.averaged), "earlier lift") if many else listed(found.averaged)
            notes.append(f"The outcomes of {lifts} are mixed together. `:draw view=tree` takes them apart.")
        if found.omitted > _NEGLIGIBLE:
            notes.append(f"Cases of total probability {found.omitted:.3g} are left out.")
        shown = StatesPicture(states, "both", "", " ".join(notes))
        return {"svg": shown.mimebundle()["image/svg+xml"], "alt": shown.alt}


def _names(route: Sequence[Panel]) -> dict[int, str]:
    """As the wires are labelled on the left, or failing that on the right."""
    labels = [route[-1].final_names, *[panel.names for panel in route]]
    return {wire: name for names in labels for wire, name in names.items() if name}


def _written(path: Path) -> str:
    return "".join([str(int(answer)) for answer in path])


def _order(target: object) -> tuple[Path, int, Address]:
    assert isinstance(target, HitTarget)
    return target.panel.branch.path, {"edge": 0, "branch": 2, "cut": 3}.get(target.kind, 1), target.address


def _described(target: HitTarget) -> Reply:
    panel, drawn = target.panel, target.drawn
    op = op_at(panel.branch.ops, target.address)
    if isinstance(drawn, Enclosure):
        return {"kind": "opened", "label": drawn.label or "box"}
    if isinstance(drawn, Glyph):
        label = spoken_glyph(drawn, panel)
        if drawn.is_summary:
            return {"kind": "gate", "label": label, "source": _source(op, "One of these is from")}
        if op is not None and contents(op):
            return {"kind": "closed", "label": label, "source": _source(op, "Its first gate is from")}
        label += f" to {op.name}" if isinstance(op, DynLift) else ""
        return {"kind": "gate", "label": label, "source": _source(op, "From")}
    if panel.branch.folded:
        return {"kind": "folded", "label": panel.edge}
    return {"kind": target.kind, "label": panel.edge or "the trunk"}


def _source(op: Op | None, lead: str) -> Reply | None:
    """The line that applied a gate. Every gate keeps its place for errors, so this costs a build nothing."""
    while op is not None and (inside := contents(op)):
        op = inside[0]
    if not isinstance(op, Apply) or op.gate.site is None:
        return None
    site: Span = op.gate.site.latest.original
    text = site.source.text
    marked = site.text.split("\n")[0].rstrip("\r")[: 2 * _AROUND]
    before = text[text.rfind("\n", 0, site.start) + 1 : site.start].lstrip()
    after = text[site.start + len(marked) :].split("\n", 1)[0].rstrip()
    return {
        "place": f"{lead} {os.path.basename(site.source.name)}, line {site.line}",
        "before": before if len(before) <= _AROUND else f"…{before[-_AROUND:]}",
        "marked": marked,
        "after": after if len(after) <= _AROUND else f"{after[:_AROUND]}…",
    }
