"""Keeping BLAS on one thread for products that take only microseconds.

It shares out all but the smallest, and its threads wait for each other by spinning. Where another process has a core,
as on a classroom's server, each product then waits for the scheduler, and takes a hundred times as long.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from pq_kernel.host.loader import load

_WORTH_THREADS = 1 << 26  # multiplications, which take about as long as the scheduler makes a thread wait


@cache
def _libraries() -> list[Any]:
    return list(load("threadpoolctl").ThreadpoolController().select(user_api="blas").lib_controllers)


@contextmanager
def threads_for(multiplications: int) -> Iterator[None]:
    """The user's own setting is put back afterwards."""
    before = [(each, each.get_num_threads()) for each in _libraries()] if multiplications < _WORTH_THREADS else []
    try:
        for library, _ in before:
            library.set_num_threads(1)
        yield
    finally:
        for library, threads in before:
            library.set_num_threads(threads)
