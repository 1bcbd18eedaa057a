"""The command inside a `:plot` or a `:minimize`, whose expression and noise rates may use the outer one's variables."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from pq_kernel.diagnostics.wording import closest, did_you_mean
from pq_kernel.errors import PQError
from pq_kernel.session.commands.command import CommandTable
from pq_kernel.session.commands.observe_command import OBSERVE_EXAMPLE, observable_and_subject
from pq_kernel.session.errors.amending import located
from pq_kernel.session.errors.command_errors import CommandNeedsArgument
from pq_kernel.session.errors.sweep_errors import CommandCannotBeSwept, NotANumber, VariableNotUsed
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import first_word, read_options
from pq_kernel.session.options.option import GivenOption, Option
from pq_kernel.session.options.variable_text import VariableText
from pq_kernel.session.queries.given_values import GivenValues, Question
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.swept_questions import Point, SweptQuestion
from pq_kernel.session.state.settings import Settings
from pq_kernel.source import Source, Span

_NOISE_AS_WRITTEN = Option(str, "", default="", name=Settings.noise.name)
_RATE = re.compile(r"(?:^|(?<=,))(\s*[A-Za-z_-]+:)?([^,]*)")  # a kind, unless it is left out, and what follows


class SweptCommand(NamedTuple):
    name: str
    given: list[GivenOption]
    asked: SweptQuestion
    noise: str  # as written, if it uses a variable

    def is_rate(self, name: str) -> bool:
        return any(_mentions(rate, name) for _, rate in _RATE.findall(self.noise))


def read_command(
    cell: Cell, commands: CommandTable, text: VariableText, allowed: Sequence[str], fixed: Point
) -> SweptCommand:
    word, rest = first_word(text.command, re.compile(r":\w+"))
    assert word is not None
    command = commands.find(word.text[1:], word)
    if command.name not in allowed:
        raise CommandCannotBeSwept(word, allowed).error()
    options = [_NOISE_AS_WRITTEN if option.name == _NOISE_AS_WRITTEN.name else option for option in command.options]
    given, expression = read_options(rest, options, command.name)
    noise = next((str(option.value) for option in given if option.name == _NOISE_AS_WRITTEN.name), "")
    query, cache, observable, noise_at = cell.query, GivenValues(), None, None
    if any(_mentions(rate, name) for _, rate in _RATE.findall(noise) for name in text.variables):
        noise_at = _noise_reader(query, noise, list(text.variables), fixed)
    else:
        (given, _), noise = read_options(rest, command.options, command.name), ""
    if command.name == "observe":
        if not expression.text:
            raise CommandNeedsArgument(word, "an observable", OBSERVE_EXAMPLE).error()
        observable, expression = observable_and_subject(query, expression)
    used = {name: value for name, value in fixed.items() if Question(expression, observable).mentions(name)}
    swept = SweptCommand(
        command.name, given, SweptQuestion(query, cache, expression, observable, used, noise_at), noise
    )
    for name, variable in text.variables.items():
        if not (swept.asked.question.mentions(name) or swept.is_rate(name)):
            unused = VariableNotUsed(variable.name, name).error()
            if variable.upto is None and any(option.name == name for option in options):
                raise unused.amended(hint=f"`{name}=` is an option of `:{command.name}`, so it goes after that.")
            meant = closest(name, text.option_names)
            raise unused.amended(hint=did_you_mean(meant)) if meant else unused
    return swept


def _mentions(rate: str, name: str) -> bool:
    return Question(Source(rate, "the noise").whole).mentions(name)


def _noise_reader(query: Query, noise: str, names: Sequence[str], fixed: Point) -> Callable[[Point], object]:
    """A rate that uses a variable is an expression, as in `depolarize:p,readout:2*p`."""
    cache = GivenValues()

    def filled(part: re.Match[str], point: Mapping[str, object]) -> str:
        used = {name: point[name] for name in names if _mentions(part[2], name)}
        if not used:
            return part[0]
        rate = Source(f"({part[2]} : Real)", "the noise rate").whole
        return f"{part[1] or ''}{cache.query(query, Question(rate), used).value(rate)!r}"

    return lambda point: Settings.noise.value(_RATE.sub(lambda part: filled(part, {**fixed, **point}), noise))


def value_of(query: Query, span: Span) -> object:
    try:
        return query.value(span)
    except PQError as error:
        raise located(error, span) from None


def number_of(query: Query, span: Span) -> float:
    """An `int` for a Nat."""
    value = value_of(query, span)
    if not is_number(value):
        raise NotANumber(span).error()
    assert isinstance(value, int | float)
    return value


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
