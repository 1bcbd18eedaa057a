"""Reading Python's stack.

Generated code keeps no record of where it is or of who called it, since that would slow every call. When a name, the
place of an error or the rest of a computation is wanted, it is read off the stack.

Assumed, and seen on CPython 3.11 to 3.13:

- `sys._getframe` exists, and every waiting call has a frame: none is inlined or dropped as a tail call.
- The line of a waiting frame is the `lineno` of its call's node in the syntax tree, in whatever order lines come.
- A waiting frame shows all its assigned locals. Up to 3.12 they come as a copy and from 3.13 as a view, so they are
  to be read at once and never written.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Container, Iterator, Mapping
from operator import attrgetter
from types import FrameType
from typing import Any

from pq_kernel.host.generated_code import UNIT_KEY, Code

variables_of: Callable[[object], Mapping[str, Any]] = attrgetter("f_locals")


def callers(skip: int) -> Iterator[tuple[Any, int, Code, object]]:
    """The waiting calls, innermost first, without the function that iterates and `skip` more.

    Each is its unit and line (None and 0 unless it is generated), its code, and a frame to give to `variables_of`.
    """
    frame: FrameType | None = sys._getframe(skip + 2)
    while frame is not None:
        unit = frame.f_globals.get(UNIT_KEY)
        yield unit, 0 if unit is None else frame.f_lineno, frame.f_code, frame
        frame = frame.f_back


def generated_callers(most: int, stop_at: Container[Code] = ()) -> Iterator[tuple[Any, int]]:
    """The unit and line of each waiting call in generated code, innermost first."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and most and frame.f_code not in stop_at:
        if (unit := frame.f_globals.get(UNIT_KEY)) is not None:
            most -= 1
            yield unit, frame.f_lineno
        frame = frame.f_back


def generated_calls_left_by(failure: BaseException) -> Iterator[tuple[Any, int]]:
    """The unit and line of each call in generated code that the exception has left, outermost first.

    A call that repeats comes once, since a runaway recursion leaves a million and finding a line is slow.
    """
    trace, last = failure.__traceback__, None
    while trace is not None:
        unit = trace.tb_frame.f_globals.get(UNIT_KEY)
        if unit is not None and (here := (unit, trace.tb_lasti)) != last:
            last = here
            yield unit, trace.tb_lineno or 0
        trace = trace.tb_next
