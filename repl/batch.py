"""Running without a prompt: `pq run`, `pq check`, and input from a pipe. Each function returns the exit status."""

from __future__ import annotations

import os
import select
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from pq_kernel import PQError
from pq_kernel.limits import Limits
from pq_kernel.syntax.completeness import submits
from pq_kernel.syntax.source_files import decode, is_qasm

from .command_line_errors import PipedCellTooLong
from .console import Console
from .splitting import split_cells

_PAUSE_SECONDS = 0.1
_BATCH_BYTES = 1 << 19  # an endless writer is served in pieces of this size
_MOST_BYTES = 4 * Limits().max_source  # a character takes up to four


def run_file(console: Console, path: str, cells: Sequence[str]) -> int:
    if not console.run_file(path):
        return 1
    if not cells and is_qasm(Path(path)):
        return _show_main(console)
    for cell in cells:
        if not console.session.finished and not console.run_cell(cell):
            return 1
    return 0


def _show_main(console: Console) -> int:
    """An OpenQASM file holds no commands, so running it means asking what its program gives."""
    if not console.session.type_of("main").startswith("Unit -> "):
        console.run_cell(":type main")
        console.out.write("The program has inputs. Give their values with a cell, as in -e ':probs main 0.5'.")
        return 0
    return 0 if console.show_distribution("main ()") else 1


def check_files(console: Console, paths: Sequence[str]) -> int:
    status = 0
    for path in paths:
        try:
            console.session.check_file(path)
        except PQError as error:
            console.err.write_error(error)
            status = 1
        else:
            console.out.write(f"{path}: ok")
    return status


def run_piped(console: Console) -> int:
    status = 0
    for cell in _piped_cells(sys.stdin.fileno()) if sys.stdin else ():
        if not console.run_cell(cell):
            status = 1
        if console.session.finished:
            break
    return status


def _piped_cells(pipe: int) -> Iterator[str]:
    """Cells as they arrive. A writer that pauses where Enter would run a cell may be waiting for the answer."""
    pending = b""
    batch_end = _BATCH_BYTES
    while chunk := os.read(pipe, _BATCH_BYTES):
        pending += chunk
        if len(pending) > _MOST_BYTES:
            raise PipedCellTooLong(Limits().max_source).error()
        if b"\0" in pending:
            continue  # UTF-16 or UTF-32, which cannot be cut at a line break before it is decoded
        if pending.endswith(b"\n") and _pauses(pipe):
            cells = _cells_of(pending)
            blank_line = "\n" if pending.endswith((b"\n\n", b"\n\r\n")) else ""
            if cells and submits(cells[-1] + blank_line):
                yield from cells
                pending = b""
        elif len(pending) > batch_end:
            lines, _, unfinished = pending.rpartition(b"\n")
            *cells, last = _cells_of(lines) or [""]
            yield from cells
            pending = last.encode() + b"\n" + unfinished
            batch_end = 2 * len(pending) + _BATCH_BYTES
    yield from _cells_of(pending)


def _cells_of(data: bytes) -> list[str]:
    return split_cells(decode(data, "standard input"))


def _pauses(pipe: int) -> bool:
    return os.name == "posix" and not select.select([pipe], [], [], _PAUSE_SECONDS)[0]
