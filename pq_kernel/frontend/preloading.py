"""Importing Cirq while the user looks at their first picture, so that their first run does not wait for it."""

from __future__ import annotations

import threading
from contextlib import suppress

from pq_kernel.host import loader

IDLE_SECONDS = 1.0  # a notebook that is run from top to bottom never pauses this long


class IdlePreloader:
    def __init__(self) -> None:
        self._timer: threading.Timer | None = None
        self._started = False

    def start_when_idle(self) -> None:
        if self._timer is None and not loader.is_loaded():
            self._timer = threading.Timer(IDLE_SECONDS, self._start)
            self._timer.daemon = True
            self._timer.start()

    def settle(self) -> None:
        """Call the import off, or see it through: a cell importing the same libraries meanwhile could break them."""
        if self._timer is not None:
            self._timer.cancel()
            self._timer.join()
            self._timer = None
        if self._started:
            with suppress(Exception):  # the cell that needs Cirq will report it
                loader.load_cirq()
            self._started = False

    def _start(self) -> None:
        self._started = True
        loader.preload()
