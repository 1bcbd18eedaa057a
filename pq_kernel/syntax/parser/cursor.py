"""The parser's place among the tokens, and the ways of moving on and looking ahead.

`kind` is the kind of the next token, except that it is "break" for a token that starts its line at or left of the
`fence`, the column of the block being read. `layout_rule.py` moves the fence.
"""

from __future__ import annotations

from collections.abc import Container

from pq_kernel.limits import Limits
from pq_kernel.source import Source, Span
from pq_kernel.syntax.surface import Dialect, Name
from pq_kernel.syntax.tokens import BRACKETS, CLOSERS, INLINE, KEYWORDS, Token

# What ends the search along an item for its `=`, `<-` or `->`.
_SEARCH_ENDS = (KEYWORDS - {"forall"}) | CLOSERS | {"\\", ";", "=", "<-", "|", "end", "command"}


class Cursor:
    def __init__(self, source: Source, tokens: list[Token], dialect: Dialect, limits: Limits) -> None:
        self.source = source
        self.tokens = tokens
        self.is_pq = dialect == "pq"
        self.dialect = dialect
        self.limits = limits
        self.index = 0
        self.token = self.previous = tokens[0]
        self.kind = self.token.kind
        self.item = self.token  # the first token of the innermost item being read
        self.arm_start: Token | None = None  # that of the latest arm of a `case`
        self.fence = 0
        self.margin = 0  # the column of the top level
        self.depth = 0

    # Moving

    def advance(self) -> Token:
        self.previous = passed = self.token
        self.index += 1
        self.token = token = self.tokens[self.index]
        self.kind = token.kind if token.indent > self.fence else "break"
        return passed

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def line_start(self) -> int:
        """The index of the token that starts this line, or of a later one that starts the item."""
        index = self.index
        while index and self.tokens[index].indent == INLINE and self.tokens[index] is not self.item:
            index -= 1
        return index

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def at_operator(self, text: str) -> bool:
        return self.kind == "op" and self.token.text == text

    def at_star(self) -> bool:
        """Whether the next token is a `*` as the papers write `()`, and not a `⊗` or a `×`."""
        return self.is_pq and self.at_operator("*") and self.source.text[self.token.start] not in "⊗×"

    def ahead(self, wanted: Container[str], index: int | None = None) -> bool:
        """Whether the item that starts here has one of these tokens, outside its brackets and blocks."""
        index = self.index if index is None else index
        token = self.tokens[index]
        column = min(token.column, self.fence) if self.is_pq and token.indent == INLINE else token.column
        while token.kind not in wanted:
            if token.kind in _SEARCH_ENDS or (token.kind in BRACKETS and not token.partner):
                return False
            index = (token.partner or index) + 1
            token = self.tokens[index]
            if token.indent <= column:
                return False
        return True

    @property
    def at_end(self) -> bool:
        return self.token.kind == "end"

    # Spans

    @property
    def here(self) -> Span:
        return self.span_of(self.token)

    def span_of(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)

    def since(self, first: Token) -> Span:
        return Span(self.source, first.start, self.previous.end)

    def name_of(self, token: Token) -> Name:
        return Name(Span(self.source, token.start, token.end), token.text)
