"""Counts from a run, and exact distributions."""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.circuit.outcomes.outcome_keys import in_order, roughly_in_order
from pq_kernel.diagnostics.wording import counted, whole
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.render.charts.outcome_labels import fitted
from pq_kernel.render.charts.text_bars import bar
from pq_kernel.render.notation import reals
from pq_kernel.render.notation.terminal_text import cells, pad, right_aligned, spell
from pq_kernel.render.picture import Picture

if TYPE_CHECKING:
    from pq_kernel.render.canvas.scene import Scene

MOST_OUTCOMES = 64
_ROOM_FOR_HEADINGS = 60  # in fewer columns the outcomes need the room
LONGEST_BAR = 30
LONGEST_LABEL = 64


class Bar(NamedTuple):
    """One bar. `share` is its length; `times` and `exact` are there when known."""

    label: str
    share: float
    times: int | None
    exact: float | None

    @property
    def figures(self) -> tuple[str, ...]:
        """What is written beside the bar."""
        if self.times is None:
            return reals.probability(self.share), reals.percent(self.share)
        sampled = whole(self.times), reals.percent(self.share)
        if self.exact is None:
            return sampled
        neat = reals.fraction(self.exact)
        return *sampled, reals.percent(self.exact) if neat is None else str(neat)


def histogram_picture(
    counts: Mapping[str, int], exact: Mapping[str, float] | None = None, *, title: str = "", note: str = ""
) -> Picture:
    """How often each outcome came up, beside its exact probability if that is given."""
    return Histogram(counts, exact, title, note)


def distribution_picture(
    probabilities: Mapping[str, float], *, title: str = "", note: str = "", unexplored: float = 0.0
) -> Picture:
    """Exact probabilities. `unexplored` is the probability of the branches that were not followed."""
    if unexplored > reals.TOLERANCE:
        note = f"Branches of total probability {reals.probability(unexplored)} were not explored. {note}".strip()
    return Histogram(None, probabilities, title, note)


class Histogram(Picture):
    def __init__(
        self, counts: Mapping[str, int] | None, exact: Mapping[str, float] | None, title: str, note: str
    ) -> None:
        super().__init__(title, note)
        self._counts = counts
        self._exact = exact

    @cached_property
    def _shares(self) -> Mapping[str, float]:
        if self._counts is None:
            return self._exact or {}
        shots = sum(self._counts.values()) or 1
        shares = {label: count / shots for label, count in self._counts.items()}
        # An outcome that never came up is worth a row when it had a fair chance to.
        likely = (label for label, chance in (self._exact or {}).items() if chance * shots >= 0.01)
        return dict.fromkeys(likely, 0.0) | shares

    @cached_property
    def outcomes(self) -> list[Bar]:
        shares, counts, exact = self._shares, self._counts, self._exact
        most = MOST_OUTCOMES if len(shares) <= MOST_OUTCOMES else MOST_OUTCOMES // 4
        shown = heapq.nsmallest(most, shares, key=lambda label: (-round(shares[label], 12), roughly_in_order(label)))
        return [
            Bar(
                label,
                shares[label],
                None if counts is None else counts.get(label, 0),
                None if exact is None else exact.get(label, 0.0),
            )
            for label in sorted(shown, key=in_order)
        ]

    @property
    def _headings(self) -> tuple[str, ...]:
        if self._counts is None:
            return "probability", "percent"
        return ("count", "share") if self._exact is None else ("count", "share", "exact")

    def _own_notes(self) -> Sequence[str]:
        others = len(self._shares) - len(self.outcomes)
        if not others:
            return () if self.outcomes else ("There are no outcomes.",)
        rest = sum(self._shares.values()) - sum(outcome.share for outcome in self.outcomes)
        kind = "likeliest" if self._counts is None else "commonest"
        return (f"These are the {len(self.outcomes)} {kind}. The other {whole(others)} make up {reals.percent(rest)}.",)

    def _description(self) -> str:
        labelled = zip(self._labels(40, unicode=True), self.outcomes, strict=True)
        # Rounded, or the last bits, which differ between processors, would put equal outcomes in order.
        largest = sorted(labelled, key=lambda pair: -float(f"{float(pair[1].share):.9g}"))[:8]
        listed = "; ".join(f"{label}: {outcome.figures[0]}" for label, outcome in largest)
        subject = "probabilities" if self._counts is None else counted(sum(self._counts.values()), "shot")
        return f"Bar chart of {subject} over {counted(len(self._shares), 'outcome')}. {listed}."

    def _lines(self, width: int, unicode: bool) -> list[str]:
        if not self.outcomes:
            return []
        table = [("p", "percent") if self._counts is None and width < _ROOM_FOR_HEADINGS else self._headings]
        table += [tuple(spell(figure, unicode) for figure in outcome.figures) for outcome in self.outcomes]
        figures = right_aligned(table)
        labels = [spell(outcome.label, unicode) for outcome in self.outcomes]
        room = width - cells(figures[0]) - 4
        label_width = min(max(map(cells, labels)), max(room - 5, 4))
        length = max(min(LONGEST_BAR, room - label_width), 0)
        longest = max(outcome.share for outcome in self.outcomes) or 1
        starts = [pad("outcome" if label_width + length >= 5 else "", label_width + 2 + length)]
        for label, outcome in zip(self._labels(label_width, unicode), self.outcomes, strict=True):
            starts.append(f"{pad(label, label_width)}  {bar(outcome.share / longest, length, unicode)}")
        return [f"{start}  {row}" for start, row in zip(starts, figures, strict=True)]

    def _body(self) -> Scene:
        from pq_kernel.render.charts.histogram_scene import chart  # a session starts without it

        labelled = zip(self.outcomes, self._labels(LONGEST_LABEL, unicode=True), strict=True)
        return chart([outcome._replace(label=label) for outcome, label in labelled], self._headings)

    def _labels(self, width: int, unicode: bool) -> list[str]:
        return fitted([outcome.label for outcome in self.outcomes], width, unicode)
