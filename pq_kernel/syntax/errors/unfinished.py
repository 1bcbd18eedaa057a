"""The syntax errors that more text could mend, which tell a prompt to wait for another line."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic, PQError
from pq_kernel.source import Span


class MissingPart(Diagnostic):
    """A construct that lacks a later part. `at_end` says that the text ends there, so the part may yet be typed."""

    span: Span
    at_end: bool


def is_unfinished(error: PQError) -> bool:
    return isinstance(error.diagnostic, MissingPart) and error.diagnostic.at_end
