"""The text of `:plot`, `:minimize` and `:maximize`: variables with their ranges or values, and then a command."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.session.errors.sweep_errors import NotAVariable, SweepNeedsCommand, VariableGivenTwice
from pq_kernel.session.options.command_text import part, read_options, skip_blank
from pq_kernel.session.options.option import GivenOption, OptionSyntax
from pq_kernel.source import Span
from pq_kernel.syntax.lookalikes import plain

_COMMAND = re.compile(r"(?:^|(?<=\s)):[a-z]")
_NAME = re.compile(r"(?:^|(?<=[\s,]))([^\W\d]\w*'*)\s*=(?![=>])")
_LATE_OPTION = re.compile(r"\s(\w+)=[\w-]+\s*$")
_COMMENT = re.compile(r"(?:^|(?<=\s))--(?=\s|$)[^\n]*")


class WrittenVariable(NamedTuple):
    """`name=value`, or `name=value..upto`. Both are expressions."""

    name: Span
    value: Span
    upto: Span | None


class VariableText(NamedTuple):
    variables: dict[str, WrittenVariable]
    options: list[GivenOption]
    command: Span
    option_names: list[str]


def read_variables(span: Span, options: Sequence[OptionSyntax], command: str, example: str) -> VariableText:
    """A name that is also an option's stands for the option, unless it has a range."""
    text = without_comments(span.text)
    inner = _COMMAND.search(text)
    if inner is None:
        raise SweepNeedsCommand(span, command, example).error()
    head = text[: inner.start()]
    names = [name for name in _NAME.finditer(head) if not _is_nested(head[: name.start()])]
    if head[: names[0].start() if names else None].strip():
        raise NotAVariable(skip_blank(part(span, 0, names[0].start() if names else len(head))), example).error()
    variables: dict[str, WrittenVariable] = {}
    given: dict[str, GivenOption] = {}
    for name, end in zip(names, [*(name.start() for name in names[1:]), len(head)], strict=False):
        place, end = part(span, *name.span(1)), len(head[:end].rstrip().removesuffix(","))
        if name[1] in variables or name[1] in given:
            raise VariableGivenTwice(place, name[1]).error()
        dots = head.find("..", name.end(), end)
        if dots < 0 and any(option.name == name[1] for option in options):
            [given[name[1]]], rest = read_options(part(span, name.start(), end), options, command)
            if rest.text:
                raise NotAVariable(rest, example).error()
            continue
        value = skip_blank(part(span, name.end(), end if dots < 0 else dots))
        upto = None if dots < 0 else skip_blank(part(span, dots + 2, end))
        if not value.text or (upto is not None and not upto.text) or _is_nested(head[name.end() : max(dots, 0)]):
            raise NotAVariable(part(span, name.start(), end), example).error()
        variables[name[1]] = WrittenVariable(place, value, upto)
    rest, known = part(span, inner.start()), [option.name for option in options]
    while (late := _LATE_OPTION.search(text, 0, rest.end - span.start)) and late[1] in known:
        if late[1] in given:
            raise VariableGivenTwice(part(span, *late.span(1)), late[1]).error()
        [given[late[1]]], _ = read_options(part(span, *late.span()), options, command)
        rest = skip_blank(part(span, inner.start(), late.start()))
    return VariableText(variables, list(given.values()), rest, known)


def without_comments(text: str) -> str:
    return _COMMENT.sub(lambda comment: " " * len(comment[0]), plain(text))


def _is_nested(before: str) -> bool:
    return sum(map(before.count, "([{")) > sum(map(before.count, ")]}"))
