"""A session's changing state: where it stands, the cells that it has run, and the transaction that runs another."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.errors import PQError, fault_behind
from pq_kernel.session.display.outputs import Output, Outputs
from pq_kernel.session.execute import items
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.looking import reads_of_text
from pq_kernel.session.execute.rewinding import rewind
from pq_kernel.session.page import page_notes
from pq_kernel.session.page.borrowing import CellsBelow
from pq_kernel.session.page.catching_up import PageChain, link_after, recall
from pq_kernel.session.page.cell_records import Action, CellRecord, CellRecords, Failure
from pq_kernel.session.page.deleting import without_cells
from pq_kernel.session.page.outside_calls import move_values_up
from pq_kernel.session.page.staleness import stale_cells
from pq_kernel.session.state.cell_history import CellHistory
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.session.state.traces import Look, Reads
from pq_kernel.source import Source

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Progress
    from pq_kernel.syntax import surface

_LOOKS = 10


class SessionCall(NamedTuple):
    """One request to run something. See `Session.execute`."""

    name: str
    action: Action
    source: Source | None = None
    cell_id: Hashable = None
    page: list[Hashable] | None = None
    carries_on: bool = False  # from the earlier run of its id
    commit: bool = True
    progress: Progress | None = None
    prepare: Callable[[Output], object] | None = None
    from_python: Hashable = None  # what `define` or `set` gives a value to


class Outlook(NamedTuple):
    """What a cell would find, as far as that is known without checking or running anything."""

    snapshot: Snapshot
    blank: Snapshot
    unsolved: frozenset[str]
    changed_above: list[CellRecord]  # the cells between `snapshot` and this one, which are still to be caught up
    below: list[CellRecord]
    at_own_place: Snapshot | None = None  # where a cell with no page goes back to, if a later one has used its variable


class Notebook:
    def __init__(self, blank: Snapshot, directory: Path, run_command: Callable[[Cell, surface.Command], None]) -> None:
        self.snapshot = self._blank = blank
        self.finished = False
        self._directory, self._run_command = directory, run_command
        self._history = CellHistory(blank)
        self._quiet_history = self._history.copy()
        self._records = CellRecords()
        self._chain = PageChain(blank, self._records, self._quiet_cell)
        self._standing: Hashable = None  # the cell with an id that ran last
        self._below: list[Hashable] = []  # the cells under it, if it was run on a page
        self._has_page = False  # whether that cell was run on one
        self._deleted: set[Hashable] = set()  # and still to be taken out of `snapshot`
        self._owed_notes: list[str] = []
        self._visible: tuple[Snapshot, Snapshot] | None = None

    def _quiet_cell(self, snapshot: Snapshot, name: str) -> Cell:
        cell = Cell(snapshot, name, self._directory, self._quiet_history, self._run_command)
        cell.catching_up = True
        return cell

    # Running

    def run(self, call: SessionCall) -> Outputs:
        on_page = call.page is not None and not (call.carries_on and call.cell_id == self._standing)
        if call.commit and not on_page:
            self._take_out_deleted()
        history = self._history if call.commit else self._history.copy()
        cell = Cell(self.snapshot, call.name, self._directory, history, self._run_command, call.cell_id, call.progress)
        cell.remembers = call.commit
        order: list[Hashable] = []
        position, began, loaded = None, None, history.last_loaded
        try:
            if on_page:
                self._forget_deleted()
                order, position = self._place(call)
                self._enter_page(cell, call, order, position)
                loaded = history.last_loaded
            began = cell.snapshot
            if call.commit and not call.carries_on:
                recall(cell, self._records.get(call.cell_id))
            if on_page:
                call.action(cell)
            else:
                self._run_off_page(cell, call)
            if any(output.has_picture for output in cell.outputs):
                cell.trace.append(Look(Reads(cell.snapshot.settings, ("view",))))
            notes = self._page_notes(call, order, position) if position is not None else self._owed_notes
            cell.outputs[:0] = [Output(note, "note") for note in notes if call.source is not None]
            for output in cell.outputs if call.prepare is not None else ():
                call.prepare(output)  # type: ignore[misc]
            if call.commit:
                self._commit(cell, call, order, position)
            return Outputs(cell.outputs)
        except (PQError, KeyboardInterrupt) as failure:
            if call.commit and call.source is not None and call.cell_id is not None and not call.carries_on:
                tried = history.last_loaded if began is not None and history.last_loaded != loaded else None
                self._note_failure(call, call.source, began, order[:position], tried)
            notes = page_notes.on_failures(self._records, order, position) if position is not None else []
            if isinstance(failure, PQError) and notes and not fault_behind(failure):
                raise failure.amended(hint="\n".join([failure.hint, *notes]).lstrip("\n")) from None
            raise
        finally:
            cell.files.discard()

    def _place(self, call: SessionCall) -> tuple[list[Hashable], int]:
        assert call.page is not None
        order, position = self._order(call.page, call.cell_id, call.carries_on)
        if call.commit and self._records.followers and move_values_up(order, position, self._records, self._chain):
            order, position = self._order(call.page, call.cell_id, call.carries_on)
        return order, position

    def _order(self, page: list[Hashable], cell_id: Hashable, after: bool = False) -> tuple[list[Hashable], int]:
        """A cell that is not on the page stands at its foot."""
        order = self._records.in_order(page if cell_id is None or cell_id in page else [*page, cell_id])
        if cell_id is None:
            return order, len(order)
        return order, order.index(cell_id) + (1 + len(self._records.followers.get(cell_id, ())) if after else 0)

    def _enter_page(self, cell: Cell, call: SessionCall, order: list[Hashable], position: int) -> None:
        above = self._chain.reach(order, position)
        cell.start = cell.snapshot = above.snapshot
        cell.history.unsolved, cell.history.last_loaded = set(above.unsolved), above.last_loaded
        cell.on_page = True
        cell.cells_below = CellsBelow(self._records, order, position + 1, partial(self._chain.foot, order, position))

    def _run_off_page(self, cell: Cell, call: SessionCall) -> None:
        if self._below:
            cell.cells_below = CellsBelow(self._records, [each for each in self._below if each != call.cell_id], 0)
        if call.source is None or call.carries_on:
            call.action(cell)
            return
        if self._below and self._has_page and call.cell_id is not None:
            page_notes.leave_out(cell, self._records, self._below)
        cell.rewind_if_run_before()
        items.run_cell(cell, call.source)
        page_notes.say_what_is_left_out(cell)

    def _page_notes(self, call: SessionCall, order: list[Hashable], position: int) -> list[str]:
        passed_over = [note for at, note in sorted(self._chain.passed_over.items()) if at < position]
        undone = [] if call.carries_on else [each for each in self._superseded(call.cell_id) if not each.is_part]
        return [*page_notes.on_failures(self._records, order, position), *passed_over, *page_notes.on_undone(undone)]

    def _superseded(self, cell_id: Hashable) -> list[CellRecord]:
        """The calls that go when a cell is run again: its later parts, and the statements that were added after it."""
        followers = self._records.followers.get(cell_id, ()) if cell_id is not None else ()
        return [record for record in followers if record.is_part or record.changes_circuit]

    def _commit(self, cell: Cell, call: SessionCall, order: list[Hashable], position: int | None) -> None:
        records, link = self._records, link_after(cell)
        is_whole = call.cell_id is not None and not call.carries_on
        record = CellRecord(
            cell,
            call.action,
            None if call.source is None else call.source.text,
            records.get(call.cell_id) if is_whole else None,
        )
        record.from_python, link.follows = call.from_python, True
        cell.files.commit()
        if position is not None:
            assert call.page is not None
            records.turn_to(call.page)
            self._standing = call.cell_id if call.cell_id is not None else next(reversed(call.page), None)
            self._below, self._deleted, self._history.undone = order[position + 1 :], set(), {}
        if is_whole:
            record.id = self._standing = call.cell_id
            self._has_page = position is not None
            if position is None or not self._chain.keeps(position, call.cell_id, link):
                self._chain.forget(call.cell_id)
            records.drop(self._superseded(call.cell_id))
            records[call.cell_id] = record
            records.failures.pop(call.cell_id, None)
            if position is not None:
                if self._chain.ids[position : position + 1] != [call.cell_id]:
                    self._chain.cut(position)
                self._chain.put(position, call.cell_id, link)
        elif record.has_effects or call.carries_on and call.cell_id is not None:
            record.is_part = call.cell_id is not None
            records.follow(record, call.cell_id if record.is_part else self._standing)
        self._history.note_cell(cell.id, cell.changed_settings)
        self._owed_notes = self._owed_notes if call.source is None else []
        self.snapshot, self.finished = link.snapshot, cell.quit

    def _note_failure(
        self, call: SessionCall, source: Source, began: Snapshot | None, above: list[Hashable], loaded: Path | None
    ) -> None:
        earlier = self._records.get(call.cell_id)
        is_noted = page_notes.is_worth_a_note(source, earlier)
        reads = began and reads_of_text(began, source.whole, sees_circuit=True)
        blockers = [self._records.get(each) for each in above] if began is None else []
        if loaded is not None:
            self._chain.forget(call.cell_id)
        self._records.failures[call.cell_id] = Failure(call.name, is_noted, reads, blockers, loaded)

    # Deleting

    def delete(self, cell_ids: Iterable[Hashable], page: Container[Hashable]) -> None:
        """A front end says this once, so it stands whatever becomes of the cell that it came with."""
        for cell_id in cell_ids:
            self._records.failures.pop(cell_id, None)
            if cell_id in self._records and (self._records[cell_id].latest or cell_id in page):
                self._deleted.add(cell_id)
                if cell_id in page:  # so it is still there, but holds none of our text any more
                    self._records[cell_id].empty()

    def _forget_deleted(self) -> None:
        for cell_id in self._deleted:
            self._chain.forget(cell_id)
            self._records[cell_id].forget_results()
            self._history.forget_cell(cell_id)

    def _take_out_deleted(self) -> None:
        if self._deleted:
            parts = [each.id for cell_id in self._deleted for each in self._superseded(cell_id) if each.is_part]
            gone = {*self._deleted, *parts}
            snapshot, notes = without_cells(self.snapshot, self._blank, gone, self._records, self._quiet_cell)
            self.snapshot, self._owed_notes = snapshot, [*self._owed_notes, *notes]
            self._below = [each for each in self._below if each not in gone]
            self._forget_deleted()
            self._deleted = set()

    # Asking

    def visible(self) -> Snapshot:
        """Where the session stands, with the names that are defined only further down."""
        if not self._below:
            return self.snapshot
        if self._visible is None or self._visible[0] is not self.snapshot:
            cell = self._quiet_cell(self.snapshot, "a question")
            cell.cells_below = below = CellsBelow(self._records, self._below, 0)
            below.lend_everything(cell)
            self._visible = self.snapshot, cell.snapshot
        return self._visible[1]

    def snapshot_at(
        self, cell_id: Hashable, page: list[Hashable], after: bool = False
    ) -> tuple[Snapshot, PQError | None]:
        """The session before a cell or `after` it, or as far down as the page still works. It stays where it stands.

        With it comes the error of the cell that the page could not get past, if there is one.
        """
        try:
            return self._chain.reach(*self._order(page, cell_id, after)).snapshot, None
        except PQError as error:
            if fault_behind(error):
                raise
            return self._chain.before(len(self._chain.ids)).snapshot, error

    def outlook(self, cell_id: Hashable, page: list[Hashable] | None) -> Outlook:
        """Changes nothing, and takes no lock. If a cell that runs meanwhile changes a table, it looks again."""
        for _ in range(_LOOKS):
            with suppress(RuntimeError, LookupError, ValueError):
                return self._outlook(cell_id, page)
        return self._outlook(cell_id, page)

    def _outlook(self, cell_id: Hashable, page: list[Hashable] | None) -> Outlook:
        def records(ids: Iterable[Hashable]) -> list[CellRecord]:
            return [self._records[each] for each in ids if each in self._records and each != cell_id]

        if page is not None:
            order, position = self._order(page, cell_id)
            valid = min(self._chain.valid_length(order), position)
            link = self._chain.before(valid)
            above, below = records(order[valid:position]), records(order[position:])
            return Outlook(link.snapshot, self._blank, link.unsolved, above, below)
        cell = Cell(self.snapshot, "", self._directory, self._history.copy(), self._run_command, cell_id)
        cell.rewind_if_run_before()
        point = cell.first_point_below()
        rewound = point and rewind(cell.snapshot, point.key)
        unsolved, own = frozenset(cell.history.unsolved), rewound.snapshot if rewound else None
        return Outlook(cell.snapshot, self._blank, unsolved, [], records(self._below), own)

    def stale_cells(self, page: list[Hashable]) -> list[Hashable]:
        return stale_cells(page, self._records, self._chain)
