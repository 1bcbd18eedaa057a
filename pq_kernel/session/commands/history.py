"""Commands that change the session itself: `:undo`, `:reset`, `:set`, `:cell` and `:quit`."""

from __future__ import annotations

import re

from pq_kernel.errors import PQError, at
from pq_kernel.evaluate.program import Program
from pq_kernel.session.arguments import Option, choice, expect_end, first_value, part, unquoted, whole_number
from pq_kernel.session.cell import Cell
from pq_kernel.session.commands.command import Request
from pq_kernel.session.rewinding import marks_after_reset, marks_after_undo
from pq_kernel.session.sampling import read_outcomes
from pq_kernel.session.settings import SETTINGS, Settings, find_setting
from pq_kernel.session.snapshots import Trail, empty_snapshot
from pq_kernel.session.wording import columns, listed
from pq_kernel.syntax.characters import plain

OUTCOMES = Option("outcomes", read_outcomes, "with `lifting sample`, the outcomes of the next lifts, such as 0110")

_SETTING_NAME = re.compile(r"([\w-]+)\s*=?\s*")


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
        program = Program(kept.construction.program.evaluator)
        fresh = kept._replace(construction=fresh.construction._replace(program=program))
    cell.snapshot = fresh._replace(marks=Trail() if cell.id is None else marks_after_reset(kept.marks))
    if extent == "all":
        cell.say("The session is as new. `:undo` brings the old one back.", "note")
    else:
        cell.say("Started a new circuit. Declarations and settings are kept; `:reset all` drops them too.", "note")


def set_(cell: Cell, request: Request) -> None:
    rest = request.argument
    if not rest.text:
        cell.say(_listing(cell.snapshot.settings, list(SETTINGS)))
    while rest.text:
        named = _SETTING_NAME.match(plain(rest.text))
        if named is None:
            raise PQError("syntax", "a setting's name should come here", at(rest), "For example, `:set shots 100`.")
        option = find_setting(named[1].replace("-", "_"), part(rest, *named.span(1)))
        word, rest = first_value(part(rest, named.end()))
        if word is None:
            cell.say(_listing(cell.snapshot.settings, [option.name]))
            return
        cell.set({option.name: option.value(plain(unquoted(word)), word)})
        if not cell.loading:
            cell.say(f"{option.name} is {cell.snapshot.settings.written(option.name)}.", "note")


def _listing(settings: Settings, names: list[str]) -> str:
    return columns([(name, settings.written(name) or "from Python", SETTINGS[name].help) for name in names])


def begin_cell(cell: Cell, request: Request) -> None:
    """Any command ends a group of definitions, so this one has nothing to do about that."""
    expect_end(request.argument, "`:cell`")
    cell.outcomes = request.options.get("outcomes", [])


def quit_(cell: Cell, request: Request) -> None:
    expect_end(request.argument, "`:quit`")
    cell.quit = True
