"""The standard symbols of a circuit, as characters."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.render.diagrams.layout.glyphs import Part
from pq_kernel.render.diagrams.layout.grid import Layout, PlacedGlyph
from pq_kernel.render.diagrams.layout.wire_kinds import WireKind
from pq_kernel.render.notation.terminal_text import cells, pad, pad_left, spell, spelt_within

_KINDS: tuple[WireKind | None, ...] = ("qubit", "bit", "bundle", None)


class Border(NamedTuple):
    """The top and bottom edge of a rectangle, and the left and right corner of each."""

    edge: str
    top: tuple[str, str]
    bottom: tuple[str, str]


class Characters(NamedTuple):
    """Strings of four give the character for a qubit, a bit, a bundle and no wire."""

    wire: str
    crossing: str
    classical_crossing: str
    box_left: str
    box_right: str
    block: Border
    joint: tuple[str, str]  # where a link meets a block's top, and its bottom
    classical_joint: tuple[str, str]
    outline: Border
    outline_side: str
    symbols: dict[str, str]
    more: str


UNICODE = Characters(
    wire="─═━ ",
    crossing="┼╪┿│",
    classical_crossing="╫╬╫║",
    box_left="┤╡┥│",
    box_right="├╞┝│",
    block=Border("─", ("┌", "┐"), ("└", "┘")),
    joint=("┴", "┬"),
    classical_joint=("╨", "╥"),
    outline=Border("╌", ("╭", "╮"), ("╰", "╯")),
    outline_side="╎",
    symbols={"dot": "●", "circle": "○", "xor": "⊕", "swap": "╳", "tap": "■", "discard": "╡"},
    more="⋯",
)
ASCII = Characters(
    wire="-=# ",
    crossing="||||",
    classical_crossing="::::",
    box_left="[[[[",
    box_right="]]]]",
    block=Border("-", ("+", "+"), ("+", "+")),
    joint=("+", "+"),
    classical_joint=("+", "+"),
    outline=Border(".", (".", "."), (".", ".")),
    outline_side="'",
    symbols={"dot": "@", "circle": "O", "xor": "(+)", "swap": "x", "tap": "*", "discard": "|"},
    more="...",
)


def for_kind(characters: str, kind: WireKind | None) -> str:
    return characters[_KINDS.index(kind)]


class Symbols:
    """The text of each glyph, with labels cut to `longest`."""

    def __init__(self, layout: Layout, unicode: bool, longest: int) -> None:
        self.layout = layout
        self.unicode = unicode
        self.characters = UNICODE if unicode else ASCII
        self.longest = longest

    def label(self, text: str) -> str:
        return spelt_within(text, self.longest, self.unicode)

    def boxed(self, part: Part, text: str) -> str:
        return for_kind(self.characters.box_left, part.before) + text + for_kind(self.characters.box_right, part.after)

    def part(self, part: Part) -> str:
        label = self.label(part.label)
        if part.symbol == "init" and part.after == "bit":
            text = label
        elif part.symbol in ("init", "term"):
            text = spell(f"|{label}⟩", self.unicode)
        elif part.symbol in ("lift", "test"):
            text = f"({label})"
        elif part.symbol in self.characters.symbols:
            text = self.characters.symbols[part.symbol]
        else:
            text = self.boxed(part, "M" if part.symbol == "meter" else label)
        return text + spell(part.exit, self.unicode)

    def block(self, placed: PlacedGlyph) -> dict[int, str]:
        """The line of a block at each of its ports."""
        ports, title, rows = placed.glyph.ports, self.label(placed.glyph.name), self.layout.title_rows(placed)
        entries = [spell(port.label, self.unicode) for port in ports]
        exits = [spell(port.exit, self.unicode) for port in ports]
        left, right = max(map(cells, entries)), max(map(cells, exits))
        margin = " " if len(ports) > 1 else ""
        lines = {}
        for port, entry, exit in zip(ports, entries, exits, strict=True):
            middle = pad(title if port.row == rows[(len(rows) - 1) // 2] else "", cells(title))
            text = f"{pad(entry, left)}{margin}{middle}{margin}{pad_left(exit, right)}"
            lines[port.row] = self.boxed(port, text) if self.unicode or len(ports) == 1 else f"|{text}|"
        return lines

    def texts(self, placed: PlacedGlyph) -> dict[int, str]:
        block = self.block(placed) if placed.glyph.ports else {}
        return {part.row: block.get(part.row) or self.part(part) for part in placed.glyph.parts}

    def width(self, placed: PlacedGlyph) -> int:
        repeats = [cells(part.exit) for part in placed.glyph.parts if part.symbol != "port"]
        return max(map(cells, self.texts(placed).values())) + max(repeats, default=0)
