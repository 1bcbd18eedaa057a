"""The parser's place among the tokens, and the layout rule.

Layout inserts no tokens. The cursor has a *fence*, the column of the block being read, and shows the kind "break" for a
token that starts its line at or left of the fence. A .dpq file has no fence: there, an application ends at a line that
does not start to the right of its head.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Container
from typing import NoReturn, TypeVar

from pq_kernel.errors import PQError, at
from pq_kernel.limits import Limits
from pq_kernel.source import Source, Span
from pq_kernel.syntax.lexer import too_deep
from pq_kernel.syntax.surface import Dialect, Expr, Name
from pq_kernel.syntax.tokens import BRACKETS, CLOSERS, INLINE, KEYWORDS, Token, Unfinished

T = TypeVar("T")

# What ends the search along an item for its `=`, `<-` or `->`.
_SEARCH_ENDS = (KEYWORDS - {"forall"}) | CLOSERS | {"\\", ";", "=", "<-", "|", "end", "command"}
_NEVER_START_ITEMS = (KEYWORDS - {"let", "case", "if", "do", "forall"}) | {"end", "command"}


class Cursor(ABC):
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

    @abstractmethod
    def expression(self) -> Expr: ...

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

    def expect(self, kind: str, expected: str = "", hint: str = "") -> Token:
        if self.kind != kind:
            self.fail(expected or f"`{kind}`", hint)
        return self.advance()

    def at_operator(self, text: str) -> bool:
        return self.kind == "op" and self.token.text == text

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

    # Spans and errors

    def span_of(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)

    def since(self, first: Token) -> Span:
        return Span(self.source, first.start, self.previous.end)

    def name_of(self, token: Token) -> Name:
        return Name(Span(self.source, token.start, token.end), token.text)

    def refuse(self, span: Span, message: str, hint: str = "") -> NoReturn:
        raise PQError("syntax", message, at(span), hint)

    def unfinished(self, first: Token, message: str, hint: str) -> PQError:
        """The error for what was read since `first` lacking a last part, which may yet be typed."""
        error = Unfinished if self.token.kind == "end" else PQError
        return error("syntax", message, at(self.since(first)), hint)

    def fail(self, expected: str, hint: str = "", opener: Token | None = None) -> NoReturn:
        """Report that the next token is not what `opener`, or the grammar, needs here."""
        from pq_kernel.syntax.parser.parse_failures import explain  # which imports this module

        raise explain(self, expected, hint, opener)

    def unexpected(self) -> NoReturn:
        """Report the next token where nothing more is needed, since the item could have ended."""
        self.fail("")

    def descend(self) -> None:
        """Go one level deeper. The caller takes one from `depth` when it comes back."""
        if self.depth > self.limits.max_nesting:
            raise too_deep(self.span_of(self.token), self.limits)
        self.depth += 1

    # Layout

    def set_fence(self, column: int) -> None:
        self.fence = column
        self.kind = self.token.kind if self.token.indent > column else "break"

    def start_item(self) -> None:
        self.item = self.token
        self.kind = self.token.kind

    def continues(self, head: Token) -> bool:
        """Whether the next token is placed where it can be an argument of `head`."""
        return self.kind != "break" and (self.is_pq or self.token.indent > head.column)

    def resume(self) -> None:
        """Take a line that is indented too little, where something must follow and it is not a binding."""
        token = self.token
        if token.kind in _NEVER_START_ITEMS or self.ahead(("=", "<-")):
            return
        if token.indent > self.margin or self.previous.kind in ("in", "then", "else"):
            self.fence = min(self.fence, token.indent)
            self.kind = token.kind

    def open_bracket(self) -> tuple[Token, int]:
        """Layout is suspended inside brackets, unless they are never closed: the error is then near its cause.

        The result is for `close_bracket`: the bracket, and the fence outside it.
        """
        fence = self.fence
        if self.token.partner:
            self.fence = 0
        return self.advance(), fence

    def close_bracket(self, opened: tuple[Token, int]) -> None:
        opener, fence = opened
        if self.kind != BRACKETS[opener.kind]:
            self.fail(f"`{BRACKETS[opener.kind]}`", opener=opener)
        self.fence = fence
        self.advance()

    def block(self, item: Callable[[], T], what: str, marks: Container[str] | None = None) -> list[T]:
        """Items that start in one column, or are in braces. After a `;`, an item is known by one of its `marks`."""
        if self.token.kind == "{" and self.is_pq:
            return self.braced_block(item)
        if self.token.kind in _NEVER_START_ITEMS or self.token.indent <= min(self.fence, self.margin):
            self.fail(what)
        outer_fence, outer_item, keyword, first = self.fence, self.item, self.previous, self.token
        items = []
        while True:
            self.fence = first.column if self.is_pq else 0
            self.start_item()
            items.append(item())
            if self.kind == ";" and self.take_semicolon(first.column, marks):
                continue
            if self.token.indent != first.column or not self.could_start_item(marks):
                break
        if self.kind in ("=", "<-"):
            self.unexpected()
        self.item = outer_item
        self.set_fence(outer_fence)
        if self.is_pq and self.token.indent < first.column and self.kind in ("name", "(", "[", "number"):
            self.check_alignment(keyword, first, what, marks)
        return items

    def check_alignment(self, keyword: Token, first: Token, what: str, marks: Container[str] | None) -> None:
        """Refuse a line between the columns of two blocks, unless it is the result of a `let` that lacks its `in`."""
        from pq_kernel.syntax.parser.parse_failures import out_of_line

        is_item = marks is None or self.ahead(marks)
        lacks_in = keyword.kind == "let" and not is_item and self.token.column <= keyword.column
        if not lacks_in:
            raise out_of_line(self, first, what, is_item)

    def could_start_item(self, marks: Container[str] | None) -> bool:
        if self.is_pq:
            return self.token.kind not in _NEVER_START_ITEMS
        # The column of a .dpq block may also be that of a block around it.
        return self.token.kind not in _NEVER_START_ITEMS and (marks is None or self.ahead(marks))

    def take_semicolon(self, column: int, marks: Container[str] | None) -> bool:
        """Pass a `;` that belongs to this block, and say whether an item follows it on the same line."""
        following = self.peek()
        if following.indent == column or following.kind == "in":
            self.advance()
            return False
        if following.indent < column or following.kind in _NEVER_START_ITEMS | CLOSERS:
            return False
        return (marks is None or self.ahead(marks, self.index + 1)) and self.accept(";")

    def braced_block(self, item: Callable[[], T]) -> list[T]:
        opened, outer_item = self.open_bracket(), self.item
        items = [item()]
        while self.accept(";"):
            if self.kind not in (";", "}", "break"):
                self.start_item()
                items.append(item())
        self.close_bracket(opened)
        self.item = outer_item
        return items
