"""Commands, as far as they can be checked without being run."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from pq_kernel.errors import PQError
from pq_kernel.session.commands import dispatch
from pq_kernel.session.commands.command import Command
from pq_kernel.session.commands.command_table import COMMANDS
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.file_loading import identity
from pq_kernel.session.execute.units import ItemGroup, units_of
from pq_kernel.session.ide.analysis.unit_memory import UnitMemory
from pq_kernel.session.options.command_text import part, read_options, read_path, split_at
from pq_kernel.session.state.cell_history import CellHistory
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.parser.top_level import parse_expression
from pq_kernel.syntax.source_files import SUFFIXES, is_dpq, is_qasm, read_source

if TYPE_CHECKING:
    from pq_kernel.session.ide.analysis.analyser import TextAnalyser

_ONLY_MOVE_THE_SESSION = ("set", "reset", "undo")
_SHOW_REFUSED_TERMS = ("derive",)


def check(text: TextAnalyser, item: surface.Command) -> bool:
    """False if the command ends its cell."""
    try:
        command = COMMANDS.find(item.name, part(item.span, 0, len(item.name) + 1))
        if command.name in _ONLY_MOVE_THE_SESSION:
            _move(text, item)
        elif command.name == "load" and not _follows_writing(text, item):
            _load(text, item)
        elif command.name in ("load", "reload"):  # of a file that cannot be known yet
            state = text.state
            state.scope, state.doubts = state.scope._replace(variables={}), state.doubts._replace(names=True)
        elif command.argument in ("expression", "circuit", "claim"):
            _look(text, command, read_options(item.argument, command.options, command.name)[1])
        return command.name != "quit"
    except PQError as error:
        text.errors.append(text.placed(error, item.span))
        return True


def _follows_writing(text: TextAnalyser, item: surface.Command) -> bool:
    above = [each for each in text.parsed.items[: text.parsed.items.index(item)] if isinstance(each, surface.Command)]
    return any([command.name in ("save", "export") for each in above for command in COMMANDS.candidates(each.name)])


def _move(text: TextAnalyser, item: surface.Command) -> None:
    """Runs the command on a cell that is then thrown away."""
    state = text.state
    construction = state.snapshot.construction._replace(variables=state.scope.variables)
    cell = Cell(state.snapshot, text.source.name, state.directory, CellHistory(state.blank), dispatch.run_command)
    if text.units:
        cell.snapshot = state.snapshot._replace(declarations=state.scope.declarations, construction=construction)
    before = cell.snapshot
    dispatch.run_command(cell, item)
    state.snapshot = cell.snapshot
    if cell.snapshot.construction is not before.construction or cell.snapshot.declarations is not before.declarations:
        state.scope = cell.snapshot.scope


def _load(text: TextAnalyser, item: surface.Command) -> None:
    state = text.state
    written = read_path(item.argument)
    if not written or "\0" in written:
        return
    path = state.directory / Path(written).expanduser() if written[0] != "~" or written[1:2] == "/" else Path(written)
    try:
        path = next((each for ending in ("", *SUFFIXES) if (each := Path(f"{path}{ending}")).is_file()), path)
    except (OSError, ValueError):
        return
    if is_dpq(path) or is_qasm(path):
        [unit] = units_of([surface.Import(item.span, str(path.absolute()))])
        assert isinstance(unit, ItemGroup)
        text.unit(unit)
        return
    if identity(path) in state.loading:
        return
    doubts, directory = state.doubts, state.directory
    state.doubts = doubts._replace(names=True)  # unless it can be read
    source = Source(read_source(path, state.snapshot.settings.limits).text, str(path), str(path))
    state.doubts, state.directory = doubts, path.parent
    state.loading.append(identity(path))
    try:
        text.errors += [text.placed(error, item.span) for error in state.text(source, "pq", UnitMemory()).errors]
    finally:
        state.loading.pop()
        state.directory = directory


def _look(text: TextAnalyser, command: Command, argument: Span) -> None:
    """Each claim has a grammar of its own, so all that is checked is what stands before a `~`."""
    if command.argument == "claim":
        sides = split_at(argument, "~") if command.name == "assert" else None
        argument = sides[0] if sides else part(argument, 0, 0)
    if not argument.text:
        return
    known = len(text.errors)
    try:
        value = parse_expression(argument, text.state.snapshot.settings.limits)
    except PQError:
        if command.argument == "claim":
            return
        raise
    [unit] = units_of([surface.Expression(argument, value)])
    assert isinstance(unit, ItemGroup)
    text.unit(unit, only_looks=True)
    if command.name in _SHOW_REFUSED_TERMS:
        text.errors[known:] = [error for error in text.errors[known:] if error.kind != "linearity"]
