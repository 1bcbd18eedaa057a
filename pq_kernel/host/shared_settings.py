"""A setting of the whole interpreter, such as the recursion limit, that several threads change for a while.

Putting back the value that it found would let one thread lower the limit under another. So each thread says what it
needs, and the setting is the greatest of those needs. It is as it was once no thread has any.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock, get_ident


class SharedSetting:
    def __init__(self, read: Callable[[], int], write: Callable[[int], object]) -> None:
        self._read, self._write = read, write
        self._needs: dict[int, int] = {}  # by thread
        self._usual = 0
        self._lock = RLock()

    @property
    def own(self) -> int:
        """What it would be if no other thread were at work."""
        with self._lock:
            return self._needs.get(get_ident(), self._usual) if self._needs else self._read()

    @contextmanager
    def needing(self, value: int) -> Iterator[None]:
        thread = get_ident()
        outer = self._needs.get(thread)
        try:
            self._set(thread, value)
            yield
        finally:
            self._set(thread, outer)

    def _set(self, thread: int, value: int | None) -> None:
        with self._lock:
            if not self._needs:
                self._usual = self._read()
            if value is None:
                self._needs.pop(thread, None)
            else:
                self._needs[thread] = value
            self._write(max(self._needs.values(), default=self._usual))
