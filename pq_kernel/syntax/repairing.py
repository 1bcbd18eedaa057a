"""Parsing a text with mistakes in it.

The parser stops at its first mistake, and its message is the best that it can give. So the place is painted over, and
the text is parsed again: first the rest of one line after its `=` or `->`, and failing that the whole item. Painting
keeps the length of the text, so every span in the tree is a place in the text as it was written.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from pq_kernel.errors import PQError
from pq_kernel.limits import Limits
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.errors.unfinished import is_unfinished
from pq_kernel.syntax.lexer import tokenize
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.syntax.tokens import BRACKETS, INLINE, KEYWORDS, NAME, Token

_MOST_MISTAKES = 50
_MOST_IN_AN_ITEM = 8
_DECLARING = ("data", "simple", "class", "object", "gate", "controlled", "primitive")


class Lost(NamedTuple):
    """An item that could not be read, and the names that it seems to declare."""

    span: Span
    keyword: str  # "import", "instance", "data" and so on, "signature", or ""
    names: frozenset[str]

    def is_beside(self, item: Span) -> bool:
        """Whether it is within an item or on the next line to it, and so may have been one of its clauses."""
        between = item.source.text[min(item.end, self.span.end) : max(item.start, self.span.start)]
        return not self.keyword and between.count("\n") <= 1


class Repaired(NamedTuple):
    items: list[surface.Item]
    errors: list[PQError]
    gaps: list[Span]  # each was painted over with one `_`, at its start
    lost: list[Lost]


def parse_repairing(source: Source, dialect: surface.Dialect, limits: Limits, poll: Callable[[], None]) -> Repaired:
    """`source` must be the caller's own, since its text changes meanwhile. `poll` may raise to stop the work."""
    written, repairer = source.text, _Repairer(source, dialect, limits)
    items: list[surface.Item] = []
    try:
        for _ in range(_MOST_MISTAKES):
            poll()
            try:
                items = parse(source, dialect, limits)
                break
            except PQError as error:
                if not repairer.repair(error.with_traceback(None)):
                    break
    finally:
        source.text = written
    return Repaired(items, repairer.errors, repairer.gaps, repairer.lost)


def _painted(text: str, start: int, end: int, first: str = "") -> str:
    return text[:start] + first + re.sub(r"[^\n]", " ", text[start + len(first) : end]) + text[end:]


class _Repairer:
    def __init__(self, source: Source, dialect: surface.Dialect, limits: Limits) -> None:
        self.source, self.dialect, self.limits = source, dialect, limits
        self.errors: list[PQError] = []
        self.gaps: list[Span] = []
        self.lost: list[Lost] = []

    def repair(self, error: PQError) -> bool:
        """Notes a mistake, and paints over it. False if nothing of the text can be read."""
        text = self.source.text
        try:
            tokens = tokenize(self.source.whole, self.dialect, self.limits, commands=self.dialect == "pq")[:-1]
        except PQError as unreadable:
            self.errors.append(unreadable)
            if not unreadable.labels:
                return False
            start = min(label.span.start for label in unreadable.labels)
            rest = Span(self.source, text.rfind("\n", 0, start) + 1, len(text))
            self.lost.append(Lost(rest, "", frozenset(re.findall(rf"(?m)^{NAME}", rest.text))))
            self.source.text = _painted(text, rest.start, rest.end)
            return self.source.text != text
        if not (tokens and error.labels):
            self.errors.append(error)
            return False
        items = _split(tokens)
        starts = [item[0].start for item in items]
        places = [max(bisect_right(starts, label.span.start) - 1, 0) for label in error.labels]
        for place in dict.fromkeys([min(places), max(places[0] - 1, 0), *places]):
            if (own := self._failure(text, items[place])) is not None:
                if self._is_new(error):
                    self.errors.append(error)
                self._repair_item(items[place], own)
                return True
        if self._is_new(error):  # each item reads well, but they do not go together
            self.errors.append(error)
        self._lose(items[places[0]])
        return True

    def _is_new(self, error: PQError) -> bool:
        """A signature whose clauses were lost, say, is no further mistake."""
        lost = {name for each in self.lost for name in each.names}
        named = {label.span.text.strip("()") for label in error.labels}
        return not (lost & named and re.search("signature|clause", error.code))

    def _failure(self, text: str, item: list[Token]) -> PQError | None:
        """The mistake in one item on its own. Its places are in the whole text."""
        start, end = text.rfind("\n", 0, item[0].start) + 1, item[-1].end
        if _is_signature(item):  # which in a .dpq file cannot stand alone
            try:
                parse(Source(text[start:end], self.source.name), "pq", self.limits)
                return None
            except PQError:
                pass
        try:
            parse(Source(text[start:end], self.source.name), self.dialect, self.limits)
        except PQError as error:
            moved = [
                label._replace(span=Span(self.source, start + label.span.start, start + label.span.end))
                for label in error.labels
            ]
            return error.amended(labels=moved)
        return None

    def _repair_item(self, item: list[Token], error: PQError) -> None:
        """Later mistakes in the item count only if painting over lines makes all of it read."""
        text, gaps, later = self.source.text, list[Span](), list[PQError]()
        if item[0].text in _DECLARING or _is_signature(item):
            return self._lose(item)
        while len(gaps) < _MOST_IN_AN_ITEM and (gap := self._rest_of_line(item, error)):
            if gaps and gap.start < gaps[-1].end:
                break
            gaps.append(gap)
            text = _painted(text, gap.start, gap.end, "_")
            if (further := self._failure(text, item)) is None:
                self.source.text = text
                self.gaps += gaps
                self.errors += later
                return None
            later.append(error := further)
        equals = next((at for at, token in enumerate(item[:-1]) if token.kind == "="), None)
        if equals is not None and item[0].text != "instance":
            gap = Span(self.source, item[equals + 1].start, item[-1].end)
            text = _painted(self.source.text, gap.start, gap.end, "_")
            if self._failure(text, item) is None:
                self.source.text = text
                self.gaps.append(gap)
                return None
        is_expression = self.dialect == "pq" and (
            item[0].is_constructor or item[0].kind in BRACKETS or item[0].is_variable
        )
        if (
            is_expression
            and not any([token.kind in ("=", "|") for token in item])
            and is_unfinished(error)
            and not self._follows_its_name(item)
        ):
            self.gaps.append(Span(self.source, item[0].start, item[-1].end))
            self.source.text = _painted(self.source.text, item[0].start, item[-1].end, "_")
            return None
        return self._lose(item)

    def _follows_its_name(self, item: list[Token]) -> bool:
        """Whether an item may be the start of a further clause of the one above."""
        above = self.source.text[: item[0].start]
        return re.search(rf"^[ \t]*{re.escape(item[0].text)}\s", above, re.MULTILINE) is not None

    def _rest_of_line(self, item: list[Token], error: PQError) -> Span | None:
        """What follows the last `=` or `->` outside brackets before a mistake, up to the next part of its block."""
        if not error.labels:
            return None
        opened = [label.span.start for label in error.labels if label.span.text in BRACKETS]
        place = min([error.labels[0].span.start, *opened])
        sign, depth, head, column = None, 0, item[0], 0
        for at, token in enumerate(item):
            if token.start >= place:
                break
            if token.indent != INLINE or item[at - 1].kind in ("let", "where", "of", "do"):
                head = token
            depth += (token.kind in BRACKETS) - (token.kind in BRACKETS.values())
            if token.kind in ("=", "->", "<-") and depth <= 0:
                sign, column = at, head.column
        if sign is None:
            return None
        last, lets = sign, 0
        for token in item[sign + 1 :]:
            lets += (token.kind == "let") - (token.kind == "in")
            if token.indent <= column or lets < 0:
                break
            last += 1
        return Span(self.source, item[sign + 1].start, item[last].end) if last > sign else None

    def _lose(self, item: list[Token]) -> None:
        span = Span(self.source, item[0].start, item[-1].end)
        self.source.text = _painted(self.source.text, span.start, span.end)
        word = item[0].text
        keyword = "signature" if _is_signature(item) else word if word in (*KEYWORDS, *_DECLARING) else ""
        self.lost.append(Lost(span, keyword, frozenset(_declared(item, keyword))))


def _split(tokens: list[Token]) -> list[list[Token]]:
    """The tokens of each signature, clause or other item."""
    items: list[list[Token]] = []
    margin = tokens[0].column
    for token in tokens:
        if not items or (token.indent <= margin and token.kind != "where") or items[-1][-1].kind == "command":
            margin = margin if token.kind == "command" else min(margin, token.column)
            items.append([])
        items[-1].append(token)
    return items


def _is_signature(item: list[Token]) -> bool:
    kinds = [token.kind for token in item]
    return (kinds[:2] == ["name", ":"] or kinds[:4] == ["(", "op", ")", ":"]) and "=" not in kinds


def _declared(item: list[Token], keyword: str) -> list[str]:
    words = [token for token in item if token.kind in ("name", "op")]
    if keyword in ("import", "instance") or keyword.startswith("infix") or not words:
        return []
    if keyword in _DECLARING:
        pairs = list(zip(item, item[1:], strict=False))
        first = next((token.text for token in item[1:] if token.is_constructor), "")
        constructors = [after.text for before, after in pairs if before.kind in ("=", "|") and after.is_constructor]
        return [first, *constructors, *[before.text for before, after in pairs if after.kind == ":"]]
    equals = next((token.start for token in item if token.kind == "="), None)
    if keyword == "let" or (item[0].kind in BRACKETS and item[1:] and item[1].kind != "op"):
        return [token.text for token in words if token.is_variable and (equals is None or token.start < equals)]
    is_call = equals is None and keyword != "signature" and not item[0].is_variable
    return [] if is_call else [token.text for token in words[:1]]
