"""The garbage collector, and how much memory there is and is in use.

Assumed, and seen on CPython 3.11 to 3.13:

- Reference counts free whatever is in no cycle, so pausing the cycle collector costs little memory.
- The first of the collector's thresholds counts new objects, and zero means that it is off.
- `sys.getallocatedblocks` counts small objects. It is 0 under another allocator, and then `max_memory` is not held.
"""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import TypeVar

from pq_kernel.host.shared_settings import SharedSetting

T = TypeVar("T")

_BYTES_IN_A_BLOCK = 64  # the size of a small tuple
_PAUSED = SharedSetting(lambda: not gc.isenabled(), lambda paused: gc.disable() if paused else gc.enable())
_THRESHOLD = SharedSetting(lambda: gc.get_threshold()[0], gc.set_threshold)


def without_collecting(action: Callable[[], T]) -> T:
    with _PAUSED.needing(True):
        return action()


def collecting_seldom(objects_between_collections: int) -> AbstractContextManager[None]:
    usual = _THRESHOLD.own
    return _THRESHOLD.needing(usual and max(usual, objects_between_collections))


def bytes_in_use() -> int:
    """An estimate from the number of Python's objects, which is good for a program's values and quick to take."""
    return sys.getallocatedblocks() * _BYTES_IN_A_BLOCK


def installed_bytes() -> int | None:
    """The memory of the machine or of its container, whichever is less, where the system tells."""
    sizes = []
    with suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError), open(f"/sys/fs/cgroup/{name}", encoding="ascii") as file:
            sizes.append(int(file.read()))
    return min(sizes, default=None)
