"""Counting work, to report progress and to give up in time. Work is counted, not timed, so results repeat."""

from __future__ import annotations

import math

from pq_kernel.backends.result_types import Progress

QUICK = 250_000  # the budget for an answer that nobody asked to wait for
_REPORT_EVERY = 50_000


class OverBudget(Exception):
    pass


class WorkBudget:
    """A unit of work is about a microsecond."""

    def __init__(self, progress: Progress | None = None, budget: float = math.inf) -> None:
        self.left = budget
        self.status: tuple[str, int, int | None] = ("gates", 0, None)
        self._progress = progress
        self._unreported = 0.0

    def afford(self, work: float) -> None:
        """Give up now if this much is still to come."""
        if work > self.left:
            raise OverBudget

    def spend(self, work: float) -> None:
        self.afford(work)
        self.left -= work
        self._unreported += work
        if self._unreported >= _REPORT_EVERY and self._progress is not None:
            self._unreported = 0
            self._progress(*self.status)
