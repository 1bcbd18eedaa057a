"""Names, expressions and tables as a session shows them."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.diagnostics.wording import counted
from pq_kernel.syntax.tokens import SYMBOLIC_NAMES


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
    return name if name[0].isalpha() or name[0] in "_(" + SYMBOLIC_NAMES else f"({name})"


def is_nameable(name: str) -> bool:
    """The checker gives its own helpers names that no program can write."""
    return " " not in name and not (name.startswith("%") and name[1:2].isalpha())
