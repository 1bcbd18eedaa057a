"""Waiting calls as data, with those in the middle of a deep stack in a list that forks share.

A loop such as `retry q = if coin () then q else T (retry q)` has one more call waiting at each fork. Reading them all
off the stack, and putting them all back, would make n forks cost n² steps. So only the calls at either end go back.
They are the ones that name lifts and locate errors. The others stay in a *pile*, until their turn comes.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pq_kernel.evaluate.frames.call_sites import CallSite
from pq_kernel.evaluate.values.representation import Value

KEPT_AT_EACH_END = 16


class Waiting(NamedTuple):
    """A call with its live values. Without a site, it stands for a `Pile`, or for calls that add up to `values[0]`."""

    site: CallSite | None
    values: tuple[Value, ...]

    @property
    def pile(self) -> Pile | None:
        return self.values[0] if self.site is None and type(self.values[0]) is Pile else None


@dataclass(eq=False, slots=True, repr=False)
class Pile:
    """`top` is the innermost call that has work to do, and then the tail calls and the sum that wait for it."""

    top: list[Waiting]
    below: Pile | None
    summary: Hashable = None  # what a continuation key has made of it


def piled(calls: list[Waiting]) -> list[Waiting]:
    """The same calls, innermost first, divided in a way that depends on them alone, so that equal keys stay equal."""
    if len(calls) <= 2 * KEPT_AT_EACH_END and not any([call.pile for call in calls]):
        return calls
    inner: list[list[Waiting]] = [[]]
    outer: list[list[Waiting]] = []
    groups, pile = inner, None
    for call in calls:
        if call.pile:
            groups, pile = outer, call.pile
        elif call.site and not call.site.is_tail_call:
            groups.append([call])
        else:
            groups[-1].append(call)
    if pile is None:
        inner, outer = inner[:-KEPT_AT_EACH_END], inner[-KEPT_AT_EACH_END:]
    while len(inner) > KEPT_AT_EACH_END:
        pile = Pile(inner.pop(), pile)
    while pile and len(inner) < KEPT_AT_EACH_END:
        inner.append(pile.top)
        pile = pile.below
    return [call for group in (*inner, [Waiting(None, (pile,))] if pile else [], *outer) for call in group]


def still_needed(calls: Sequence[Waiting]) -> list[Value]:
    """All about these calls that can make a difference to what they do."""
    return [
        (site, site.needed_of(values) if site else values) for site, values in calls if not (site and site.is_tail_call)
    ]
