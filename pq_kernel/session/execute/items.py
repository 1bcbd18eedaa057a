"""Running the items of a cell or a file, in order."""

from __future__ import annotations

import re

from pq_kernel.errors import PQError
from pq_kernel.session.errors.amending import missing_name
from pq_kernel.session.execute import item_display
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.lift_sampler import sampler_for
from pq_kernel.session.state.snapshots import Construction, Entry, FromPython, LoadedModule, next_moment
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.typecheck import typechecker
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
    items = parse(source, "pq", cell.snapshot.settings.limits)
    checker, group = typechecker.CellChecker(items), next_moment()
    show = item_display.ItemDisplay(cell)
    for item in items:
        if isinstance(item, surface.Command):
            show.pause()
            _run_command(cell, item)
            group = next_moment()
            if cell.quit:
                break
            continue
        try:
            checked = checker.check(item, cell.snapshot.scope, cell.query.options)
        except PQError as error:
            raise _with_session_hint(cell, error) from None
        if isinstance(checked, typechecker.Declared):
            declare(cell, checked, item, group)
            show.declaration(checked, item)
        elif isinstance(checked, typechecker.Statement):
            before = cell.snapshot.construction.program
            _extend(cell, checked, item, group)
            show.statement(checked, item, before)
        else:
            show.preview(checked, item.span)
    show.pause()


def _run_command(cell: Cell, item: surface.Command) -> None:
    try:
        cell.run_command(cell, item)
    except PQError as error:
        raise _with_session_hint(cell, error) from None


def declare(
    cell: Cell, declared: typechecker.Declared, item: surface.Item | FromPython | LoadedModule, group: int
) -> None:
    snapshot = cell.snapshot
    names = tuple(declaration.name for declaration in declared.declared)
    entry = Entry(next_moment(), cell.name, group, item, names, snapshot.settings, cell.directory.absolute())
    if (statement := snapshot.construction.statements.latest) is not None:
        entry = entry._replace(follows=statement.moment)
    cell.snapshot = snapshot._replace(
        declarations=declared.scope.declarations,
        construction=snapshot.construction._replace(variables=declared.scope.variables),
        declared=snapshot.declared.plus(entry),
    )


def _extend(cell: Cell, statement: typechecker.Statement, item: surface.Item, group: int) -> None:
    before, settings = cell.snapshot.construction, cell.snapshot.settings
    sampler = sampler_for(settings, before.samples, cell.outcomes, cell.history)
    program = before.program if cell.checking_only else cell.query.program.extend(statement, settings.limits, sampler)
    outcomes = tuple(sampler.outcomes) if sampler else ()
    cell.note_rewind_point()
    entry = Entry(next_moment(), cell.name, group, item, tuple(statement.types), settings, cell.directory, outcomes)
    after = Construction(
        statement.scope.variables, program, before.statements.plus(entry), before.samples + len(outcomes)
    )
    cell.snapshot = cell.snapshot._replace(construction=after)
    for name in entry.names:
        cell.history.undone.pop(name, None)


def _with_session_hint(cell: Cell, error: PQError) -> PQError:
    """Adds what the checker cannot know: what became of a name that is missing."""
    name = missing_name(error)
    if name in cell.history.undone:
        binder = cell.history.undone[name]
        hint = f"`{name}` was bound in {binder}, which a re-run of an earlier cell undid. Run it again."
        return error.amended(hint=hint + "\nIf you have moved that cell, or added it at the top, restart the kernel.")
    if name in cell.history.unsolved:
        return error.amended(hint=f"`{name}` is defined by an exercise that is not solved yet.")
    return error
