"""What stops a runaway evaluation, and how Python's own failures reach the user."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, count, repeat
from typing import TypeVar

from pq_kernel.errors import InternalFault, PQError, at
from pq_kernel.host.memory import bytes_in_use, without_collecting
from pq_kernel.host.recursion import with_depth_limit
from pq_kernel.host.stack_frames import generated_calls_left_by
from pq_kernel.limits import Limits
from pq_kernel.source import Span

T = TypeVar("T")
FAILURES = (PQError, RecursionError, ArithmeticError, MemoryError)

_STEPS_BETWEEN_CHECKS = 1 << 18
_OUR_OWN_FRAMES = 50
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
            used = bytes_in_use()
            baseline = baseline or used
            if used - baseline > limits.max_memory * 2**20:
                raise limit_error("this computation needs more than {} MB of memory", "max_memory", limits, _ENDLESS)
        return repeat(None, min(_STEPS_BETWEEN_CHECKS, steps - done))

    return chain.from_iterable(map(ration, count(0, _STEPS_BETWEEN_CHECKS)))


def within_depth(limits: Limits, action: Callable[[], T]) -> T:
    """Allows `max_depth` calls. Values have no cycles, so the cycle collector could only waste time."""
    return without_collecting(lambda: with_depth_limit(limits.max_depth + _OUR_OWN_FRAMES, action))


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
    for unit, line in generated_calls_left_by(failure):
        if span := unit.spans[line] or unit.routine.span:
            found[unit.routine.library] = span
    return found.get(False) or found.get(True)
