"""Running a file as part of a cell."""

from __future__ import annotations

import os
import re
from pathlib import Path

from pq_kernel.session.errors.cell_errors import FileLoadsItself, SavedByLaterRelease
from pq_kernel.session.execute import item_display
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.effects import load_module
from pq_kernel.session.execute.items import run_source
from pq_kernel.session.session_wording import is_nameable
from pq_kernel.session.state.saved_session import FORMAT, MARKER
from pq_kernel.session.state.snapshots import next_moment
from pq_kernel.source import Source, Span
from pq_kernel.syntax.source_files import is_dpq, is_qasm, read_source
from pq_kernel.syntax.surface import Import


def identity(path: Path) -> Path:
    """The same for every name of one file."""
    return Path(os.path.realpath(path))


def run_file(cell: Cell, path: Path) -> list[str]:
    """Run a file as part of the cell. Returns the names that it defines, its own before those that it imports."""
    if identity(path) in cell.loading:
        cycle = [*cell.loading[cell.loading.index(identity(path)) :], path]
        raise FileLoadsItself(cycle).error()
    if not cell.loading and os.path.exists(cell.files.current(path)):
        cell.history.last_loaded = path.absolute()
    began, directory = next_moment(), cell.directory
    try:
        cell.loading.append(identity(path))
        cell.directory = path.parent
        if is_dpq(path) or is_qasm(path):
            item_display.ItemDisplay(cell).declaration(load_module(cell, path.absolute()))
        else:
            text = read_source(cell.files.current(path), cell.snapshot.settings.limits).text
            cell.note_file(path)
            source = Source(text, str(path), str(path))
            _check_format(source)
            run_source(cell, source)
    finally:
        cell.loading.pop()
        cell.directory = directory
    entries = sorted(cell.snapshot.entries(since=began), key=lambda entry: isinstance(entry.item, Import))
    return list(dict.fromkeys(name for entry in entries for name in entry.names if is_nameable(name)))


def _check_format(source: Source) -> None:
    marker = re.match(rf"{MARKER}([0-9]{{1,9}})", source.text)
    if marker and int(marker[1]) > FORMAT:
        raise SavedByLaterRelease(Span(source, *marker.span(1))).error()
