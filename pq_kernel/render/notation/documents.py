"""Text that breaks into lines where it must, after Wadler's "A prettier printer". Each word knows what it is."""

from __future__ import annotations

from typing import Literal, NamedTuple

from pq_kernel.render.notation.terminal_text import cells, spell

Role = Literal[
    "plain", "keyword", "variable", "constant", "label", "parameter", "linear", "inserted", "muted", "fault", "bracket"
]


class Word(NamedTuple):
    text: str
    role: Role = "plain"
    is_marked: bool = False


class Break:
    """A space, or the end of a line if its group does not fit on one."""


class Group:
    """Its breaks all break, or none does. New lines start `indent` columns to the right of where it starts.

    In one that `fills`, a break is taken only if what follows it does not fit.
    """

    def __init__(self, *parts: Document | str, indent: int = 0, is_marked: bool = False, fills: bool = False) -> None:
        self.parts = [Word(part) if isinstance(part, str) else part for part in parts]
        self.indent = indent
        self.is_marked = is_marked
        self.fills = fills
        self.width: int = sum([width_of(part) for part in self.parts])


Document = Word | Break | Group
Words = list[Word]
BREAK = Break()


def width_of(document: Document) -> int:
    return cells(document.text) if isinstance(document, Word) else 1 if isinstance(document, Break) else document.width


def one_line(document: Document) -> Words:
    return laid_out(document, width_of(document))[0]


def text_of(words: Words) -> str:
    return "".join([word.text for word in words])


def laid_out(document: Document, width: int, unicode: bool = True) -> list[Words]:
    """Lines that fit the width, unless one word is too long for that."""
    layout = _Layout(width, unicode)
    layout.add(document, 0, False)
    return layout.lines


class _Layout:
    def __init__(self, width: int, unicode: bool) -> None:
        self.lines: list[Words] = [[]]
        self._width = width
        self._unicode = unicode
        self._column = self._indent = 0

    def add(self, document: Document, after: int, is_marked: bool) -> None:
        """`after` is the width of what must follow on the same line."""
        if not isinstance(document, Group):
            word = document if isinstance(document, Word) else Word(" ")
            self._write(Word(spell(word.text, self._unicode), word.role, is_marked))
            return
        fits = self._column + width_of(document) + after <= self._width
        indent, is_marked = min(self._column + document.indent, self._width // 2), is_marked or document.is_marked
        following = []  # for each part, the width of what comes between it and the next break
        for part in reversed(document.parts):
            following.append(after)
            after = 0 if isinstance(part, Break) else after + width_of(part)
        for part, rest in zip(document.parts, reversed(following), strict=True):
            is_tight = not document.fills or self._column + 1 + rest > self._width
            if isinstance(part, Break) and not fits and is_tight:
                self._new_line(indent)
            else:
                self.add(part, min(rest, self._width // 4), is_marked)

    def _new_line(self, indent: int) -> None:
        self.lines.append([Word(" " * indent)] if indent else [])
        self._column = self._indent = indent

    def _write(self, word: Word) -> None:
        if self._column + cells(word.text) > self._width and self._column > self._indent:
            self._new_line(min(self._indent + 2, self._width // 2))
        self.lines[-1].append(word)
        self._column += cells(word.text)
