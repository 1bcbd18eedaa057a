"""When to show the progress of a cell, and in which words. Each front end says how to draw it."""

from __future__ import annotations

import threading
import time
from abc import ABC, abstractmethod
from typing import NamedTuple

QUIET_SECONDS = 0.6  # work that ends sooner shows no bar
REDRAW_SECONDS = 0.15

_WIDEST_BAR = 30
_NARROWEST_BAR = 5


class Task(NamedTuple):
    label: str
    done: int
    total: int | None
    started: float

    @property
    def fraction(self) -> float | None:
        return min(self.done / self.total, 1.0) if self.total else None

    @property
    def figures(self) -> str:
        seconds = f"{time.monotonic() - self.started:.0f} s"
        if self.total:
            return f"{self.done:,}/{self.total:,}, {seconds}"
        return f"{self.done:,}, {seconds}" if self.done else seconds

    def line(self, width: int = 80, unicode: bool = True) -> str:
        cells = min(_WIDEST_BAR, width - len(self.label) - len(self.figures) - 5)
        if self.fraction is None or cells < _NARROWEST_BAR:
            return f"{self.label} ({self.figures})"[: width - 1]
        full, empty = "█░" if unicode else "#."
        filled = round(self.fraction * cells)
        return f"{self.label} {full * filled}{empty * (cells - filled)} {self.figures}"


class ProgressDisplay(ABC):
    """The `progress` callback of one cell, and a context manager that wipes the bar when the cell ends.

    A thread does the drawing, so reporting costs next to nothing, the clock runs between reports, and an interrupt
    cannot land in the middle of a redraw. A label `job ID ...` stays: the id is how the results are fetched later.
    """

    def __init__(self) -> None:
        self._task: Task | None = None
        self._jobs: list[str] = []
        self._jobs_shown = 0
        self._bar_shown = False
        self._ended = threading.Event()
        self._painter: threading.Thread | None = None

    @abstractmethod
    def draw(self, new_jobs: list[str], task: Task | None) -> None:
        """Add lasting lines for the jobs, and replace the bar by that of the task, or by nothing."""

    def __call__(self, label: str, done: int, total: int | None) -> None:
        if label.startswith("job "):
            if label not in self._jobs:
                self._jobs.append(label)
            label = "waiting"
        started = time.monotonic() if self._task is None else self._task.started
        self._task = None if total is not None and done >= total else Task(label, done, total, started)
        if self._painter is None:
            self._painter = threading.Thread(target=self._paint, name="progress", daemon=True)
            self._painter.start()

    def __enter__(self) -> ProgressDisplay:
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        if self._painter is not None and self._painter.is_alive():
            self._painter.join()
        self._show(None)

    def _paint(self) -> None:
        while not self._ended.wait(REDRAW_SECONDS):
            task = self._task
            self._show(task if task and time.monotonic() - task.started >= QUIET_SECONDS else None)

    def _show(self, task: Task | None) -> None:
        new_jobs = self._jobs[self._jobs_shown :]
        if new_jobs or task or self._bar_shown:
            self.draw(new_jobs, task)
        self._jobs_shown += len(new_jobs)
        self._bar_shown = task is not None
