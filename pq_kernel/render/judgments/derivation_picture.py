"""The picture of a typing derivation. A session starts without the canvas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pq_kernel.render.judgments.derivation_latex import derivation_latex
from pq_kernel.render.judgments.derivation_text import outline, text_pieces, tree_lines
from pq_kernel.render.judgments.inferences import Inference
from pq_kernel.render.notation.documents import Document, Words, laid_out, one_line, text_of
from pq_kernel.render.picture import Picture

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

_COLUMNS = 110


class DerivationPicture(Picture):
    """`definitions` say what the names of contexts stand for. The view is "tree", "outline" or "auto"."""

    def __init__(
        self,
        root: Inference,
        definitions: Sequence[Document],
        faults: Sequence[str],
        view: str,
        title: str,
        notes: Sequence[str],
    ) -> None:
        super().__init__(title)
        self.root = root
        self._definitions = definitions
        self._view = view
        self._notes = [*[f"✗ {fault}" for fault in dict.fromkeys(faults)], *notes]

    def _own_notes(self) -> Sequence[str]:
        return self._notes

    def _description(self) -> str:
        return f"A derivation of {text_of(one_line(self.root.conclusion))}, whose last rule is ({self.root.rule})."

    def _legend(self, width: int, unicode: bool) -> list[Words]:
        lines = [line for definition in self._definitions for line in laid_out(definition, width, unicode)]
        return [[], *lines] if lines else []

    def _lines(self, width: int, unicode: bool) -> list[str]:
        found = [] if self._view == "outline" else text_pieces(self.root, width, unicode)
        fits = bool(found) and all([piece.width <= width for piece in found])
        if fits and (self._view == "tree" or len(found) == 1):
            lines = tree_lines(found, unicode)
        else:
            lines = [text_of(line) for line in outline(self.root, width, unicode)]
        return ["", *lines, *[text_of(line) for line in self._legend(width, unicode)], ""]

    def _body(self) -> Scene:
        from pq_kernel.render.judgments.derivation_scene import derivation_scene
        from pq_kernel.render.judgments.word_styles import code_scene

        if self._view == "outline":
            return code_scene(outline(self.root, _COLUMNS, True) + self._legend(_COLUMNS, True))
        return derivation_scene(self.root, self._definitions)

    def latex(self) -> str:
        return derivation_latex(self.root, self._definitions, self.title, self.notes)
