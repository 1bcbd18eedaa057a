"""Going back, and leaving: `:undo`, `:reset` and `:quit`."""

from __future__ import annotations

from pq_kernel.diagnostics.wording import listed
from pq_kernel.session.commands.command import Request
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.rewinding import points_after_reset, points_after_undo
from pq_kernel.session.options.command_text import expect_end
from pq_kernel.session.options.value_readers import one_of, read_value, whole_number
from pq_kernel.session.state.snapshots import Snapshot, Trail
from pq_kernel.session.state.traces import Reset, Undo

_EXTENTS = ("circuit", "all")


def undo(cell: Cell, request: Request) -> None:
    wanted = read_value("the number of cells", whole_number(1), request.argument.text or "1", request.argument)
    undone: list[Snapshot] = []
    if cell.snapshot is cell.rewound:
        # This cell's statements have just been taken back, and they stood after anything that it once undid.
        wanted -= 1
    while len(undone) < wanted:
        current = cell.result()
        if current.previous is None:
            cell.say("There is nothing more to undo." if undone else "There is nothing to undo.", "note")
            break
        restored = current.previous
        if cell.id is not None:
            restored = restored._replace(rewind_points=points_after_undo(current.rewind_points, restored.rewind_points))
        cell.start = cell.snapshot = restored
        undone.append(current)
    cell.trace.append(Undo(wanted, [each.cause_id for each in undone]))
    if undone:
        cell.say(f"Undid {listed([each.cause for each in undone])}.", "note")


def reset(cell: Cell, request: Request) -> None:
    extent = read_value(
        "what to reset", one_of(_EXTENTS), request.argument.text or "circuit", request.argument, _EXTENTS
    )
    cell.note_rewind_point()
    kept, fresh = cell.snapshot, cell.history.blank
    cell.history.undone.clear()
    if extent == "circuit":
        fresh = kept._replace(construction=fresh.construction, left_out={})
    cell.trace.append(Reset(extent))
    cell.snapshot = fresh._replace(rewind_points=Trail() if cell.id is None else points_after_reset(kept.rewind_points))
    if extent == "all":
        cell.say("The session is as new. `:undo` brings the old one back.", "note")
    else:
        cell.say("Started a new circuit. Declarations and settings are kept; `:reset all` drops them too.", "note")


def quit_(cell: Cell, request: Request) -> None:
    expect_end(request.argument, "`:quit`")
    cell.quit = True
