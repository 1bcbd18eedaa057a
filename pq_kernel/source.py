"""Source texts and places in them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

TAB_STOP = 8  # for the layout rule, and so for the excerpts in messages too


class Source:
    """The text of a cell or a file. `name` is what messages call it: "cell 3", or a path.

    A text that was translated from another language has `origins`: for each line, the place that it stands for.
    """

    __slots__ = ("moves", "name", "origins", "path", "text")

    def __init__(self, text: str, name: str, path: str | None = None, origins: Sequence[Span] = ()) -> None:
        # A lone CR ends a line. CRLF stays, so that every position is as it was in the given text.
        self.text = re.sub(r"\r(?!\n)", "\n", text) if "\r" in text else text
        self.name = name
        self.path = path
        # An item that is run again unchanged is not checked again, so its places are still in this text.
        self.moves: dict[tuple[int, int], Span] = {}
        self.origins = origins

    @property
    def whole(self) -> Span:
        return Span(self, 0, len(self.text))


class Span(NamedTuple):
    """A range of characters. Lines and columns count from 1."""

    source: Source
    start: int
    """The offset of its first character."""
    end: int
    """The offset just after its last."""

    @property
    def text(self) -> str:
        """The characters themselves."""
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        """The line on which it starts."""
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        """The column in which it starts."""
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def original(self) -> Span:
        """The place as its author wrote it."""
        origins = self.source.origins
        return origins[min(self.line, len(origins)) - 1] if origins else self

    @property
    def latest(self) -> Span:
        """The same place, in the text with which its item last ran."""
        for (start, end), now in self.source.moves.items():
            if start <= self.start and self.end <= end:
                return Span(now.source, now.start + self.start - start, now.start + self.end - start)
        return self

    def to(self, last: Span) -> Span:
        return Span(self.source, self.start, last.end)
