"""Proto-Quipper text in the making: expressions, bindings and names. Every line remembers where it came from."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pq_kernel.openqasm.qasm_errors import QasmTooLarge
from pq_kernel.source import Span

ATOM, APPLICATION = 11, 10
_LEVELS = {"^": 8, "*": 7, "/": 7, "+": 6, "-": 6, "==": 4, "/=": 4, "<": 4, "<=": 4, "&&": 3, "||": 2}
_LONGEST_EXPRESSION = 10_000_000  # casts between bits and numbers repeat their operand, so nesting them multiplies
_DIVISORS = (1, 2, 3, 4, 5, 6, 8, 12, *(2**k for k in range(4, 21)))


@dataclass(frozen=True, slots=True)
class Code:
    """An expression, and how tightly its outermost operator binds."""

    text: str
    level: int = ATOM

    def __post_init__(self) -> None:
        if len(self.text) > _LONGEST_EXPRESSION:
            raise QasmTooLarge(None).error()

    def within(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


def code(value: Code | bool | int | float) -> Code:
    """A whole number is written as an `Integer`."""
    if isinstance(value, Code):
        return value
    if isinstance(value, bool):
        return Code(str(value))
    if isinstance(value, int):
        return Code(f"Plus {value}" if value >= 0 else f"Minus {-value}", APPLICATION)
    if 1e-6 < abs(value) < 100:
        for divisor in _DIVISORS:
            times = round(value * divisor / math.pi)
            if abs(times) < 100 and times * math.pi / divisor == value:
                text = {1: "pi", -1: "-pi"}.get(times, f"{times} * pi") + (f" / {divisor}" if divisor > 1 else "")
                return Code(text, ATOM if text == "pi" else 7 if times > 0 else 0)
    return Code(repr(value + 0.0), ATOM if value >= 0 else 0)


def natural(number: int) -> Code:
    return Code(str(number))


def call(function: str, *arguments: Code | bool | int | float) -> Code:
    if not arguments:
        return Code(function)
    return Code(" ".join([function, *[code(each).within(ATOM) for each in arguments]]), APPLICATION)


def infix(left: Code, operator: str, right: Code) -> Code:
    level = _LEVELS[operator]
    is_logical = operator in ("&&", "||")
    on_left, on_right = level + (operator == "^" or level == 4), level + (not is_logical)
    return Code(f"{left.within(on_left)} {operator} {right.within(on_right)}", level)


def vector(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def tupled(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"({', '.join(items)})"


def product(types: Sequence[str]) -> str:
    return " * ".join(types) or "Unit"


class TextLine(NamedTuple):
    text: str
    origin: Span


def indented(lines: Iterable[TextLine], columns: int) -> list[TextLine]:
    return [TextLine(" " * columns + text, origin) for text, origin in lines]


@dataclass(slots=True)
class LetBinding:
    """`pattern = value`, continued by the lines `below`. One that is just a gate on named qubits lists them."""

    pattern: str
    value: str
    origin: Span
    below: Sequence[TextLine] = ()
    gate_on: Sequence[str] = ()


def let_in(bindings: Sequence[LetBinding], result: str, origin: Span) -> list[TextLine]:
    if bindings and bindings[-1].pattern == result and not bindings[-1].below:
        bindings, result, origin = bindings[:-1], bindings[-1].value, bindings[-1].origin
    lines: list[TextLine] = []
    for each in bindings:
        lines.append(TextLine(f"{'    ' if lines else 'let '}{each.pattern} = {each.value}".rstrip(), each.origin))
        lines += indented(each.below, 6)
    return [*lines, TextLine(f"in {result}" if lines else result, origin)]


def after(head: str, lines: Sequence[TextLine], origin: Span) -> list[TextLine]:
    """The lines, under a head such as `then`. A single one goes beside it."""
    if len(lines) == 1:
        return [TextLine(f"{head} {lines[0].text}", lines[0].origin)]
    return [TextLine(head, origin), *indented(lines, 2)]


class NameSupply:
    """Gives each OpenQASM name one of ours that hides nothing."""

    def __init__(self, reserved: Container[str]) -> None:
        self.reserved = reserved
        self.taken: dict[str, tuple[str, int]] = {}  # in order, each with its stem and number
        self._next: dict[str, int] = {}

    def fresh(self, written: str, is_gate: bool = False) -> str:
        stem = unicodedata.normalize("NFKC", written).strip("_")
        stem = stem.lower() if stem.isupper() else stem[:1].lower() + stem[1:]
        stem = re.sub(r"\W", "", stem.replace("λ", "lambda").replace("π", "pi"))
        if not stem[:1].islower():
            stem = f"v{stem}"
        if is_gate:
            stem = stem[0].upper() + stem[1:] if stem[0].isascii() else f"G{stem}"
        number = self._next.get(stem, 0)
        while (name := stem + ("", "_", f"_{number}")[min(number, 2)]) in self.taken or name in self.reserved:
            number += 1
        self.taken[name], self._next[stem] = (stem, number), number + 1
        return name

    def release(self, count: int) -> None:
        """Frees all but the first so many names."""
        while len(self.taken) > count:
            stem, number = self.taken.popitem()[1]
            self._next[stem] = number
