"""The text after a command's name: `key=value` options, words and paths, each with its place in the cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pq_kernel.diagnostics.wording import quoted, suggestion
from pq_kernel.errors import PQError, at
from pq_kernel.session.guard import located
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
        if text.lower() not in words:
            raise ValueError(quoted(words, "or"))
        return text.lower()

    return Option(name, read, help, words)


def switch(text: str) -> bool:
    if text.lower() not in ("on", "off", "true", "false", "yes", "no"):
        raise ValueError("`on` or `off`")
    return text.lower() in ("on", "true", "yes")


def whole_number(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        found = re.fullmatch(r"([0-9][0-9_,]{0,60})(?:e([0-9]{1,2})|\.0)?", text)
        if found:
            digits, exponent = re.sub("[_,]", "", found[1]), found[2] or "0"
            number: int = int(digits) * 10 ** int(exponent)
            if number >= least:
                return number
        raise ValueError(f"a whole number from {least} up")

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


def first_word(span: Span, shape: re.Pattern[str] = _WORD) -> tuple[Span | None, Span]:
    """The first word or quoted text, and what follows it."""
    span = skip_blank(span)
    word = shape.match(plain(span.text))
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
        raise PQError("syntax", "this quote is never closed", at(word))
    return word.text


def read_options(span: Span, options: Sequence[Option], command: str) -> tuple[dict[str, Any], Span]:
    """The options at either end, and the rest. No expression starts with `name =`, so any such text is meant as one."""
    known = {option.name: option for option in options}
    values: dict[str, Any] = {}

    def read_leading(rest: Span) -> Span:
        while key := _KEY.match(plain(rest.text)):
            name, place = key[1], part(rest, *key.span(1))
            if name not in known:
                offer = f"It has {quoted(known, most=len(known))}." if known else "It takes no options."
                hint = suggestion(name, known, offer)
                raise PQError("scope", f"`:{command}` has no option `{name}`", at(place), hint)
            if name in values:
                raise PQError("syntax", f"the option `{name}` is given twice", at(place))
            word, rest = first_value(part(rest, key.end()))
            values[name] = known[name].value(plain(unquoted(word)) if word else "", word or place)
        return rest

    rest = read_leading(skip_blank(span))
    # After `where`, `name=value` may be a binding. A command inside this one has options of its own.
    if not re.search(r"\bwhere\b|(^|^\S+\s+):[a-z]", rest.text):
        while (late := _LATE_OPTION.search(plain(rest.text))) and late[1] in known and _lets_are_closed(rest, late):
            read_leading(part(rest, late.start(1)))
            rest = skip_blank(part(rest, 0, late.start()))
    return values, rest


def _lets_are_closed(span: Span, before: re.Match[str]) -> bool:
    words = re.findall(r"\b(?:let|in)\b", span.text[: before.start()])
    return words.count("let") == words.count("in")


def split_at(span: Span, separator: str) -> tuple[Span, Span] | None:
    """What stands on each side of the first such sign that is outside brackets, and not part of a binding or test."""
    depth = 0
    for sign in re.finditer(rf"[][(){{}}]|\b(?:let|in|if|then|where)\b|{_OPERATOR}|[,≡≈]|\s+", plain(span.text)):
        if sign[0] in ("(", "[", "{", "let", "if", "where"):
            depth += 1
        elif sign[0] in (")", "]", "}", "in", "then"):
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
        raise PQError("syntax", f"nothing may follow {after}", at(rest))
