"""The one exception that users see."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pq_kernel.source import Span

Kind = Literal["syntax", "scope", "type", "linearity", "effect", "runtime", "limit", "backend"]


class Label(NamedTuple):
    """A place that a message points at, with a few words about it."""

    span: Span
    text: str = ""


class PQError(Exception):
    """A mistake in a program or a request. The first label is the main place."""

    def __init__(self, kind: Kind, message: str, labels: Sequence[Label] = (), hint: str = "") -> None:
        super().__init__(message)
        self.kind = kind
        self.message = message
        self.labels = tuple(labels)
        self.hint = hint

    @property
    def line(self) -> int | None:
        return self.labels[0].span.line if self.labels else None

    @property
    def column(self) -> int | None:
        return self.labels[0].span.column if self.labels else None

    def __reduce__(self) -> tuple[object, ...]:
        """So that an error can come back from a worker process."""
        return PQError, (self.kind, self.message, self.labels, self.hint)

    def __str__(self) -> str:
        from pq_kernel.diagnostics import render  # which imports this module

        return render(self)


def at(span: Span | None, text: str = "") -> tuple[Label, ...]:
    """The label for a place, or none where the place is unknown."""
    return () if span is None else (Label(span, text),)
