"""Starting a front end without the garbage collector, which would spend a tenth of the time finding nothing.

Assumed, and seen on CPython 3.11 to 3.13: `gc.freeze` makes later collections skip all that exists so far.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def starting_up() -> Iterator[None]:
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # modules and the prelude live as long as the process, so later collections may skip them too
        gc.enable()
