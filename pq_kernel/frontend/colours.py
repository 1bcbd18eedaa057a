"""ANSI colours for messages. Terminals and notebooks both show them, in their own light or dark palette."""

from __future__ import annotations

import re

from pq_kernel.errors import PQError

BOLD, DIM, RED, GREEN, YELLOW, BLUE = "1", "2", "1;31", "32", "33", "34"

_EXCERPT = re.compile(r"( +(\d*) [|:])(.*)")


def paint(text: str, colour: str) -> str:
    """Line by line, so that a colour never runs on when only some lines are shown."""
    return "\n".join(f"\x1b[{colour}m{line}\x1b[0m" if line else "" for line in text.split("\n"))


def coloured_error(error: PQError) -> str:
    return "\n\n".join([_coloured_mistake(each) for each in (error, *error.others)])


def _coloured_mistake(error: PQError) -> str:
    headline, *rest = str(error).split("\n")
    word, colon, message = headline.partition(":")
    return "\n".join([paint(word + colon, RED) + paint(message, BOLD), *map(_coloured_detail, rest)])


def _coloured_detail(line: str) -> str:
    excerpt = _EXCERPT.fullmatch(line)
    if excerpt is None:
        return line
    gutter, line_number, text = excerpt.groups()
    if line_number:
        return paint(gutter, BLUE) + text
    # The main place, marked `^`, is red with its words; the other places are blue.
    pieces = re.split(r"(\^+(?: [^-^ ].*)?)", text)
    return paint(gutter, BLUE) + "".join(paint(piece, RED if piece[:1] == "^" else BLUE) for piece in pieces)
