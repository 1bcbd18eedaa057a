"""A reduction as a vector drawing: for each step its rule, and the circuit beside the term."""

from __future__ import annotations

from pq_kernel.circuit.trees import Tree
from pq_kernel.render.canvas import palette, typesetting
from pq_kernel.render.canvas.scene import Scene, Style, text_block
from pq_kernel.render.diagrams.vector.vector_tree import tree_scene
from pq_kernel.render.judgments.reduction_rows import ReductionBranch, ReductionRow, small_diagram
from pq_kernel.render.judgments.word_styles import CODE_CELL, code_scene
from pq_kernel.render.notation.documents import Word, laid_out
from pq_kernel.render.notation.terminal_text import fill

_ROOM, _NARROWEST_TERM, _INDENT, _MARGIN = 980, 290, 16, 18


def reduction_scene(root: ReductionBranch) -> Scene:
    return _branch(root, _ROOM)


def _diagram(tree: Tree) -> Scene:
    return tree_scene(small_diagram(tree))


def _branch(branch: ReductionBranch, room: float) -> Scene:
    """Its terms all start in one column, so that the eye can run down them."""
    diagrams = [_diagram(row.circuit) if row.circuit else None for row in branch.rows]
    reaches = [diagram.width + 2 * _MARGIN for diagram in diagrams if diagram]
    column = max([reach for reach in reaches if reach + _NARROWEST_TERM <= room], default=_MARGIN)
    steps = [_step(row, diagram, column, room) for row, diagram in zip(branch.rows, diagrams, strict=True)]
    scene, width = Scene(), max([step.width for step in steps], default=0)
    for step in steps:
        if scene.height:
            scene.line(Style(stroke=palette.RULE), (0, scene.height + 5), (width, scene.height + 5))
        scene.append(step, 10)
    if branch.ending:
        is_error, is_cut = branch.ending.startswith("error"), branch.ending == "…"
        words = typesetting.prose("→ …" if is_cut else f"∎ {branch.ending}")
        scene.append(text_block(words, 14.5, room, palette.RED if is_error else palette.MUTED), 6)
    indent = _INDENT if room > 2 * _NARROWEST_TERM else 0
    for child in branch.branches:
        card = text_block(typesetting.roman(child.heading), 17, room - indent, palette.BLUE)
        card.append(_branch(child, room - indent), 4)
        top = scene.height + 16 if scene.height else 0
        scene.line(Style(stroke=palette.BAR, weight=2.5), (3, top), (3, top + card.height))
        scene.place(card, max(indent, 8), top)
    if branch.has_more_branches:
        scene.append(text_block(typesetting.roman("… more branches"), 16, room, palette.MUTED), 10)
    return scene


def _step(row: ReductionRow, diagram: Scene | None, column: float, room: float) -> Scene:
    scene = text_block(typesetting.roman(f"→ ({row.rule})"), 15, room, palette.RED) if row.rule else Scene()
    if row.detail:
        words = fill(row.detail.split(" "), int((room - scene.width) / CODE_CELL) - 2)
        scene.place(code_scene([[Word(line, "muted")] for line in words]), scene.width + 10, 1)
    term = code_scene(laid_out(row.term, max(int((room - column) / CODE_CELL), 30)))
    top = 0 if scene.width + 10 < column else scene.height + 2
    if diagram:
        scene.place(diagram, _MARGIN, below := scene.height + 2)
        is_beside = diagram.width + _MARGIN < column
        top = max(below + (diagram.height - term.height) / 2, top) if is_beside else scene.height + 4
    scene.place(term, column, top)
    for name, tree in row.boxes:
        caption, box = text_block(typesetting.prose(f"where `{name}` ="), 14.5, room, palette.MUTED), _diagram(tree)
        line = Scene()
        line.place(caption, 0, max((box.height - caption.height) / 2, 0))
        line.place(box, caption.width + 10, 0)
        scene.append(line, 4, column if column + line.width <= room else _MARGIN)
    return scene
