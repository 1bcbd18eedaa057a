"""What stops a runaway evaluation, and how Python's own failures reach the user."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, count, repeat
from typing import TypeVar

from pq_kernel.errors import InternalFault, PQError, at
from pq_kernel.evaluate.errors.computation_errors import DivisionByZero, RealOverflow
from pq_kernel.evaluate.errors.runaway_errors import (
    EvaluationOutOfMemory,
    EvaluationTooLarge,
    LoopTooLong,
    RecursionTooDeep,
)
from pq_kernel.host.memory import bytes_in_use, without_collecting
from pq_kernel.host.recursion import with_depth_limit
from pq_kernel.host.stack_frames import generated_calls_left_by
from pq_kernel.limits import Limits
from pq_kernel.source import Span

T = TypeVar("T")
FAILURES = (PQError, RecursionError, ArithmeticError, MemoryError)

_TURNS_BETWEEN_CHECKS = 1 << 18
_OUR_OWN_FRAMES = 50


def fuel(limits: Limits, turns: int) -> Iterator[None]:
    """Every compiled loop is a `for` over this one iterator, which counts turns at the speed of C."""
    baseline = 0

    def ration(done: int) -> Iterator[None]:
        nonlocal baseline
        if done >= turns:
            raise LoopTooLong(limits.max_steps).error()
        if done:
            used = bytes_in_use()
            baseline = baseline or used
            if used - baseline > limits.max_memory * 2**20:
                raise EvaluationTooLarge(limits.max_memory).error()
        return repeat(None, min(_TURNS_BETWEEN_CHECKS, turns - done))

    return chain.from_iterable(map(ration, count(0, _TURNS_BETWEEN_CHECKS)))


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
        error = RecursionTooDeep(limits.max_depth).error()
    elif isinstance(failure, ZeroDivisionError):
        error = DivisionByZero().error()
    elif isinstance(failure, MemoryError):
        error = EvaluationOutOfMemory().error()
    else:
        error = RealOverflow().error()
    return error.amended(labels=error.labels or at(place_of(failure)))


def place_of(failure: BaseException) -> Span | None:
    """The innermost place in the user's code where the evaluation was, or else in the library's."""
    found: dict[bool, Span] = {}
    for unit, line in generated_calls_left_by(failure):
        if span := unit.spans[line] or unit.routine.span:
            found[unit.routine.library] = span
    return found.get(False) or found.get(True)
