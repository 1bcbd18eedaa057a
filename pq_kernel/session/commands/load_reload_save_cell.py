"""`:load`, `:reload` and `:save`, and `:cell`, which a saved file uses."""

from __future__ import annotations

from pathlib import Path

from pq_kernel.diagnostics.wording import quoted
from pq_kernel.errors import PQError
from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.errors.cell_errors import NothingToReload, WrongSuffixForSession
from pq_kernel.session.execute import file_loading
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import expect_end, read_path
from pq_kernel.session.options.option import Option, OptionRecord
from pq_kernel.session.state.saved_session import session_text
from pq_kernel.syntax.source_files import SUFFIXES


def _outcomes(text: str) -> tuple[bool, ...]:
    if not text or set(text) - {"0", "1"}:
        raise ValueError("a row of 0s and 1s")
    return tuple(digit == "1" for digit in text)


class CellOptions(OptionRecord):
    outcomes = Option[tuple[bool, ...]](
        _outcomes, "with `lifting sample`, the outcomes of the next lifts, such as 0110", default=()
    )


def load(cell: Cell, request: Request) -> None:
    path = cell.path(read_path(request.required("a file", ':load "lesson.pq"')))
    if not path.suffix and not _is_file(path):
        path = next((longer for ending in SUFFIXES if _is_file(longer := Path(f"{path}{ending}"))), path)
    try:
        _load(cell, path)
    except PQError as error:
        if error.kind == "linearity" and any(
            point.key == file_loading.identity(path) for point in cell.start.rewind_points
        ):
            hint = "This file's statements are in the circuit already. `:reload` takes them out first."
            raise error.amended(hint=hint) from None
        raise


def reload(cell: Cell, request: Request) -> None:
    expect_end(request.argument, "`:reload`, which loads the latest file again")
    path = cell.history.last_loaded
    if path is None:
        raise NothingToReload(request.name).error()
    cell.rewind_to(file_loading.identity(path), path.name)
    _load(cell, path)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _load(cell: Cell, path: Path) -> None:
    nested = bool(cell.loading)
    names = file_loading.run_file(cell, path)
    if not nested:
        cell.say(f"Loaded {path.name}: {quoted(names)}." if names else f"Loaded {path.name}.", "success")


def save(cell: Cell, request: Request) -> None:
    written = read_path(request.required("a file to write", ":save session.pq"))
    if not Path(written).suffix:
        written += ".pq"
    if Path(written).suffix.lower() != ".pq":
        raise WrongSuffixForSession(request.argument).error()
    path = cell.path(written)
    text, left_out = session_text(cell.snapshot, path.absolute().parent)
    cell.files.write(path, lambda draft: draft.write_text(text, encoding="utf-8"), request.argument)
    if left_out:
        cell.say(f"A file cannot hold {quoted(left_out)}. Give that again from Python before you load it.", "note")
    cell.say(f"Saved the session as {written}{', in place of the earlier file' if _is_file(path) else ''}.", "success")


@takes(CellOptions)
def begin_cell(cell: Cell, request: Request, options: CellOptions) -> None:
    """Definitions above a command cannot see those below it. That holds for every command, so it needs no code here."""
    expect_end(request.argument, "`:cell`")
    cell.outcomes = list(options.outcomes)
