"""Parting the Reals of a question from all that stays the same when they change."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from pq_kernel.source import Source, Span

_DIGITS = "[0-9]{1,40}"
_REAL = rf"{_DIGITS}(?:\.{_DIGITS}(?:[eE][+-]?{_DIGITS})?|[eE][+-]?{_DIGITS})"
# A Real that is all there is between brackets or commas takes its sign along.
_LITERAL = re.compile(rf"((?<=[(\[,]) *-?{_REAL}(?= *[)\],])|(?<![\w.']){_REAL}(?![\w.']))")
# A block that opens after a Real on its line, or after a comment, would move to another column.
_MOVES_A_BLOCK = re.compile(r"[0-9][.eE].*\b(?:let|of|do|where)\b.*\n|\{-")
_STEM = "literal_"
_MOST_LITERALS = 512
_DEEPEST = 4


class Reals(NamedTuple):
    shape: Hashable  # the names, the sizes of the vectors, and the values that are not Reals
    numbers: tuple[float, ...]
    positions: dict[str, slice]  # of each variable's among the numbers, if it has any


class _Unsuitable(Exception):
    pass


def reals_of(point: Mapping[str, object]) -> Reals | None:
    """None if there are none, or if some value is more than numbers, Bools, lists and tuples."""
    numbers: list[float] = []
    shape, positions = [], {}
    for name, value in point.items():
        start = len(numbers)
        try:
            shape.append((name, _shape(value, numbers, 0)))
        except _Unsuitable:
            return None
        if len(numbers) > start:
            positions[name] = slice(start, len(numbers))
    return Reals(tuple(shape), tuple(numbers), positions) if numbers else None


def _shape(value: object, numbers: list[float], depth: int) -> Hashable:
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if type(value) is float:
        numbers.append(value)
        return float
    if type(value) is bool or (type(value) is int and not depth):  # in a vector, a whole number may become a Real
        return type(value) is bool, value
    if isinstance(value, (list, tuple)) and depth < _DEEPEST:
        return type(value), tuple([_shape(part, numbers, depth + 1) for part in value])
    raise _Unsuitable


def literals_as_given(expression: Span) -> tuple[Span, dict[str, float]]:
    """The expression with a variable for each Real that is written in it, and their values.

    Text whose layout depends on the widths of its Reals is left alone.
    """
    text = expression.text
    is_movable = "\n" not in text or not _MOVES_A_BLOCK.search(text.rstrip())
    parts = _LITERAL.split(text) if is_movable and _STEM not in text else []
    if not 1 < len(parts) < 2 * _MOST_LITERALS:
        return expression, {}
    values = {f"{_STEM}{number}'": float(literal) + 0.0 for number, literal in enumerate(parts[1::2])}
    parts[1::2] = values
    return Source("".join(parts), expression.source.name).whole, values
