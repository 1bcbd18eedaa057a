"""A reduction as words and circuits."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.circuit.trees import Tree
from pq_kernel.render.diagrams.circuit_diagram import CircuitPicture, circuit_picture
from pq_kernel.render.diagrams.layout.panels import Panel
from pq_kernel.render.notation.documents import Document

_MOST_GLYPHS, _MOST_WIRES = 16, 10


class ReductionRow(NamedTuple):
    """The rule that was used, and the configuration that it gave. There is a `circuit` only where that has changed."""

    rule: str
    detail: str
    term: Document
    circuit: Tree | None
    boxes: Sequence[tuple[str, Tree]]  # the boxed circuits that the term names for the first time


class ReductionBranch(NamedTuple):
    heading: str
    rows: Sequence[ReductionRow]
    ending: str
    branches: Sequence[ReductionBranch]
    has_more_branches: bool


def small_diagram(tree: Tree) -> Panel:
    """The labels of the inputs stand on the left, and those of the outputs on the right."""
    picture = circuit_picture(tree, depth=0, gates=_MOST_GLYPHS, wires=_MOST_WIRES, title="")
    assert isinstance(picture, CircuitPicture)
    picture.trunk.names = tree.input_names
    return picture.trunk
