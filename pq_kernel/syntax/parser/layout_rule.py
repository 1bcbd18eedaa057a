"""The layout rule, by which indentation delimits blocks, and the ways in which the parser gives up.

Haskell turns indentation into braces and semicolons before it parses, and then needs the parser's help to close a block
in the middle of a line, as in `let x = 1 in x`. Here no token is inserted. `block` sets the cursor's *fence* to the
column of its first item, and a line that starts at or left of the fence shows as the kind "break", which no rule of the
grammar accepts. So an item ends at such a line just as it ends at `in` or `)`. A .dpq file has no fence: there, an
application ends at a line that does not start to the right of its head.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import NoReturn, TypeVar

from pq_kernel.syntax.errors import expectations
from pq_kernel.syntax.errors.expectations import Expected
from pq_kernel.syntax.errors.layout_errors import NestedTooDeeply
from pq_kernel.syntax.parser.cursor import Cursor
from pq_kernel.syntax.parser.parse_failures import diagnose, diagnose_alignment
from pq_kernel.syntax.tokens import BRACKETS, CLOSERS, KEYWORDS, Token

T = TypeVar("T")

_NEVER_START_ITEMS = (KEYWORDS - {"let", "case", "if", "do", "forall"}) | {"end", "command"}


class LayoutParser(Cursor):
    # Giving up

    def expect(self, kind: str, expected: Expected | None = None) -> Token:
        if self.kind != kind:
            self.fail(expected or expectations.token(kind))
        return self.advance()

    def fail(self, expected: Expected, opener: Token | None = None) -> NoReturn:
        """Report that the next token is not what `opener`, or the grammar, needs here."""
        raise diagnose(self, expected, opener).error()

    def unexpected(self) -> NoReturn:
        """Report the next token where nothing more is needed, since the item could have ended."""
        raise diagnose(self).error()

    def descend(self) -> None:
        """Go one level deeper. The caller takes one from `depth` when it comes back."""
        if self.depth > self.limits.max_nesting:
            raise NestedTooDeeply(self.here, self.limits.max_nesting).error()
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
            self.fail(expectations.token(BRACKETS[opener.kind]), opener)
        self.fence = fence
        self.advance()

    def block(self, item: Callable[[], T], what: Expected, marks: Container[str] | None = None) -> list[T]:
        """Items that start in one column, or are in braces. After a `;`, an item is known by one of its `marks`."""
        if self.token.kind == "{" and self.is_pq:
            return self.braced_block(item, (";", "|") if what == expectations.ARM else (";",))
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
        if self.is_pq and self.token.indent < first.column and self.kind in ("name", "(", "[", "⟨", "number"):
            self.check_alignment(keyword, first, what, marks)
        return items

    def check_alignment(self, keyword: Token, first: Token, what: Expected, marks: Container[str] | None) -> None:
        """Refuse a line between the columns of two blocks, unless it is the result of a `let` that lacks its `in`."""
        is_item = marks is None or self.ahead(marks)
        lacks_in = keyword.kind == "let" and not is_item and self.token.column <= keyword.column
        if not lacks_in:
            raise diagnose_alignment(self, first, what, is_item).error()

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

    def braced_block(self, item: Callable[[], T], separators: tuple[str, ...]) -> list[T]:
        opened, outer_item = self.open_bracket(), self.item
        items = [item()]
        while any(map(self.accept, separators)):
            if self.kind not in (";", "}", "break"):
                self.start_item()
                items.append(item())
        self.close_bracket(opened)
        self.item = outer_item
        return items
