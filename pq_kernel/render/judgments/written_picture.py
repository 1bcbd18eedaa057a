"""A picture that is only words, which break into lines to fit. A session starts without the canvas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pq_kernel.render.notation.documents import Document, Word, Words, laid_out, text_of
from pq_kernel.render.notation.terminal_text import wrap
from pq_kernel.render.picture import Picture

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

_COLUMNS = 90


class WrittenPicture(Picture):
    def __init__(self, paragraphs: Sequence[Document], title: str = "", notes: Sequence[str] = ()) -> None:
        super().__init__(title)
        self._paragraphs = paragraphs
        self._notes = notes

    def _own_notes(self) -> Sequence[str]:
        return self._notes

    def _words(self, width: int, unicode: bool = True) -> list[Words]:
        return [line for paragraph in self._paragraphs for line in laid_out(paragraph, width, unicode)]

    def _lines(self, width: int, unicode: bool) -> list[str]:
        return [text_of(line) for line in self._words(width, unicode)]

    def _description(self) -> str:
        return " ".join([line.strip() for line in self._lines(_COLUMNS, True)[:20]])

    def _body(self) -> Scene:
        from pq_kernel.render.judgments.word_styles import code_scene

        return code_scene(self._words(_COLUMNS))

    def mimebundle(self) -> dict[str, str]:
        from pq_kernel.render.judgments.word_styles import code_html

        lines = [[Word(line)] for line in wrap(self.title, _COLUMNS)] + self._words(_COLUMNS)
        lines += [[Word(line, "muted")] for note in self.notes for line in wrap(note, _COLUMNS)]
        return {"text/html": code_html(lines), "text/plain": self.text()}

    def metadata(self) -> dict[str, dict[str, str]]:
        return {}
