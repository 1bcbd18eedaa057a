"""The places that a message points at."""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.source import Span


class Label(NamedTuple):
    """A place that a message points at, with a few words about it."""

    span: Span
    text: str = ""


def at(span: Span | None, text: str = "") -> tuple[Label, ...]:
    """The label for a place, or none where the place is unknown."""
    return () if span is None else (Label(span, text),)
