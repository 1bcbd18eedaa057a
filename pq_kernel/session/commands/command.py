"""What a command is, what it is given, and how one is found by what was typed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic, Literal, NamedTuple, TypeVar

from pq_kernel.session.errors.command_errors import AmbiguousCommand, CommandNeedsArgument, UnknownCommand
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.option import GivenOption, OptionRecord, OptionSyntax
from pq_kernel.source import Span

# What follows a command's options. A "circuit" is an expression that defaults to the circuit under construction.
# A "sweep" is variables and then a command, and its options stand among the variables.
Argument = Literal[
    "expression", "circuit", "claim", "name", "path", "path and circuit", "setting", "command", "sweep", "words"
]


Record = TypeVar("Record", bound=OptionRecord)


class Request(NamedTuple):
    name: Span  # `:run`, as written
    argument: Span
    given: Sequence[GivenOption]  # a command gets these as a record, through `takes`
    commands: CommandTable  # for the commands that are about other commands, such as `:help`

    def required(self, wanted: str, example: str) -> Span:
        if not self.argument.text:
            raise CommandNeedsArgument(self.name, wanted, example).error()
        return self.argument


class WithOptions(Generic[Record]):
    """The function of a command that has options, with the record that declares them."""

    def __init__(self, record: type[Record], run: Callable[[Cell, Request, Record], None]) -> None:
        self.record = record
        self._run = run

    def __call__(self, cell: Cell, request: Request) -> None:
        self._run(cell, request, self.record(cell.snapshot.settings, request.given))


def takes(record: type[Record]) -> Callable[[Callable[[Cell, Request, Record], None]], WithOptions[Record]]:
    """Decorates the function of a command, whose third parameter is then a record of its options."""
    return lambda run: WithOptions(record, run)


class Command(NamedTuple):
    name: str
    run: Callable[[Cell, Request], None]
    usage: str
    summary: str
    examples: tuple[str, ...]  # cells, which the tests run in order in a fresh session
    argument: Argument = "words"
    words: tuple[str, ...] = ()  # offered by completion
    details: str = ""
    affects_checking: bool = False  # then `pq check` runs it too
    rarely_typed: bool = False  # then it leaves a shared prefix to the other command, so `:ex` is `:export`

    @property
    def options(self) -> list[OptionSyntax]:
        return list(self.run.record.declared.values()) if isinstance(self.run, WithOptions) else []

    def has_option(self, name: str) -> bool:
        return any(option.name == name for option in self.options)


class CommandTable(dict[str, Command]):
    def __init__(self, commands: Iterable[Command], shorthands: Mapping[str, str]) -> None:
        super().__init__({command.name: command for command in commands})
        self._shorthands = shorthands

    def candidates(self, typed: str) -> list[Command]:
        """The commands that a name, a shorthand or a prefix could mean."""
        if typed in self or typed in self._shorthands:
            return [self[self._shorthands.get(typed, typed)]]
        found = [command for command in self.values() if command.name.startswith(typed)]
        return [command for command in found if not command.rarely_typed] or found

    def find(self, typed: str, span: Span) -> Command:
        found = self.candidates(typed)
        if not found:
            raise UnknownCommand(span, typed, list(self)).error()
        if len(found) > 1:
            raise AmbiguousCommand(span, typed, [command.name for command in found]).error()
        return found[0]
