"""`:load`, `:reload` and `:save`."""

from __future__ import annotations

from pathlib import Path

from pq_kernel.errors import PQError, at
from pq_kernel.session import running
from pq_kernel.session.arguments import expect_end, read_path
from pq_kernel.session.cell import Cell
from pq_kernel.session.commands.command import Request
from pq_kernel.session.saving import session_text
from pq_kernel.session.wording import quoted


def load(cell: Cell, request: Request) -> None:
    path = cell.path(read_path(request.required("a file", ':load "lesson.pq"')))
    if not path.suffix and not _is_file(path):
        path = next((longer for ending in (".pq", ".dpq") if _is_file(longer := Path(f"{path}{ending}"))), path)
    try:
        _load(cell, path)
    except PQError as error:
        if error.kind == "linearity" and any(mark.key == running.identity(path) for mark in cell.start.marks):
            error.hint = "This file's statements are in the circuit already. `:reload` takes them out first."
        raise


def reload(cell: Cell, request: Request) -> None:
    expect_end(request.argument, "`:reload`, which loads the latest file again")
    path = cell.memory.last_loaded
    if path is None:
        raise PQError("scope", "no file has been loaded yet", at(request.name), "`:load FILE` loads one.")
    cell.rewind_to(running.identity(path), path.name)
    _load(cell, path)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _load(cell: Cell, path: Path) -> None:
    nested = bool(cell.loading)
    names = running.run_file(cell, path)
    if not nested:
        cell.say(f"Loaded {path.name}: {quoted(names)}." if names else f"Loaded {path.name}.", "success")


def save(cell: Cell, request: Request) -> None:
    written = read_path(request.required("a file to write", ":save session.pq"))
    if not Path(written).suffix:
        written += ".pq"
    if Path(written).suffix.lower() != ".pq":
        hint = "`:export` writes circuits and pictures in other formats."
        raise PQError("syntax", "a session is saved as a .pq file", at(request.argument), hint)
    path = cell.path(written)
    text, left_out = session_text(cell.snapshot, path.absolute().parent)
    cell.files.write(path, lambda draft: draft.write_text(text, encoding="utf-8"), request.argument)
    if left_out:
        cell.say(f"A file cannot hold {quoted(left_out)}. Give that again from Python before you load it.", "note")
    cell.say(f"Saved the session as {written}{', in place of the earlier file' if _is_file(path) else ''}.", "success")
