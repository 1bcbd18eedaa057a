"""Text as a terminal shows it: widths in cells, clipping, wrapping, and ASCII spellings."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from pq_kernel.diagnostics.wording import character_cells

_ASCII = str.maketrans(
    {"⟩": ">", "⟨": "<", "π": "pi", "√": "sqrt", "†": "^-1", "→": "->", "↦": "->", "⊸": "-o", "⊗": "*", "⊕": "xor"}
    | {"−": "-", "–": "-", "…": "...", "⋯": "...", "×": "x", "·": "*", "≈": "~", "≤": "<=", "≥": ">=", "±": "+-"}
    | {"λ": "\\", "ρ": "rho", "ψ": "psi", "θ": "theta", "φ": "phi", "α": "alpha", "β": "beta"}
    | {"✓": "ok:", "≡": "=="}
    | {"⊢": "|-", "⇒": "=>", "∀": "forall ", "Φ": "Phi", "Γ": "Gamma", "ε": "eps", "∅": "{}", "∗": "*", "▷": "|>"}
    | {"⟦": "[[", "⟧": "]]", "⋮": ":", "✗": "(!)", "∎": "=", "ᵗ": "^t", "ₜ": "_t"}
)


def to_ascii(text: str) -> str:
    """Mathematical signs spelt out, accents dropped, and `?` for whatever is left."""
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text.translate(_ASCII))
    return "".join(c for c in letters if not unicodedata.combining(c)).encode("ascii", "replace").decode()


def printable(text: str) -> str:
    """One line, with nothing that a terminal would obey or XML would refuse."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def spell(text: str, unicode: bool) -> str:
    return printable(text if unicode else to_ascii(text))


def cells(text: str) -> int:
    """How many terminal cells the text takes."""
    return len(text) if text.isascii() else sum(map(character_cells, text))


def _head(text: str, width: int) -> str:
    """The longest beginning that fits."""
    used = 0
    for index, character in enumerate(text):
        used += character_cells(character)
        if used > width:
            return text[:index]
    return text


def ellipsis(width: int, unicode: bool) -> str:
    """The sign that text was cut to this width. In ASCII it has fewer dots where three would leave no room."""
    return "…" if unicode else "..."[: max(width - 1, 0)]


def clip(text: str, width: int, unicode: bool = True) -> str:
    if cells(text) <= width:
        return text
    dots = ellipsis(width, unicode)
    return _head(text, width - len(dots)) + dots


def spelt_within(text: str, width: int, unicode: bool) -> str:
    """In the characters that the terminal has, and then cut to the width."""
    return clip(spell(text, unicode), width, unicode)


def pad(text: str, width: int) -> str:
    return text + " " * (width - cells(text))


def pad_left(text: str, width: int) -> str:
    return " " * (width - cells(text)) + text


def right_aligned(table: Sequence[Sequence[str]]) -> list[str]:
    """A line for each row of a table of figures."""
    widths = [max(map(cells, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(pad_left, row, widths)) for row in table]


def fill(pieces: list[str], width: int, indent: str = "") -> list[str]:
    """Pieces joined by spaces into lines that fit. A piece is split only when it is longer than a line."""
    lines: list[str] = []
    for piece in pieces:
        if lines and cells(lines[-1]) + 1 + cells(piece) <= width:
            lines[-1] += f" {piece}"
            continue
        rest = indent + piece if lines else piece
        while cells(rest) > width:
            lines.append(_head(rest, max(width, 2)))
            rest = rest[len(lines[-1]) :]
        lines.append(rest)
    return lines


def wrap(text: str, width: int) -> list[str]:
    return fill(text.split(" "), width) if text else []
