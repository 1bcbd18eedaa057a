"""A derivation as words, and how it is cut into pieces that fit a page, as a paper would cut it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pq_kernel.render.notation.documents import Document, Words, laid_out


class Inference(NamedTuple):
    conclusion: Document
    rule: str
    premises: Sequence[Inference] = ()
    remark: str = ""
    is_folded: bool = False  # it has premises that are not shown
    is_faulty: bool = False

    @property
    def label(self) -> str:
        return " ".join(filter(None, (f"({self.rule})", self.remark, "✗" if self.is_faulty else "")))


class InferenceMetrics(NamedTuple):
    """Lengths in one painter's own unit. A judgment is broken into lines at `columns` characters."""

    room: float
    columns: int
    gap: float  # between premises
    line_width: Callable[[Words], float]
    label_width: Callable[[str], float]
    unicode: bool = True


class InferenceFigure:
    """An inference with all that is drawn above it. Lengths are from its left edge.

    Premises stand side by side in one row, or else one to a row. A block that `stands_for` another has only that
    one's conclusion, under its name.
    """

    def __init__(
        self,
        inference: Inference,
        rows: list[list[InferenceFigure]],
        metrics: InferenceMetrics,
        stands_for: InferenceFigure | None = None,
    ) -> None:
        self.inference = inference
        self.rows = rows
        self.stands_for = stands_for
        self.number = 0  # of a piece
        self.lines = laid_out(inference.conclusion, metrics.columns, metrics.unicode)
        own = max([metrics.line_width(line) for line in self.lines])
        self.places: list[list[float]] = []
        low, high, reach = -own / 2, own / 2, [-own / 2, own / 2]
        for row in rows:  # each is centred on the conclusions in it
            starts = [sum([block.width + metrics.gap for block in row[:index]]) for index in range(len(row))]
            first, last = row[0].left, starts[-1] + row[-1].right
            self.places.append([start - (first + last) / 2 for start in starts])
            low, high = min(low, (first - last) / 2), max(high, (last - first) / 2)
            reach += self.places[-1][0], self.places[-1][-1] + row[-1].width
        reach.append(high if stands_for else high + metrics.label_width(inference.label))
        shift = -min(reach)
        self.places = [[place + shift for place in places] for places in self.places]
        self.width: float = max(reach) + shift
        self.left: float = shift - own / 2  # of the conclusion
        self.right: float = shift + own / 2
        self.bar = low + shift, high + shift


def pieces(root: Inference, metrics: InferenceMetrics) -> list[InferenceFigure]:
    """The derivation, and then the parts that had to be taken out of it, numbered from 1."""
    found = [_arranged(root, metrics)]
    for piece in found:
        pending = [piece]
        while pending:
            block = pending.pop()
            if block.stands_for:
                block.stands_for.number = len(found)
                found.append(block.stands_for)
            pending += reversed([premise for row in block.rows for premise in row])
    return found


def _arranged(inference: Inference, metrics: InferenceMetrics) -> InferenceFigure:
    whole = [_arranged(premise, metrics) for premise in inference.premises]
    short = [InferenceFigure(block.inference, [], metrics, block) if block.rows else block for block in whole]
    row = list(whole)
    for index in sorted(range(len(row)), key=lambda index: short[index].width - whole[index].width):
        if InferenceFigure(inference, [row], metrics).width <= metrics.room:
            break
        row[index] = short[index]
    block = InferenceFigure(inference, [row] if row else [], metrics)
    for top in (whole[:1], short[:1]) if len(row) > 1 else ():  # only the top of a stack has room above it
        if block.width > metrics.room:
            block = InferenceFigure(inference, [[premise] for premise in (*top, *short[1:])], metrics)
    return block


class Placed(NamedTuple):
    """A line of words or a rule's bar. `y` is its middle, upwards from the foot of the piece."""

    x: float
    y: float
    words: Words | None = None
    end: float = 0  # of a bar
    inference: Inference | None = None  # of a bar
    sign: str = ""  # in place of premises, centred on `x`


def placed(block: InferenceFigure, bar_height: float, x: float = 0, y: float = 0) -> tuple[list[Placed], float]:
    """The marks of a block, and the height of its top, in lines."""
    marks = [Placed(x + block.left, y + index + 0.5, line) for index, line in enumerate(reversed(block.lines))]
    y, middle = y + len(block.lines), x + (block.left + block.right) / 2
    if block.stands_for:
        return [*marks, Placed(middle, y + 0.5, sign=f"D{block.stands_for.number}")], y + 1
    marks.append(Placed(x + block.bar[0], y + bar_height / 2, end=x + block.bar[1], inference=block.inference))
    y += bar_height
    if block.inference.is_folded:
        return [*marks, Placed(middle, y + 0.5, sign="⋮")], y + 1
    for index, (row, places) in enumerate(zip(reversed(block.rows), reversed(block.places), strict=True)):
        floor = y + (index > 0) * min(1, 2 * bar_height)
        for premise, place in zip(row, places, strict=True):
            above, top = placed(premise, bar_height, x + place, floor)
            marks, y = marks + above, max(y, top)
    return marks, y
