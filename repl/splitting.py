"""Cuts piped text into cells, each as small as it can be, so that one mistake costs no more than it must.

A signature stays with its clauses, and definitions that refer forwards stay with what they refer to.
"""

from __future__ import annotations

import sys
from itertools import pairwise
from typing import Literal, NamedTuple

from pq_kernel.errors import PQError
from pq_kernel.limits import Limits
from pq_kernel.source import Source
from pq_kernel.syntax.lexer import tokenize
from pq_kernel.syntax.tokens import BRACKETS, CLOSERS, Token

# The session holds each cell to its own limits.
_NO_LIMITS = Limits(max_source=sys.maxsize, max_nesting=sys.maxsize)
_DECLARATION_WORDS = {"class", "instance", "gate", "infix", "infixl", "infixr"}


class _Item(NamedTuple):
    """What starts at the left margin, and the lines indented under it. A "last clause" matches every argument."""

    kind: Literal["signature", "clause", "last clause", "data", "declaration", "action"]
    names: list[str]
    tokens: list[Token]


def split_cells(text: str) -> list[str]:
    source = Source(text, "input")
    try:
        tokens = tokenize(source.whole, "pq", _NO_LIMITS, commands=True)
    except PQError as error:  # a comment that is never closed: it is one cell with all that follows
        cut = text.rfind("\n", 0, error.labels[0].span.start) + 1 if error.labels else 0
        return [*split_cells(text[:cut]), text[cut:].rstrip("\n")]
    items = [_classified(item) for item in _top_level(tokens[:-1])]
    starts: list[int] = []
    reach = -1
    for index, item_reach in enumerate(_reaches(items)):
        if index > reach:
            starts.append(_start_with_comments(text, items[index].tokens[0]) if starts else 0)
        reach = max(reach, item_reach)
    return [text[start:end].strip("\n") for start, end in pairwise([*starts, len(text)])]


def _top_level(tokens: list[Token]) -> list[list[Token]]:
    items: list[list[Token]] = []
    bracket_end = -1
    for index, token in enumerate(tokens):
        at_margin = bool(items) and token.indent <= items[-1][0].column
        if not items or (at_margin and index > bracket_end and token.kind != "where"):
            items.append([])
        items[-1].append(token)
        bracket_end = max(bracket_end, token.partner or -1)
    return items


def _classified(tokens: list[Token]) -> _Item:
    first = tokens[0]
    if first.text in ("data", "simple") and first.kind != "command":
        return _Item("data", [token.text for token in tokens if token.is_constructor][:1], tokens)
    if first.text in _DECLARATION_WORDS and first.kind != "command":
        return _Item("declaration", [], tokens)
    head, separator = _head(tokens)
    if separator == ":" and head and all(word.kind == "," for word in head[1::2]):
        return _Item("signature", [word.text for word in head[::2]], tokens)
    if separator != "=" or not head:
        return _Item("action", [], tokens)
    name = next((word for word in head if word.kind == "op"), head[0])
    matches_all = all(word is name or word.is_variable for word in head)
    return _Item("last clause" if matches_all else "clause", [name.text], tokens)


def _head(tokens: list[Token]) -> tuple[list[Token], str]:
    """The words before an item's `:` or `=`, and which of the two it is. A bracket stands for all that it holds."""
    head: list[Token] = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if token.kind in (":", "="):
            return head, token.kind
        if token.kind == "|":  # a guard, so this is a clause
            return head, "="
        if token.kind in ("let", "\\", "case", "if", "do"):
            break
        end = _closing_bracket(tokens, index) if token.partner else index
        is_operator_name = end == index + 2 and tokens[index + 1].kind == "op"
        head.append(tokens[index + 1] if is_operator_name else token)
        index = end + 1
    return head, ""


def _closing_bracket(tokens: list[Token], opening: int) -> int:
    """A token's `partner` counts from the start of the whole text, and `tokens` are those of one item."""
    depth = 1
    for index in range(opening + 1, len(tokens)):
        if tokens[index].kind in BRACKETS:
            depth += 1
        elif tokens[index].kind in CLOSERS:
            depth -= 1
        if depth == 0:
            return index
    return len(tokens) - 1


def _reaches(items: list[_Item]) -> list[int]:
    """For each item, the last one that has to be in the same cell."""
    first_seen: dict[str, int] = {}
    for index, item in enumerate(items):
        for name in item.names:
            first_seen.setdefault(name, index)

    reaches = list(range(len(items)))
    # What lies ahead, up to the next action: the nearest clause of each name, and the names first declared there.
    clauses: dict[str, int] = {}
    declared: dict[str, int] = {}
    for index, item in reversed(list(enumerate(items))):
        if item.kind == "action":
            clauses, declared = {}, {}
            continue
        needed = [declared.get(token.text, index) for token in item.tokens]
        if item.kind == "signature":
            needed += [clauses.get(name, index) for name in item.names]
        elif item.kind == "clause" and clauses.get(item.names[0]) == index + 1:
            needed.append(index + 1)
        reaches[index] = max(needed)
        if item.kind in ("clause", "last clause"):
            clauses[item.names[0]] = index
        elif item.kind in ("signature", "data"):
            declared.update({name: index for name in item.names if first_seen[name] == index})
    return reaches


def _start_with_comments(text: str, token: Token) -> int:
    """Where a token's line starts, or the doc comment above it."""
    start = text.rfind("\n", 0, token.start) + 1
    while start:
        above = text.rfind("\n", 0, start - 1) + 1
        line = text[above:start]
        if not line.lstrip().startswith("--") or "-}" in line:
            break
        start = above
    return start
