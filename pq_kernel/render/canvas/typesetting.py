"""Lines of type. Text is never parsed as markup, so every label appears literally."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from pq_kernel.render.canvas.fonts import EM, Face, LetterOutline, letter_outline
from pq_kernel.render.notation.terminal_text import printable


class TextRun(NamedTuple):
    """Characters in one face. `scale` and `rise` (in ems) make subscripts and superscripts."""

    text: str
    face: Face = "roman"
    scale: float = 1.0
    rise: float = 0.0


Line = tuple[TextRun, ...]


def roman(text: str) -> Line:
    return (TextRun(text),)


def code(text: str) -> Line:
    return (TextRun(text, "code", 0.82),)


def maths(text: str, scale: float = 1.0, rise: float = 0.0) -> Line:
    """Letters in italics, and everything else upright."""
    groups = groupby(text, str.isalpha)
    return tuple(TextRun("".join(run), "italic" if letters else "roman", scale, rise) for letters, run in groups)


def variables(text: str) -> Line:
    """Like `maths`, for text that names wires: `q12` has its number lowered, and a constructor stays upright."""
    line: Line = ()
    for index, piece in enumerate(re.split(r"((?<=\b[a-z])\d+\b|\b[A-Z]\w+)", text)):
        if index % 2 == 0:
            line += maths(piece)
        else:
            line += subscript(piece) if piece.isdigit() else roman(piece)
    return line


def subscript(text: str) -> Line:
    return maths(text, 0.7, -0.2)


def superscript(text: str) -> Line:
    return maths(text, 0.7, 0.4)


def prose(text: str) -> Line:
    """Words, with whatever stands between backquotes set as code."""
    pieces = text.split("`")
    if len(pieces) % 2 == 0:
        return roman(text)
    return tuple((code if index % 2 else roman)(piece)[0] for index, piece in enumerate(pieces) if piece)


def placed(line: Line) -> Iterator[tuple[LetterOutline, float, TextRun]]:
    """Each letter, with its distance from the start of the line in ems."""
    x = 0.0
    for run in line:
        for character in printable(run.text):
            letter = letter_outline(character, run.face)
            yield letter, x, run
            x += letter.advance * run.scale / EM


def width(line: Line, size: float) -> float:
    return (
        size
        / EM
        * sum(run.scale * sum(letter_outline(c, run.face).advance for c in printable(run.text)) for run in line)
    )


def paragraph(line: Line, size: float, room: float) -> list[Line]:
    """The line broken at spaces to fit the room."""
    lines: list[list[TextRun]] = [[]]
    used = 0.0
    for run in line:
        for index, word in enumerate(run.text.split(" ")):
            piece = run._replace(text=f" {word}" if index else word)
            if index and used and used + width((piece,), size) > room:
                lines.append([])
                piece, used = run._replace(text=word), 0.0
            lines[-1].append(piece)
            used += width((piece,), size)
    return [tuple(runs) for runs in lines]
