"""Letting Ctrl-C through only where it does no harm.

Assumed, and seen on CPython 3.11 to 3.13: a signal handler runs in the main thread and is given the frame that it
interrupted, an import in progress shows as a frame of `<frozen importlib._bootstrap>`, and `_thread.interrupt_main`
calls the handler again. An exception in a finalizer, or in a callback of the collector, goes to `sys.unraisablehook`.
"""

from __future__ import annotations

import _thread
import signal
import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

from pq_kernel.host.loader import load

T = TypeVar("T")

_RETRY_SECONDS = 0.05
_FRAMES_SEARCHED = 500  # an import is never further up, and a program's own stack may be a million deep


class Interrupts:
    """A SIGINT handler that raises KeyboardInterrupt inside `allow`, and elsewhere holds it for the next `allow`.

    It also waits for an import to finish, because a library whose import was cut short stays broken. And it
    tries again if Python drops the exception, as it does when that is raised in the middle of collecting garbage.
    """

    def __init__(self) -> None:
        self._allowed = False
        self._held = False
        self._retry: threading.Timer | None = None
        self._previous: Any = None
        self._previous_hook = sys.unraisablehook

    def __enter__(self) -> Interrupts:
        self._held = False
        self._previous = signal.signal(signal.SIGINT, self._handle)
        self._previous_hook, sys.unraisablehook = sys.unraisablehook, self._dropped
        return self

    def __exit__(self, *_: object) -> None:
        if self._retry is not None:
            self._retry.cancel()
            self._retry.join()
            self._retry = None
        sys.unraisablehook = self._previous_hook
        signal.signal(signal.SIGINT, self._previous)

    def allow(self, work: Callable[[], T]) -> T:
        try:
            self._allowed = True
            self._raise_if_held()
            return work()
        finally:
            self._allowed = False

    def _raise_if_held(self) -> None:
        if self._held:
            self._held = False
            raise KeyboardInterrupt

    def _handle(self, _signal: int, frame: FrameType | None) -> None:
        self._held = True
        if not self._allowed:
            return
        if self._retry is not None:
            self._retry.cancel()
        if not _is_importing(frame):
            self._raise_if_held()
        self._try_again_soon()

    def _dropped(self, unraisable: sys.UnraisableHookArgs) -> None:
        if unraisable.exc_type is KeyboardInterrupt:
            self._held = True
            self._try_again_soon()
        else:
            self._previous_hook(unraisable)

    def _try_again_soon(self) -> None:
        self._retry = threading.Timer(_RETRY_SECONDS, _interrupt_main_thread)
        self._retry.start()


def interruptibly(work: Callable[[], T]) -> T:
    """Does work that Ctrl-C may stop anywhere. An interrupt that Python dropped is raised by the end at the latest.

    Signals are left alone in any other thread than the main one, and where they are ignored or have another handler.
    """
    is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_usual or threading.current_thread() is not threading.main_thread():
        return work()
    with Interrupts() as interrupts:
        result = interrupts.allow(work)
    return interrupts.allow(lambda: result)


def _interrupt_main_thread() -> None:
    """With a real signal if there are such, since only that ends a wait for input."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        _thread.interrupt_main()


def _is_importing(frame: FrameType | None) -> bool:
    for _ in range(_FRAMES_SEARCHED):
        # A module of ours that is only waiting for the loader can be imported again. One that asked for the work, as
        # an imported notebook does, would never let it stop.
        if frame is None or frame.f_code is load.__code__ or frame.f_code is Interrupts.allow.__code__:
            break
        if frame.f_code.co_filename == "<frozen importlib._bootstrap>":
            return True
        frame = frame.f_back
    return False
