"""`:set`."""

from __future__ import annotations

import re

from pq_kernel.session.commands.command import Request
from pq_kernel.session.errors.option_errors import SettingNameExpected
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import first_value, part, unquoted
from pq_kernel.session.session_wording import columns
from pq_kernel.session.state.settings import SETTINGS, find_setting
from pq_kernel.session.state.traces import Look, Reads
from pq_kernel.syntax.lookalikes import plain

_SETTING_NAME = re.compile(r"([\w-]+)\s*=?\s*")


def set_(cell: Cell, request: Request) -> None:
    rest = request.argument
    if not rest.text:
        _list(cell, list(SETTINGS))
    while rest.text:
        named = _SETTING_NAME.match(plain(rest.text))
        if named is None:
            raise SettingNameExpected(rest).error()
        option = find_setting(named[1].replace("-", "_"), part(rest, *named.span(1)))
        word, rest = first_value(part(rest, named.end()))
        if word is None:
            _list(cell, [option.name])
            return
        cell.set([option.from_text(plain(unquoted(word)), word)])
        if not cell.loading:
            cell.say(f"{option.name} is {cell.snapshot.settings.written(option.name)}.", "note")


def _list(cell: Cell, names: list[str]) -> None:
    settings = cell.snapshot.settings
    cell.trace.append(Look(Reads(settings, names)))
    cell.say(columns([(name, settings.written(name) or "from Python", SETTINGS[name].help) for name in names]))
