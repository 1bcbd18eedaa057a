"""Works out what a person meant when the parser is stuck.

The parser knows only which token it wanted. The real mistake is often another: a line of Python, a bracket that was
left open, or a line that is indented too far. Each function here looks round the cursor for one such cause, and the
first that finds its cause gives the diagnostic.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span
from pq_kernel.syntax.errors import expectations, grammar_errors, layout_errors, token_errors
from pq_kernel.syntax.errors import foreign_syntax_errors as foreign
from pq_kernel.syntax.errors.expectations import Expected
from pq_kernel.syntax.parser.cursor import Cursor
from pq_kernel.syntax.tokens import BRACKETS, CLOSERS, INLINE, KEYWORDS, Token

_OPENERS = {"then": "if", "else": "if", "in": "let", "of": "case", "<-": "do"}
_DECLARATIONS = ("data", "class", "instance", "import", "infix", "infixl", "infixr")
_PYTHON_PACKAGES = (
    "cirq",
    "qiskit",
    "pennylane",
    "stim",
    "numpy",
    "scipy",
    "sympy",
    "pandas",
    "matplotlib",
    "pq_kernel",
)
# Lines that can be nothing but another language's, by how they start.
_FOREIGN_LINES: dict[str, Callable[[Span], Diagnostic]] = {
    r"import\s+[a-z]": foreign.PythonImport,
    r"%+[a-z]": foreign.NotebookMagic,
    r"(//|/\*)": foreign.SlashComment,
    r"```": foreign.MarkdownFence,
    r"(>>>|pq>|In \[\d*\]:) ": foreign.CopiedPrompt,
    r"OPENQASM\b": foreign.QasmAsSource,
    r"(if\b.*|else):\s*$": foreign.IfWithColon,
    r"class\b.*:\s*$": foreign.PythonClass,
    r"[\w']+\?+\s*$": foreign.QuestionMarkHelp,
    r":\s+[a-z]+\b": foreign.SpacedCommand,
    r"(let\s+)?[\w']+(\s*,\s*[\w']+)+\s*=(?!=)": grammar_errors.BareTuple,
}


def diagnose(cursor: Cursor, expected: Expected | None = None, opener: Token | None = None) -> Diagnostic:
    """Nothing is `expected` where the item could have ended. `opener` is the bracket or keyword that needs it."""
    return (
        _foreign_line(cursor)
        or _stray(cursor)
        or _bracket(cursor, opener)
        or _indented_too_far(cursor)
        or _misplaced(cursor, expected, opener)
        or (_missing(cursor, expected, opener) if expected else _left_over(cursor))
    )


def diagnose_alignment(cursor: Cursor, first: Token, item: Expected, is_item: bool) -> Diagnostic:
    """For a line that is left of the column of the block that starts at `first`, and right of the block around it."""
    token = cursor.token
    here, block, has_tab = cursor.span_of(token), cursor.span_of(first), _follows_tab(cursor, first, token)
    out_of_line = layout_errors.OutOfLine(here, token.column, block, first.column, has_tab, item, is_item)
    return _foreign_line(cursor) or out_of_line


def _line_at(cursor: Cursor, position: int) -> Span:
    """The line that holds a position, without its indentation."""
    text = cursor.source.text
    start, end = text.rfind("\n", 0, position) + 1, text.find("\n", position)
    end = len(text) if end < 0 else end
    return Span(cursor.source, end - len(text[start:end].lstrip()), end)


def _follows_tab(cursor: Cursor, *tokens: Token) -> bool:
    text = cursor.source.text
    return any("\t" in text[text.rfind("\n", 0, token.start) + 1 : token.start] for token in tokens)


def _after_previous(cursor: Cursor) -> Span:
    return Span(cursor.source, cursor.previous.end, cursor.previous.end)


def _foreign_line(cursor: Cursor) -> Diagnostic | None:
    if not cursor.is_pq:
        return None
    stuck = cursor.previous if cursor.kind == "break" else cursor.token
    for line in (_line_at(cursor, cursor.item.start), _line_at(cursor, stuck.start)):
        text = line.text[:500]
        unquoted = re.match(r"import\s+'?([\w./-]+?)'?\s*(?:$|--)|from\s+(\w+)\s+import\b", text)
        if unquoted and _may_be_ours(module := unquoted[1] or unquoted[2]):
            return foreign.UnquotedImport(
                line._replace(end=line.start + len(text.rstrip())), module.lower() if module.isalpha() else module
            )
        python = re.match(r"(def(?= \w+\()|for(?= .* in )|while(?=.*:)|elif|from(?= \S+ import))\b", text)
        python = python or re.search(r"\b(lambda(?=[\w ,]*:)|for(?= \w+ in .*\]))", text.partition("--")[0])
        if python:
            word = Span(cursor.source, line.start + python.start(), line.start + python.end())
            return foreign.PythonKeyword(word, python[1])
        for pattern, diagnostic in _FOREIGN_LINES.items():
            if re.match(pattern, text):
                return diagnostic(line._replace(end=line.start + len(text.rstrip())))
    return None


def _may_be_ours(module: str) -> bool:
    """Whether an import is of one of our modules or files, and not of Python's or Haskell's."""
    if "." in module:
        return module.endswith((".pq", ".dpq", ".qasm"))
    return module not in _PYTHON_PACKAGES and module not in sys.stdlib_module_names


def _stray(cursor: Cursor) -> Diagnostic | None:
    token, here = cursor.token, cursor.here
    if token.kind == "string" and cursor.kind != "break":
        return token_errors.StringAsValue(here)
    if token.kind != "stray":
        return None
    character = cursor.source.text[token.start]
    if token.text[0] == "#":
        return foreign.HashComment(here)
    if character == "\x1b":
        return token_errors.ColourCode(here)
    if token.text == ".":
        return token_errors.BareDecimalPoint(here, after=cursor.peek().text)
    if character in "–—―":
        return token_errors.LongDash(here)
    if token.text == '"':
        return token_errors.UnclosedQuote(here)
    return token_errors.StrayCharacter(here, character, token.text)


def _bracket(cursor: Cursor, opener: Token | None) -> Diagnostic | None:
    token = cursor.token
    if opener is None or opener.kind not in BRACKETS:
        if token.kind in CLOSERS and not any(other.partner == cursor.index for other in cursor.tokens):
            return layout_errors.UnopenedBracket(cursor.here, token.text)
        return None
    if opener.partner:
        return None
    closer, opened = BRACKETS[opener.kind], cursor.span_of(opener)
    if token.kind in CLOSERS:
        return layout_errors.MismatchedBracket(cursor.here, token.text, opened, opener.text, closer)
    return layout_errors.UnclosedBracket(opened, cursor.at_end, opener.text, closer, _after_previous(cursor))


def _indented_too_far(cursor: Cursor) -> Diagnostic | None:
    """A second `=` or `->` in one item, on a later line: that line was meant to be an item of its own."""
    if not cursor.is_pq or cursor.kind not in ("=", "<-", "|", "->", *_DECLARATIONS):
        return None
    index = cursor.line_start()
    head, item, before = cursor.tokens[index], cursor.item, cursor.tokens[index - 1]
    if head is item or not item.column < head.indent or (head.kind in KEYWORDS and head is not cursor.token):
        return None
    if any(token.kind in KEYWORDS for token in cursor.tokens[index : cursor.index]):
        return None
    if before.kind in ("=", "->", "in", "then", "else") and cursor.kind == "=":
        return grammar_errors.BindingWithoutLet(cursor.span_of(head))
    if before.kind not in ("name", "number", *CLOSERS):
        return None
    has_tab = _follows_tab(cursor, head, item)
    return layout_errors.IndentedTooFar(cursor.span_of(head), head.column, cursor.span_of(item), item.column, has_tab)


def _misplaced(cursor: Cursor, expected: Expected | None, opener: Token | None) -> Diagnostic | None:
    token, here, kind, following = cursor.token, cursor.here, cursor.kind, cursor.peek()
    if token.kind == "|" and following.kind in ("number", "op") and cursor.peek(2).text in (">", "⟩", "〉"):
        return token_errors.KetAsExpression(here)
    if kind == "=" and opener and opener.kind in ("if", "(", "["):
        return grammar_errors.EqualsInExpression(here)
    if kind == "!" and expected != expectations.PATTERN:
        return grammar_errors.BangAfterExpression(here)
    is_defined = following.kind in ("=", ":")
    on_left_side = expected in (expectations.PATTERN, expectations.token("="), expectations.DATA_EQUALS)
    may_be_argument = on_left_side and kind not in _OPENERS
    if kind in KEYWORDS and (is_defined or (may_be_argument and cursor.ahead(("=",), cursor.index + 1))):
        return grammar_errors.KeywordAsName(here, kind)
    if kind in _DECLARATIONS:
        return layout_errors.NestedDeclaration(here, kind)
    if kind == "op" and following.kind == ")":
        return grammar_errors.MissingOperand(here, token.text)
    if kind == "op" and token is cursor.item and cursor.index:
        return layout_errors.LineStartsWithOperator(here, token.text)
    return None


def _left_over(cursor: Cursor) -> Diagnostic:
    """A token after an item that was complete without it."""
    here, kind = cursor.here, cursor.kind
    if kind in _OPENERS:
        return grammar_errors.KeywordWithoutOpener(here, kind, _OPENERS[kind])
    if kind == ",":
        return grammar_errors.BareTuple(here, is_pattern=False)
    if kind == "=":
        return grammar_errors.EqualsWithoutName(here)
    if kind == "op" and cursor.is_pq and cursor.token.indent != INLINE and cursor.item.kind == "let":
        bound = cursor.tokens[cursor.tokens.index(cursor.item) + 1]
        return layout_errors.ContinuationTooFarLeft(here, cursor.token.text, bound.column)
    return grammar_errors.UnexpectedToken(here, starts_dpq_line=not cursor.is_pq and cursor.token.indent != INLINE)


def _missing(cursor: Cursor, expected: Expected, opener: Token | None) -> Diagnostic:
    is_cut_off = cursor.kind in ("break", "end")
    place = _after_previous(cursor) if is_cut_off else cursor.here
    if opener is not None and opener.kind not in BRACKETS:
        line = _line_at(cursor, opener.start)
        if opener.kind == "case" and place.start > line.end:  # the arms were read as arguments
            end = max(earlier.end for earlier in cursor.tokens if earlier.end <= line.end)
            place = Span(cursor.source, end, end)
        return grammar_errors.MissingKeyword(place, cursor.at_end, expected, cursor.span_of(opener), opener.text)
    if not is_cut_off:
        return grammar_errors.WrongToken(place, expected)
    if not cursor.index:
        return grammar_errors.EndsTooSoon(place, cursor.at_end, expected)
    is_next_an_item = cursor.token.kind in ("end", "command") or (
        expected == expectations.EXPRESSION and cursor.ahead(("=", ":"))
    )
    last = cursor.span_of(cursor.previous)
    return grammar_errors.EndsTooSoon(place, cursor.at_end, expected, last, None if is_next_an_item else cursor.here)
