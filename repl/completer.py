"""Tab completion at the prompt, with each name's type beside it."""

from __future__ import annotations

from collections.abc import Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from pq_kernel import PQError, Session


class SessionCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        cursor = document.cursor_position
        try:
            # prompt_toolkit replaces only what is left of the cursor, so that is all the session is shown.
            start, _, matches = self._session.complete(document.text_before_cursor, cursor)
        except PQError:
            return
        for match in matches:
            yield Completion(match.text, start - cursor, display_meta=match.type or match.kind)
