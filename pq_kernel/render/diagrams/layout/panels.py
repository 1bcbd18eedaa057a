"""A panel for each drawn branch, with its grid, its labels and its ending.

This is all of a circuit's picture except its measurements in characters or pixels, which each painter adds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from pq_kernel.circuit.condition_text import condition_text
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.diagnostics.wording import whole
from pq_kernel.render.diagrams.layout.box_opening import Opening
from pq_kernel.render.diagrams.layout.drawn_tree import DrawnBranch, top_down
from pq_kernel.render.diagrams.layout.grid import Layout, lay_out
from pq_kernel.render.diagrams.layout.segment_survey import survey
from pq_kernel.render.diagrams.layout.window import Stretch, Window, choose_window
from pq_kernel.render.diagrams.layout.wire_kinds import Alive, kind_of
from pq_kernel.render.diagrams.survey_cache import SurveyCache
from pq_kernel.render.notation.terminal_text import clip

LONGEST_NAME = 18
LONGEST_RESULT = 90
FEWEST_GLYPHS = 24  # in each panel of a tree
SHORT_PANEL = 8  # columns, across which the eye can follow a wire to its name


class DiagramBudget(NamedTuple):
    start: int | None
    glyphs: int
    wires: int


@dataclass(eq=False)
class Panel:
    """One branch. `edge` labels the way into it; `result`, `type`, `remark` and `probability` stand at its end."""

    branch: DrawnBranch
    edge: str
    window: Window
    layout: Layout
    names: Mapping[int, str]
    final_names: Mapping[int, str]
    children: list[Panel] = field(default_factory=list)
    result: str = ""
    type: str = ""
    remark: str = ""
    probability: float | None = None

    def everything(self) -> Iterator[Panel]:
        return top_down(self)

    def tips(self) -> list[Panel]:
        """The panels at and below this one that have none below them."""
        return [panel for panel in self.everything() if not panel.children]

    def has_new_glyphs(self) -> bool:
        """Whether this panel or one below it has a glyph to highlight."""
        return any(placed.glyph.new for panel in self.everything() for placed in panel.layout.placed_glyphs)

    def left_label(self, row: int, columns: range) -> str:
        """The name of the first wire that a row carries in these columns."""
        if bundle := self.layout.bundles.get(row):
            ends = [clip(self.names.get(wire, ""), LONGEST_NAME) for wire in dict.fromkeys(bundle)]
            return "…".join(ends) if all(ends) else ""
        strand = next(filter(None, self.layout.strands[row][columns.start : columns.stop + 1]), None)
        return clip(self.names.get(strand.wire, ""), LONGEST_NAME) if strand else ""

    def bundle_size(self, row: int, columns: range) -> str:
        """How many wires enter these columns on a row, if it is a bundle."""
        strand = self.layout.strands[row][columns.start]
        return whole(strand.size) if strand and strand.kind == "bundle" else ""

    def right_label(self, row: int, columns: range) -> str:
        """The name of the wire that ends a row, unless it is plain from the left."""
        strand = self.layout.strands[row][-1]
        if not strand or strand.kind == "bundle" or self.continues(columns):
            return ""
        name = clip(self.final_names.get(strand.wire, ""), LONGEST_NAME)
        return name if len(columns) > SHORT_PANEL or name != self.left_label(row, columns) else ""

    def continued(self, columns: range) -> bool:
        return columns.start > 0 or self.window.start > 0

    def continues(self, columns: range) -> bool:
        return columns.stop < self.layout.columns or self.window.stop < self.window.length


def outcome_text(condition: Condition, answer: bool, lifts: Mapping[int, str]) -> str:
    """`u = 0` for a fork on one bit, and otherwise the condition that holds."""
    holding = condition if answer else ~condition
    cube = holding.as_cube()
    if cube and len(cube) <= 2:
        return ", ".join(f"{clip(lifts.get(bit, '?'), LONGEST_NAME)} = {int(value)}" for bit, value in cube)
    return clip(condition_text(holding, lifts), 2 * LONGEST_NAME)


class _Builder:
    def __init__(
        self, tree: Tree, root: DrawnBranch, opening: Opening, budget: DiagramBudget, cache: SurveyCache
    ) -> None:
        self.opening = opening
        self.cache = cache
        self.stretches: dict[DrawnBranch, Stretch] = {}
        self.leaving: dict[DrawnBranch, Alive] = {}
        self.input_names = {int(wire): tree.input_names[wire] for wire in tree.inputs if tree.input_names.get(wire)}
        self.invented: dict[int, str] = {}
        self.numbers = count()
        given = (names.values() for leaf in root.leaves() for names in (leaf.names, leaf.first_names))
        self.taken = set(self.input_names.values()).union(*given)
        self.types_differ = len({leaf.type for leaf in root.leaves()}) > 1
        share = budget.glyphs // sum(1 for _ in root.everything())
        self.budget = budget._replace(glyphs=max(share, min(FEWEST_GLYPHS, budget.glyphs)))
        self.measure(root, {wire: kind_of(wire) for wire in tree.inputs}, {}, False)

    def measure(self, branch: DrawnBranch, entering: Alive, lifts: dict[int, str], new: bool) -> bool:
        """Surveys a branch and all below it, and says whether any glyph in them is new."""
        bookmark, highlight, end = survey(branch.ops, entering, self.opening, branch.new_from, self.cache)
        self.leaving[branch] = end.alive
        lifts = lifts | end.lifts
        highlight = 0 if new else highlight
        below = [self.measure(child, end.alive, lifts, highlight is not None) for child in branch.children]
        if highlight is None and any(below):
            highlight = end.glyphs
        self.stretches[branch] = Stretch(branch.ops, entering, self.opening, lifts, end.glyphs, highlight, bookmark)
        return highlight is not None

    def invent(self, wires: Iterable[int], known: Mapping[int, str]) -> None:
        """Names the wires that must be told apart but that no variable holds."""
        for wire in wires:
            if not known.get(wire) and wire not in self.invented:
                letter = "c" if kind_of(wire) == "bit" else "q"
                self.invented[wire] = next(name for n in self.numbers if (name := f"{letter}{n}") not in self.taken)

    def panel(self, branch: DrawnBranch, edge: str, inherited: Mapping[int, str]) -> Panel:
        stretch = self.stretches[branch]
        short = bool(branch.path or branch.children) and stretch.length <= self.budget.glyphs
        window = choose_window(stretch, None if short else self.budget.start, self.budget.glyphs, self.budget.wires)
        leaf = next(branch.leaves(), branch.beyond)
        given = {**leaf.names, **leaf.first_names} if leaf else {}
        known = {**given, **inherited}
        self.invent(stretch.entering, known)
        self.invent(self.leaving[branch] if branch.fork else (), known)
        names = {**self.invented, **known}
        panel = Panel(branch, edge, window, lay_out(window.rows), names, {})
        if branch.folded:
            panel.remark = branch.folded
        elif branch.failure is not None:
            panel.remark = clip(f"fails: {branch.failure.message}", LONGEST_RESULT)
        elif branch.fork:
            test, passed = branch.fork.condition, {wire: names[wire] for wire in self.leaving[branch]}
            panel.children = [
                self.panel(child, outcome_text(test, child.path[-1], stretch.lifts), passed)
                for child in branch.children
            ]
            if branch.cut:
                panel.remark = f"⋯ forks on {', '.join(stretch.lifts.get(bit, '?') for bit in test.variables[:4])}"
        elif leaf:
            self.conclude(panel, leaf, known, stretch.lifts)
        earlier = (strand.wire for strand in window.rows.entering if strand and strand.kind == "bit")
        lifted = {bit: stretch.lifts[bit] for bit in earlier if bit in stretch.lifts and bit not in stretch.entering}
        panel.names = {**self.invented, **known, **lifted}
        return panel

    def conclude(self, panel: Panel, leaf: Leaf, known: Mapping[int, str], lifts: Mapping[int, str]) -> None:
        at_tip = bool(panel.branch.path) and (self.types_differ or leaf.result != ("()",))
        after_statement = self.stretches[panel.branch].highlight is not None  # the result only lists the variables
        if at_tip or (not after_statement and _says_more_than_the_wires(leaf, panel)):
            self.invent((piece for piece in leaf.result if isinstance(piece, int)), known)
            names = {**self.invented, **known, **leaf.names}
            written = (_written(piece, names, lifts) for piece in leaf.result[: 2 * LONGEST_RESULT])
            panel.result = clip("".join(written), LONGEST_RESULT)
        panel.type = clip(leaf.type, LONGEST_RESULT) if self.types_differ else ""
        panel.final_names = {**self.invented, **known, **leaf.names}


def _written(piece: str | int | Condition, names: Mapping[int, str], lifts: Mapping[int, str]) -> str:
    if isinstance(piece, Condition):
        return condition_text(piece, lifts)
    return piece if isinstance(piece, str) else names[piece]


def _says_more_than_the_wires(leaf: Leaf, panel: Panel) -> bool:
    """Whether a result is anything but the last wires, read from top to bottom."""
    if not leaf.template.is_only_wires:
        return True
    if panel.window.stop < panel.window.length:
        return False
    rows = [panel.window.rows.row_of.get(piece, -1) for piece in leaf.result if isinstance(piece, int)]
    ending = {row for row, strands in enumerate(panel.layout.strands) if strands[-1]}
    return bool(rows) and (rows != sorted(rows) or set(rows) != ending)


def diagram(tree: Tree, root: DrawnBranch, opening: Opening, budget: DiagramBudget, cache: SurveyCache) -> Panel:
    builder = _Builder(tree, root, opening, budget, cache)
    return builder.panel(root, "", builder.input_names)
