"""Repeating the sides of a row, in turn, each in a process of its own."""

from __future__ import annotations

import multiprocessing
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from benchmarks.model import Gauge, Quantity, Row, Side

FEWEST_REPETITIONS = 3
PATIENCE_SECONDS = 5  # a side that has had its fewest repetitions stops once it has used this long


def repetition(side: Side, quantity: Quantity, folder: Path) -> float:
    gauge = Gauge(quantity, folder)
    side.trial(gauge)
    return statistics.median(gauge.readings)


def measure(row: Row, warm_up: Row, repetitions: int, folder: Path) -> dict[Side, list[float]]:
    """The figures of each side that is installed. `warm_up` is the same row at its smallest size.

    A process for each side keeps one library's heap from slowing another's garbage collection. Taking turns spreads
    any disturbance of the machine over all of them.
    """
    figures: dict[Side, list[float]] = {side: [] for side in row.sides if not side.missing}
    spent = dict.fromkeys(figures, 0.0)
    with ExitStack() as stack:
        context = multiprocessing.get_context("spawn")
        workers = {side: stack.enter_context(ProcessPoolExecutor(1, context)) for side in figures}
        for side, small in zip(row.sides, warm_up.sides, strict=True):
            if side in workers:
                workers[side].submit(repetition, small, "time", folder).result()
        for turn in range(repetitions if row.quantity == "time" else 1):
            for side, worker in workers.items():
                if turn < FEWEST_REPETITIONS or spent[side] < PATIENCE_SECONDS:
                    began = time.perf_counter()
                    figures[side].append(worker.submit(repetition, side, row.quantity, folder).result())
                    spent[side] += time.perf_counter() - began
    return figures
