"""The `Session`: what Python programs and the front ends see.

Commands, file loading, completion and the Python objects are imported on first use: a session starts without them.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.diagnostics.wording import counted
from pq_kernel.errors import PQError
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.errors.python_interface_errors import NotCellIds
from pq_kernel.session.execute import items
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.guard import SessionLock, guarded, guarded_without_waiting
from pq_kernel.session.page.notebook import Notebook, SessionCall
from pq_kernel.session.python.session_questions import SessionQuestions, program_text
from pq_kernel.session.state.settings import initial_settings, settings_from_python
from pq_kernel.session.state.snapshots import Snapshot, empty_snapshot
from pq_kernel.source import Source

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Progress
    from pq_kernel.session.ide.analysis.entry_points import Analyses
    from pq_kernel.session.ide.analysis.findings import Analysis
    from pq_kernel.session.ide.cell_context import CellContext
    from pq_kernel.session.ide.completion import Completions
    from pq_kernel.syntax import surface

Prepare = Callable[[Output], object]
FilePath = str | os.PathLike[str]


class Status(NamedTuple):
    """The live wires, and the number of branches in words: "4", "2^30" or "many"."""

    qubits: int
    bits: int
    branches: str

    def __str__(self) -> str:
        bits = f", {counted(self.bits, 'bit')}" if self.bits else ""
        branches = "1 branch" if self.branches == "1" else f"{self.branches} branches"
        return f"{counted(self.qubits, 'qubit')}{bits}, {branches}"


class Session(SessionQuestions):
    """Declarations, and a circuit under construction. Every failure is a `PQError` and leaves both as they were.

    Paths are relative to `directory`, or else to the current one. Keywords are settings, as for `set`.
    """

    def __init__(self, directory: FilePath | None = None, **settings: object) -> None:
        self._lock = SessionLock()
        with guarded(self._lock):
            self._directory = Path(directory or "")
            blank = empty_snapshot(initial_settings().changed(settings_from_python(settings)))
        self._notebook = Notebook(blank, self._directory, _run_command)
        self._count = 0
        self.finished = False
        """Whether `:quit` has been run."""

    # Changing the session

    def execute(
        self,
        source: str,
        cell_id: Hashable = None,
        progress: Progress | None = None,
        *,
        number: int | None = None,
        prepare: Prepare | None = None,
        commit: bool = True,
        rewind: bool = True,
        page: Iterable[Hashable] | None = None,
        deleted: Iterable[Hashable] | None = None,
    ) -> list[Output]:
        """Run a cell, all or nothing.

        `page` has the ids of all code cells, top first. The cell then gives what a fresh session would give after
        those above it. With no page, a cell whose id has statements in the circuit first rewinds to before them.
        `deleted` has the ids of cells that are gone.

        Messages call it "cell `number`". `prepare` is called on each output before the cell takes effect, so a front
        end that draws there loses nothing to an interrupt. Without `commit` the cell never takes effect. Without
        `rewind` it carries on from the earlier run of its id.
        """
        with guarded(self._lock):
            if commit:
                self._count = self._count + 1 if number is None else number
            name = f"cell {self._count}" if commit else "an expression"
            cell_id, ids = None if cell_id == "" else cell_id, None if page is None else _ids(page, "page")
            if commit and deleted is not None:
                self._notebook.delete([each for each in _ids(deleted, "deleted") if each != cell_id], ids or ())
            text = Source(program_text(source), name)
            action = partial(items.run_source, source=text)
            try:
                return self._run(SessionCall(name, action, text, cell_id, ids, not rewind, commit, progress, prepare))
            except PQError as error:
                self._analyses.add_the_rest_of_cell(error, text, cell_id if rewind else None, ids if rewind else None)
                raise

    def run_file(
        self, path: FilePath, progress: Progress | None = None, *, prepare: Prepare | None = None
    ) -> list[Output]:
        """Run a .pq file as one cell, or load a .dpq or .qasm file."""
        with guarded(self._lock):
            return self._run_file(
                path, SessionCall(os.fspath(path), partial(_run_file, path), progress=progress, prepare=prepare)
            )

    def check_file(self, path: FilePath) -> None:
        """Raise the first mistake that a file shows without being run. The session stays as it was."""
        with guarded(self._lock):
            self._run_file(
                path, SessionCall(os.fspath(path), partial(_run_file, path, checking_only=True), commit=False)
            )

    def _run_file(self, path: FilePath, call: SessionCall) -> list[Output]:
        try:
            return self._run(call)
        except PQError as error:
            self._analyses.add_the_rest_of_file(error, self._directory / os.path.expanduser(path))
            raise

    def define(self, name: str, value: object) -> None:
        """Declare a bool, a number, a tuple, a list (as a Vec), or a unitary matrix or Cirq circuit (as a Circ).

        Definitions that use an earlier value of the name keep it, and a `UserWarning` names them.
        """
        with guarded(self._lock):
            from pq_kernel.session.python.constants import define, stale_warning

            is_known = isinstance(name, str) and name in self._snapshot.declarations.names
            action = partial(define, name=name, value=value)
            self._run(SessionCall(f"the definition of `{name}`", action, from_python=("define", name)))
            warning = is_known and stale_warning(self._snapshot.declarations, name)
        if warning:  # outside the guard, since the caller may have made warnings into exceptions
            warnings.warn(warning, stacklevel=2)

    def set(self, **settings: object) -> None:
        """Like `:set`. `backend` may also be a `cirq.Sampler`, and `noise` a Cirq noise model or channel."""
        with guarded(self._lock):
            action = partial(Cell.set, given=settings_from_python(settings))
            self._run(SessionCall("the change of settings", action, from_python=("set", *settings)))

    def _run(self, call: SessionCall) -> list[Output]:
        outputs = self._notebook.run(call)
        self.finished = self._notebook.finished
        return outputs

    def stale_cells(self, page: Iterable[Hashable]) -> list[Hashable]:
        """The cells, top first, whose last output no longer follows from the page. This checks and runs nothing."""
        with guarded(self._lock):
            return self._notebook.stale_cells(_ids(page, "page"))

    @property
    def _snapshot(self) -> Snapshot:
        return self._notebook.snapshot

    def _snapshot_at(self, cell_id: Hashable, page: Iterable[Hashable] | None) -> Snapshot:
        """The typing context and the circuit as a cell of the page would find them."""
        return self._snapshot if page is None else self._notebook.snapshot_at(cell_id, _ids(page, "page"))[0]

    # Asking about it. The questions about expressions are in `SessionQuestions`.

    @property
    def _visible(self) -> Snapshot:
        return self._notebook.visible()

    def context(self) -> dict[str, str]:
        """The statement variables that can still be used, with their types."""
        with guarded(self._lock):
            return self._snapshot.scope.context()

    def status(self) -> Status:
        """The live wires and the branches of the circuit under construction. It never waits for a running cell."""
        return _status(self._snapshot)

    # For editors. Cursor positions count code points, as Python's strings do. With a page, they see what is above the
    # cell, as far down as the page works.

    def complete(
        self, text: str, cursor: int, *, cell_id: Hashable = None, page: Iterable[Hashable] | None = None
    ) -> Completions:
        """What could be typed at the cursor, which counts code points."""
        with guarded(self._lock):
            from pq_kernel.session.ide.completion import complete

            return complete(self._snapshot_at(cell_id, page).scope, self._directory, text, cursor)

    def inspect(
        self, text: str, cursor: int, *, cell_id: Hashable = None, page: Iterable[Hashable] | None = None
    ) -> str | None:
        """The type and documentation of the name or command at the cursor."""
        with guarded(self._lock):
            from pq_kernel.session.ide.inspection import inspect

            return inspect(self._snapshot_at(cell_id, page).scope, text, cursor)

    def analyse(
        self,
        source: str,
        cell_id: Hashable = None,
        page: Iterable[Hashable] | None = None,
        *,
        cancelled: Callable[[], bool] | None = None,
    ) -> Analysis:
        """Every mistake of a cell, and the type at each place. It runs nothing, changes nothing and waits for no cell.

        `cancelled` is asked again and again. Once it is true, this raises `concurrent.futures.CancelledError`.
        """
        from concurrent.futures import CancelledError

        with guarded_without_waiting(passing=(CancelledError,)):
            text, ids = program_text(source), None if page is None else _ids(page, "page")
            name = f"cell {self._count + 1}"
            return self._analyses.of_cell(text, name, None if cell_id == "" else cell_id, ids, cancelled)

    def analyse_file(
        self, path: FilePath, text: str | None = None, *, cancelled: Callable[[], bool] | None = None
    ) -> Analysis:
        """Like `analyse`, for a .pq or .dpq file. `text` stands for what is in it, as an editor's unsaved text does."""
        from concurrent.futures import CancelledError

        with guarded_without_waiting(passing=(CancelledError,)):
            text = None if text is None else program_text(text)
            return self._analyses.of_file(self._directory / os.path.expanduser(path), text, cancelled)

    @cached_property
    def _analyses(self) -> Analyses:
        from pq_kernel.session.ide.analysis.entry_points import Analyses

        return Analyses(self._notebook, self._directory)

    def context_after(self, cell_id: Hashable, page: Iterable[Hashable]) -> CellContext:
        """The variables and the circuit as a cell leaves them. A cell that has not run leaves them as they were."""
        with guarded(self._lock):
            from pq_kernel.session.ide.cell_context import context_of

            snapshot, failure = self._notebook.snapshot_at(cell_id, _ids(page, "page"), after=True)
            return context_of(snapshot, self._directory, str(_status(snapshot)), failure)

    def __repr__(self) -> str:
        return f"<Session: {self.status()}>"


def _status(snapshot: Snapshot) -> Status:
    summary = snapshot.construction.program.summary()
    return Status(summary.qubits, summary.bits, summary.branches)


def _run_command(cell: Cell, item: surface.Command) -> None:
    from pq_kernel.session.commands.traced_dispatch import run_command

    run_command(cell, item)


def _run_file(path: FilePath, cell: Cell, checking_only: bool = False) -> None:
    from pq_kernel.session.execute import file_loading

    cell.checking_only = checking_only
    file_loading.run_file(cell, cell.path(os.fspath(path)))


def _ids(given: Iterable[Hashable], argument: str) -> list[Hashable]:
    try:
        ids = None if isinstance(given, str | bytes) else dict.fromkeys(given)
    except TypeError:
        ids = None
    if ids is None:
        raise NotCellIds(argument).error()
    for absent in (None, ""):
        ids.pop(absent, None)
    return list(ids)
