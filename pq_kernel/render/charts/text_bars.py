"""Bars in a terminal."""

from __future__ import annotations

_EIGHTHS = " ▏▎▍▌▋▊▉"


def bar(share: float, width: int, unicode: bool) -> str:
    """A bar that fills the width when `share` is 1, and is never invisible unless it is 0."""
    if not unicode:
        return ("#" * round(share * width) or ("." if share else "")).ljust(width)
    full, eighths = divmod(max(round(8 * share * width), 1 if share else 0), 8)
    return ("█" * full + _EIGHTHS[eighths].strip()).ljust(width)
