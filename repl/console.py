"""A session on standard output and standard error: what the prompt, a pipe and `pq run` have in common."""

from __future__ import annotations

import re
import sys
import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any

from pq_kernel import PQError, Session
from pq_kernel.frontend.cell_runner import CellRunner
from pq_kernel.frontend.colours import DIM, GREEN, YELLOW, paint
from pq_kernel.session.display.outputs import Output

from .terminal import Terminal, TerminalProgress

_COLOURS = {"note": DIM, "success": GREEN, "mistake": YELLOW}
_HANGING_INDENT = 4  # for a last column that starts too far right to keep its place


class Console:
    def __init__(self, interactive: bool = False) -> None:
        self.session = Session()
        self.runner = CellRunner(interactive)
        self.out = Terminal(sys.stdout)
        self.err = Terminal(sys.stderr)

    def run_cell(self, source: str, number: int | None = None) -> bool:
        """Show a cell's outputs, or its error, and say whether it succeeded. An interrupt is the caller's to report."""
        return self._run(partial(self.session.execute, source, number=number))

    def run_file(self, path: str) -> bool:
        return self._run(partial(self.session.run_file, path))

    def show_distribution(self, expression: str) -> bool:
        """The exact one, or a sample if that is beyond the limits."""

        def exact_or_sampled(**options: Any) -> list[Output]:
            try:
                return self.session.execute(f":probs {expression}", **options)
            except PQError as error:
                if error.kind != "limit":
                    raise
            return self.session.execute(f":run {expression}", **options)

        return self._run(exact_or_sampled)

    def _run(self, execute: Callable[..., list[Output]]) -> bool:
        try:
            with TerminalProgress(self.err) as progress:
                texts = self.runner.run(partial(execute, progress=progress), self._draw)
        except PQError as error:
            self.err.write_error(error)
            return False
        for text in texts:
            self.out.write(text)
        return True

    def _draw(self, output: Output) -> str:
        text = output.terminal_text(self.out.width, self.out.unicode)
        if self.out.redraws and not output.has_picture:
            text = "\n".join(_folded(line, self.out.width) for line in text.split("\n"))
        return paint(text, _COLOURS[output.kind]) if self.out.colour and output.kind in _COLOURS else text


def _folded(line: str, width: int) -> str:
    """Broken between words, where a terminal would break it anywhere. A table's last column keeps to its place."""
    if len(line) <= width:
        return line
    gaps = [gap.end() for gap in re.finditer(r"\s{2,}", line)]
    indent = gaps[-1] if gaps else 0
    if indent >= width // 2:
        indent = _HANGING_INDENT
    return textwrap.fill(line, width, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False)
