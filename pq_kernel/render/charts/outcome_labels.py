"""Fitting outcomes into a width, so that no number changes and no two look alike."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest

from pq_kernel.circuit.outcomes.outcome_keys import Outcome
from pq_kernel.circuit.outcomes.template_text import tokens, word
from pq_kernel.circuit.outcomes.templates import TemplateNode
from pq_kernel.render.notation.terminal_text import cells, ellipsis, spell

Words = list[str]  # a label is cut only between these
_ROOMY = 30


def fitted(labels: Sequence[str], width: int, unicode: bool) -> list[str]:
    """If any is too long, rows of bits lose their commas. If that is not enough, the middle is left out."""
    whole = [spell(label, unicode) for label in labels]
    if all(cells(label) <= width for label in whole):
        return whole
    dots = ellipsis(width, unicode)
    words = [_words(label, width, unicode) for label in labels]
    if width >= _ROOMY and any(", " in each for each in words):
        dots = f" {dots} "  # or `15…23` would pass for one number
    shown = [_ends(each, width, dots) for each in words]
    for text, times in Counter(shown).items():
        if times > 1:
            alike = [index for index, other in enumerate(shown) if other == text]
            for index, cut in zip(alike, _differences([words[i] for i in alike], width, dots), strict=True):
                shown[index] = cut
    repeats = Counter(shown)
    for index, text in enumerate(shown):
        if repeats[text] > 1:
            number = f" #{index + 1}"
            shown[index] = _ends(words[index], width - len(number), dots) + number
    return [label.replace(f"{dots}, ", dots) for label in shown]


def _words(label: str, width: int, unicode: bool) -> Words:
    if not isinstance(label, Outcome) or label.template.nodes[0].kind == "text":
        return list(spell(label, unicode))
    parts = list(tokens(label.nodes))
    words = [part if isinstance(part, str) else word(part) for part in parts]
    remark = label[sum(map(len, words)) :]
    if label.startswith("".join(words)):
        _close_up(parts, words)
    else:  # a job's bare bits, which are not written as a value is
        words, remark = list(label), ""
    spelt = [spell(each, unicode) for each in (*words, remark) if each]
    return [piece for each in spelt for piece in ([each] if cells(each) <= width // 2 else each)]


def _close_up(parts: Sequence[str | TemplateNode], words: Words) -> None:
    """Write a tuple or a list of nothing but wires and Bools as `[0110]` or `[FTTF]`."""
    start = None
    for index, part in enumerate(parts):
        if part in ("(", "["):
            start = index + 1
        elif part in (")", "]") and start is not None:
            if index - start > 1:
                words[start:index] = ["" if each == ", " else each[0] for each in words[start:index]]
            start = None
        elif part != ", " and (isinstance(part, str) or part.kind not in ("wire", "bool")):
            start = None


def _fitting(words: Iterable[str], width: int) -> Words:
    taken = []
    for each in words:
        width -= cells(each)
        if width < 0:
            break
        taken.append(each)
    return taken


def _ends(words: Words, width: int, dots: str) -> str:
    if len(_fitting(words, width)) == len(words):
        return "".join(words)
    room = width - len(dots)
    tail = "".join(reversed(_fitting(reversed(words), room // 3)))
    return "".join(_fitting(words, room - cells(tail))).rstrip() + dots + tail


def _differences(alike: Sequence[Words], width: int, dots: str) -> list[str]:
    """Each with both its ends, every word in which they differ, and as much around those as fits."""
    columns = list(zip_longest(*alike))
    telling = [0, *(index for index, column in enumerate(columns) if len(set(column)) > 1), len(columns) - 1]
    for reach in range(width // 2, -1, -1) if len(telling) <= width else ():
        kept = sorted({index for place in telling for index in range(max(place - reach, 0), place + reach + 1)})
        shown = [_excerpt(words, kept, dots) for words in alike]
        if all(cells(label) <= width for label in shown):
            return shown
    return [_ends(words, width, dots) for words in alike]


def _excerpt(words: Words, kept: Sequence[int], dots: str) -> str:
    neighbours = pairwise([-1, *(index for index in kept if index < len(words)), len(words)])
    parts = [dots * (index > before + 1) + "".join(words[index : index + 1]) for before, index in neighbours]
    return "".join(parts).replace("  ", " ")  # two spaces in a row would read as the end of the label
