"""Room for deep recursion. A program's calls are Python calls, and the checkers recurse over terms that nest deeply.

Assumed, and seen on CPython 3.11 to 3.13:

- A call from one Python function to another takes no C stack, so the recursion limit can safely be millions. A call
  that passes through C (`f(*args)`, `map`, a generator inside `any`) does take some: too many of those crash 3.11, and
  raise `RecursionError` on later versions whatever the limit is. Code that recurses deeply has to avoid them.
- There is one limit for all threads, and it counts Python frames, so it can serve as a program's `max_depth`. While
  another thread needs a higher one, a program may go deeper than it was allowed. It is never stopped sooner.
- Frames are kept in chunks, as `on_roomy_stack` describes. Only speed depends on this.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from types import FrameType
from typing import TypeVar

from pq_kernel.host.shared_settings import SharedSetting

T = TypeVar("T")

_USUAL_LIMIT = 1_000
_HIGHEST_LIMIT = 2**31 - 1
_LIMIT = SharedSetting(sys.getrecursionlimit, sys.setrecursionlimit)


def recursion_limit_at_least(calls: int) -> AbstractContextManager[None]:
    return _limit(max(_LIMIT.own, calls))


def room_to_recurse(more_calls: int) -> AbstractContextManager[None]:
    """Raises the limit by so many calls."""
    return _limit(_LIMIT.own + more_calls)


def with_depth_limit(calls: int, action: Callable[[], T]) -> T:
    """Runs the action so that it raises `RecursionError` about `calls` calls deeper than here."""
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        calls, frame = calls + 1, frame.f_back
    with _limit(calls):
        return _deeper(_USUAL_LIMIT - calls, action)


def _limit(calls: int) -> AbstractContextManager[None]:
    """Other threads always keep Python's usual room."""
    return _LIMIT.needing(min(max(calls, _USUAL_LIMIT), _HIGHEST_LIMIT))


def _deeper(calls: int, action: Callable[[], T]) -> T:
    """The limit never falls below the usual one, so a smaller depth is had by using up the difference."""
    return _deeper(calls - 1, action) if calls > 0 else action()


def on_roomy_stack(action: Callable[[], T]) -> T:
    """CPython keeps frames in 16 KB chunks, which it maps and unmaps each time a recursion passes the end of one.

    A chunk is doubled until the frame that starts it fits, so this oversized frame leaves a megabyte for its callees.
    """
    return action()


on_roomy_stack.__code__ = on_roomy_stack.__code__.replace(co_stacksize=1 << 17)
