"""Running the items of a cell or a file, in order."""

from __future__ import annotations

import os
import re
from pathlib import Path

from pq_kernel.errors import PQError, at
from pq_kernel.session import showing
from pq_kernel.session.cell import Cell
from pq_kernel.session.sampling import sampler_for
from pq_kernel.session.snapshots import Construction, Entry, FromPython, LoadedModule, next_moment
from pq_kernel.session.wording import is_nameable
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.characters import plain
from pq_kernel.syntax.parser import parse
from pq_kernel.typecheck import cells

_FIRST_COMMAND = re.compile(r"(?:[\s\u200b]|--[^\n]*\n)*+(:[A-Za-z]+)[^\n]*")
_HEADING = 10_000  # how far into a cell its first command is looked for


def first_command(source: Source) -> Span | None:
    """The name of the command that a cell starts with, if it starts with one."""
    found = _FIRST_COMMAND.match(plain(source.text[:_HEADING]))
    return found and Span(source, *found.span(1))


def run_cell(cell: Cell, source: Source) -> None:
    """A cell that meets a variable which a cell below it has used is tried again from its own place in the notebook.

    That is the only way back for a cell with no statement in the circuit, such as a preview.
    """
    checkpoint = cell.checkpoint()
    try:
        run_source(cell, source)
    except PQError as error:
        if error.kind != "linearity" or "already used" not in error.message:
            raise
        cell.restore(checkpoint)
        if (below := cell.first_mark_below()) is None:
            if cell.id is not None and cell.id not in cell.memory.order:
                error.hint += "\nIf this new cell stands above that one, run the notebook from the top down to here."
            raise
        with cell.going_back_to(below):
            run_source(cell, source)


def run_source(cell: Cell, source: Source) -> None:
    head = first_command(source)
    if head is not None and head.text.startswith((":expe", ":exe")):
        # These two govern the rest of the cell, which may not even parse.
        line = plain(source.text[head.end : head.end + _HEADING]).split("\n")[0]
        argument = Span(source, head.end, head.end + len(re.split(r"\s--(?:\s|$)", line)[0]))
        _run_command(cell, surface.Command(head.to(argument), head.text[1:], argument))
        return
    items = parse(source, "pq", cell.snapshot.settings.limits)
    checker, group = cells.CellChecker(items), next_moment()
    show = showing.Display(cell)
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
        if isinstance(checked, cells.Declared):
            declare(cell, checked, item, group)
            show.declaration(checked, item)
        elif isinstance(checked, cells.Statement):
            before = cell.snapshot.construction.program
            _extend(cell, checked, item, group)
            show.statement(checked, item, before)
        else:
            show.preview(checked, item.span)
    show.pause()


def _run_command(cell: Cell, item: surface.Command) -> None:
    from pq_kernel.session.commands.dispatch import run_command

    try:
        run_command(cell, item)
    except PQError as error:
        raise _with_session_hint(cell, error) from None


def declare(cell: Cell, declared: cells.Declared, item: surface.Item | FromPython | LoadedModule, group: int) -> None:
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


def _extend(cell: Cell, statement: cells.Statement, item: surface.Item, group: int) -> None:
    before, settings = cell.snapshot.construction, cell.snapshot.settings
    sampler = sampler_for(settings, before.samples, cell.outcomes, cell.memory)
    program = before.program if cell.checking_only else before.program.extend(statement, settings.limits, sampler)
    outcomes = tuple(sampler.outcomes) if sampler else ()
    cell.mark()
    entry = Entry(next_moment(), cell.name, group, item, tuple(statement.types), settings, cell.directory, outcomes)
    after = Construction(
        statement.scope.variables, program, before.statements.plus(entry), before.samples + len(outcomes)
    )
    cell.snapshot = cell.snapshot._replace(construction=after)
    for name in entry.names:
        cell.memory.undone.pop(name, None)


def _with_session_hint(cell: Cell, error: PQError) -> PQError:
    """Adds what the checker cannot know: what became of a name that is missing."""
    if not error.labels:
        return error
    place = error.labels[0].span
    if error.kind == "scope" and place.text in cell.memory.undone:
        binder = cell.memory.undone[place.text]
        error.hint = f"`{place.text}` was bound in {binder}, which a re-run of an earlier cell undid. Run it again."
        error.hint += "\nIf you have moved that cell, or added it at the top, restart the kernel."
    elif error.kind == "scope" and place.text in cell.memory.unsolved:
        error.hint = f"`{place.text}` is defined by an exercise that is not solved yet."
    return error


def identity(path: Path) -> Path:
    """The same for every name of one file."""
    return Path(os.path.realpath(path))


def run_file(cell: Cell, path: Path) -> list[str]:
    """Run a file as part of the cell. Returns the names that it defines."""
    from pq_kernel.syntax.reading import read_source

    if identity(path) in cell.loading:
        cycle = [*cell.loading[cell.loading.index(identity(path)) :], path]
        message = f"{path.name} loads itself: {' -> '.join(file.name for file in cycle)}"
        raise PQError("scope", message, hint="Move what these files share into a file of its own, and `import` that.")
    if not cell.loading and os.path.exists(cell.files.current(path)):
        cell.memory.last_loaded = path.absolute()
    began, directory = next_moment(), cell.directory
    try:
        cell.loading.append(identity(path))
        cell.directory = path.parent
        if path.suffix.lower() == ".dpq":
            module = cells.load_module(path.absolute(), cell.snapshot.scope, cell.query.options)
            declare(cell, module, LoadedModule(str(path.absolute())), next_moment())
            showing.Display(cell).declaration(module)
        else:
            text = read_source(cell.files.current(path), cell.snapshot.settings.limits).text
            source = Source(text, str(path), str(path))
            _check_format(source)
            run_source(cell, source)
    finally:
        cell.loading.pop()
        cell.directory = directory
    entries = cell.snapshot.entries(since=began)
    return list(dict.fromkeys(name for entry in entries for name in entry.names if is_nameable(name)))


def _check_format(source: Source) -> None:
    from pq_kernel.session.saving import FORMAT, MARKER

    marker = re.match(rf"{MARKER}([0-9]{{1,9}})", source.text)
    if marker and int(marker[1]) > FORMAT:
        message = "this session was saved by a later release of pq-kernel"
        raise PQError("syntax", message, at(Span(source, *marker.span(1))), "`pip install -U pq-kernel` updates it.")
