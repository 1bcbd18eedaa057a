"""The text after a command's name: `key=value` options, words and paths, each with its place in the cell."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pq_kernel.session.errors.option_errors import (
    OptionGivenTwice,
    TextAfterArgument,
    UnclosedArgumentQuote,
    UnknownOption,
)
from pq_kernel.session.options.option import GivenOption, OptionSyntax
from pq_kernel.source import Span
from pq_kernel.syntax.lookalikes import plain

_BLANK = r"(?:\s|--(?=\s|$)[^\n]*)*"
_QUOTED = r"\"[^\"\n]*\"|'[^'\n]*'"
_LEADING_BLANK = re.compile(_BLANK)
_WORD = re.compile(rf"{_QUOTED}|\S+")
_KEY = re.compile(r"([A-Za-z_]\w*)[^\S\n]*=(?![=>])[^\S\n]*")
_VALUE = re.compile(rf"{_QUOTED}|(?:\S*,[^\S\n]+)*\S+")  # a list may have spaces after its commas
_OPERATOR = r"[-!#$%&*+./<=>?@^|~:]+"
_LATE_OPTION = re.compile(r"\s(\w+)=(?!=)\S+$")


def skip_blank(span: Span) -> Span:
    """Without the space and comments that it starts with, and the space that it ends with."""
    text = plain(span.text)
    blank = _LEADING_BLANK.match(text)
    start = blank.end() if blank else 0
    return part(span, start, max(start, len(text.rstrip())))


def part(span: Span, start: int, end: int | None = None) -> Span:
    """A range within a span, counted from its start."""
    return Span(span.source, span.start + start, span.end if end is None else span.start + end)


def first_word(span: Span, pattern: re.Pattern[str] = _WORD) -> tuple[Span | None, Span]:
    """The first word or quoted text, and what follows it."""
    span = skip_blank(span)
    word = pattern.match(plain(span.text))
    if word is None:
        return None, span
    return part(span, 0, word.end()), skip_blank(part(span, word.end()))


def first_value(span: Span) -> tuple[Span | None, Span]:
    return first_word(span, _VALUE)


def is_quoted(word: Span) -> bool:
    return re.fullmatch(_QUOTED, plain(word.text)) is not None


def unquoted(word: Span) -> str:
    if is_quoted(word):
        return word.text[1:-1]
    if plain(word.text).startswith('"'):
        raise UnclosedArgumentQuote(word).error()
    return word.text


def read_options(span: Span, options: Sequence[OptionSyntax], command: str) -> tuple[list[GivenOption], Span]:
    """The options at either end, and the rest. No expression starts with `name =`, so any such text is meant as one."""
    known = {option.name: option for option in options}
    given: dict[str, GivenOption] = {}

    def read_leading(rest: Span) -> Span:
        while key := _KEY.match(plain(rest.text)):
            name, place = key[1], part(rest, *key.span(1))
            if name not in known:
                raise UnknownOption(place, command, name, list(known)).error()
            if name in given:
                raise OptionGivenTwice(place, name).error()
            word, rest = first_value(part(rest, key.end()))
            given[name] = known[name].from_text(plain(unquoted(word)) if word else "", word or place)
        return rest

    rest = read_leading(skip_blank(span))
    # After `where`, `name=value` may be a binding. A command inside this one has options of its own.
    if not re.search(r"\bwhere\b|(^|^\S+\s+):[a-z]", rest.text):
        while (late := _LATE_OPTION.search(plain(rest.text))) and late[1] in known and _lets_are_closed(rest, late):
            read_leading(part(rest, late.start(1)))
            rest = skip_blank(part(rest, 0, late.start()))
    return list(given.values()), rest


def _lets_are_closed(span: Span, before: re.Match[str]) -> bool:
    words = re.findall(r"\b(?:let|in)\b", span.text[: before.start()])
    return words.count("let") == words.count("in")


def split_at(span: Span, separator: str) -> tuple[Span, Span] | None:
    """What stands on each side of the first such sign that is outside brackets, and not part of a binding or test."""
    depth = 0
    for sign in re.finditer(rf"[][(){{}}⟨⟩]|\b(?:let|in|if|then|where)\b|{_OPERATOR}|[,≡≈]|\s+", plain(span.text)):
        if sign[0] in ("(", "[", "{", "⟨", "let", "if", "where"):
            depth += 1
        elif sign[0] in (")", "]", "}", "⟩", "in", "then"):
            depth -= 1
        if depth == 0 and re.fullmatch(separator, sign[0]):
            return skip_blank(part(span, 0, sign.start())), skip_blank(part(span, sign.end()))
    return None


def read_path(span: Span) -> str:
    """A path that is the whole of the text. It needs no quotes, even if it holds spaces."""
    word, rest = first_word(span)
    if word is None:
        return ""
    if unquoted(word) != word.text:
        expect_end(rest, "the path")
        return unquoted(word)
    line = skip_blank(span).text.splitlines()[0]
    expect_end(part(skip_blank(span), len(line)), "the path")
    return line.rstrip()


def expect_end(rest: Span, after: str) -> None:
    rest = skip_blank(rest)
    if rest.text:
        raise TextAfterArgument(rest, after).error()
