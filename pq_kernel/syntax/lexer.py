"""Text to tokens, each with its column, its doc comment and its closing bracket."""

from __future__ import annotations

import re
from typing import NamedTuple

from pq_kernel.limits import Limits
from pq_kernel.source import TAB_STOP, Span
from pq_kernel.syntax.errors.layout_errors import NestedTooDeeply
from pq_kernel.syntax.errors.source_file_errors import SourceTooLong
from pq_kernel.syntax.errors.token_errors import UnclosedComment
from pq_kernel.syntax.lookalikes import plain, spelled_out
from pq_kernel.syntax.surface import Dialect
from pq_kernel.syntax.tokens import (
    ALIASES,
    BRACKETS,
    CLOSERS,
    INLINE,
    KEYWORDS,
    RESERVED_SYMBOLS,
    Token,
    token_pattern,
)

# These never start an item, so their column does not matter.
CONTINUATIONS = CLOSERS | {"in", "then", "else", "of", ",", ";", "=", "->", "=>", "<-", "|", "↦"}
_OWN_KIND = KEYWORDS | RESERVED_SYMBOLS
_COMMAND = re.compile(r":([^\W\d][\w-]*|\?)")


def tokenize(span: Span, dialect: Dialect, limits: Limits, *, commands: bool = False, shift: int = 0) -> list[Token]:
    """The tokens of a span, closed by an "end" token. `shift` moves the first line to the right."""
    size = span.end - span.start
    if size > limits.max_source:
        raise SourceTooLong(span.source.name, size, limits.max_source).error()
    return _Lexer(span, dialect, limits, commands, shift).run()


class _LambdaHead(NamedTuple):
    """The arguments of a lambda, while they are being read."""

    depth: int  # of brackets
    is_annotated: bool = False  # after the colon of `λx : A. M`, an arrow belongs to the type


class _Lexer:
    def __init__(self, span: Span, dialect: Dialect, limits: Limits, commands: bool, shift: int) -> None:
        self.span = span
        self.dialect = dialect
        self.limits = limits
        self.commands = commands
        # Earlier lines are blanked rather than read, since each command of a long file is lexed on its own.
        line_start = span.source.text.rfind("\n", 0, span.start) + 1
        self.text = " " * line_start + plain(span.source.text[line_start : span.end])
        self.tokens: list[Token] = []
        self.open: list[Token] = []
        self.comments: list[str] = []
        self.lambda_head: _LambdaHead | None = None
        self.line_head: Token | None = None
        # A token's column is its position less the origin, which tabs and invisible characters move.
        self.origin = line_start - 1 - shift
        self.pass_over(line_start, span.start)

    def run(self) -> list[Token]:
        match, text, tokens = token_pattern(self.dialect).match, self.text, self.tokens
        position = self.span.start
        while True:
            found = match(text, position)
            assert found and found.lastgroup
            kind = found.lastgroup
            start, position = found.span(kind)
            word, column = text[start:position], start - self.origin
            if not word.isascii() and kind in ("name", "symbol", "number", "hole", "backticked"):
                word = self.usual_spelling(word)
            if kind == "name":
                kind = word if word in KEYWORDS else kind
            elif kind == "bracket" or kind == "separator":
                is_ket = word == "⟩" and not any(opener.kind == "⟨" for opener in reversed(self.open))
                kind = "stray" if is_ket else word
            elif kind == "symbol" and (mark := self.mark_of_lambda(word)):
                kind, word, position = "." if mark == "." else "op", mark, start + 1
            elif kind == "symbol":
                kind = word if word in _OWN_KIND else "op"
                if self.line_head is None and (command := self.command(start, column)):
                    position = command.end
                    continue
                if self.is_misplaced(word, start):
                    kind = "stray"
            elif kind == "backticked":
                kind, word = "op", word[1:-1]
            elif kind == "end":
                last = tokens[-1].end if tokens else start
                tokens.append(Token("end", "", last, last, 0, 0))
                return tokens
            elif kind == "annotation" and not self.allows_annotation(position):
                kind = "stray"
            elif kind not in ("number", "hole", "string", "stray"):
                position = self.skip(kind, start, position)
                continue
            self.add(Token(kind, word, start, position, column, INLINE))

    def usual_spelling(self, written: str) -> str:
        """Columns are counted as they look, so a ligature or an invisible character moves the origin."""
        word = spelled_out(written)
        self.origin += len(written) - len(word)
        return "pi" if word == "π" else ALIASES.get(word, word)

    def add(self, token: Token) -> None:
        kind = token.kind
        if self.line_head is None:
            self.line_head = token
            if kind not in CONTINUATIONS or not self.tokens:
                token.indent = token.column
            if self.comments:
                token.doc = "\n".join(self.comments).strip()
                self.comments = []
        if kind == "\\" or self.lambda_head:
            self.follow_lambda(kind)
        if kind in BRACKETS:
            self.open.append(token)
            if len(self.open) > self.limits.max_nesting:
                raise NestedTooDeeply(Span(self.span.source, token.start, token.end), self.limits.max_nesting).error()
        elif kind in CLOSERS and self.open:
            opener = self.open.pop()
            if BRACKETS[opener.kind] == kind:
                opener.partner = len(self.tokens)
        self.tokens.append(token)

    def mark_of_lambda(self, symbol: str) -> str:
        """The `.` or `*` that starts this symbol in a lambda's head. It stands alone, as in `λ*.0` and `λx.-x`."""
        head = self.lambda_head
        if head is None or head.depth != len(self.open):
            return ""
        return symbol[0] if symbol[0] == "." or symbol.startswith("*.") else ""

    def follow_lambda(self, kind: str) -> None:
        head, depth = self.lambda_head, len(self.open)
        if kind == "\\":
            self.lambda_head = _LambdaHead(depth)
        elif head and head.depth == depth:
            if kind == ":":
                self.lambda_head = head._replace(is_annotated=True)
            elif kind in (".", "=") or kind in CLOSERS or (kind == "->" and not head.is_annotated):
                self.lambda_head = None

    def is_misplaced(self, symbol: str, start: int) -> bool:
        """A Python comment, `.5`, or a long dash that may have been either `-` or `--`."""
        if self.dialect == "dpq":
            return False
        if symbol == ".":
            return self.text[start + 1 : start + 2].isdigit()
        if symbol[0] == "#":
            return not symbol.strip("#!%")
        return self.line_head is None and self.span.source.text.startswith("\u2013 ", start)

    def allows_annotation(self, end: int) -> bool:
        if self.dialect == "dpq" or (self.line_head and self.line_head.text in ("gate", "controlled")):
            return True
        return re.compile(r"[ \t]*(?:#[A-Z]|--|\n|\Z)").match(self.text, end) is not None

    def skip(self, kind: str, start: int, end: int) -> int:
        """Go past white space, a comment or an annotation."""
        if kind == "newline":
            self.origin, self.line_head = start, None
            self.comments = []
        elif kind == "comment" and self.line_head is None:
            # The line break goes too, since only an empty line or code ends a run of comments.
            written = self.span.source.text[start + 2 : end].rstrip().removeprefix(" ")
            if written.startswith("|"):
                self.comments, written = [], written[1:].removeprefix(" ")
            self.comments.append(written if written.strip("-") else "")
            self.origin, end = end, min(end + 1, len(self.text))
        elif kind == "block_comment":
            end = self.end_of_comment(start)
            self.pass_over(start, end)
        elif kind == "tab":
            column = start - self.origin
            self.origin -= -column % TAB_STOP  # the columns that the tab takes beyond its own
        elif kind == "invisible":
            self.origin += 1
        return end

    def pass_over(self, start: int, end: int) -> None:
        """Keep the columns right across text that is not read."""
        newline = self.text.rfind("\n", start, end)
        if newline >= 0:
            self.origin, self.line_head, start = newline, None, newline + 1
        while (start := self.text.find("\t", start, end)) >= 0:
            start = self.skip("tab", start, start + 1)

    def end_of_comment(self, start: int) -> int:
        depth = 0
        for mark in re.compile(r"\{-|-\}").finditer(self.text, start):
            depth += 1 if mark[0] == "{-" else -1
            if depth == 0:
                return mark.end()
        source, last = self.span.source, len(self.text.rstrip())
        raise UnclosedComment(Span(source, start, start + 2), at_end=True, end=Span(source, last, last)).error()

    def command(self, start: int, column: int) -> Token | None:
        """Take `:name`, the rest of its line and the lines indented under it as one token, if one starts here."""
        name = _COMMAND.match(self.text, start) if self.commands else None
        if name is None:
            return None
        if self.tokens and column > self.tokens[0].column:
            previous = self.tokens[-1]
            follows_lone_name = previous.kind == "name" and previous.indent != INLINE
            if self.open or follows_lone_name or not name[1].islower():
                return None  # the colon of a signature or an annotation
        end = self.end_of_command(name.end(), column)
        token = Token("command", name[1], start, end, column, 0)
        self.tokens.append(token)
        self.open, self.comments, self.line_head, self.lambda_head = [], [], token, None
        return token

    def end_of_command(self, position: int, column: int) -> int:
        # Only a `--` that starts a word is a comment here, since a path may hold one.
        code = re.compile(r'(?:[^\S\n]*(?!--)(?:"[^"\n]*"|\S)+)*')
        next_line = re.compile(r"[^\n]*\n(?:[^\S\n]*(?:--[^\n]*)?\n)*([^\S\n]*)(?!--)(?=\S)")
        while True:
            found = code.match(self.text, position)
            assert found
            following = next_line.match(self.text, found.end())
            if following is None or len(following[1].expandtabs(TAB_STOP)) < column:
                return found.end()
            position = following.end()
