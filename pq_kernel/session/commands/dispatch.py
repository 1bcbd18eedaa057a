"""Finding a command by what was typed, and running it."""

from __future__ import annotations

import re

from pq_kernel.diagnostics.wording import quoted, suggestion
from pq_kernel.errors import InternalFault, PQError, at
from pq_kernel.session.commands.command import Command, Request
from pq_kernel.session.commands.command_table import COMMANDS, SHORTHANDS
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.guard import located, missing_name
from pq_kernel.session.options.command_text import first_word, part, read_options, skip_blank
from pq_kernel.source import Span
from pq_kernel.syntax import surface

# What people who know other prompts will try.
_ELSEWHERE = {"exit": "quit", "clear": "reset", "show": "draw", "doc": "info", "browse": "context", "import": "load"}

_LONGEST_LINE = 1000  # that is searched for a flag


def candidates(name: str) -> list[Command]:
    if name in COMMANDS or name in SHORTHANDS:
        return [COMMANDS[SHORTHANDS.get(name, name)]]
    found = [command for command in COMMANDS.values() if command.name.startswith(name)]
    return [command for command in found if not command.rarely_typed] or found


def find_command(name: str, span: Span) -> Command:
    found = candidates(name)
    if len(found) == 1:
        return found[0]
    if found:
        choices = quoted([f":{command.name}" for command in found], "or")
        raise PQError("scope", f"`:{name}` could be {choices}", at(span), "Type more of the name.")
    meant = _ELSEWHERE.get(name.lower()) or next((full for full in COMMANDS if name.startswith(full)), name)
    hint = suggestion(meant, COMMANDS, "`:help` lists the commands.", prefix=":")
    raise PQError("scope", f"there is no command `:{name}`", at(span), hint)


def run_command(cell: Cell, item: surface.Command) -> None:
    name = part(item.span, 0, len(item.name) + 1)
    command = find_command(item.name, name)
    if command.argument in ("expression", "circuit", "claim") or command.options:
        _refuse_flags(command, name)
        options, argument = read_options(item.argument, command.options, command.name)
    else:
        options, argument = {}, skip_blank(item.argument)
    try:
        if cell.checking_only and not command.affects_checking:
            if command.argument in ("expression", "circuit") and argument.text:
                cell.query.type_of(argument)
        elif command.argument == "circuit" and not argument.text and "job" not in options and _is_empty(cell):
            advice = f"Start one with a statement such as `let q = Init0 ()`, or give `:{command.name}` an expression."
            cell.say(f"The circuit is empty. {advice}", "note")
        else:
            command.run(cell, Request(name, options, argument))
    except InternalFault:
        raise
    except PQError as error:
        unknown = missing_name(error)
        if command.has_option(unknown):
            error.hint = f"An option is written with `=`, as in `:{command.name} {unknown}=…`."
        raise located(error, argument if argument.text else name) from None


def _refuse_flags(command: Command, name: Span) -> None:
    """`--shots 100 e` is a comment, so the command would quietly run without either."""
    line = Span(name.source, name.end, name.end + _LONGEST_LINE).text.partition("\n")[0]
    flag = re.search(r"\s--(\w+)", line)
    if flag and command.has_option(flag[1]):
        place = Span(name.source, name.end + flag.start() + 1, name.end + flag.end())
        raise PQError("syntax", "`--` starts a comment", at(place), f"Write the option as `{flag[1]}=…`.")


def _is_empty(cell: Cell) -> bool:
    return cell.snapshot.construction.program.is_empty and not cell.snapshot.scope.context()


def picture_from(cell: Cell, text: Span) -> Output:
    """The picture of a command that is written as another's argument."""
    word, argument = first_word(text)
    assert word is not None
    pictured = ("draw", "run", "probs", "state", "step", "unitary")
    if find_command(word.text[1:], word).name not in pictured:
        hint = f"These have one: {quoted([f':{name}' for name in pictured])}."
        raise PQError("syntax", f"`{word.text}` has no picture to export", at(word), hint)
    run_command(cell, surface.Command(text, word.text[1:], argument))
    output = cell.outputs.pop()
    if not output.has_picture:
        raise PQError("runtime", "there is nothing to draw", at(text), output.text)
    return output
