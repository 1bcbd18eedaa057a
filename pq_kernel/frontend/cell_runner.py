"""Running a cell and drawing its outputs, so that an interrupt stops both or neither."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from pq_kernel.frontend.preloading import IdlePreloader
from pq_kernel.host.interrupts import Interrupts
from pq_kernel.session.display.outputs import Output

Drawn = TypeVar("Drawn")

INTERRUPTED = "Interrupted. The session is as it was before this cell."


class CellRunner:
    def __init__(self, interactive: bool) -> None:
        self.interrupts = Interrupts()
        self._interactive = interactive
        self._preloader = IdlePreloader()

    def run(self, execute: Callable[..., list[Output]], draw: Callable[[Output], Drawn]) -> list[Drawn]:
        """`execute` is a session's `execute` or `run_file`, with every argument but `prepare`."""
        drawn: list[Drawn] = []

        # The session calls this before it commits the cell. Interrupts are held from the end of each `allow`, so none
        # can fall between the last picture and the commit.
        def prepare(output: Output) -> None:
            drawn.append(self.interrupts.allow(lambda: draw(output)))

        self.interrupts.allow(self._preloader.settle)
        outputs = self.interrupts.allow(lambda: execute(prepare=prepare))
        if self._interactive and any(output.has_picture for output in outputs):
            self._preloader.start_when_idle()
        return drawn
