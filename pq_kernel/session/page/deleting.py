"""Deleting cells where no page says what is left: the session is made again from all else that is in force."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable
from itertools import groupby

from pq_kernel.diagnostics.wording import listed
from pq_kernel.errors import PQError, fault_behind
from pq_kernel.session.execute import items
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.rewinding import rewind, with_cell_points
from pq_kernel.session.page.cell_records import CellRecords
from pq_kernel.session.state.saved_session import in_file_order
from pq_kernel.session.state.settings import Settings
from pq_kernel.session.state.snapshots import Entry, Snapshot, Trail, next_moment
from pq_kernel.session.state.traces import Reset, SettingsChange


def without_cells(
    snapshot: Snapshot,
    blank: Snapshot,
    gone: Collection[Hashable],
    records: CellRecords,
    new_cell: Callable[[Snapshot, str], Cell],
) -> tuple[Snapshot, list[str]]:
    """The snapshot as if some cells had never run, and what to say about it."""
    for cell_id in gone:
        resets = any(isinstance(event, Reset) for event in records[cell_id].latest)
        if resets and (rewound := rewind(snapshot, cell_id)) is not None:
            snapshot = rewound.snapshot
    entries = [entry for entry in in_file_order(snapshot) if entry.step is not None]
    settings = _settings_without(snapshot.settings, blank.settings, gone, records)
    left_out = {key: name for key, name in snapshot.left_out.items() if key not in gone}
    deleted = list(dict.fromkeys(entry.cell for entry in entries if entry.cell_id in gone))
    if not deleted:
        unchanged = settings is snapshot.settings and len(left_out) == len(snapshot.left_out)
        return snapshot if unchanged else snapshot._replace(settings=settings, left_out=left_out), []
    # The cells before a `:reset` have no statements in force, but can still be rewound to.
    statements = {entry.moment for entry in snapshot.construction.statements}
    first = min(statements, default=next_moment())
    in_force = {entry.cell_id for entry in snapshot.construction.statements}
    older = [point for point in snapshot.rewind_points if point.moment < first and point.key not in in_force]
    points = with_cell_points(Trail(), [point for point in older if point.key not in gone])
    rebuilt, notes = (
        blank._replace(rewind_points=points),
        [f"What was in {listed(deleted)}, now deleted, is taken out of the session."],
    )
    for (name, cell_id), run in groupby(entries, lambda entry: (entry.cell, entry.cell_id)):
        if cell_id in gone:
            continue
        cell, own = new_cell(rebuilt, name), list(run)
        cell.id = cell_id
        try:
            _repeat(cell, own)
            rebuilt = cell.result()
        except PQError as error:
            if fault_behind(error):
                raise
            notes.append(f"So is {name}, which no longer works: {error.message.splitlines()[0]}.")
            if any(entry.moment in statements for entry in own):
                left_out[name if cell_id is None else cell_id] = name
    return rebuilt._replace(settings=settings, left_out=left_out), notes


def _repeat(cell: Cell, entries: list[Entry]) -> None:
    for _, unit in groupby(entries, lambda entry: entry.unit):
        entry, *others = unit
        assert entry.step is not None
        cell.snapshot, cell.directory = cell.snapshot._replace(settings=entry.settings), entry.directory
        cell.loading = list(entry.loading)
        items.repeat(cell, entry.step, [each.item for each in (entry, *others)], entry.group)


def _settings_without(now: Settings, first: Settings, gone: Collection[Hashable], records: CellRecords) -> Settings:
    """Each setting that a deleted cell changed last goes back to what the other cells made it."""
    kept, last = {}, {}
    for record in sorted(records.values(), key=lambda record: record.moment):
        for given in [each for event in record.latest if isinstance(event, SettingsChange) for each in event.effect]:
            last[given.name] = record.id
            if record.id not in gone:
                kept[given.name] = given
    lost = [kept.get(name) or first.given(name) for name, setter in last.items() if setter in gone]
    return now.changed(lost) if lost else now
