"""Proto-Quipper-D's own programs, from the checkout that DPQ names. Its Haskell implementation is not run."""

from __future__ import annotations

import os
import re
from functools import partial
from pathlib import Path

from benchmarks.model import Against, Gauge, Quantity, Quoted, Row, Side, expect
from benchmarks.processes import PQ, Finished, run_to_end

HASKELL = "Haskell (quoted)"


def rows(quick: bool) -> list[Row]:
    fourier = ("test/Qft.dpq", "qftBox 4", 10) if quick else ("test/Qft.dpq", "qftBox 200", 20_100)
    board = ("test/Hex2.dpq", "small_board ()", 47_631) if quick else ("test/Hex2.dpq", "large_board ()", 511_195)
    unavailable = "" if os.environ.get("DPQ") else "DPQ is not set"

    def row(name: str, work: str, ours: Side, quoted: float, bound: float, quantity: Quantity = "time") -> Row:
        return Row(name, work, ours, (Against(Quoted(HASKELL, quoted), bound),), quantity, unavailable)

    def built(name: str, file: str, expression: str, gates: int, seconds: float, size: float) -> list[Row]:
        ours = Side("pq", partial(build, file, expression, gates))
        return [
            row(name, f"`{expression}` of {file} ({gates:,} gates)", ours, seconds, 1 / 10),
            row(f"{name}-memory", "Its peak resident memory", ours, size, 1 / 10, "memory"),
        ]

    return [
        row("dpq-check", "Check lib/Prelude.dpq", Side("pq", partial(check, "lib/Prelude.dpq")), 0.32, 5),
        *built("dpq-qft", *fourier, 29, 0.5e9),
        *built("dpq-hex", *board, 109, 4.2e9),
    ]


def _pq(gauge: Gauge, command: str, file: str, *options: str) -> Finished:
    finished = run_to_end([*PQ, command, str(Path(os.environ["DPQ"], file).absolute()), *options], gauge.folder)
    gauge.readings.append(finished.seconds if gauge.quantity == "time" else finished.peak_bytes)
    return finished


def check(file: str, gauge: Gauge) -> None:
    expect(_pq(gauge, "check", file).output.split()[-1], "ok", "the verdict")


def build(file: str, expression: str, gates: int, gauge: Gauge) -> None:
    output = _pq(gauge, "run", file, "-e", f":count {expression}").output
    expect(re.findall(r"(?m)^\s*gates\s+([\d,]+)", output), [f"{gates:,}"], f"the gates in {output!r}")
