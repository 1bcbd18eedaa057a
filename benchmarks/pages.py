"""Long notebooks whose front end gives the page. These rows count processor time."""

from __future__ import annotations

import time
from functools import partial
from statistics import median

from benchmarks import cells
from benchmarks.model import Against, Gauge, Row, Side, expect
from pq_kernel import Session

_AROUND = 11  # cells, of which the median is taken


def rows(quick: bool) -> list[Row]:
    count = 30 if quick else 1_000
    return [
        Row(
            "page-cell",
            f"Cell {count:,} of a page of declarations",
            Side("pq", partial(late_cell, count)),
            (Against(Side("cell 10", partial(late_cell, 10)), 1.5),),
        ),
        Row(
            "page-edit",
            f"Edit a definition above {count:,} unrelated cells, and run its caller below them",
            Side("pq", partial(edited, count, catching_up=True)),
            (Against(Side("running every cell in a new session", partial(edited, count, catching_up=False)), 1 / 5),),
        ),
    ]


def late_cell(number: int, gauge: Gauge) -> None:
    session, page, seconds = Session(), list(range(1, number + _AROUND // 2 + 1)), []
    for cell in page:
        began = time.process_time()
        session.execute(cells.declaration(cell), cell, page=page)
        seconds.append(time.process_time() - began)
    expect(session.type_of(f"step{number}"), "Qubit -> Qubit", "the last declaration")
    gauge.readings.append(median(seconds[-_AROUND:]))


def edited(count: int, gauge: Gauge, catching_up: bool) -> None:
    between = [cell(number) for number in range(1, count // 2 + 1) for cell in (cells.statement, cells.declaration)]
    texts = ["size = 1", *between, "twice = 2 * size"]
    session, page = Session(), list(range(len(texts)))
    for cell in page if catching_up else ():
        session.execute(texts[cell], cell, page=page)
    texts[0] = "size = 21"
    began = time.process_time()
    for cell in (page[0], page[-1]) if catching_up else page:
        session.execute(texts[cell], cell, page=page)
    gauge.readings.append(time.process_time() - began)
    expect(session.value("twice"), 42, "the caller")
