"""Shift-Tab: finding the name or command at the cursor, and saying what it is."""

from __future__ import annotations

import re

from pq_kernel.session.commands.command_table import COMMANDS
from pq_kernel.session.commands.help_command import help_on
from pq_kernel.session.queries.name_descriptions import describe
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.typecheck.scope import Scope

NAME = r"[^\W\dλ][\w']*"
_TOKEN = re.compile(rf"(?P<command>^\s*:[a-z]+)|{NAME}|[0-9][\w.]*|[⊤𝟙]|[^\w\s()\[\]{{}}⟨⟩⊤,;`\"]+")


def inspect(scope: Scope, text: str, cursor: int) -> str | None:
    """About the word under the cursor; failing that, about the nearest known word before it on its line."""
    cursor = min(max(cursor, 0), len(text))
    start = text.rfind("\n", 0, cursor) + 1
    line, column = plain(text[start:].partition("\n")[0]), cursor - start
    tokens = [token for token in _TOKEN.finditer(line) if token.start() <= column]
    touching = bool(tokens) and column <= tokens[-1].end()
    if len(tokens) > 1 and tokens[-2].end() == column and re.match(NAME, tokens[-2][0]):
        tokens.pop()  # the cursor is between a name and an operator
    for token in reversed(tokens):
        if token["command"]:
            commands = COMMANDS.candidates(token[0].strip()[1:])
            return help_on(commands[0]) if len(commands) == 1 else None
        description = describe(scope, token[0])
        if description is not None or (touching and re.match(NAME, token[0])):
            return description
        touching = False
    return None
