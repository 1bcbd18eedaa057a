"""Pure functions for editors: whether a cell is finished, and where its next line starts."""

from __future__ import annotations

from typing import Literal, NamedTuple

from pq_kernel.errors import PQError
from pq_kernel.limits import Limits
from pq_kernel.source import TAB_STOP, Source
from pq_kernel.syntax import surface as s
from pq_kernel.syntax.errors.unfinished import is_unfinished
from pq_kernel.syntax.lexer import tokenize
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.syntax.tokens import BRACKETS, CLOSERS, Token

Status = Literal["complete", "incomplete", "invalid"]

_INDENT = 2
BLOCK_KEYWORDS = ("let", "of", "do", "where")
NEED_MORE = (*BLOCK_KEYWORDS, *BRACKETS, "=", "->", "=>", "<-", ":", ".", "↦", "op", "if", "then", "else")
_FIRST_CASES = ("Z", "True", "False", "Nil", "Nothing")


class _Open(NamedTuple):
    """A block or a bracket that has not ended, and the place of its first token."""

    kind: str
    start: int
    column: int


def status(text: str) -> Status:
    """What Jupyter calls `is_complete`.

    A cell that could run but may go on is incomplete until it ends with a blank line. One that cannot run yet is
    incomplete until it ends with two, so that there is always a way to see the error.
    """
    blank_lines = text[len(text.rstrip()) :].count("\n")
    source = Source(text, "input")
    try:
        items = parse(source)
    except PQError as error:
        return "incomplete" if is_unfinished(error) and blank_lines < 2 else "invalid"
    return "incomplete" if items and not blank_lines and _may_go_on(items[-1], source) else "complete"


def submits(text: str) -> bool:
    """Whether Enter at the end of this text runs it, as against starting a new line."""
    return status(text) != "incomplete"


def next_indent(text: str) -> str:
    """The spaces with which to start a line after this text."""
    last_line = text.rpartition("\n")[2].expandtabs(TAB_STOP)
    current = len(last_line) - len(last_line.lstrip())
    try:
        tokens = _tokens(Source(text, "input"))
    except PQError:
        return " " * current
    if not tokens or tokens[-1].kind == "command" or "\n" in text[tokens[-1].end :]:
        return " " * current
    opened = _still_open(tokens)
    inner = opened[-1].column - 1 if opened else tokens[0].column - 1
    if tokens[-1].kind in NEED_MORE:
        is_continuation = tokens[-1].kind == "op" and current > inner
        return " " * (current if is_continuation else max(current, inner) + _INDENT)
    if opened:
        return " " * inner
    if last_line.lstrip().startswith(("|", "=")) and "otherwise" not in last_line:
        return " " * current
    return " " * (max(current, inner + _INDENT) if status(text + "\n") == "incomplete" else inner)


def _may_go_on(item: s.Item, source: Source) -> bool:
    if isinstance(item, s.Command):
        return False
    if isinstance(item, s.Expression) and isinstance(item.value, s.Annotated):
        return True  # a signature: any other annotation is still a Chain
    tokens = _tokens(source)
    if tokens[-1].kind == "where":
        return True
    opened = _still_open(tokens)
    start = min(item.span.start, opened[0].start) if opened else item.span.start
    if "\n" not in source.text[start : item.span.end]:
        return isinstance(item, s.Definition) and any(map(_is_a_first_case, item.clauses[0].patterns))
    takes_clauses = isinstance(item, s.Definition) and bool(item.clauses[0].patterns)
    return takes_clauses or isinstance(item, s.Data) or bool(opened)


def _is_a_first_case(pattern: s.Pattern) -> bool:
    """`f 0 = 1` is only the start of a definition."""
    if isinstance(pattern, s.ConstructorPattern):
        return pattern.name.text in _FIRST_CASES
    return isinstance(pattern, s.NumberPattern) or (isinstance(pattern, s.VectorPattern) and not pattern.items)


def _tokens(source: Source) -> list[Token]:
    return tokenize(source.whole, "pq", Limits(), commands=True)[:-1]


def _still_open(tokens: list[Token]) -> list[_Open]:
    """The blocks and brackets around the end of the text, outermost first. The text need not parse."""
    opened: list[_Open] = []
    opener = ""
    for token in tokens:
        if opener == "let" and token.text == "rec":
            continue
        while not opener and opened and opened[-1].kind not in BRACKETS and token.indent < opened[-1].column:
            opened.pop()
        if opener and not (token.kind == "{" and opener in BLOCK_KEYWORDS):
            opened.append(_Open(opener, token.start, token.column))
        if token.kind in CLOSERS:
            _close_bracket(opened)
        elif token.kind == "in":
            _close_let(opened)
        opener = token.kind if token.kind in BLOCK_KEYWORDS or token.kind in BRACKETS else ""
    return opened


def _close_bracket(opened: list[_Open]) -> None:
    """End the innermost bracket, and every block inside it."""
    while opened:
        if opened.pop().kind in BRACKETS:
            return


def _close_let(opened: list[_Open]) -> None:
    """End the innermost `let`, and every block inside it, but nothing beyond a bracket."""
    while opened and opened[-1].kind not in BRACKETS:
        if opened.pop().kind == "let":
            return
