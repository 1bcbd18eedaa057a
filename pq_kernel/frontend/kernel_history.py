"""The cells that a kernel has run, in the form that Jupyter's history requests ask for."""

from __future__ import annotations

from fnmatch import fnmatchcase
from typing import NamedTuple

SESSION = 1  # a kernel remembers only its own run, which a request may also call 0


class HistoryEntry(NamedTuple):
    line: int
    code: str
    output: str | None

    def as_reply(self, with_output: bool) -> tuple[int, int, str | tuple[str, str | None]]:
        return SESSION, self.line, (self.code, self.output) if with_output else self.code


class History:
    def __init__(self) -> None:
        self.entries: list[HistoryEntry] = []

    def between(self, session: int | None, start: int | None, stop: int | None) -> list[HistoryEntry]:
        if session not in (None, 0, SESSION):
            return []
        return [entry for entry in self.entries if (start or 0) <= entry.line and (not stop or entry.line < stop)]

    def latest(self, count: int | None, pattern: str | None = None, unique: bool = False) -> list[HistoryEntry]:
        found = [entry for entry in self.entries if fnmatchcase(entry.code, pattern or "*")]
        if unique:
            found = sorted({entry.code: entry for entry in found}.values())
        return found if count is None else found[max(len(found) - count, 0) :]
