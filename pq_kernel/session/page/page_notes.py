"""What an answer says when it does not come from the cells as they stand on the screen."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from pq_kernel.diagnostics.wording import listed
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.items import first_command
from pq_kernel.session.page.cell_records import CellRecord, CellRecords
from pq_kernel.session.state.traces import Look, Step
from pq_kernel.source import Source


def is_worth_a_note(failed: Source, earlier: CellRecord | None) -> bool:
    """A lone command that has never worked, such as a claim that is false, was not going to change anything."""
    if earlier is not None:
        return earlier.text != failed.text
    head = first_command(failed)
    return head is None or "\n" in failed.text.strip() or head.text.startswith((":l", ":se"))


def on_failures(records: CellRecords, order: list[Hashable], position: int) -> list[str]:
    if not records.failures:
        return []
    above = [each for each in order[:position] if each in records.failures and records.failures[each].is_noted]
    notes = []
    if edited := [records.failures[each].name for each in above if each in records]:
        ending = (
            "it last ran, so its earlier text was" if len(edited) == 1 else "they last ran, so their earlier texts were"
        )
        notes.append(f"Above, {listed(edited)} failed when {ending} used.")
    if new := [records.failures[each].name for each in above if each not in records]:
        notes.append(f"Above, {listed(new)} failed, and {'is' if len(new) == 1 else 'are'} left out.")
    return notes


def on_undone(records: Sequence[CellRecord]) -> list[str]:
    if not records:
        return []
    names = listed([record.name for record in records])
    return [f"This undoes {names}, which came from outside the page after this cell's earlier run."]


def leave_out(cell: Cell, records: CellRecords, below: Sequence[Hashable]) -> None:
    """A cell is run with no page, while the session stands above others."""
    missing = {each: records[each].name for each in below if each in records and records[each].changes_circuit}
    in_force = {entry.cell_id for entry in cell.snapshot.construction.statements}
    if missing := {key: name for key, name in missing.items() if key not in in_force}:
        cell.start = cell.snapshot = cell.snapshot._replace(left_out={**missing, **cell.snapshot.left_out})


def say_what_is_left_out(cell: Cell) -> None:
    """Without a page, an answer about the circuit names the cells that a re-run has taken out of it."""
    if cell.id in cell.snapshot.left_out:
        others = {key: name for key, name in cell.snapshot.left_out.items() if key != cell.id}
        is_unchanged, cell.snapshot = cell.snapshot is cell.start, cell.snapshot._replace(left_out=others)
        cell.start = cell.snapshot if is_unchanged else cell.start
    before = cell.start.left_out  # those that this cell has undone are named by the note on that
    names = [name for key, name in cell.snapshot.left_out.items() if key in before]
    builds = any(isinstance(event, Step) and event.built_on is not None for event in cell.trace)
    looks = any(isinstance(event, Look) and event.reads.program is not None for event in cell.trace)
    if names and (not cell.history.is_running_all(cell.id) if builds else looks):
        them = "it" if len(names) == 1 else "them"
        cell.say(
            f"This leaves out the statements of {listed(names)}, which a re-run undid. Run {them} again in "
            f"{'its' if len(names) == 1 else 'their'} place, or `:reset` to start afresh.",
            "note",
        )
