"""Tokens, and the spelling of each kind."""

from __future__ import annotations

import re
import sys
from functools import cache

from pq_kernel.syntax.surface import Dialect

# The indentation of a token that cannot start an item, so that no layout rule cuts it off.
INLINE = sys.maxsize

KEYWORDS = frozenset(
    {"let", "in", "case", "of", "if", "then", "else", "do", "where", "forall"}
    | {"data", "class", "instance", "import", "infix", "infixl", "infixr"}
)
# Ordinary names, except at the start of the declaration that they introduce.
CONTEXTUAL_KEYWORDS = frozenset({"module", "primitive", "gate", "controlled", "simple", "object"})
RESERVED_SYMBOLS = frozenset({"=", "->", "=>", "<-", ":", "!", "|", "\\", "↦"})
BRACKETS = {"(": ")", "[": "]", "{": "}", "[|": "|]", "⟨": "⟩"}
CLOSERS = frozenset(BRACKETS.values())
ALIASES = {
    "λ": "\\",
    "→": "->",
    "⟶": "->",
    "⊸": "->",
    "⇒": "=>",
    "←": "<-",
    "⊗": "*",
    "×": "*",
    "∷": "::",
    "≤": "<=",
    "≥": ">=",
    "≠": "/=",
    "∀": "forall",
}

NAME = r"[^\W\d][\w'\u0300-\u036f\u200b]*"
SYMBOLIC_NAMES = "⊤𝟙"  # the papers' unit types, which are names though they are no letters
NUMBER = (
    r"0[xX](?:_?[0-9a-fA-F])+|0[bB](?:_?[01])+|0[oO](?:_?[0-7])+"
    r"|[0-9]+(?:[_\u200b][0-9]+)*(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
)
SYMBOL = r"[-!#$%&*+./<=>?@\\^|:~⊕⊖⊙∘∧∨⋅·≡≈]"


class Token:
    """`kind` is "name", "op", "number", "string", "hole", "command", "stray" or "end", or else the text itself.

    The dot of `λx. M` has the kind ".", and any other dot is an "op".

    `indent` is the column of a token that is first on its line and could start an item, and otherwise INLINE.
    `partner` is the index of the token that closes a bracket, or 0. `doc` is the comment just above its line.
    """

    __slots__ = ("column", "doc", "end", "indent", "kind", "partner", "start", "text")

    def __init__(self, kind: str, text: str, start: int, end: int, column: int, indent: int) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end
        self.column = column
        self.indent = indent
        self.partner = 0
        self.doc = ""

    @property
    def is_constructor(self) -> bool:
        return self.kind == "name" and self.text[0].isupper()

    @property
    def is_variable(self) -> bool:
        return self.kind == "name" and not self.text[0].isupper()


@cache
def token_pattern(dialect: Dialect) -> re.Pattern[str]:
    symbol = SYMBOL if dialect == "pq" else SYMBOL.removesuffix("]") + ";]"
    # `x=-1` and `a->!b` are two operators each, where the longest match would make them one.
    prefix = r"(?:-|!+|\\|\?)"
    reserved = rf"(?:->|=>|[=:])(?={prefix}(?!{symbol}))"
    common = rf"(?!/\\)(?:[=<>]=|[*+/^$!>])(?={prefix}[\w(])"
    before_prefix = f"{reserved}|{common}|" if dialect == "pq" else ""
    hole = rf"(?P<hole>\?{NAME}|\?(?=[),\]]))|" if dialect == "pq" else ""
    return re.compile(
        rf"""[ ]*(?:
          (?P<name>(?!λ){NAME}|[{SYMBOLIC_NAMES}])
        | (?P<newline>\n)
        | (?P<comment>--[^\n]*)
        | (?P<block_comment>\{{-)
        | (?P<bracket>\[\||\|\]|[()\[\]{{}}⟨⟩])
        | (?P<number>{NUMBER})
        | (?P<annotation>\#[A-Z]\w*(?:[ \t]*,(?=\s*\#[A-Z]))?)
        | {hole}
          (?P<symbol>{before_prefix}(?:(?!--){symbol}\u200b*)+|[{"".join(ALIASES)}↦])
        | (?P<separator>[,;])
        | (?P<backticked>`{NAME}`)
        | (?P<string>"[^"\n]*")
        | (?P<tab>\t)
        | (?P<invisible>[\u200b\f\v\x1a])
        | (?P<end>\Z)
        | (?P<stray>.)
        )""",
        re.VERBOSE,
    )
