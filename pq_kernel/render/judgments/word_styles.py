"""How each kind of word looks: as mathematics, as code, and in HTML."""

from __future__ import annotations

import re
from collections.abc import Sequence
from html import escape
from itertools import groupby

from pq_kernel.render.canvas import palette, typesetting
from pq_kernel.render.canvas.scene import Scene, Style
from pq_kernel.render.canvas.typesetting import Line, TextRun
from pq_kernel.render.notation.documents import Word, Words

COLOURS = {
    "keyword": palette.PURPLE,
    "label": palette.GREEN,
    "linear": palette.GREEN,
    "parameter": palette.BLUE,
    "inserted": palette.BLUE,
    "muted": palette.MUTED,
    "fault": palette.RED,
}
CODE_SIZE = 13
CODE_CELL = CODE_SIZE * 154 / 256  # the advance of a letter of the code font
CODE_LINE = 18
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def as_maths(word: Word) -> Line:
    text = word.text.translate(_DIGITS)
    if word.role not in ("variable", "label", "linear", "parameter", "fault"):
        return typesetting.roman(text)
    numbered = re.fullmatch(r"(\w)(\d+)('*)", text)
    stem, number, primes = numbered.groups() if numbered else (text.rstrip("'"), "", text[len(text.rstrip("'")) :])
    face = TextRun(stem, "roman" if stem == "Φ" else "italic")
    return face, *typesetting.subscript(number), *typesetting.roman("′" * len(primes))


def maths_width(words: Words, size: float) -> float:
    return sum([typesetting.width(as_maths(word), size) for word in words])


def set_maths(scene: Scene, x: float, y: float, words: Words, size: float) -> None:
    for (colour, is_fault), run in groupby(words, lambda word: (COLOURS.get(word.role), word.role == "fault")):
        line = tuple([part for word in run for part in as_maths(word)])
        if is_fault:
            box = Style(palette.RED_TINT, palette.RED)
            scene.rectangle(x - 1.5, y - 0.55 * size, typesetting.width(line, size) + 3.5, 1.2 * size, box, 3)
        x += scene.text(x, y, line, size, colour or palette.INK)


def code_scene(lines: Sequence[Words]) -> Scene:
    """Words in a font of one width. What is marked has a coloured ground in place of its brackets."""
    scene = Scene(0, CODE_LINE * len(lines))
    for row, words in enumerate(lines):
        runs = [(key, "".join([_inked(word) for word in run])) for key, run in groupby(words, _look)]
        x, top, marked = 0.0, row * CODE_LINE, []
        for (_, is_marked), text in runs:
            marked += [x, x + len(text) * CODE_CELL] if is_marked else []
            x += len(text) * CODE_CELL
        if marked:
            scene.rectangle(marked[0], top, marked[-1] - marked[0], CODE_LINE, Style(palette.NEW), 3)
        x = 0.0
        for (colour, _), text in runs:
            for piece in re.findall(r"[ -~]+|.", text):  # a sign from another font keeps to its one cell
                line = (TextRun(piece, "code") if piece not in "ℓ⇒" else TextRun(piece, "roman", 1.15),)
                if piece.strip():
                    scene.text(x + len(piece) * CODE_CELL / 2, top + CODE_LINE / 2, line, CODE_SIZE, colour, "middle")
                x += len(piece) * CODE_CELL
        scene.width = max(scene.width, x)
    return scene


def _look(word: Word) -> tuple[str, bool]:
    return COLOURS.get(word.role, palette.INK), word.is_marked


def _inked(word: Word) -> str:
    return " " if word.role == "bracket" else word.text


def code_html(lines: Sequence[Words]) -> str:
    """It brings its own paper, as a picture does, but it can be selected and copied."""

    def span(colour: str, words: Words) -> str:
        text = escape("".join([word.text for word in words]))
        return text if colour == palette.INK else f'<span style="color:{colour}">{text}</span>'

    rows = ["".join([span(colour, list(run)) for (colour, _), run in groupby(words, _look)]) for words in lines]
    style = f"margin:0;padding:8px;border-radius:6px;font-size:13px;background:{palette.PAPER};color:{palette.INK}"
    style += ";font-family:var(--jp-code-font-family,monospace)"  # nbconvert's HTML would not keep the columns
    return f'<pre style="{style}">' + "\n".join(rows) + "</pre>"
