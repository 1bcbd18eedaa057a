"""What an output stream can show, and writing to it."""

from __future__ import annotations

import io
import locale
import os
import sys
from typing import TextIO

from pq_kernel.diagnostics.rendering import fitted
from pq_kernel.errors import PQError
from pq_kernel.frontend.colours import coloured_error
from pq_kernel.frontend.progress import ProgressDisplay, Task

_WIDTH_OF_A_FILE = 100
_NARROWEST = 20
_DRAWING = str.maketrans("─═━│║┤├╞╡└●○■█▸", "-=#||||||`@O*#>")  # a page of the manual holds finished pictures
_CLEAR_LINE = "\r\x1b[K"


class Terminal:
    """Standard output or standard error, whether or not a person is looking at it."""

    def __init__(self, stream: TextIO | None) -> None:
        self.stream = stream = stream or io.StringIO()  # None when the caller closed it
        self.redraws = stream.isatty() and os.environ.get("TERM") != "dumb"
        self.colour = self.redraws and not os.environ.get("NO_COLOR")
        self.unicode = _shows_unicode(stream)
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a message may quote any character of the program

    @property
    def width(self) -> int:
        if os.environ.get("COLUMNS", "").isdecimal():
            return max(int(os.environ["COLUMNS"]), _NARROWEST)
        try:
            return os.get_terminal_size(self.stream.fileno()).columns or _WIDTH_OF_A_FILE
        except (OSError, ValueError):
            return _WIDTH_OF_A_FILE

    def write(self, text: str, end: str = "\n") -> None:
        self.stream.write(text + end)
        self.stream.flush()

    def write_error(self, error: PQError) -> None:
        error = fitted(error, self.width)
        self.write_plain(coloured_error(error) if self.colour else error.report())

    def write_plain(self, text: str) -> None:
        """In ASCII, if that is all that the terminal shows."""
        if not self.unicode:
            from pq_kernel.render.notation.terminal_text import to_ascii  # a session starts without it

            text = to_ascii(text.translate(_DRAWING))
        self.write(text)


def _shows_unicode(stream: TextIO) -> bool:
    # In the C locale Python writes UTF-8 of its own accord, though the terminal has not said that it understands it.
    if os.name == "posix" and "PYTHONIOENCODING" not in os.environ:
        chosen = os.environ.get("LC_ALL") or os.environ.get("LANG")
        if (chosen in ("C", "POSIX") and sys.flags.utf8_mode) or not _is_unicode(locale.getencoding()):
            return False
    return _is_unicode(stream.encoding or "")


def _is_unicode(encoding: str) -> bool:
    return encoding.lower().startswith("utf")


class TerminalProgress(ProgressDisplay):
    """A bar on one line of the terminal. A file or a pipe gets only the lines that name jobs."""

    def __init__(self, terminal: Terminal) -> None:
        super().__init__()
        self._terminal = terminal

    def draw(self, new_jobs: list[str], task: Task | None) -> None:
        terminal = self._terminal
        text = "".join(f"{job}\n" for job in new_jobs)
        if terminal.redraws:
            text = _CLEAR_LINE + text + (task.line(terminal.width, terminal.unicode) if task else "")
        terminal.write(text, end="")
