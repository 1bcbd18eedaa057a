"""`%load_ext pq_kernel`: Proto-Quipper cells in a Python notebook."""

from __future__ import annotations

import re
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from IPython.core import completer
from IPython.core.magic import no_var_expand

from pq_kernel.diagnostics.rendering import fitted
from pq_kernel.errors import PQError
from pq_kernel.frontend import channel
from pq_kernel.frontend.cell_place import CHANNEL, CellPlace, field, place_of_request
from pq_kernel.frontend.cell_runner import INTERRUPTED
from pq_kernel.frontend.colours import coloured_error
from pq_kernel.frontend.notebook_cells import NotebookCells
from pq_kernel.frontend.notebook_progress import NotebookProgress
from pq_kernel.frontend.progress import ProgressDisplay
from pq_kernel.host.interrupts import interruptibly
from pq_kernel.session.api import Session
from pq_kernel.session.display.outputs import Output

_VARIABLE = "pq"
_STARTS_WITH_MAGIC = re.compile(r"(?:\s|#.*\n)*(?:%%pq\s|%pq[ \t]+\S)")
_NAME = re.compile(r"(?<![%.\w])\w+")


class Magic:
    """Carries `%pq` lines and `%%pq` cells to one session, which Python code sees as `pq`."""

    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._cell_id: str | None = None
        self._running: object = None  # the request of the latest cell
        self._called = False
        self._own = Session()
        self._cells = NotebookCells(self._own)

    @property
    def session(self) -> Session:
        shared = self._shell.user_ns.get(_VARIABLE)
        return shared if isinstance(shared, Session) else self._own

    @property
    def cells(self) -> NotebookCells:
        if self._cells.session is not self.session:
            self._cells = NotebookCells(self.session)
        return self._cells

    @property
    def _request(self) -> object:
        """The Jupyter message that is being answered, if this shell is a kernel's."""
        return self._shell.kernel.get_parent() if hasattr(self._shell, "kernel") else None

    @property
    def _place(self) -> CellPlace:
        place = place_of_request(self._request)
        return place if place.cell or not isinstance(self._cell_id, str) else place._replace(cell=self._cell_id)

    def before_cell(self, info: Any) -> None:
        request = self._request
        if request and request is self._running:
            return  # a cell within the cell, as `%%capture` runs
        self._running, self._cell_id, self._called = request, getattr(info, "cell_id", None), False
        place = self._place
        if place.cell and place.page and not _STARTS_WITH_MAGIC.match(info.raw_cell):
            self._stand_at(place, info.raw_cell)

    def _stand_at(self, place: CellPlace, code: str) -> None:
        """So Python, too, sees the session after the cells above. Only code that names it is told of trouble there."""
        try:
            outputs = interruptibly(lambda: self.cells.stand_at(place, self._shell.execution_count))
            notes = [output.text for output in outputs]
            self._called = True
        except PQError as error:
            notes = [coloured_error(fitted(error)), "So Python does not see the session as the cells above leave it."]
        except KeyboardInterrupt:
            notes = [INTERRUPTED]
        if notes and any([self._shell.user_ns.get(name) is self.session for name in _NAME.findall(code)]):
            print(*notes, sep="\n", file=sys.stderr)

    def after_cell(self, result: Any) -> None:
        """A cell that has been made plain Python takes its Proto-Quipper with it."""
        if not self._called and result is not None and result.success:
            self.cells.forget(self._place.cell)

    def answer(self, comm: Any, message: dict[str, Any]) -> None:
        try:
            comm.send(channel.answer(self.cells, field(message["content"], "data")))
        except (PQError, KeyboardInterrupt):
            comm.send(channel.FAILED)

    def __call__(self, line: str, cell: str | None = None) -> Session | None:
        if cell is None and not line.strip():
            return self.session
        try:
            interruptibly(lambda: self._run(line, cell))
        except KeyboardInterrupt as interrupt:
            if not hasattr(interrupt, "_render_traceback_"):  # too late to undo anything, but a loop must still stop
                _without_traceback(interrupt, "Interrupted.")
            raise
        return None

    def _run(self, line: str, cell: str | None) -> None:
        # The magic's own line is the first, so that line numbers are those that the notebook shows.
        source = line if cell is None else f"{line}\n{cell}"
        # Only the first call in a Python cell rewinds, so that a loop of `%pq` lines builds on itself.
        first, self._called = not self._called, True
        number = getattr(self._shell.displayhook.exec_result, "execution_count", None)
        text = str(field(field(self._request, "content"), "code") or source)
        displays: list[tuple[dict[str, str], dict[str, Any]]] = []

        def prepare(output: Output) -> None:
            if hasattr(self._shell, "kernel"):
                displays.append((output.mimebundle(), self.cells.pictures.metadata(output, self._place)))
            else:
                displays.append(({"text/plain": output.text}, {}))

        try:
            with self._progress() as progress:
                self.cells.execute(self._place, text, source, first, progress=progress, number=number, prepare=prepare)
        except PQError as error:
            raise _without_traceback(error, coloured_error(fitted(error))) from None
        except KeyboardInterrupt as interrupt:
            raise _without_traceback(interrupt, INTERRUPTED) from None
        for data, metadata in displays:
            self._shell.display_pub.publish(data=data, metadata=metadata)

    def _progress(self) -> AbstractContextManager[ProgressDisplay | None]:
        kernel = getattr(self._shell, "kernel", None)
        if kernel is None or getattr(kernel, "session", None) is None:
            return nullcontext()
        parent = self._shell.parent_header
        shown: dict[str, Any] = {}

        def publish(kind: str, content: dict[str, Any]) -> None:
            # Clearing would also take what Python code has printed in this cell, so the bar is blanked instead.
            nonlocal shown
            if kind == "clear_output":
                kind, content = "update_display_data", {**shown, "data": {"text/plain": ""}}
            shown = content
            kernel.session.send(kernel.iopub_socket, kind, content, parent)

        return NotebookProgress(publish)

    def matches(self, context: Any) -> Any:
        """Completions in a `%%pq` cell or on a `%pq` line, in the form that IPython's matchers have."""
        lines = context.full_text.split("\n")[: context.cursor_line]
        text = "\n".join([*lines, context.text_until_cursor])
        ours = re.match(r"\s*%%pq\s(.*)", text, re.DOTALL) or re.match(r"\s*%pq\s(.*)", context.text_until_cursor)
        if ours is None:
            return {"completions": []}
        source = ours[1]
        start, end, matches = self.cells.complete(place_of_request(self._request), source, len(source))
        if any(match.kind == "symbol" for match in matches):
            found = [completer.SimpleCompletion(match.text, type=match.type or match.kind) for match in matches]
            return {"completions": found, "suppress": True, "matched_fragment": source[start:end]}
        # IPython replaces its own idea of the word at the cursor, which may be longer or shorter than ours.
        rests = [(match.text[end - start :], match.type or match.kind) for match in matches]
        found = [completer.SimpleCompletion(context.token + rest, type=type_) for rest, type_ in rests]
        return {"completions": found, "suppress": True}


def _without_traceback(failure: BaseException, text: str) -> BaseException:
    """IPython shows what this hook returns in place of the Python frames, and still fails the cell."""
    failure._render_traceback_ = lambda: text.split("\n")  # type: ignore[attr-defined]
    return failure


def load_ipython_extension(shell: Any) -> None:
    magic = Magic(shell)

    def pq(line: str, cell: str | None = None) -> Session | None:
        """Run Proto-Quipper: `%pq LINE`, or a cell under `%%pq`. `%pq` alone returns the Session."""
        return magic(line, cell)

    # Braces and dollars are the language's own, not IPython's to fill in.
    shell.register_magic_function(no_var_expand(pq), "line_cell", "pq")
    shell.events.register("pre_run_cell", magic.before_cell)
    shell.events.register("post_run_cell", magic.after_cell)
    comms = getattr(getattr(shell, "kernel", None), "comm_manager", None)
    if comms is not None:
        comms.register_target(CHANNEL, magic.answer)
        shell.kernel.control_handlers[channel.CANCEL] = lambda *_: magic.cells.cancel_analysis()
    if hasattr(completer, "context_matcher"):  # from IPython 8.6
        # The decorator sets attributes, which a bound method cannot take.
        matcher = completer.context_matcher(priority=100, identifier="pq")(lambda context: magic.matches(context))
        shell.Completer.custom_matchers.append(matcher)
    if not isinstance(shell.user_ns.setdefault(_VARIABLE, magic.session), Session):
        print(f"`{_VARIABLE}` is taken, so get the session with `session = %pq`.", file=sys.stderr)
