"""What the toolbar says of the cell being typed. It is worked out in a thread, so that no key waits for it."""

from __future__ import annotations

import re
from collections.abc import Callable
from threading import Timer
from typing import TYPE_CHECKING

from pq_kernel import PQError, Session
from pq_kernel.syntax.errors.unfinished import is_unfinished

if TYPE_CHECKING:
    from pq_kernel.session.ide.analysis.findings import Analysis

_PAUSE_SECONDS = 0.08


class AsYouType:
    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        self._session, self._redraw = session, redraw
        self._wanted = "", 0
        self._timer: Timer | None = None
        self._analysed: tuple[str, Analysis] | None = None
        self._remark = ""

    def remark(self, text: str, cursor: int) -> str:
        """The latest that is known. If the text or the cursor has changed, a redraw follows."""
        if (text, cursor) != self._wanted:
            self._wanted = text, cursor
            if self._timer is not None:
                self._timer.cancel()
            if text.strip():
                self._timer = Timer(_PAUSE_SECONDS, self._work, (text, cursor))
                self._timer.daemon = True
                self._timer.start()
        return self._remark if text.strip() else ""

    def forget(self) -> None:
        """A cell is about to run, after which the same text may mean something else."""
        self.remark("", 0)
        self._analysed, self._remark = None, ""

    def _work(self, text: str, cursor: int) -> None:
        from concurrent.futures import CancelledError  # the prompt starts without it

        try:
            analysed = self._analysed
            if analysed is None or analysed[0] != text:
                analysed = text, self._session.analyse(text, cancelled=lambda: self._wanted[0] != text)
            remark = _said(analysed[1], cursor)
        except CancelledError:
            return
        except PQError:
            analysed, remark = None, ""
        if self._wanted == (text, cursor):
            self._analysed, self._remark = analysed, remark
            self._redraw()


def _said(analysis: Analysis, cursor: int) -> str:
    """The first mistake, or else the type at the cursor. A cell that is only unfinished has no mistake yet."""
    text = analysis.source.text
    errors = [error for error in analysis.errors if not is_unfinished(error)]
    if errors:
        place = f"line {errors[0].line}: " if "\n" in text else ""
        more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
        return f"error: {place}{errors[0].message.splitlines()[0]}{more}"
    found = analysis.type_at(cursor) or analysis.type_at(len(text[:cursor].rstrip(" )]")))
    if found is None:
        return ""
    written = re.sub(r"\s+", " ", found.span.text)
    return f"{written if len(written) <= 24 else written[:21] + '...'} : {found.text}"
