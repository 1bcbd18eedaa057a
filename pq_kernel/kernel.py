"""The Jupyter kernel: carries requests to a Session and its outputs back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ipykernel import kernel_protocol_version
from ipykernel.kernelbase import Kernel

from pq_kernel.diagnostics.rendering import fitted
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.frontend import channel
from pq_kernel.frontend.cell_place import CHANNEL, CellPlace, field, place_of_request
from pq_kernel.frontend.cell_runner import INTERRUPTED, CellRunner
from pq_kernel.frontend.colours import coloured_error
from pq_kernel.frontend.kernel_history import History, HistoryEntry
from pq_kernel.frontend.notebook_cells import NotebookCells
from pq_kernel.frontend.notebook_progress import NotebookProgress
from pq_kernel.session.api import Session
from pq_kernel.session.display.outputs import Output
from pq_kernel.syntax import completeness
from pq_kernel.version import __version__

T = TypeVar("T")
Content = dict[str, Any]


class ProtoQuipperKernel(Kernel):
    implementation = "pq_kernel"
    implementation_version = __version__
    banner = f"Proto-Quipper {implementation_version}. Type :help for the commands."
    language_info = {
        "name": "proto-quipper",
        "version": implementation_version,
        "mimetype": "text/x-haskell",
        "file_extension": ".pq",
        "pygments_lexer": "proto-quipper",
        "codemirror_mode": "haskell",  # close enough, where our extension is not installed
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._pq = Session()  # `session` is taken: it is ipykernel's messaging
        self._history = History()
        self._runner = CellRunner(interactive=True)
        self._cells = NotebookCells(self._pq)
        # Each comm carries one request, in its `comm_open`, so there is nothing to do at a later message.
        self.shell_handlers.update(comm_open=self._comm_open, comm_msg=_ignore, comm_close=_ignore)
        self.control_handlers[channel.CANCEL] = self._cells.cancel_analysis

    @property
    def kernel_info(self) -> Content:
        # The base class would offer subshells and a debugger, and import the debugger to find out.
        return {
            "protocol_version": kernel_protocol_version,
            "implementation": self.implementation,
            "implementation_version": self.implementation_version,
            "language_info": self.language_info,
            "banner": self.banner,
            "help_links": [],
            "supported_features": [],
            "debugger": False,
        }

    # ipykernel sends no reply if an interrupt lands in its own code, so they are let through only inside ours.
    def pre_handler_hook(self) -> None:
        self._runner.interrupts.__enter__()

    def post_handler_hook(self) -> None:
        self._runner.interrupts.__exit__()

    @property
    def _request(self) -> Content:
        return self.get_parent()  # type: ignore[no-untyped-call, no-any-return]

    @property
    def _place(self) -> CellPlace:
        return place_of_request(self._request)

    def _publish(self, kind: str, content: Content, request: Content) -> None:
        if self.session is not None:
            self.session.send(self.iopub_socket, kind, content, request)

    def _comm_open(self, _stream: object, _ident: object, request: Content) -> None:
        content = request["content"]
        comm = {"comm_id": field(content, "comm_id"), "data": {}}
        if not isinstance(comm["comm_id"], str):
            return
        if field(content, "target_name") == CHANNEL:
            data = self._ask(lambda: channel.answer(self._cells, field(content, "data")))
            self._publish("comm_msg", comm | {"data": data or channel.FAILED}, request)
        else:
            self._publish("comm_close", comm, request)

    async def execute_request(self, stream: Any, ident: Any, parent: Content) -> None:
        content = parent["content"]
        if "code" in content and not content.get("silent") and not content.get("store_history", True):
            self.execution_count -= 1  # the base class will count it, though the protocol counts only stored cells
        await super().execute_request(stream, ident, parent)  # type: ignore[no-untyped-call]

    async def do_execute(
        self,
        code: str,
        silent: bool,
        store_history: bool = True,
        user_expressions: dict[str, str] | None = None,
        allow_stdin: bool = False,
        *,
        cell_meta: Content | None = None,
        cell_id: str | None = None,
    ) -> Content:
        recorded = store_history and not silent
        request = self._request  # the progress bar is drawn by another thread

        def publish(kind: str, content: Content) -> None:
            if not silent:
                self._publish(kind, content, request)

        reply: Content = {"execution_count": self.execution_count}
        displays: list[Content] = []
        try:
            with NotebookProgress(publish) as progress:
                number = self.execution_count if recorded else None
                execute = partial(self._cells.execute, self._place, code, code, progress=progress, number=number)
                displays = self._runner.run(execute, (lambda _: {}) if silent else self._held_display)
        except (Exception, KeyboardInterrupt) as failure:
            error = _error_content(failure)
            publish("error", error)
            return reply | error | {"status": "error"}
        finally:
            if recorded:
                result = displays[-1]["data"].get("text/plain") if displays else None
                self._history.entries.append(HistoryEntry(self.execution_count, code, result))

        for display in displays[:-1]:
            publish("display_data", display)
        if displays:
            publish("execute_result", reply | displays[-1])
        leave = [{"source": "ask_exit", "keepkernel": False}] if self._pq.finished else []
        values = {name: self._user_expression(source) for name, source in (user_expressions or {}).items()}
        return reply | {"status": "ok", "payload": leave, "user_expressions": values}

    def _held_display(self, output: Output) -> Content:
        return {"data": output.mimebundle(), "metadata": self._cells.pictures.metadata(output, self._place)}

    def _user_expression(self, source: str) -> Content:
        try:
            displays = self._runner.run(partial(self._pq.execute, source, commit=False), _display)
        except (Exception, KeyboardInterrupt) as failure:
            return {"status": "error"} | _error_content(failure)
        return {"status": "ok", "data": {}, "metadata": {}} | (displays[0] if displays else {})

    def _ask(self, question: Callable[[], T]) -> T | None:
        """The answer to an editor's question, which gets a reply whatever happens."""
        try:
            return self._runner.interrupts.allow(question)
        except (Exception, KeyboardInterrupt):
            self.log.debug("no answer for the editor", exc_info=True)
            return None

    async def do_complete(self, code: str, cursor_pos: int) -> Content:
        found = self._ask(lambda: self._cells.complete(self._place, code, cursor_pos))
        start, end, matches = found or (cursor_pos, cursor_pos, [])
        # `type` has room for one word, which JupyterLab shows in lower case.
        described = [
            {"start": start, "end": end, "text": match.text, "type": match.kind, "signature": match.type}
            for match in matches
        ]
        return {
            "status": "ok",
            "matches": [match.text for match in matches],
            "cursor_start": start,
            "cursor_end": end,
            "metadata": {"_jupyter_types_experimental": described},
        }

    async def do_inspect(self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: Any = ()) -> Content:
        text = self._ask(lambda: self._cells.inspect(self._place, code, cursor_pos))
        return {"status": "ok", "found": bool(text), "data": {"text/plain": text} if text else {}, "metadata": {}}

    async def do_is_complete(self, code: str) -> Content:
        status = self._ask(lambda: completeness.status(code)) or "unknown"
        if status == "incomplete":
            return {"status": status, "indent": self._ask(lambda: completeness.next_indent(code)) or ""}
        return {"status": status}

    async def do_history(
        self,
        hist_access_type: str,
        output: bool,
        raw: bool,
        session: int | None = None,
        start: int | None = None,
        stop: int | None = None,
        n: int | None = None,
        pattern: str | None = None,
        unique: bool = False,
    ) -> Content:
        if hist_access_type == "range":
            entries = self._history.between(session, start, stop)
        else:
            entries = self._history.latest(n, pattern, unique)
        return {"status": "ok", "history": [entry.as_reply(output) for entry in entries]}


def _ignore(*_: object) -> None:
    pass


def _display(output: Output) -> Content:
    return {"data": output.mimebundle(), "metadata": output.metadata()}


def _error_content(failure: Exception | KeyboardInterrupt) -> Content:
    """Front ends show `traceback` and nothing else, so the message itself goes there."""
    if isinstance(failure, KeyboardInterrupt):
        return {"ename": "KeyboardInterrupt", "evalue": "", "traceback": [INTERRUPTED]}
    error = fitted(failure if isinstance(failure, PQError) else InternalFault(failure))
    return {"ename": "PQError", "evalue": str(error), "traceback": coloured_error(error).split("\n")}
