"""The picture of a circuit or a tree."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.circuit.trees import Tree
from pq_kernel.circuit.wires import Wire
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.render.diagrams.captions import description, omissions
from pq_kernel.render.diagrams.layout.box_opening import opening_for
from pq_kernel.render.diagrams.layout.drawn_tree import choose_form
from pq_kernel.render.diagrams.layout.panels import DiagramBudget, Panel, diagram
from pq_kernel.render.diagrams.layout.reader_choices import Choices, apply_choices
from pq_kernel.render.diagrams.survey_cache import SurveyCache
from pq_kernel.render.diagrams.text.text_tree import tree_lines
from pq_kernel.render.picture import Picture, check_view
from pq_kernel.render.picture_errors import DrawingOptionOutOfRange

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

VIEWS = ("auto", "tree", "conditions")
Probabilities = Callable[[Sequence[tuple[bool, ...]]], Mapping[tuple[bool, ...], float]]

DEFAULT_GATES = 200
DEFAULT_WIRES = 24
MOST_BRANCHES = 128
_RANGES = {
    "depth": (0, None),
    "start": (0, None),
    "gates": (1, 5_000),
    "wires": (2, 500),
    "branches": (1, MOST_BRANCHES),
}


class DiagramOptions(NamedTuple):
    view: str
    depth: int | None
    start: int | None
    gates: int | None
    wires: int | None
    branches: int | None


def circuit_picture(
    tree: Tree,
    *,
    view: str = "auto",
    depth: int | None = None,
    start: int | None = None,
    gates: int | None = None,
    wires: int | None = None,
    branches: int | None = None,
    title: str | None = None,
    note: str = "",
    probabilities: Probabilities | None = None,
    survey_cache: SurveyCache | None = None,
) -> Picture:
    """A circuit as a tree of branches, or rejoined with conditional gates.

    `depth` levels of boxes are opened. At most `gates` glyphs from number `start`, `wires` rows and `branches` leaves
    are drawn. `probabilities` is asked once about the paths of fork answers that lead to the tree view's leaves.
    Whoever draws one growing circuit again and again should pass the same `survey_cache` each time.
    """
    check_view(view, VIEWS)
    options = DiagramOptions(view, depth, start, gates, wires, branches)
    for name, (least, most) in _RANGES.items():
        value = getattr(options, name)
        if value is not None and (not isinstance(value, int) or value < least or (most and value > most)):
            raise DrawingOptionOutOfRange(name, value, least, most).error()
    if title is None:
        title = " : ".join(filter(None, (tree.name, tree.type)))
    return CircuitPicture(tree, options, probabilities, survey_cache or SurveyCache(), title, note)


class CircuitPicture(Picture):
    def __init__(
        self,
        tree: Tree,
        options: DiagramOptions,
        probabilities: Probabilities | None,
        cache: SurveyCache,
        title: str,
        note: str,
        choices: Choices | None = None,
    ) -> None:
        super().__init__(title, note)
        self._tree = tree
        self._options = options
        self._probabilities = probabilities
        self._cache = cache
        self._choices = choices

    @property
    def inputs(self) -> tuple[Wire, ...]:
        return self._tree.inputs

    def with_choices(self, choices: Choices) -> CircuitPicture:
        """The picture drawn again. It starts where it did, so that a box does not move out of sight as it opens."""
        start, window = choices.start or self._options.start, self.trunk.window
        if start is None and not self.trunk.children and not window.rows.summarised:
            start = window.start + 1
        options = self._options._replace(start=start)
        return CircuitPicture(self._tree, options, self._probabilities, SurveyCache(), self.title, self._note, choices)

    @cached_property
    def _drawn(self) -> tuple[Panel, bool]:

        options = self._options
        root, rejoined = choose_form(self._tree, options.view, options.branches)
        start = None if options.start is None else max(options.start - 1, 0)
        budget = DiagramBudget(start, options.gates or DEFAULT_GATES, options.wires or DEFAULT_WIRES)
        opening = opening_for(root, options.depth)
        if self._choices:
            apply_choices(root, opening, self._choices)
        trunk = diagram(self._tree, root, opening, budget, self._cache)
        if self._probabilities and root.children and not rejoined:
            ends = trunk.tips()
            known = self._probabilities([panel.branch.path for panel in ends])
            for panel in ends:
                panel.probability = known.get(panel.branch.path)
        return trunk, rejoined

    @property
    def trunk(self) -> Panel:
        """The layout that every form of this picture is painted from."""
        return self._drawn[0]

    @cached_property
    def _omissions(self) -> list[str]:

        trunk, rejoined = self._drawn
        unasked_rejoining = rejoined and self._options.view == "auto"
        return omissions(trunk, bool(self._tree.inputs), unasked_rejoining, MOST_BRANCHES)

    def _own_notes(self) -> Sequence[str]:
        return self._omissions

    def _description(self) -> str:

        return description(self.trunk)

    def _lines(self, width: int, unicode: bool) -> list[str]:

        return tree_lines(self.trunk, width, unicode)

    def _body(self) -> Scene:
        from pq_kernel.render.diagrams.vector.vector_tree import tree_scene  # a session starts without it

        return tree_scene(self.trunk)
