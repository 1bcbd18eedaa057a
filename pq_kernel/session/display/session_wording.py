"""Small pieces of English that messages share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

_MOST_LISTED = 8


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], last: str = "and", most: int = _MOST_LISTED) -> str:
    """`a, b and c`, cut short when there are many."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(names: Iterable[str], last: str = "and", most: int = _MOST_LISTED) -> str:
    return listed([f"`{name}`" for name in names], last, most)


def suggestion(word: str, known: Iterable[str], otherwise: str = "", prefix: str = "") -> str:
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f"Did you mean `{prefix}{by_lower_case[close[0]]}`?" if close else otherwise


def shortened(text: str, most: int = 2_000) -> str:
    return text if len(text) <= most else f"{text[:most]} ... ({counted(len(text) - most, 'more character')})"


def columns(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows)
    return "\n".join((indent + line).rstrip() for line in lines)


def one_line(source: str, most: int = 60) -> str:
    """An expression as a title."""
    text = " ".join(source[: 20 * most].split())
    return text if len(text) <= most else f"{text[: most - 3]}..."


def written_name(name: str) -> str:
    """An operator in brackets, and any other name as it is."""
    return name if name[0].isalpha() or name[0] in "_(" else f"({name})"


def is_nameable(name: str) -> bool:
    """The checker gives its own helpers names that no program can write."""
    return " " not in name and not (name.startswith("%") and name[1:2].isalpha())
