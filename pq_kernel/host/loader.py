"""The one place that imports Cirq and the other large libraries.

An interrupt in the middle of `import cirq` breaks every later import of it, and so does importing it from two threads
at once. So a worker thread does the importing, one library at a time, and callers only wait: Ctrl-C stops the waiting,
and the import goes on for the next caller. After `load("cirq")` has returned, a plain `import cirq` is safe and free.
"""

from __future__ import annotations

import importlib
import threading
from types import ModuleType

_POLL_SECONDS = 0.05  # on Windows only a wait with a time-out can be interrupted

_one_at_a_time = threading.Lock()
_imports: dict[str, _Import] = {}


class _Import:
    def __init__(self, name: str) -> None:
        self.name = name
        self.finished = threading.Event()
        self.outcome: ModuleType | BaseException | None = None

    def perform(self) -> None:
        with _one_at_a_time:
            if self.outcome is None:
                try:
                    self.outcome = importlib.import_module(self.name)
                except BaseException as failure:  # raised again in each thread that waits
                    self.outcome = failure
        self.finished.set()


def preload(name: str = "cirq") -> None:
    """Start importing a module, and return at once."""
    job = _imports.setdefault(name, _Import(name))
    if not job.finished.is_set():
        threading.Thread(target=job.perform, name=f"import {name}", daemon=True).start()


def is_loaded(name: str = "cirq") -> bool:
    return name in _imports and isinstance(_imports[name].outcome, ModuleType)


def load(name: str) -> ModuleType:
    """A module, such as "cirq", "cirq_google" or "qsimcirq". Raises what importing it raised."""
    if not is_loaded(name):
        preload(name)
        while not _imports[name].finished.wait(_POLL_SECONDS):
            pass
    outcome = _imports[name].outcome
    if isinstance(outcome, ModuleType):
        return outcome
    del _imports[name]  # the user may install it and ask again
    raise outcome or ImportError(name)


def load_cirq() -> ModuleType:
    return load("cirq")


def is_from_cirq(value: object) -> bool:
    """Told without importing Cirq, which a plain matrix or number does not need."""
    return any(kind.__module__.startswith("cirq") for kind in type(value).__mro__)
