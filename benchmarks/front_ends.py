"""Starting the prompt and the kernel, and answering cells through the kernel."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial

from benchmarks import cells
from benchmarks.model import Against, Gauge, Row, Side, expect
from benchmarks.processes import IPYKERNEL, IPYTHON, PQ, PQ_KERNEL, at_terminal, kernel, run_to_end

QUESTION, ANSWER = "1234 * 5678", "7006652"
NEIGHBOURS = 5  # a cell's time is the median of the cells this near to it


def rows(quick: bool) -> list[Row]:
    late, count = (20, 3) if quick else (1_000, 30)

    def late_cell(name: str, work: str, cell: Callable[[int], str], shows: str) -> Row:
        first, last = (partial(cell_of_session, cell, shows, number) for number in (10, late))
        return Row(name, f"Cell {late:,} of {work}", Side("pq", last), (Against(Side("cell 10", first), 1.5),))

    return [
        Row(
            "start-terminal",
            "Start `pq` at a terminal and answer a first expression",
            Side("pq", partial(start_at_terminal, PQ, "pq["), ("pexpect",)),
            (Against(Side("IPython", partial(start_at_terminal, IPYTHON, "In ["), ("IPython", "pexpect")), 1),),
        ),
        Row(
            "start-pipe",
            "The same on a pipe",
            Side("pq", partial(start_on_pipe, PQ)),
            (Against(Side("IPython", partial(start_on_pipe, IPYTHON), ("IPython",)), 1),),
        ),
        Row(
            "start-kernel",
            "Start the kernel and answer a first cell",
            Side("pq", partial(start_kernel, PQ_KERNEL)),
            (Against(Side("ipykernel", partial(start_kernel, IPYKERNEL)), 1.3),),
        ),
        Row(
            "definition",
            "A ten-line definition, through the kernel",
            Side("pq", partial(definitions, count)),
            (Against(Side("a trivial cell in ipykernel", partial(trivial_cells, count)), 4),),
        ),
        late_cell("cell-statements", "a notebook of statements, each with its SVG", cells.statement, "image/svg+xml"),
        late_cell("cell-declarations", "a notebook of declarations", cells.declaration, "text/plain"),
    ]


def start_at_terminal(arguments: Sequence[str], prompt: str, gauge: Gauge) -> None:
    began = time.perf_counter()
    with at_terminal(arguments, gauge.folder) as terminal:
        terminal.wait_for(prompt)
        terminal.enter(QUESTION)
        terminal.wait_for(ANSWER)
        gauge.readings.append(time.perf_counter() - began)


def start_on_pipe(arguments: Sequence[str], gauge: Gauge) -> None:
    finished = run_to_end(arguments, gauge.folder, f"{QUESTION}\n")
    expect(ANSWER in finished.output, True, f"{ANSWER} in {finished.output!r}")
    gauge.readings.append(finished.seconds)


def start_kernel(arguments: Sequence[str], gauge: Gauge) -> None:
    with kernel(arguments, gauge.folder) as launched:
        answer = launched.run(QUESTION)
    expect(answer.text.split()[:1], [ANSWER], "the answer")
    gauge.readings.append(answer.seconds)


def definitions(count: int, gauge: Gauge) -> None:
    with kernel(PQ_KERNEL, gauge.folder) as running:
        running.run(QUESTION)
        for number in range(count):
            answer = running.run(cells.ten_lines(number))
            expect(answer.text, f"teleport{number} : Qubit -> Qubit", "the answer")
            gauge.readings.append(answer.seconds)


def trivial_cells(count: int, gauge: Gauge) -> None:
    with kernel(IPYKERNEL, gauge.folder) as running:
        running.run(QUESTION)
        for number in range(count):
            answer = running.run(f"{number} + 1")
            expect(answer.text, str(number + 1), "the answer")
            gauge.readings.append(answer.seconds)


def cell_of_session(cell: Callable[[int], str], shows: str, wanted: int, gauge: Gauge) -> None:
    with kernel(PQ_KERNEL, gauge.folder) as running:
        for number in range(1, wanted + NEIGHBOURS + 1):
            answer = running.run(cell(number))
            expect(shows in answer.bundles[-1], True, f"{shows} from cell {number}")
            if number >= wanted - NEIGHBOURS:
                gauge.readings.append(answer.seconds)
