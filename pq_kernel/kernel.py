"""The Jupyter kernel: carries requests to a Session and its outputs back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ipykernel import kernel_protocol_version
from ipykernel.kernelbase import Kernel

from pq_kernel.diagnostics.rendering import fitted
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.frontend.cell_runner import INTERRUPTED, CellRunner
from pq_kernel.frontend.colours import coloured_error
from pq_kernel.frontend.kernel_history import History, HistoryEntry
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
        "codemirror_mode": "haskell",  # close enough to highlight with no extension to install
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._pq = Session()  # `session` is taken: it is ipykernel's messaging
        self._history = History()
        self._runner = CellRunner(interactive=True)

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
        if not silent and not store_history:
            self.execution_count -= 1  # the base class counted it, though the protocol counts only stored cells
        parent = self.get_parent()  # type: ignore[no-untyped-call]

        def publish(kind: str, content: Content) -> None:
            if not silent and self.session is not None:
                self.session.send(self.iopub_socket, kind, content, parent)

        reply: Content = {"execution_count": self.execution_count}
        displays: list[Content] = []
        try:
            with NotebookProgress(publish) as progress:
                number = self.execution_count if recorded else None
                execute = partial(self._pq.execute, code, cell_id, progress, number=number)
                displays = self._runner.run(execute, (lambda _: {}) if silent else _display)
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
        start, end, matches = self._ask(lambda: self._pq.complete(code, cursor_pos)) or (cursor_pos, cursor_pos, [])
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
        text = self._ask(lambda: self._pq.inspect(code, cursor_pos))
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


def _display(output: Output) -> Content:
    return {"data": output.mimebundle(), "metadata": output.metadata()}


def _error_content(failure: Exception | KeyboardInterrupt) -> Content:
    """Front ends show `traceback` and nothing else, so the message itself goes there."""
    if isinstance(failure, KeyboardInterrupt):
        return {"ename": "KeyboardInterrupt", "evalue": "", "traceback": [INTERRUPTED]}
    error = fitted(failure if isinstance(failure, PQError) else InternalFault(failure))
    return {"ename": "PQError", "evalue": str(error), "traceback": coloured_error(error).split("\n")}
