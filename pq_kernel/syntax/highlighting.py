"""Syntax colouring for Pygments, and so for the prompt, nbconvert and Sphinx."""

from __future__ import annotations

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text, Whitespace

from pq_kernel.syntax.tokens import ALIASES, CONTEXTUAL_KEYWORDS, KEYWORDS, NAME, NUMBER, SYMBOL, SYMBOLIC_NAMES
from pq_kernel.syntax.vocabulary import CIRCUIT_PRIMITIVES, GATES, PATH_COMMANDS, TYPES

_WORD_END = r"(?![\w'])"


class ProtoQuipperLexer(RegexLexer):
    name = "Proto-Quipper"
    aliases = ["proto-quipper", "pq"]
    filenames = ["*.pq", "*.dpq"]
    mimetypes = ["text/x-proto-quipper"]

    tokens = {
        "root": [
            (words(sorted(PATH_COMMANDS), prefix=r"^[ \t]*:", suffix="(?= )"), Keyword.Pseudo, "path"),
            (r"^[ \t]*:(?:[a-z][\w-]*|\?)", Keyword.Pseudo),
            (r"\n|[^\S\n]+", Whitespace),
            (r"-- ?\|.*", Comment.Special),
            (r"--.*", Comment.Single),
            (r"\{-", Comment.Multiline, "comment"),
            (words(sorted(KEYWORDS), suffix=_WORD_END), Keyword),
            (words(sorted(CONTEXTUAL_KEYWORDS - {"primitive"}), prefix="^", suffix="(?= +[A-Z])"), Keyword),
            (r"^primitive(?= +\S+ *:)|(?<=let )rec(?= +[\w(])", Keyword),
            (words(sorted(TYPES), suffix=_WORD_END), Keyword.Type),
            (words(sorted(GATES), suffix=_WORD_END), Name.Class),
            (f"[{''.join(ALIASES)}↦]", Operator),
            (f"[{SYMBOLIC_NAMES}]", Keyword.Type),
            (r"[A-Z][\w']*", Name.Constant),
            (rf"^{NAME}(?= *:(?!:))", Name.Function),
            (words(sorted(CIRCUIT_PRIMITIVES), suffix=_WORD_END), Name.Builtin),
            (NAME, Name),
            (rf"(?=[0-9]+(?:\.[0-9]|[eE][+-]?[0-9]))(?:{NUMBER})", Number.Float),
            (NUMBER, Number.Integer),
            (r'"[^"\n]*"?', String),
            (rf"\?{NAME}|#[A-Z]\w*", Name.Decorator),
            (rf"`{NAME}`", Operator.Word),
            (r"\[\||\|\]|[()\[\]{}⟨⟩,;]", Punctuation),
            (rf"(?:(?!--){SYMBOL})+", Operator),
            (r".", Text),  # the parser explains a stray character better than a red box does
        ],
        "path": [(r" (?:(?! --).)*", String, "#pop")],
        "comment": [
            (r"\{-", Comment.Multiline, "#push"),
            (r"-\}", Comment.Multiline, "#pop"),
            (r"[^-{]+|[-{]", Comment.Multiline),
        ],
    }
