"""Going back, and leaving: `:undo`, `:reset` and `:quit`."""

from __future__ import annotations

from pq_kernel.diagnostics.wording import listed
from pq_kernel.evaluate.program.program import Program
from pq_kernel.session.commands.command import Request
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.rewinding import marks_after_reset, marks_after_undo
from pq_kernel.session.options.command_text import Option, choice, expect_end, whole_number
from pq_kernel.session.state.snapshots import Trail, empty_snapshot


def undo(cell: Cell, request: Request) -> None:
    steps = Option("the number of cells", whole_number(1), "").value(request.argument.text or "1", request.argument)
    undone: list[str] = []
    if cell.snapshot is cell.rewound:
        # This cell's statements have just been taken back, and they stood after anything that it once undid.
        steps -= 1
    while len(undone) < steps:
        current = cell.result()
        if current.previous is None:
            cell.say("There is nothing more to undo." if undone else "There is nothing to undo.", "note")
            break
        restored = current.previous
        if cell.id is not None:
            restored = restored._replace(marks=marks_after_undo(current.marks, restored.marks))
        cell.start = cell.snapshot = restored
        undone.append(current.cause)
    if undone:
        cell.say(f"Undid {listed(undone)}.", "note")


def reset(cell: Cell, request: Request) -> None:
    extent = choice("what to reset", ("circuit", "all"), "").value(request.argument.text or "circuit", request.argument)
    cell.mark()
    kept, fresh = cell.snapshot, empty_snapshot(cell.memory.first_settings)
    cell.memory.undone.clear()
    if extent == "circuit":
        program = Program(kept.construction.program.code_cache)
        fresh = kept._replace(construction=fresh.construction._replace(program=program))
    cell.snapshot = fresh._replace(marks=Trail() if cell.id is None else marks_after_reset(kept.marks))
    if extent == "all":
        cell.say("The session is as new. `:undo` brings the old one back.", "note")
    else:
        cell.say("Started a new circuit. Declarations and settings are kept; `:reset all` drops them too.", "note")


def quit_(cell: Cell, request: Request) -> None:
    expect_end(request.argument, "`:quit`")
    cell.quit = True
