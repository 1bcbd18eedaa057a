"""The table, in Markdown."""

from __future__ import annotations

import os
import platform
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.model import Quantity, Quoted, Row, Side

HEADING = "| Row | Work | pq | Against | Ratio | Target | Met |\n|---|---|---|---|---|---|---|"
_PACKAGES = ("pq-kernel", "cirq-core", "qsimcirq", "qiskit", "qdk", "ipython", "ipykernel")
_UNITS = {"time": ((1, "s"), (1e-3, "ms")), "memory": ((1e9, "GB"), (1e6, "MB"), (1e3, "kB"), (1, "B"))}


class Line(NamedTuple):
    cells: tuple[str, ...]
    met: bool | None = None

    def __str__(self) -> str:
        return f"| {' | '.join((*self.cells, {True: 'yes', False: 'NO', None: ''}[self.met]))} |"


def lines(row: Row, figures: Mapping[Side, Sequence[float]], judged: bool) -> Iterator[Line]:
    """One line for each of the row's peers."""
    start = (f"`{row.name}`", row.work, _figure(figures[row.ours], row.quantity))
    for peer, bound in row.against:
        theirs = [peer.value] if isinstance(peer, Quoted) else figures.get(peer)
        if theirs is None:
            yield Line((*start, f"{peer.label}: skipped, not installed", "", ""))
        else:
            ratio = median(figures[row.ours]) / median(theirs)
            target = "" if bound is None else f"≤ {_ratio(bound)}"
            met = ratio <= bound if judged and bound is not None else None
            yield Line((*start, f"{peer.label} {_figure(theirs, row.quantity)}", _ratio(ratio), target), met)
        start = ("", "", "")


def skipped(row: Row, reason: str) -> Line:
    return Line((f"`{row.name}`", row.work, f"skipped: {reason}", "", "", ""))


def _figure(values: Sequence[float], quantity: Quantity) -> str:
    """The median, and its median distance from the others."""
    middle = median(values)
    scale, unit = next((unit for unit in _UNITS[quantity] if middle >= unit[0]), _UNITS[quantity][-1])
    spread = f" ±{median(abs(value - middle) for value in values) / middle:.0%}" if len(values) > 1 else ""
    return f"{_rounded(middle / scale)} {unit}{spread}"


def _ratio(ratio: float) -> str:
    return f"1/{_rounded(1 / ratio)}" if ratio <= 0.5 else _rounded(ratio)


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}"


def setting() -> str:
    """The machine and the versions that the figures belong to."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        processor = found[1] if found else processor
    versions = [f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}. {', '.join(versions)}."
