"""Reading an error from a lower layer, and adding what only the session knows."""

from __future__ import annotations

from pq_kernel.errors import InternalFault, PQError, at
from pq_kernel.source import Span


def missing_name(error: PQError) -> str:
    """The text that an error of scope points at, or "" for any other error."""
    return error.labels[0].span.text if error.kind == "scope" and error.labels else ""


def located(error: PQError, span: Span | None) -> PQError:
    """The error, pointing at `span` if it knew no place of its own."""
    if error.labels or isinstance(error, InternalFault):
        return error
    # The new error keeps this one as its context, which must not keep the frames of a runaway program alive.
    return error.with_traceback(None).amended(labels=at(span))
