"""A session as notebooks use it, through the kernel or the magic: each request comes with its cell's place."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from pq_kernel.frontend.cell_place import CellPlace
from pq_kernel.frontend.held_pictures import HeldPictures
from pq_kernel.session.api import Session
from pq_kernel.session.display.outputs import Output

if TYPE_CHECKING:
    from pq_kernel.session.ide.analysis.findings import Analysis
    from pq_kernel.session.ide.cell_context import CellContext
    from pq_kernel.session.ide.completion import Completions


class NotebookCells:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.texts: dict[str, str] = {}  # as each cell was last sent, so that the extension can tell an edit
        self.pictures = HeldPictures()
        self._emptied: set[str] = set()  # still on the page, but with no Proto-Quipper in them any more
        self._is_cancelled = False
        self._deleted: tuple[str, ...] = ()
        self._restored: set[str | None] = set()

    def execute(self, place: CellPlace, text: str, source: str, rewind: bool = True, **options: Any) -> list[Output]:
        """`text` is the whole cell, and `source` is the Proto-Quipper to run."""
        if place.cell is not None:
            self.texts[place.cell] = text
            if rewind:
                self.pictures.release(place.cell)
        # A page shows which cells are gone. The session then keeps their results, for when a deletion is undone.
        deleted = self._newly_emptied(place) if place.page else [*self._really_deleted(place), *self._emptied]
        outputs = self.session.execute(source, place.cell, page=place.page, deleted=deleted, rewind=rewind, **options)
        self._emptied -= {place.cell}
        return outputs

    def stand_at(self, place: CellPlace, number: int | None) -> list[Output]:
        """Brings the session to a cell of Python, which may ask it anything. Returns the notes on the cells above."""
        try:
            return self.execute(place, "", "", number=number)
        finally:
            self.texts.pop(place.cell or "", None)

    def _newly_emptied(self, place: CellPlace) -> set[str]:
        """To a session, a deleted cell that is on the page is empty. So each waits for a run on its own page."""
        due = (self._emptied - {place.cell}).intersection(place.page or ())
        self._emptied -= due
        return due

    def _really_deleted(self, place: CellPlace) -> list[str]:
        """JupyterLab still lists a cell that was put back by Paste or Undo, and in every request of a Run All."""
        if place.deleted != self._deleted:
            self._deleted, self._restored = place.deleted, set()
        self._restored.add(place.cell)
        return [cell for cell in place.deleted if cell not in self._restored]

    def forget(self, cell: str | None) -> None:
        if cell is not None and self.texts.pop(cell, None) is not None:
            self._emptied.add(cell)

    def stale(self, page: Sequence[str]) -> list[Hashable]:
        return self.session.stale_cells([cell for cell in page if cell not in self._emptied])

    def analyse(self, place: CellPlace, text: str) -> Analysis | None:
        """None if another thread has cancelled it."""
        from concurrent.futures import CancelledError  # a session starts without it

        self._is_cancelled = False
        page = place.page and [cell for cell in place.page if cell not in self._emptied or cell == place.cell]
        try:
            return self.session.analyse(text, place.cell, page, cancelled=lambda: self._is_cancelled)
        except CancelledError:
            return None

    def cancel_analysis(self, *_: object) -> None:
        self._is_cancelled = True

    def context_after(self, place: CellPlace) -> CellContext:
        """With no cell, the place is above the first."""
        page = list(place.page or ())
        above = page[: page.index(place.cell) + 1] if place.cell in page else []
        return self.session.context_after(None, [cell for cell in above if cell not in self._emptied])

    def complete(self, place: CellPlace, text: str, cursor: int) -> Completions:
        return self.session.complete(text, cursor, cell_id=place.cell, page=place.page)

    def inspect(self, place: CellPlace, text: str, cursor: int) -> str | None:
        return self.session.inspect(text, cursor, cell_id=place.cell, page=place.page)
