"""Offsets in code points, as the protocol's lines and characters. Only CR, LF and CRLF end a line."""

from __future__ import annotations

import re
from bisect import bisect_right

from lsprotocol import types

from pq_kernel.source import Span

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class LinePositions:
    def __init__(self, text: str, encoding: str) -> None:
        self._text, self.encoding = text, encoding
        self._codec, self._width = _UNITS[encoding]
        breaks = list(re.finditer(r"\r\n|\r|\n", text))
        self._starts = [0, *[each.end() for each in breaks]]
        self._ends = [*[each.start() for each in breaks], len(text)]

    def units(self, text: str) -> int:
        return len(text) if text.isascii() else len(text.encode(self._codec, "surrogatepass")) // self._width

    def position(self, offset: int) -> types.Position:
        line = bisect_right(self._starts, offset) - 1
        return types.Position(line, self.units(self._text[self._starts[line] : min(offset, self._ends[line])]))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def offset(self, position: types.Position) -> int:
        """A position beyond its line is at the end of that line."""
        if position.line >= len(self._starts):
            return len(self._text)
        offset, left = self._starts[position.line], position.character
        while offset < self._ends[position.line] and (left := left - self.units(self._text[offset])) >= 0:
            offset += 1
        return offset
