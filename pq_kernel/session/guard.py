"""What surrounds every piece of work: the lock, room to recurse, and faults turned into errors."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from pq_kernel.errors import PQError, at
from pq_kernel.source import Span

# One lock for all sessions, since they share the checked prelude and the interpreter's recursion limit.
_LOCK = RLock()
_RECURSION_LIMIT = 200_000


class InternalFault(PQError):
    """A bug in pq-kernel. The exception that it stands for is its `__cause__`."""

    def __init__(self, fault: Exception) -> None:
        super().__init__(
            "runtime",
            f"internal fault in pq-kernel: {type(fault).__name__}: {str(fault)[:300]}{_origin(fault)}",
            hint="This is our bug, not yours, and nothing is lost. Please report it, with the cell that caused it.",
        )


def _origin(fault: Exception) -> str:
    frame = fault.__traceback__
    if frame is None:
        return ""
    while frame.tb_next is not None:
        frame = frame.tb_next
    return f" ({os.path.basename(frame.tb_frame.f_code.co_filename)}, line {frame.tb_lineno})"


@contextmanager
def guarded() -> Iterator[None]:
    """Only a `PQError` or an interrupt leaves this block."""
    with _LOCK:
        usual_limit = sys.getrecursionlimit()
        try:
            sys.setrecursionlimit(max(usual_limit, _RECURSION_LIMIT))
            yield
        except PQError as error:
            # The frames of a runaway program would otherwise live as long as the error does.
            raise error.with_traceback(None) from error.__cause__
        except RecursionError:
            hint = "Look for a recursion that never ends, or split the program into smaller definitions."
            raise PQError("limit", "this is nested too deeply", hint=hint) from None
        except MemoryError:
            raise PQError("limit", "this needs more memory than there is", hint="Try a smaller size.") from None
        except Exception as fault:
            raise InternalFault(fault) from fault
        finally:
            sys.setrecursionlimit(usual_limit)


def located(error: PQError, span: Span | None) -> PQError:
    """The error, pointing at `span` if it knew no place of its own."""
    error.labels = error.labels or at(span)
    return error
