"""A session on standard output and standard error: what the prompt, a pipe and `pq run` have in common."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from functools import partial

from pq_kernel import PQError, Session
from pq_kernel.frontend.colours import DIM, GREEN, YELLOW, paint
from pq_kernel.session.outputs import Output

from .terminal import Terminal, TerminalProgress

_COLOURS = {"note": DIM, "success": GREEN, "mistake": YELLOW}


class Console:
    def __init__(self, interruptibly: Callable[[Callable[[], object]], object] = operator.call) -> None:
        self._interruptibly = interruptibly
        self.session = Session()
        self.out = Terminal(sys.stdout)
        self.err = Terminal(sys.stderr)
        self.has_drawn = False

    def run_cell(self, source: str, number: int | None = None) -> bool:
        """Show a cell's outputs, or its error, and say whether it succeeded. An interrupt is the caller's to report."""
        return self._run(partial(self.session.execute, source, number=number))

    def run_file(self, path: str) -> bool:
        return self._run(partial(self.session.run_file, path))

    def _run(self, execute: Callable[..., object]) -> bool:
        texts: list[str] = []

        # Drawn before the cell is committed, so that an interrupted picture leaves the session as it was.
        def prepare(output: Output) -> None:
            text = output.terminal_text(self.out.width, self.out.unicode)
            colour = _COLOURS.get(output.kind) if self.out.colour else None
            texts.append(paint(text, colour) if colour else text)
            self.has_drawn |= output.has_picture

        try:
            with TerminalProgress(self.err) as progress:
                self._interruptibly(partial(execute, progress=progress, prepare=prepare))
        except PQError as error:
            self.err.write_error(error)
            return False
        for text in texts:
            self.out.write(text)
        return True
