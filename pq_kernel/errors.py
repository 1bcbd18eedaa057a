"""The one exception that users see, and its form for a bug of ours."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from pq_kernel.source import Span

Kind = Literal["syntax", "scope", "type", "linearity", "effect", "runtime", "limit", "backend"]

_FAULT_PREFIX = "internal fault in pq-kernel: "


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
        from pq_kernel.diagnostics.rendering import render  # which imports this module

        return render(self)


class InternalFault(PQError):
    """A bug in pq-kernel: an exception that nothing expected, or a message that says which invariant is broken.

    Each adds a line to the file that PQ_FAULT_LOG names, so it leaves a trace whatever catches it, in any process.
    """

    def __init__(self, fault: Exception | str, labels: Sequence[Label] = ()) -> None:
        what = fault if isinstance(fault, str) else f"{type(fault).__name__}: {str(fault)[:300]}{_origin(fault)}"
        hint = "This is our bug, not yours, and nothing is lost. Please report it, with the cell that caused it."
        super().__init__("runtime", _FAULT_PREFIX + what, labels, hint)
        if path := os.environ.get("PQ_FAULT_LOG"):
            with suppress(OSError), open(path, "a", encoding="utf-8", errors="backslashreplace") as log:
                log.write(" ".join(self.message.split()) + "\n")

    def __reduce__(self) -> tuple[object, ...]:
        return InternalFault, (self.message.removeprefix(_FAULT_PREFIX), self.labels)


def _origin(fault: Exception) -> str:
    frame = fault.__traceback__
    if frame is None:
        return ""
    while frame.tb_next is not None:
        frame = frame.tb_next
    return f" ({os.path.basename(frame.tb_frame.f_code.co_filename)}, line {frame.tb_lineno})"


def fault_behind(error: BaseException | None) -> InternalFault | None:
    """The internal fault that this error is, or that was being handled when it was raised."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, InternalFault):
            return error
        seen.add(id(error))
        error = error.__cause__ or error.__context__
    return None


def at(span: Span | None, text: str = "") -> tuple[Label, ...]:
    """The label for a place, or none where the place is unknown."""
    return () if span is None else (Label(span, text),)
