"""The session after each cell of a page, kept for as far down as nothing has changed.

Below a change, cells are run again without their outputs. That is cheap, since each unit whose reads are the same gives
its earlier results at once.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pq_kernel.errors import PQError, fault_behind
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.page.borrowing import CellsBelow, is_still_offered, without_loans
from pq_kernel.session.page.cell_records import CellRecord, CellRecords
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.session.state.traces import Event, FileRead, Loan, effects_of


@dataclass(eq=False, repr=False, slots=True)
class Link:
    """The session after one cell."""

    snapshot: Snapshot
    unsolved: frozenset[str] = frozenset()
    last_loaded: Path | None = None
    trace: Sequence[Event] = ()
    follows: bool | None = None  # whether the cell's output follows from the cells above, once that is known


class PageChain:
    """It is only a cache. Every change leaves it true at each moment, so an interrupt may fall anywhere."""

    def __init__(self, blank: Snapshot, records: CellRecords, new_cell: Callable[[Snapshot, str], Cell]) -> None:
        self._records, self._new_cell = records, new_cell
        self._top = Link(blank)
        self.ids: list[Hashable] = []
        self._links: list[Link] = []
        self._watched: dict[int, list[FileRead | Loan]] = {}  # what can change with no change to the cells above
        self.passed_over: dict[int, str] = {}  # notes on the cells that fail now, but never changed anything

    def before(self, position: int) -> Link:
        return self._links[position - 1] if position else self._top

    def valid_length(self, order: list[Hashable]) -> int:
        length = min(len(order), len(self.ids))
        if order[:length] != self.ids[:length]:
            length = next(at for at in range(length) if order[at] != self.ids[at])
        for position in sorted(self._watched):
            if position < length and not all(self._is_current(each, order) for each in self._watched[position]):
                return position
        return length

    def _is_current(self, event: FileRead | Loan, order: list[Hashable]) -> bool:
        return event.is_current if isinstance(event, FileRead) else is_still_offered(event, self._records, order)

    def cut(self, length: int) -> None:
        del self.ids[length:]
        length = len(self.ids)
        del self._links[length:]
        for table in (self._watched, self.passed_over):
            for position in [position for position in table if position >= length]:
                del table[position]

    def forget(self, cell_id: Hashable) -> None:
        if cell_id in self.ids:
            self.cut(self.ids.index(cell_id))

    def keeps(self, position: int, cell_id: Hashable, link: Link) -> bool:
        """Whether the cells below would start from the same session with this link as they did before."""
        if self.ids[position : position + 1] != [cell_id] or cell_id not in self._records:
            return False
        old = self._links[position]
        is_plain = not any(isinstance(event, Loan) for event in [*old.trace, *link.trace])
        same_history = (old.unsolved, old.last_loaded) == (link.unsolved, link.last_loaded)
        return is_plain and same_history and effects_of(old.trace) == effects_of(link.trace)

    def put(self, position: int, cell_id: Hashable, link: Link, note: str = "") -> None:
        watched = [event for event in link.trace if isinstance(event, FileRead | Loan)]
        self.passed_over.pop(position, None)
        self._watched.pop(position, None)
        if watched:
            self._watched[position] = watched
        if note:
            self.passed_over[position] = note
        self._links[position : position + 1] = [link]
        self.ids[position : position + 1] = [cell_id]

    def reach(self, order: list[Hashable], position: int) -> Link:
        """The session above a place. If a cell on the way fails, the error says so."""
        if (valid := self.valid_length(order)) < position or valid < len(self.ids):
            self.cut(valid)
        for at in range(len(self.ids), position):
            self.put(at, order[at], *self._caught_up(order, at, self.before(at)))
        return self.before(position)

    def foot(self, order: list[Hashable], position: int) -> Snapshot:
        """The session after the whole page, but for the cell at one place."""
        link = self.before(position)
        for at in range(position + 1, len(order)):
            link = self._caught_up(order, at, link)[0]
        return link.snapshot

    def _caught_up(self, order: list[Hashable], position: int, above: Link) -> tuple[Link, str]:
        record, failure = self._records.get(order[position]), self._records.failures.get(order[position])
        link, note = Link(above.snapshot, above.unsolved, above.last_loaded), ""
        if record is not None:
            try:
                link = self._run_again(record, above, CellsBelow(self._records, order, position + 1))
            except PQError as error:
                if fault_behind(error):
                    raise
                note = _passed_over(record, error)
        if failure is not None and failure.loaded is not None:
            link.last_loaded = failure.loaded
        return link, note

    def _run_again(self, record: CellRecord, above: Link, below: CellsBelow) -> Link:
        cell = self._new_cell(above.snapshot, record.name)
        cell.id, cell.nonce, cell.cells_below, cell.verifies = record.cell_id, record.nonce, below, record.has_effects
        recall(cell, record)
        cell.earlier_parsed = record.parsed
        cell.history.unsolved, cell.history.last_loaded = set(above.unsolved), above.last_loaded
        record.action(cell)
        link = link_after(cell)
        record.latest, record.parsed = cell.trace, cell.parsed
        return link


def recall(cell: Cell, record: CellRecord | None) -> None:
    if record is not None:
        cell.recall(record.steps(), record.looks())


def result_of_cell(cell: Cell) -> Snapshot:
    if any(isinstance(event, Loan) for event in cell.trace):
        cell.snapshot = without_loans(cell.snapshot, cell.trace) if effects_of(cell.trace) else cell.start
    return cell.result()


def link_after(cell: Cell) -> Link:
    return Link(result_of_cell(cell), frozenset(cell.history.unsolved), cell.history.last_loaded, cell.trace)


def _passed_over(record: CellRecord, error: PQError) -> str:
    """The note for a cell that fails now, if a fresh session would come to the same thing without it."""
    line = next((label.span for label in error.labels), None)
    quote = f" (`{line.source.text.splitlines()[line.line - 1].strip()[:60]}`)" if line and line.text else ""
    reason = error.message.split("\n")[0]
    if record.cell_id is None:  # nobody could mend or delete it
        return f"{_capitalised(record.name)}{quote} was run from outside the page, and is left out: {reason}."
    if not record.has_effects:
        return f"{_capitalised(record.name)} above{quote} now fails, but changes nothing: {reason}."
    said = f"This error is in {record.name}, which no longer works after the cells above it. Mend it or delete it."
    if not error.labels and record.text:
        said += "\n" + "\n".join(f"  | {line}" for line in record.text.strip().splitlines()[:5])
    raise error.amended(hint=f"{error.hint}\n{said}".lstrip("\n")) from None


def _capitalised(name: str) -> str:
    return name[:1].upper() + name[1:] if name.startswith(("cell ", "the ")) else name
