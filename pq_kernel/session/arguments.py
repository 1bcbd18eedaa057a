"""The text after a command's name: `key=value` options, words and paths, each with its place in the cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pq_kernel.errors import PQError, at
from pq_kernel.session.guard import located
from pq_kernel.session.wording import quoted, suggestion
from pq_kernel.source import Span
from pq_kernel.syntax.characters import plain

_BLANK = r"(?:\s|--(?=\s|$)[^\n]*)*"
_QUOTED = r"\"[^\"\n]*\"|'[^'\n]*'"
_LEADING_BLANK = re.compile(_BLANK)
_WORD = re.compile(rf"{_QUOTED}|\S+")
_KEY = re.compile(r"([A-Za-z_]\w*)[^\S\n]*=(?![=>])[^\S\n]*")
_LATE_OPTION = re.compile(r"\s(\w+)=(?!=)\S+$")


class Option(NamedTuple):
    """An option of a command, or a setting. `read` raises `ValueError` with a description of what it wants."""

    name: str
    read: Callable[[str], Any]
    help: str
    examples: tuple[str, ...] = ()  # offered by completion, and as corrections

    def value(self, text: str, span: Span | None = None) -> Any:
        try:
            return self.read(text)
        except PQError as error:
            raise located(error, span) from None
        except ValueError as wanted:
            hint = suggestion(text, self.examples) if text[:1].isalpha() else ""
            message = f"`{self.name}` must be {wanted}" + (f", not `{text}`" if text else "")
            raise PQError("syntax", message, at(span), hint) from None


def choice(name: str, words: tuple[str, ...], help: str) -> Option:
    def read(text: str) -> str:
        if text not in words:
            raise ValueError(quoted(words, "or"))
        return text

    return Option(name, read, help, words)


def whole_number(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        found = re.fullmatch(r"([0-9][0-9_,]{0,60})(?:e([0-9]{1,2}))?", text)
        number = int(re.sub("[_,]", "", found[1])) * 10 ** int(found[2] or 0) if found else least - 1
        if number < least:
            raise ValueError(f"a whole number from {least} up")
        return number

    return read


def fraction(text: str) -> float:
    if not re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)(e-?[0-9]+)?", text) or float(text) > 1:
        raise ValueError("a number from 0 to 1")
    return float(text)


def skip_blank(span: Span) -> Span:
    """Without the space and comments that it starts with, and the space that it ends with."""
    text = plain(span.text)
    blank = _LEADING_BLANK.match(text)
    start = blank.end() if blank else 0
    return part(span, start, max(start, len(text.rstrip())))


def part(span: Span, start: int, end: int | None = None) -> Span:
    """A range within a span, counted from its start."""
    return Span(span.source, span.start + start, span.end if end is None else span.start + end)


def first_word(span: Span) -> tuple[Span | None, Span]:
    """The first word or quoted text, and what follows it."""
    span = skip_blank(span)
    word = _WORD.match(plain(span.text))
    if word is None:
        return None, span
    return part(span, 0, word.end()), skip_blank(part(span, word.end()))


def is_quoted(word: Span) -> bool:
    return re.fullmatch(_QUOTED, plain(word.text)) is not None


def unquoted(word: Span) -> str:
    if is_quoted(word):
        return word.text[1:-1]
    if plain(word.text).startswith('"'):
        raise PQError("syntax", "this quote is never closed", at(word))
    return word.text


def read_options(span: Span, options: Sequence[Option], command: str) -> tuple[dict[str, Any], Span]:
    """The leading options, and the rest. No expression starts with `name =`, so any such text is meant as one."""
    known = {option.name: option for option in options}
    values: dict[str, Any] = {}
    rest = skip_blank(span)
    while key := _KEY.match(plain(rest.text)):
        name, place = key[1], part(rest, *key.span(1))
        if name not in known:
            offer = f"It has {quoted(known)}." if known else "It takes no options."
            raise PQError("scope", f"`:{command}` has no option `{name}`", at(place), suggestion(name, known, offer))
        if name in values:
            raise PQError("syntax", f"the option `{name}` is given twice", at(place))
        word, rest = first_word(part(rest, key.end()))
        values[name] = known[name].value(plain(unquoted(word)) if word else "", word or place)
    late = _LATE_OPTION.search(plain(rest.text))
    if late and late[1] in known and not re.search(r"\b(let|where)\b|^\S+\s+:", rest.text):
        hint = f"Write `:{command} {late[0].strip()}` and then the rest."
        raise PQError("syntax", "options come first", at(part(rest, *late.span(1))), hint)
    return values, rest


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
        raise PQError("syntax", f"nothing may follow {after}", at(rest))
