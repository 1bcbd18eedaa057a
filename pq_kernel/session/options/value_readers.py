"""Readers, which turn the text of an option into its value. One that cannot raises `ValueError` with what it wants."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from pq_kernel.diagnostics.wording import quoted
from pq_kernel.errors import PQError
from pq_kernel.session.errors.amending import located
from pq_kernel.session.errors.option_errors import InvalidValue
from pq_kernel.source import Span

T = TypeVar("T")


def read_value(name: str, read: Callable[[str], T], text: str, span: Span | None, examples: Sequence[str] = ()) -> T:
    """The value, or an error that says what `name` must be and suggests the nearest of the examples."""
    try:
        return read(text)
    except PQError as error:
        raise located(error, span) from None
    except ValueError as wanted:
        raise InvalidValue(span, name, str(wanted), text, examples).error() from None


def one_of(words: Sequence[str]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text.lower() not in words:
            raise ValueError(quoted(words, "or"))
        return text.lower()

    return read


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
