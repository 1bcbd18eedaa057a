"""The command: `python -m benchmarks [--quick] [ROW ...]`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import report
from benchmarks.measuring import measure
from benchmarks.model import Row, Side, WrongResult
from benchmarks.rows import all_rows


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    rows = all_rows(options.quick)
    if unknown := [start for start in options.rows if not any(row.name.startswith(start) for row in rows)]:
        parser.error(f"no row starts with {unknown[0]!r}; --list shows them")
    if options.repetitions < 1:
        parser.error("--repetitions must be 1 or more")
    chosen = [row for row in rows if row.name.startswith(tuple(options.rows) or "")]
    if options.list:
        print("\n".join(f"{row.name:22}{row.work}" for row in chosen))
        return 0

    print(f"{report.setting()}\n\n{report.HEADING}", flush=True)
    warm_ups = {row.name: row for row in all_rows(quick=True)}
    status = 0
    with TemporaryDirectory() as folder:
        for row in chosen:
            if reason := _why_not(row):
                print(report.skipped(row, reason), flush=True)
                continue
            try:
                figures = measure(row, warm_ups[row.name], 1 if options.quick else options.repetitions, Path(folder))
            except WrongResult as wrong:
                print(f"error: `{row.name}` gave a wrong result. {wrong}", file=sys.stderr)
                return 1
            for line in report.lines(row, figures, judged=not options.quick):
                print(line, flush=True)
                status |= line.met is False
    return status


def _why_not(row: Row) -> str:
    missing = row.ours.missing
    if all(isinstance(peer, Side) and peer.missing for peer, _ in row.against):
        missing = [module for side in row.sides for module in side.missing]
    return row.unavailable or (f"needs {', '.join(dict.fromkeys(missing))}" if missing else "")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Measure pq-kernel beside its peers. The status is 1 if a target is missed or a result is wrong.",
    )
    parser.add_argument("rows", metavar="ROW", nargs="*", help="only the rows whose names start so")
    parser.add_argument("--list", action="store_true", help="name the rows and exit")
    parser.add_argument("--quick", action="store_true", help="small sizes, once each, and no verdicts")
    parser.add_argument("--repetitions", type=int, default=11, metavar="N", help="at most this many (%(default)s)")
    return parser


if __name__ == "__main__":
    sys.exit(main())
