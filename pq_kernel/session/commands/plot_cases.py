"""`d={3, 5, 7}` in a `:plot`: a curve for each value. Brackets would not do, since `[3, 5, 7]` is one vector."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import product

from pq_kernel.session.commands.swept_command import is_number, value_of
from pq_kernel.session.errors.sweep_errors import NotAListOfValues, TooManyCases, ValueListedTwice
from pq_kernel.session.options.command_text import part, skip_blank, split_at
from pq_kernel.session.options.variable_text import WrittenVariable, without_comments
from pq_kernel.session.queries.plotted_series import PlotCase
from pq_kernel.session.queries.query import Query
from pq_kernel.session.session_wording import one_line
from pq_kernel.source import Span


def is_listed(variable: WrittenVariable) -> bool:
    """No expression starts with a brace."""
    return variable.upto is None and variable.value.text.startswith("{")


def read_cases(query: Query, listed: Mapping[str, WrittenVariable], ranges: int) -> list[PlotCase]:
    """Every combination of the listed values. With no list there is one case, which has no name."""
    from pq_kernel.render.plots.curve_plots import MOST_SERIES  # a session starts without the renderer
    from pq_kernel.render.plots.heat_maps import MOST_PANELS

    entries = {name: _entries(variable.value) for name, variable in listed.items()}
    most, drawn = (MOST_SERIES, "curves") if ranges == 1 else (MOST_PANELS, "panels")
    if (number := math.prod(map(len, entries.values()))) > most:
        raise TooManyCases(list(listed.values())[-1].value, number, most, drawn).error()
    choices = [_choices(query, name, spans) for name, spans in entries.items()]
    return [
        PlotCase(", ".join(each.label for each in some), {k: v for each in some for k, v in each.point.items()})
        for some in product(*choices)
    ]


def _entries(listed: Span) -> list[Span]:
    text = without_comments(listed.text).rstrip()
    rest, entries = part(listed, 1, max(len(text) - 1, 1)), []
    while sides := split_at(rest, ","):
        entry, rest = sides
        entries.append(entry)
    entries.append(skip_blank(rest))
    if not text.endswith("}") or not all(entry.text for entry in entries):
        raise NotAListOfValues(listed).error()
    return entries


def _choices(query: Query, name: str, entries: list[Span]) -> list[PlotCase]:
    values = [value_of(query, entry) for entry in entries]
    if all(map(is_number, values)) and any(isinstance(value, float) for value in values):
        values = [float(value) for value in values if isinstance(value, int | float)]  # the 0 of {0, 0.5} is a Real
    for index, value in enumerate(values):
        if repr(value) in map(repr, values[:index]):  # to Python, True is 1
            raise ValueListedTwice(entries[index]).error()
    labels = [f"{name} = {one_line(without_comments(entry.text), 1000)}" for entry in entries]
    return [PlotCase(label, {name: value}) for label, value in zip(labels, values, strict=True)]
