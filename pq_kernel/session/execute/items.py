"""Running the items of a cell or a file, in order."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from pq_kernel.errors import PQError
from pq_kernel.session.errors.amending import missing_name
from pq_kernel.session.execute import effects, item_display
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.further_down import seeing_below
from pq_kernel.session.execute.steps import UnitChecker
from pq_kernel.session.execute.units import ItemGroup, units_of
from pq_kernel.session.state.snapshots import FromPython, LoadedModule, next_moment
from pq_kernel.session.state.traces import Step
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck.errors.linearity_errors import UsedInAnotherCell

_FIRST_COMMAND = re.compile(r"(?:[\s\u200b]|--[^\n]*\n)*+(:[A-Za-z]+)[^\n]*")
_HEADING = 10_000  # how far into a cell its first command is looked for
# `:expect` and `:exercise`, as short as they may be typed. They govern the rest of the cell, which may not even parse.
_GOVERNING = (":expe", ":exe")


def first_command(source: Source) -> Span | None:
    """The name of the command that a cell starts with, if it starts with one."""
    found = _FIRST_COMMAND.match(plain(source.text[:_HEADING]))
    return found and Span(source, *found.span(1))


def run_cell(cell: Cell, source: Source) -> None:
    """A cell that meets a variable which a cell below it has used is tried again from its own place in the notebook.

    That is the only way back for a cell with no statement in the circuit, such as a preview.
    """
    savepoint = cell.savepoint()
    try:
        run_source(cell, source)
    except PQError as error:
        if not isinstance(error.diagnostic, UsedInAnotherCell):
            raise
        cell.restore(savepoint)
        if (below := cell.first_point_below()) is None:
            if cell.id is not None and cell.id not in cell.history.order:
                advice = "If this new cell stands above that one, run the notebook from the top down to here."
                raise error.amended(hint=f"{error.hint}\n{advice}") from None
            raise
        with cell.going_back_to(below):
            run_source(cell, source)


def run_source(cell: Cell, source: Source) -> None:
    head = first_command(source)
    if head is not None and head.text.startswith(_GOVERNING):
        line = plain(source.text[head.end : head.end + _HEADING]).split("\n")[0]
        argument = Span(source, head.end, head.end + len(re.split(r"\s--(?:\s|$)", line)[0]))
        _run_command(cell, surface.Command(head.to(argument), head.text[1:], argument))
        return
    key = source.text, source.name, cell.snapshot.settings.limits
    if (parsed := cell.earlier_parsed.get(key)) is None:
        items = parse(source, "pq", cell.snapshot.settings.limits)
        parsed = items, units_of(items)
    items, units = cell.parsed[key] = parsed
    checking, group = UnitChecker(items), next_moment()
    show = item_display.ItemDisplay(cell)
    for unit in units:
        if isinstance(unit, surface.Command):
            show.pause()
            _run_command(cell, unit)
            group = next_moment()
            finished, cell.finished = cell.finished, None
            if cell.quit or finished is unit.span.source:
                break
            continue
        run = partial(_run_unit, cell, unit, checking, group, show, cell.draws())
        try:
            seeing_below(cell, unit.items[0].span, run, may_look=isinstance(unit.items[-1], surface.Expression))
        except PQError as error:
            raise _with_session_hint(cell, error) from None
    show.pause()


def _run_unit(
    cell: Cell, unit: ItemGroup, checking: UnitChecker, group: int, show: item_display.ItemDisplay, draws: str
) -> None:
    effects.take_effect(cell, unit, *checking.step_for(cell, unit), group, show, draws)


def repeat(cell: Cell, step: Step, items: Sequence[surface.Item | FromPython | LoadedModule], group: int) -> None:
    """Runs some items of a step again, with the draws that it had."""
    match items:
        case [FromPython()]:
            effects.define_again(cell, step)
        case [LoadedModule(path)]:
            effects.load_module(cell, Path(path))
        case _:
            written = [item for item in items if isinstance(item, surface.Item)]
            checking, show = UnitChecker(written), item_display.ItemDisplay(cell)
            cell.recall([step], ())
            for unit in units_of(written):
                assert isinstance(unit, ItemGroup)
                _run_unit(cell, unit, checking, group, show, step.draws)


def _run_command(cell: Cell, item: surface.Command) -> None:
    try:
        cell.run_command(cell, item)
    except PQError as error:
        raise _with_session_hint(cell, error) from None


def _with_session_hint(cell: Cell, error: PQError) -> PQError:
    """Adds what the checker cannot know: what became of a name that is missing."""
    name = missing_name(error)
    if name in cell.history.undone and not cell.on_page:
        binder = cell.history.undone[name]
        hint = f"`{name}` was bound in {binder}, which a re-run of an earlier cell undid. Run it again."
        return error.amended(hint=hint + "\nIf you have moved that cell, or added it at the top, restart the kernel.")
    if name in cell.history.unsolved:
        return error.amended(hint=f"`{name}` is defined by an exercise that is not solved yet.")
    return error
