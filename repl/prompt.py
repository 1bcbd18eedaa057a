"""The interactive loop."""

from __future__ import annotations

from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth, create_output

from pq_kernel import PQError, __version__
from pq_kernel.frontend.cell_runner import INTERRUPTED
from pq_kernel.syntax.highlighting import ProtoQuipperLexer

from . import appearance
from .as_you_type import AsYouType
from .completer import SessionCompleter
from .console import Console
from .history import LastingHistory, history_path
from .keys import key_bindings


class Prompt:
    def __init__(self) -> None:
        self._console = Console(interactive=True)
        self._number = 1
        self._status = ""
        self._editor: PromptSession[str] = PromptSession(
            multiline=True,
            prompt_continuation=appearance.continuation,
            lexer=PygmentsLexer(ProtoQuipperLexer),
            style=appearance.STYLE,
            include_default_pygments_style=False,
            color_depth=ColorDepth.from_env() or ColorDepth.ANSI_COLORS_ONLY,
            completer=SessionCompleter(self._console.session),
            complete_while_typing=False,
            history=LastingHistory(history_path()),
            enable_history_search=True,
            auto_suggest=AutoSuggestFromHistory(),
            key_bindings=key_bindings(self._describe),
            enable_suspend=True,
            bottom_toolbar=self._toolbar,
            output=create_output(always_prefer_tty=True),
        )
        self._typing = AsYouType(self._console.session, self._editor.app.invalidate)
        # A terminal that cannot report its cursor only lacks the toolbar, which is not worth a warning.
        self._editor.app.renderer.cpr_not_supported_callback = None

    def loop(self) -> int:
        self._console.out.write(f"Proto-Quipper {__version__}. Type :help for the commands, :quit to leave.")
        while not self._console.session.finished:
            try:
                self._status = str(self._console.session.status())
                source = self._editor.prompt(appearance.margin(self._number))
                self._typing.forget()
                if source.strip():
                    self._run(source)
            except KeyboardInterrupt:
                continue
            except EOFError:
                break
        return 0

    def _run(self, source: str) -> None:
        with self._console.runner.interrupts:
            try:
                self._console.run_cell(source, self._number)
            except KeyboardInterrupt:
                self._console.err.write("\r" + INTERRUPTED)  # over the terminal's ^C
            self._number += 1
            self._console.out.write("")

    def _toolbar(self) -> str:
        buffer, width = self._editor.default_buffer, self._editor.output.get_size().columns
        remark = self._typing.remark(buffer.text, buffer.cursor_position)
        return appearance.toolbar(self._status, "\n" in buffer.text, width, remark)

    def _describe(self, text: str, cursor: int) -> None:
        with suppress(PQError):
            if description := self._console.session.inspect(text, cursor):
                self._console.out.write(description)
