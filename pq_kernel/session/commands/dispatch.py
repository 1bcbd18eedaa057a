"""Running a command: finding it in the table, reading its options, and placing its errors."""

from __future__ import annotations

import re

from pq_kernel.errors import InternalFault, PQError
from pq_kernel.session.commands.command import Command, Request
from pq_kernel.session.commands.command_table import COMMANDS
from pq_kernel.session.errors.amending import located, missing_name
from pq_kernel.session.errors.option_errors import OptionWrittenAsFlag
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import part, read_options, skip_blank
from pq_kernel.session.queries.query_options import RunOptions
from pq_kernel.source import Span
from pq_kernel.syntax import surface

_LONGEST_LINE = 1000  # that is searched for a flag


def run_command(cell: Cell, item: surface.Command) -> None:
    name = part(item.span, 0, len(item.name) + 1)
    command = COMMANDS.find(item.name, name)
    if command.argument in ("expression", "circuit", "claim") or (command.options and command.argument != "sweep"):
        _refuse_flags(command, name)
        given, argument = read_options(item.argument, command.options, command.name)
    else:
        given, argument = [], skip_blank(item.argument)
    fetches_job = any(option.name == RunOptions.job.name for option in given)
    try:
        if cell.checking_only and not command.affects_checking:
            if command.argument in ("expression", "circuit") and argument.text:
                cell.query.type_of(argument)
        elif command.argument == "circuit" and not argument.text and not fetches_job and _is_empty(cell):
            advice = f"Start one with a statement such as `let q = Init0 ()`, or give `:{command.name}` an expression."
            cell.say(f"The circuit is empty. {advice}", "note")
        else:
            command.run(cell, Request(name, argument, given, COMMANDS))
    except InternalFault:
        raise
    except PQError as error:
        unknown = missing_name(error)
        if command.has_option(unknown):
            error = error.amended(hint=f"An option is written with `=`, as in `:{command.name} {unknown}=…`.")
        raise located(error, argument if argument.text else name) from None


def _refuse_flags(command: Command, name: Span) -> None:
    """`--shots 100 e` is a comment, so the command would quietly run without either."""
    line = Span(name.source, name.end, name.end + _LONGEST_LINE).text.partition("\n")[0]
    flag = re.search(r"\s--(\w+)", line)
    if flag and command.has_option(flag[1]):
        place = Span(name.source, name.end + flag.start() + 1, name.end + flag.end())
        raise OptionWrittenAsFlag(place, flag[1]).error()


def _is_empty(cell: Cell) -> bool:
    return cell.snapshot.construction.program.is_empty and not cell.snapshot.scope.context()
