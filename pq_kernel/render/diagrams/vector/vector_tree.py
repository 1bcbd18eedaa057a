"""A tree of panels on a canvas: growing to the right where that fits a page, and otherwise downwards."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from pq_kernel.render.canvas import typesetting
from pq_kernel.render.canvas.formulas import atom, beside
from pq_kernel.render.canvas.palette import CARD, MUTED, NEW, PURPLE, RED, RULE
from pq_kernel.render.canvas.scene import PAGE_WIDTH, Region, Scene, Style, text_block
from pq_kernel.render.diagrams.hit_regions import HitTarget
from pq_kernel.render.diagrams.layout.panels import Panel
from pq_kernel.render.diagrams.vector.vector_panel import panel_scene
from pq_kernel.render.diagrams.vector.vector_symbols import TAG
from pq_kernel.render.notation import reals

PADDING = 9, 5
SIBLING_GAP = 12
INDENT = 18
EDGE = Style(stroke=PURPLE, weight=1.4)
EDGE_SIZE = 15.5
WIDEST_SIDEWAYS = 1.15 * PAGE_WIDTH
NARROWEST_PANEL = 420
TALLEST_BESIDE = 210  # a result beside anything taller would seem to belong to one of its wires


def tree_scene(trunk: Panel) -> Scene:
    if trunk.children:
        scene = _sideways(trunk, _cards(trunk))[0]
        if scene.width > WIDEST_SIDEWAYS:
            scene = _downwards(trunk, PAGE_WIDTH)[0]
    else:
        scene = _with_ending(panel_scene(trunk, PAGE_WIDTH), trunk, PAGE_WIDTH)
    if trunk.has_new_glyphs():
        swatch = Scene(13, 13)
        swatch.rectangle(0, 0, 13, 13, Style(NEW), 3)
        scene.append(beside([swatch, atom(typesetting.roman("new"), 14.5, MUTED)], 5), 6)
    return scene if scene.marks else atom(typesetting.roman("no wires"), 16, MUTED)


def _card(panel: Panel, room: float, stretch: float = 0) -> Scene:
    across, down = PADDING
    circuit = panel_scene(panel, room - 2 * across, stretch - 2 * across)
    if not circuit.marks or panel.branch.folded:
        return Scene(0, 28)
    card = Scene(circuit.width + 2 * across, circuit.height + 2 * down)
    card.rectangle(0, 0, card.width, card.height, Style(CARD, RULE), 8)
    card.place(circuit, across, down)
    return _standing_for(HitTarget("branch", panel), card)


def _standing_for(target: HitTarget, scene: Scene) -> Scene:
    scene.regions.append(Region(0, 0, scene.width, scene.height, target))
    return scene


def _cards(trunk: Panel) -> dict[Panel, Scene]:
    """A card for each panel. Those that play the same part at one level are made equally wide, so that they line up."""
    cards = {panel: _card(panel, PAGE_WIDTH) for panel in trunk.everything()}
    peers: defaultdict[tuple[int, bool], list[Panel]] = defaultdict(list)
    for panel in cards:
        peers[len(panel.branch.path), bool(panel.children)].append(panel)
    for group in peers.values():
        widest = max(cards[panel].width for panel in group)
        cards |= {panel: _card(panel, PAGE_WIDTH, widest) for panel in group if cards[panel].width < widest}
    return cards


def _with_ending(card: Scene, panel: Panel, room: float) -> Scene:
    """A card, with the branch's result and probability beside it, or below it if they do not fit."""
    ending = Scene()
    if panel.result:
        line = typesetting.roman("↦ ") + typesetting.variables(panel.result)
        ending.append(text_block(line + typesetting.code(f" : {panel.type}" if panel.type else ""), 17, room))
    if panel.remark:
        ending.append(text_block(typesetting.prose(panel.remark), 15.5, room, RED if panel.branch.failure else MUTED))
    if panel.probability is not None:
        ending.append(atom(typesetting.maths(f"p = {reals.probability(panel.probability)}"), 15, MUTED))
    if not ending.width:
        return card
    if panel.branch.cut:
        _standing_for(HitTarget("cut", panel), ending)
    elif panel.branch.path and not card.marks:
        _standing_for(HitTarget("branch", panel), ending)
    if card.width + 12 + ending.width <= room and card.height <= TALLEST_BESIDE:
        return beside([card if card.width else Scene(1, 1), ending], 12 if card.width else 4)
    whole = Scene()
    whole.append(card)
    whole.append(ending, 4)
    return whole


def _edge_label(panel: Panel) -> Scene:
    simple = " = " in panel.edge
    text = atom(typesetting.maths(panel.edge) if simple else typesetting.code(panel.edge), EDGE_SIZE)
    label = Scene(text.width + 16, 22)
    label.rectangle(0, 0, label.width, 22, TAG, 11)
    label.place(text, 8, (22 - text.height) / 2)
    return _standing_for(HitTarget("edge", panel), label)


def _sideways(panel: Panel, cards: Mapping[Panel, Scene]) -> tuple[Scene, float]:
    """A subtree, and the height at which an edge should enter it."""
    card = cards[panel]
    if not panel.children:
        leaf = _with_ending(card, panel, 2 * PAGE_WIDTH)
        return leaf, leaf.height / 2
    labels = [_edge_label(child) for child in panel.children]
    left = card.width + 34 + max(label.width for label in labels) + 10
    below = Scene()
    entries: list[float] = []
    for child in panel.children:
        subtree, entry = _sideways(child, cards)
        entries.append(below.height + SIBLING_GAP * bool(entries) + entry)
        below.append(subtree, SIBLING_GAP)
    middle = sum(entries) / len(entries)
    drop = max(card.height / 2 - middle, 0)
    scene, x, y = Scene(), card.width, middle + drop
    for label, entry in zip(labels, entries, strict=True):
        end = entry + drop
        scene.curve(
            EDGE, ("M", ((x, y),)), ("C", ((x + 22, y), (x + 8, end), (x + 32, end))), ("L", ((left - 2, end),))
        )
        scene.place(label, x + 33, end - 11)
    scene.place(card, 0, y - card.height / 2)
    scene.circle(x, y, 3.5, Style(PURPLE))
    scene.place(below, left, drop)
    return scene, y


def _downwards(panel: Panel, room: float) -> tuple[Scene, float]:
    card = _card(panel, room)
    if not panel.children:
        leaf = _with_ending(card, panel, room)
        return leaf, (leaf.height if leaf.width > card.width else card.height) / 2
    scene = Scene()
    scene.place(card, 0, 0)
    x, top = (INDENT, card.height) if card.marks else (0, card.height / 2)
    labels = [_edge_label(child) for child in panel.children]
    left = x + 14 + max(label.width for label in labels) + 10
    for child, label in zip(panel.children, labels, strict=True):
        subtree, entry = _downwards(child, max(room - left, NARROWEST_PANEL))
        y = scene.height + SIBLING_GAP + entry
        bend = ("L", ((x, y - 10),)), ("Q", ((x, y), (x + 10, y)))
        scene.curve(EDGE, ("M", ((x, top),)), *bend, ("L", ((left - 2 * (not child.children), y),)))
        scene.place(label, x + 14, y - 11)
        scene.place(subtree, left, y - entry)
    scene.circle(x, top, 3.5, Style(PURPLE))
    return scene, card.height / 2
