"""Small pieces of English that all messages share: plurals, lists, near misses and the width of text."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence

_MOST_LISTED = 8


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 gate`, `20,100 gates`."""
    return f"{whole(count)} {noun if count == 1 else plural or noun + 's'}"


def whole(count: int) -> str:
    """A count with its thousands apart, or its order of magnitude when it is too long to read."""
    if count < 10**18:
        return f"{count:,}"
    from decimal import Decimal  # a session starts without it

    return f"about {Decimal(count):.2e}".replace("e+", "e")


def listed(items: Sequence[str], last: str = "and", most: int = _MOST_LISTED) -> str:
    """`a, b and c`, cut short when there are many."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(names: Iterable[str], last: str = "and", most: int = _MOST_LISTED) -> str:
    return listed([f"`{name}`" for name in names], last, most)


def closest(word: str, known: Iterable[str], likeness: float = 0.7) -> str | None:
    """The known word that a misspelt one is nearest to, if any is near enough."""
    from difflib import get_close_matches  # a session starts without it

    return next(iter(get_close_matches(word, list(known), n=1, cutoff=likeness)), None)


def did_you_mean(word: str) -> str:
    return f"Did you mean `{word}`?"


def suggestion(word: str, known: Iterable[str], otherwise: str = "", prefix: str = "") -> str:
    """For a choice among a few words, such as commands or options, where capitals do not matter."""
    by_lower_case = {name.lower(): name for name in known}
    close = closest(word.lower(), by_lower_case, likeness=0.6)
    return did_you_mean(prefix + by_lower_case[close]) if close else otherwise


def character_cells(character: str) -> int:
    """How many cells of a terminal a printable character takes."""
    if unicodedata.category(character) in ("Mn", "Me") or unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
