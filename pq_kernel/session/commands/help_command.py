"""`:help`, whose text comes from the table of commands."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from pq_kernel.errors import PQError
from pq_kernel.session.commands.command import Command, Request
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import expect_end, first_word
from pq_kernel.session.queries.name_descriptions import describe
from pq_kernel.session.session_wording import columns
from pq_kernel.typecheck.scope import Scope

_INTRODUCTION = """\
A cell holds any of these.
  plus q = H (X q)       a declaration
  let q = Init0 ()       a statement, which extends the circuit
  H q                    an expression, which is previewed and changes nothing
  :run shots=100 H q     a command; with no expression it means the circuit so far
"""
_CLOSING = """\
`:help run` explains one command, `:help fourier` one module, and `:info CNOT` one name. `:help gates` and
`:help prelude` list what needs no import. A command may be cut to a prefix.

The manual starts with a tutorial. `pq lab` puts it beside the course, as manual/index.md, and
`pq manual` shows it in a terminal."""

# The page that says most of each command. The rest are in the reference of commands.
_PAGES = {
    "guides/pictures.md": "draw",
    "guides/simulators.md": "run probs state step unitary equiv",
    "guides/observables.md": "observe plot minimize maximize",
    "guides/export.md": "export",
    "reference/assertions.md": "assert expect exercise",
    "teaching/exercises.md": "mark",
    "teaching/seeing-the-calculus.md": "derive reduce core shape kind",
}


def _heading(command: Command) -> str:
    return f":{command.name} {command.usage}".rstrip()


def overview(commands: Iterable[Command]) -> str:
    listing = columns([(_heading(command), command.summary) for command in commands], indent="  ")
    return f"{_INTRODUCTION}\nCommands\n{listing}\n\n{_listing('modules')}\n\n{_CLOSING}"


def _listing(topic: str) -> str | None:
    from pq_kernel.session.queries.library_listings import listing  # a session starts without it

    return listing(topic)


def explanation(scope: Scope, word: str) -> str | None:
    """Of a name in scope, or else a part of the library, or else a name that could be imported."""
    return describe(scope, word) if scope.meaning(word) else _listing(word.strip('"')) or describe(scope, word)


def help_on(command: Command) -> str:
    summary = f"{command.summary[0].upper()}{command.summary[1:]}. {command.details}"
    sections = [f"{_heading(command)}\n{textwrap.fill(summary, 96, initial_indent='  ', subsequent_indent='  ')}"]
    if command.options:
        rows = [(f"{option.name}=", option.help) for option in command.options]
        sections.append(f"Options\n{columns(rows, indent='  ')}")
    sections.append("Examples\n" + textwrap.indent("\n".join(command.examples), "  "))
    page = next((page for page, names in _PAGES.items() if command.name in names.split()), "reference/commands.md")
    return "\n\n".join([*sections, f"In the manual: {page}"])


def help_(cell: Cell, request: Request) -> None:
    word, rest = first_word(request.argument)
    expect_end(rest, "the command's name")
    if word is None:
        cell.say(overview(request.commands.values()))
        return
    try:
        cell.say(help_on(request.commands.find(word.text.lstrip(":"), word)))
    except PQError:
        # It may be a name of the language, or an option, which the first command that takes it explains.
        takers = (command for command in request.commands.values() if command.has_option(word.text))
        description = explanation(cell.snapshot.scope, word.text) or next(map(help_on, takers), None)
        if description is None:
            raise
        cell.say(description)
