"""What stops a runaway evaluation, and how Python's own failures reach the user."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, count, repeat
from threading import RLock
from types import FrameType
from typing import TypeVar

from pq_kernel.errors import InternalFault, PQError, at
from pq_kernel.evaluate.codegen.routines import UNIT_KEY
from pq_kernel.limits import Limits
from pq_kernel.source import Span

T = TypeVar("T")
FAILURES = (PQError, RecursionError, ArithmeticError, MemoryError)

_STEPS_BETWEEN_CHECKS = 1 << 18
_BLOCKS_IN_A_MEGABYTE = 2**20 // 64  # the size of a small tuple
_OUR_OWN_FRAMES = 50
_USUAL_RECURSION_LIMIT = 1_000
_RECURSION_LIMIT = RLock()
_ENDLESS = "Check that every call gets closer to a case that does not recurse."


def limit_error(message: str, name: str, limits: Limits, advice: str = "") -> PQError:
    """`message` has a place for the limit's value."""
    hint = f"{advice} `:set {name} N` raises the limit.".lstrip()
    return PQError("limit", message.format(f"{getattr(limits, name):,}"), hint=hint)


def fuel(limits: Limits, steps: int) -> Iterator[None]:
    """Every compiled loop is a `for` over this one iterator, which counts turns at the speed of C."""
    baseline = 0

    def ration(done: int) -> Iterator[None]:
        nonlocal baseline
        if done >= steps:
            raise limit_error("this recursion has not ended after {} steps", "max_steps", limits, _ENDLESS)
        if done:
            blocks = sys.getallocatedblocks()
            baseline = baseline or blocks
            if blocks - baseline > limits.max_memory * _BLOCKS_IN_A_MEGABYTE:
                raise limit_error("this computation needs more than {} MB of memory", "max_memory", limits, _ENDLESS)
        return repeat(None, min(_STEPS_BETWEEN_CHECKS, steps - done))

    return chain.from_iterable(map(ration, count(0, _STEPS_BETWEEN_CHECKS)))


@contextmanager
def room_to_recurse(calls: int) -> Iterator[None]:
    """The limit is the whole interpreter's, so threads take turns, and the others always keep Python's usual room."""
    with _RECURSION_LIMIT:
        before = sys.getrecursionlimit()
        try:
            sys.setrecursionlimit(min(max(calls, _USUAL_RECURSION_LIMIT), 2**31 - 1))
            yield
        finally:
            sys.setrecursionlimit(before)


def within_depth(limits: Limits, action: Callable[[], T]) -> T:
    """Allows `max_depth` calls. Values have no cycles, so the cycle collector could only waste time."""
    calls = limits.max_depth + _OUR_OWN_FRAMES
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        calls, frame = calls + 1, frame.f_back
    collecting = gc.isenabled()
    try:
        gc.disable()
        with room_to_recurse(calls):
            return _deeper(_USUAL_RECURSION_LIMIT - calls, action)
    finally:
        if collecting:
            gc.enable()


def _deeper(calls: int, action: Callable[[], T]) -> T:
    """Uses up the room that a small `max_depth` does not allow."""
    return _deeper(calls - 1, action) if calls > 0 else action()


def on_roomy_stack(action: Callable[[], T]) -> T:
    """CPython keeps frames in 16 KB chunks, which it maps and unmaps each time a recursion passes the end of one.

    A chunk is doubled until the frame that starts it fits, so this oversized frame leaves a megabyte for its callees.
    """
    return action()


on_roomy_stack.__code__ = on_roomy_stack.__code__.replace(co_stacksize=1 << 17)


def explained(failure: BaseException, limits: Limits) -> PQError:
    """The failure as the user's error, without the Python frames that it holds."""
    if isinstance(failure, InternalFault):
        failure.labels = failure.labels or at(place_of(failure))
        return failure.with_traceback(None)
    if isinstance(failure, PQError):
        error = failure
    elif isinstance(failure, RecursionError):
        error = limit_error("this recursion is more than {} calls deep", "max_depth", limits, _ENDLESS)
    elif isinstance(failure, ZeroDivisionError):
        error = PQError("runtime", "division by zero")
    elif isinstance(failure, MemoryError):
        error = PQError("limit", "this computation ran out of memory", hint=_ENDLESS)
    else:
        error = PQError("runtime", "this number is too large for a Real", hint="A Real holds up to about 1.8e308.")
    return PQError(error.kind, error.message, error.labels or at(place_of(failure)), error.hint)


def place_of(failure: BaseException) -> Span | None:
    """The innermost place in the user's code where the evaluation was, or else in the library's."""
    found: dict[bool, Span] = {}
    trace, last = failure.__traceback__, None
    while trace is not None:
        unit = trace.tb_frame.f_globals.get(UNIT_KEY)
        if unit is not None and (here := (unit, trace.tb_lasti)) != last:
            last = here
            if span := unit.spans[trace.tb_lineno or 0] or unit.routine.span:
                found[unit.routine.library] = span
        trace = trace.tb_next
    return found.get(False) or found.get(True)
