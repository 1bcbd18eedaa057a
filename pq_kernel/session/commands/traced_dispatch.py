"""Running a command in a cell that keeps a trace, and may be catching up."""

from __future__ import annotations

from functools import partial

from pq_kernel.session.commands import dispatch
from pq_kernel.session.commands.command import Command
from pq_kernel.session.commands.command_table import COMMANDS
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.further_down import borrowing, seeing_below
from pq_kernel.session.execute.looking import has_passed_before, look
from pq_kernel.session.options.command_text import part, read_options
from pq_kernel.syntax import surface


def run_command(cell: Cell, item: surface.Command) -> None:
    command = COMMANDS.find(item.name, part(item.span, 0, len(item.name) + 1))
    if command.affects_checking or command.name == "cell":  # these change the session
        dispatch.run_command(cell, item)
    elif not cell.catching_up or ((cell.verifies or cell.in_exercise) and not has_passed_before(cell, item.span)):
        seeing_below(cell, item.span, lambda: borrowing(cell, partial(_look, cell, command, item)))


def _look(cell: Cell, command: Command, item: surface.Command) -> None:
    argument = item.argument
    if command.argument == "circuit":
        argument = read_options(argument, command.options, command.name)[1]
    options = [option.name for option in command.options]
    # In catching up, all that matters is whether a command would fail its cell.
    was_checking_only = cell.checking_only
    cell.checking_only |= cell.catching_up and command.name != "assert"
    try:
        look(cell, command.name, item.span, argument, options, partial(dispatch.run_command, cell, item))
    finally:
        cell.checking_only = was_checking_only
