"""What a cell does about a name that only a cell below it defines or binds."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from pq_kernel.errors import PQError, fault_behind
from pq_kernel.session.errors.amending import missing_name
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.state.traces import Look, Step, effects_of
from pq_kernel.source import Span

T = TypeVar("T")


def borrowing(cell: Cell, work: Callable[[], T]) -> T:
    """Tries again for as long as the cells below can lend the declaration that is missing."""
    while True:
        try:
            return work()
        except PQError as error:
            if cell.cells_below is None or fault_behind(error) or not cell.cells_below.lend(cell, error):
                raise


def seeing_below(cell: Cell, text: Span, work: Callable[[], None], may_look: bool = True) -> None:
    """A variable that is bound only further down can be looked at, as it is at the foot of the page.

    It cannot be used, since its gates would then come in another order than the page shows.
    """
    try:
        work()
    except PQError as error:
        name, below = missing_name(error), cell.cells_below
        if below is None or not name or name in cell.snapshot.construction.variables:
            raise
        if (binder := below.binder_of(name)) is None:
            raise
        if cell.catching_up and any(look.below and look.text == text.text for look in cell.earlier_looks):
            return
        note = f"`{name}` is bound only further down, in {binder}"
        if not (may_look and _looked_at_foot(cell, text, work, f"{note}, so this shows the foot of the page.")):
            raise error.amended(hint=f"{note}. Move this cell below that one.") from None


def _looked_at_foot(cell: Cell, text: Span, work: Callable[[], None], note: str) -> bool:
    below, savepoint = cell.cells_below, cell.savepoint()
    foot = None if below is None or effects_of(cell.trace) else below.foot()
    if foot is None:
        return False
    cell.snapshot, cell.cells_below = foot, None
    cell.say(note, "note")
    try:
        work()
    except PQError as error:
        if fault_behind(error):
            raise
        raise error.amended(hint=f"{error.hint}\n{note}".lstrip("\n")) from None
    finally:
        cell.snapshot, cell.cells_below = savepoint.snapshot, below
    events = cell.trace[savepoint.events :]
    seen = [event.reads for event in events if isinstance(event, Look | Step)]
    cell.trace[savepoint.events :] = [Look(reads, text.text, below=True) for reads in seen]
    return not effects_of(events)
