"""What surrounds every piece of work: its session's lock, room to recurse, and faults turned into errors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import RLock

from pq_kernel.errors import InternalFault, PQError
from pq_kernel.host.memory import collecting_seldom
from pq_kernel.host.recursion import recursion_limit_at_least
from pq_kernel.session.errors.cell_errors import InterpreterMemoryExhausted, InterpreterStackExhausted

_RECURSION_LIMIT = 200_000
# Most of what a cell makes stays alive, so at Python's own pace the collector takes a third of a long cell's time.
_OBJECTS_BETWEEN_COLLECTIONS = 10_000


class SessionLock:
    """Threads take turns at one session, and at its pictures and results, which build its circuit on demand."""

    def __init__(self) -> None:
        self.lock = RLock()

    def __reduce__(self) -> tuple[object, ...]:
        return SessionLock, ()


_HELD: ContextVar[SessionLock] = ContextVar("held")
_OF_NO_SESSION = SessionLock()


def held_lock() -> SessionLock:
    """That of the session which this thread is working for."""
    return _HELD.get(_OF_NO_SESSION)


@contextmanager
def guarded(session: SessionLock | None = None) -> Iterator[None]:
    """Only a `PQError` or an interrupt leaves this block. Inside another, it goes on with that one's lock."""
    outer = held_lock()
    with (session or outer).lock, guarded_without_waiting():
        try:
            _HELD.set(session or outer)
            yield
        finally:
            _HELD.set(outer)


@contextmanager
def guarded_without_waiting(passing: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    """For work that changes nothing of a session. The `passing` exceptions are no faults."""
    with recursion_limit_at_least(_RECURSION_LIMIT), collecting_seldom(_OBJECTS_BETWEEN_COLLECTIONS):
        try:
            yield
        except PQError as error:
            # The frames of a runaway program would otherwise live as long as the error does.
            raise error.with_traceback(None) from error.__cause__
        except RecursionError:
            raise InterpreterStackExhausted().error() from None
        except MemoryError:
            raise InterpreterMemoryExhausted().error() from None
        except Exception as fault:
            if isinstance(fault, passing):
                raise
            raise InternalFault(fault) from fault
