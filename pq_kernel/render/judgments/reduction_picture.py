"""The picture of a reduction, and its form in characters. A session starts without the canvas."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from pq_kernel.circuit.trees import Tree
from pq_kernel.diagnostics.wording import counted
from pq_kernel.render.diagrams.text.text_panel import panel_lines
from pq_kernel.render.judgments.reduction_rows import ReductionBranch, small_diagram
from pq_kernel.render.notation.documents import laid_out, text_of
from pq_kernel.render.notation.terminal_text import cells, fill, pad, spell
from pq_kernel.render.picture import Picture

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

_NARROWEST_TERM = 36


class ReductionPicture(Picture):
    def __init__(self, root: ReductionBranch, title: str, notes: Sequence[str]) -> None:
        super().__init__(title)
        self.root = root
        self._notes = notes

    def _own_notes(self) -> Sequence[str]:
        return self._notes

    def _description(self) -> str:
        branches = [self.root]
        for branch in branches:
            branches += branch.branches
        rules = [row.rule for branch in branches for row in branch.rows if row.rule]
        ends = counted(sum([not branch.branches for branch in branches]), "branch", "branches")
        return (
            f"A reduction of {counted(len(rules), 'step')} on {ends}, by the rules {', '.join(dict.fromkeys(rules))}."
        )

    def _lines(self, width: int, unicode: bool) -> list[str]:
        return ["", *_branch_lines(self.root, width, unicode), *[""] * bool(self.notes)]

    def _body(self) -> Scene:
        from pq_kernel.render.judgments.reduction_scene import reduction_scene

        return reduction_scene(self.root)


def _diagram(tree: Tree | None, width: int, unicode: bool) -> list[str]:
    return [line.rstrip() for line in panel_lines(small_diagram(tree), width, unicode)] if tree else []


def _branch_lines(branch: ReductionBranch, width: int, unicode: bool) -> list[str]:
    diagrams = [_diagram(row.circuit, width - 2, unicode) for row in branch.rows]
    widths = [max([cells(line) for line in diagram], default=0) for diagram in diagrams]
    column = max([own for own in widths if own + 5 + _NARROWEST_TERM <= width], default=0)
    lines: list[str] = []
    for row, diagram, own in zip(branch.rows, diagrams, widths, strict=True):
        if row.rule:
            lines += fill(spell(f"→ ({row.rule}) {row.detail}".rstrip(), unicode).split(" "), width, "    ")
        if own > column:  # too wide to stand beside the term
            lines, diagram = lines + [f"  {line}" for line in diagram], []
        start = column + 5 if column else 2
        term = [text_of(line) for line in laid_out(row.term, width - start, unicode)]
        lines += [pad(f"  {left}", start) + right for left, right in zip_longest(diagram, term, fillvalue="")]
        for name, tree in row.boxes:
            lines.append(spell(f"  where {name} =", unicode))
            lines += [f"    {line}" for line in _diagram(tree, width - 4, unicode)]
    if branch.ending:
        lines += fill(spell(f"∎ {branch.ending}" if branch.ending != "…" else "→ …", unicode).split(" "), width, "  ")
    fork, last, rail = ("├─ ", "└─ ", "│  ") if unicode else ("+- ", "`- ", "|  ")
    for child in branch.branches:
        is_last = child is branch.branches[-1] and not branch.has_more_branches
        indent = ("   " if is_last else rail) if width - 3 >= _NARROWEST_TERM else ""
        lines += fill([(last if is_last else fork).strip(), *spell(child.heading, unicode).split(" ")], width, "   ")
        lines += [indent + line for line in _branch_lines(child, width - len(indent), unicode)]
    return lines + [last + spell("… more branches", unicode)] * branch.has_more_branches
