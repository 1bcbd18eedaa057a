"""What a command is, and what it is given."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from pq_kernel.errors import PQError, at
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import Option
from pq_kernel.source import Span

# What follows a command's options. A "circuit" is an expression that defaults to the circuit under construction.
Argument = Literal["expression", "circuit", "claim", "name", "path", "path and circuit", "setting", "command", "words"]


class Request(NamedTuple):
    name: Span  # `:run`, as written
    options: dict[str, Any]
    argument: Span

    def required(self, what: str, example: str) -> Span:
        if not self.argument.text:
            raise PQError("syntax", f"`{self.name.text}` needs {what}", at(self.name), f"For example, `{example}`.")
        return self.argument


class Command(NamedTuple):
    name: str
    run: Callable[[Cell, Request], None]
    usage: str
    summary: str
    examples: tuple[str, ...]  # cells, which the tests run in order in a fresh session
    argument: Argument = "words"
    options: tuple[Option, ...] = ()
    words: tuple[str, ...] = ()  # offered by completion
    details: str = ""
    affects_checking: bool = False  # then `pq check` runs it too
    rarely_typed: bool = False  # then it leaves a shared prefix to the other command, so `:ex` is `:export`

    def has_option(self, name: str) -> bool:
        return any(option.name == name for option in self.options)
