"""What could be typed at the cursor: names, commands, options, their values, and paths."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pq_kernel import core
from pq_kernel.session.commands.command import Command
from pq_kernel.session.commands.command_table import COMMANDS
from pq_kernel.session.ide.inspection import NAME
from pq_kernel.session.queries.library_listings import topics
from pq_kernel.session.session_wording import one_line
from pq_kernel.session.state.settings import SETTINGS
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.syntax.source_files import SUFFIXES
from pq_kernel.syntax.symbol_names import SYMBOL_NAMES
from pq_kernel.syntax.tokens import KEYWORDS
from pq_kernel.syntax.vocabulary import PATH_COMMANDS
from pq_kernel.typecheck.library_index import names_starting
from pq_kernel.typecheck.library_path import library_modules
from pq_kernel.typecheck.scope import Scope
from pq_kernel.typecheck.typechecker import signature

_MOST = 500
_NEEDS = "needs "


class Candidate(NamedTuple):
    text: str
    kind: str  # variable, function, gate, type, constructor, keyword, command, option, value, path or symbol
    type: str = ""  # a name's type, or a few words on anything else


class Completions(NamedTuple):
    """The `text` of any of `matches` can replace the characters from `start` to `end`."""

    start: int
    end: int
    matches: list[Candidate]


_Offer = tuple[str, list[Candidate]]  # the text just before the cursor, and what could replace it


def complete(scope: Scope, directory: Path, text: str, cursor: int) -> Completions:
    cursor = min(max(cursor, 0), len(text))
    line = plain(text[text.rfind("\n", 0, cursor) + 1 : cursor])
    typed, matches = _offer(scope, directory, line, text[:cursor])
    if (found := re.search(r"\\([A-Za-z]+)$", line)) and not _is_path(line):
        typed, matches = _after_backslash(found[1], scope, (typed, matches))
    return Completions(cursor - len(typed), cursor, matches[:_MOST])


def _is_path(line: str) -> bool:
    command = re.match(r"\s*:([a-z]+)\s", line)
    return line.count('"') % 2 == 1 or bool(command and command[1] in PATH_COMMANDS)


def _after_backslash(word: str, scope: Scope, usual: _Offer) -> _Offer:
    """A backslash also starts a lambda. So a symbol needs its whole name, or the start of one that begins no other."""
    typed, matches = usual
    if word in SYMBOL_NAMES:
        own = [match for match in matches if typed == word and match.text != word and _is_users(match, scope)]
        symbol = Candidate(SYMBOL_NAMES[word], "symbol", f"\\{word}")
        return f"\\{word}", [symbol, *[match._replace(text=f"\\{match.text}") for match in own]]
    if len(word) < 2 or any(not match.type.startswith(_NEEDS) for match in matches):
        return usual
    begun = {sign: name for name, sign in SYMBOL_NAMES.items() if name.startswith(word)}
    return (f"\\{word}", [Candidate(sign, "symbol", f"\\{name}") for sign, name in begun.items()]) if begun else usual


def _is_users(match: Candidate, scope: Scope) -> bool:
    target = scope.declarations.names.get(match.text)
    return match.kind == "variable" or (target is not None and not target.library)


def _offer(scope: Scope, directory: Path, line: str, written: str) -> _Offer:
    if found := re.fullmatch(r"\s*(:[a-z]*)", line):
        typed, matches = _among(found[1], _commands(":"))
    elif (found := re.fullmatch(r"\s*:([a-z]+)\s+(.*)", line)) and len(commands := COMMANDS.candidates(found[1])) == 1:
        typed, matches = _argument(commands[0], found[2], scope, directory)
    elif found := re.fullmatch(r'\s*import\s+"([^"]*)', line):
        typed, matches = found[1], _paths(found[1], directory, SUFFIXES) + _libraries(found[1])
    elif found := re.fullmatch(r"\s*import\s+(\w*)", line):
        typed, matches = found[1], [match._replace(text=f'"{match.text}"') for match in _libraries(found[1])]
    elif re.search(r"(^|\s)--(\s|$)", line):
        typed, matches = "", []
    else:
        typed, matches = _names(line, scope, written)
        matches += _unimported(typed, scope, matches)
    return typed, matches


def _among(typed: str, matches: Iterable[Candidate]) -> _Offer:
    return typed, [match for match in matches if match.text.startswith(typed)]


def _commands(prefix: str) -> list[Candidate]:
    return [Candidate(prefix + command.name, "command", command.summary) for command in COMMANDS.values()]


def _values(words: Iterable[str]) -> list[Candidate]:
    return [Candidate(word, "value") for word in words]


def _argument(command: Command, text: str, scope: Scope, directory: Path) -> _Offer:
    if command.argument == "setting":
        *before, typed = re.split(r"[\s=]+", text)
        if len(before) % 2 == 0:
            return _among(typed, [Candidate(option.name, "option", option.help) for option in SETTINGS.values()])
        return _among(typed, _values(SETTINGS[before[-1]].examples if before[-1] in SETTINGS else ()))
    if command.argument == "command":
        typed, commands = _among(text.lstrip(":"), _commands(""))
        return typed, commands or _among(typed, _values(topics()))[1]
    if command.argument == "path":
        typed = text.removeprefix('"')
        return typed, _paths(typed, directory, SUFFIXES)
    if command.argument in ("sweep", "path and circuit") and (
        inner := re.search(r"(?:^|\s)(:[a-z]*)(?:\s+(.*))?$", text)
    ):
        if inner[2] is None:
            return _among(inner[1], _commands(":"))
        if inner[1][1:] and len(inside := COMMANDS.candidates(inner[1][1:])) == 1:
            return _argument(inside[0], inner[2], scope, directory)
    rest = re.sub(r"^(\w+=\S*\s+)*", "", text)
    given = re.findall(r"(\w+)=", text[: len(text) - len(rest)])
    if found := re.fullmatch(r"(\w+)=(\S*)", rest):
        return _option_value(command, found[1], found[2], scope)
    options = [
        Candidate(f"{option.name}=", "option", option.help) for option in command.options if option.name not in given
    ]
    _, options = _among(rest, options)
    if command.argument == "words":
        return rest, options + _among(rest, _values(command.words))[1]
    if command.argument == "path and circuit" and (found := re.fullmatch(r'"([^"]*)|([^"\s]*)', rest)):
        typed = found[1] or found[2] or ""
        return typed, options + _paths(typed, directory, None)
    typed, names = _names(rest, scope, "")
    return typed, options + names + _unimported(typed, scope, options + names)


def _option_value(command: Command, name: str, typed: str, scope: Scope) -> _Offer:
    if name == "branch":
        lifted = [variable for variable, type_ in scope.context().items() if type_ == "Bool"]
        return _among(typed.rpartition(",")[2], _values(f"{lift}:{bit}" for lift in lifted for bit in "01"))
    return _among(typed, _values(word for option in command.options if option.name == name for word in option.examples))


def _names(line: str, scope: Scope, written: str) -> _Offer:
    found = re.search(rf"{NAME}$", line[-200:])
    typed = found[0] if found else ""
    matches = {
        name: Candidate(name, "variable", type_) for name, type_ in scope.context().items() if name.startswith(typed)
    }
    for name, target in sorted(scope.declarations.names.items(), key=lambda item: (item[1].library, item[0].lower())):
        if len(matches) < _MOST and name.startswith(typed) and re.fullmatch(NAME, name) and name not in scope.variables:
            matches[name] = Candidate(name, _kind(target), one_line(signature(target), 80))
    if typed:
        for word in sorted(KEYWORDS):
            if word.startswith(typed):
                matches.setdefault(word, Candidate(word, "keyword"))
        # The cell has not been checked, so its own names come without types.
        for word in re.findall(NAME, re.sub(r"--[^\n]*", "", written[-20_000 : -len(typed)])):
            if word.startswith(typed) and word not in scope.variables:
                matches.setdefault(word, Candidate(word, "variable"))
    return typed, list(matches.values())


def _unimported(typed: str, scope: Scope, others: list[Candidate]) -> list[Candidate]:
    """Names of the library's modules. They never stand in the way of the only match that needs no import."""
    entries = [entry for entry in names_starting(typed) if not scope.meaning(entry.name)] if len(typed) > 1 else []
    taken = {other.text for other in others}
    wanted = [entry for entry in entries if entry.name not in taken and (len(others) != 1 or entry.name == typed)]
    return [Candidate(entry.name, entry.kind, f"{_NEEDS}{entry.import_line}") for entry in wanted]


def _kind(target: core.Global) -> str:
    kinds = {core.GateDefinition: "gate", core.DataType: "type", core.Constructor: "constructor"}
    return kinds.get(type(target), "function")


def _paths(typed: str, directory: Path, endings: tuple[str, ...] | None) -> list[Candidate]:
    folder, begun = os.path.split(typed)
    before = typed[: len(typed) - len(begun)]
    matches = []
    try:
        with os.scandir(directory / os.path.expanduser(folder)) as entries:
            for entry in entries:
                if not entry.name.startswith(begun) or (entry.name.startswith(".") and not begun):
                    continue
                if entry.is_dir():
                    matches.append(Candidate(f"{before}{entry.name}/", "path"))
                elif endings is None or entry.name.lower().endswith(endings):
                    matches.append(Candidate(before + entry.name, "path"))
    except (OSError, ValueError):
        return []
    return sorted(matches)


def _libraries(typed: str) -> list[Candidate]:
    return [Candidate(name, "path", "library") for name in library_modules() if name.startswith(typed)]
