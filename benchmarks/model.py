"""What a row is made of."""

from __future__ import annotations

import gc
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple

Quantity = Literal["time", "memory"]


class WrongResult(Exception):
    """A side did not do the work that it was timed on."""


def expect(found: object, wanted: object, what: str) -> None:
    if found != wanted:
        raise WrongResult(f"{what}: expected {wanted!r}, found {found!r}")


def program(name: str) -> str:
    return (Path(__file__).parent / "programs" / name).read_text(encoding="utf-8")


class Gauge:
    """Takes the readings of one repetition, in seconds or in bytes. `folder` is scratch space for the whole run."""

    def __init__(self, quantity: Quantity, folder: Path) -> None:
        self.quantity = quantity
        self.folder = folder
        self.readings: list[float] = []

    @contextmanager
    def reading(self, per: int = 1) -> Iterator[None]:
        """The wall time of the block, or the peak of the memory that Python and NumPy allocate in it."""
        gc.collect()
        if self.quantity == "time":
            began = time.perf_counter()
            yield
            self.readings.append((time.perf_counter() - began) / per)
            return
        tracemalloc.start()
        try:
            yield
            self.readings.append(tracemalloc.get_traced_memory()[1] / per)
        finally:
            tracemalloc.stop()


class Side(NamedTuple):
    """One way to do a row's work. `trial` sets up, takes its readings, and raises `WrongResult` unless all is well."""

    label: str
    trial: Callable[[Gauge], None]
    needs: tuple[str, ...] = ()

    @property
    def missing(self) -> list[str]:
        return [module for module in self.needs if find_spec(module) is None]


class Quoted(NamedTuple):
    """A figure that is not measured in the run."""

    label: str
    value: float


class Against(NamedTuple):
    """The target is met when our figure is at most `bound` times the peer's."""

    peer: Side | Quoted
    bound: float | None


class Row(NamedTuple):
    name: str
    work: str
    ours: Side
    against: tuple[Against, ...]
    quantity: Quantity = "time"
    unavailable: str = ""  # why the row cannot run here, if it cannot

    @property
    def sides(self) -> list[Side]:
        return [self.ours, *(peer for peer, _ in self.against if isinstance(peer, Side))]
