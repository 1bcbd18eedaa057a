"""Works out what a person meant when the parser is stuck, and says so."""

from __future__ import annotations

import re
import unicodedata

from pq_kernel.errors import Label, PQError, at
from pq_kernel.source import Span
from pq_kernel.syntax.parser.foreign_syntax import PYTHON_WORDS
from pq_kernel.syntax.parser.cursor import Cursor
from pq_kernel.syntax.tokens import BRACKETS, CLOSERS, INLINE, KEYWORDS, OutOfLine, Token, Unfinished

_KET_HINT = "Make a qubit with `Init0 ()` or `Init1 ()`."
_STRING_HINT = "There are no strings or characters. Double quotes only go round a file name, after `import`."
_STRAY_HINTS = {
    "'": _STRING_HINT,
    '"': "A file name needs a closing quote on the same line.",
    "`": "Backticks go round one name, as in a `div` b.",
    "⟩": _KET_HINT,
    "〉": _KET_HINT,
    "†": "The inverses of `S` and `T` are `Sdg` and `Tdg`. For a boxed circuit, use `reverse`.",
    "√": "Write `sqrt x`.",
    "÷": "Write `/`.",
    "…": "Something was left out of the text that this was copied from.",
    "\ufffd": "It stands for a character that was lost when the text was converted. Type it again.",
    "\0": "This may be binary data, or UTF-16 text that was read as UTF-8.",
}
_OPENERS = {"then": "if", "else": "if", "in": "let", "of": "case", "<-": "do"}
_DECLARATIONS = ("data", "class", "instance", "import", "infix", "infixl", "infixr")
# Lines that can be nothing but another language's: a pattern, the message and the hint.
_FOREIGN_LINES = (
    (r"import\s+[a-z]", "Python's `import` does not work here", PYTHON_WORDS["from"]),
    (r"%+[a-z]", "`%` magics belong to Python notebooks", "Commands start with a colon here. `:help` lists them."),
    (r"(//|/\*)", "a comment starts with `--`", "Write `-- a note`, or `{- a note -}` over several lines."),
    (r"```", "this line is Markdown, not code", "Remove the lines of backticks round the program."),
    (r"(>>>|pq>|In \[\d*\]:) ", "this line starts with a copied prompt", "Remove the prompt from each line."),
    (r"OPENQASM\b", "this is OpenQASM, not Proto-Quipper", "`:help` shows how circuits are written here."),
    (r"(if\b.*|else):\s*$", "an `if` takes no colons", "Write it like `if c then a else b`."),
    (r"class\b.*:\s*$", "this is a Python class", "Declare a type like `data Shape = Dot | Line Nat`."),
    (r"[\w']+\?+\s*$", "`?` after a name does not show help here", "Write `:info` and then the name."),
    (r":\s+[a-z]+\b", "a command has no space after its colon", "Write it like `:help`."),
    (r"(let\s+)?[\w']+(\s*,\s*[\w']+)+\s*=(?!=)", "a tuple needs parentheses", "Write it like `(a, b) = CNOT a b`."),
)


def explain(cursor: Cursor, expected: str, hint: str, opener: Token | None) -> PQError:
    """`expected` is empty where the item could have ended. `opener` is the bracket or keyword that needs it."""
    return (
        _foreign_line(cursor)
        or _stray(cursor)
        or _bracket(cursor, opener)
        or _indented_too_far(cursor)
        or _misplaced(cursor, expected, opener)
        or (_missing(cursor, expected, hint, opener) if expected else _left_over(cursor))
    )


def out_of_line(cursor: Cursor, first: Token, what: str, is_item: bool) -> PQError:
    """A line that is left of a block's column, and yet right of the block around it."""
    hint = f"Start it in the same column as the first. {_tab_note(cursor, first, cursor.token)}".strip()
    if not is_item:
        hint = f"To continue {what} on a new line, indent it further than the block."
        if what == "a binding":
            hint += " If this is the result of a `let`, put `in` before it."
    labels = [Label(cursor.span_of(cursor.token), f"in column {cursor.token.column}")]
    labels.append(Label(cursor.span_of(first), f"the block starts in column {first.column}"))
    return _foreign_line(cursor) or OutOfLine("syntax", "this line does not line up with its block", labels, hint)


def _here(cursor: Cursor, message: str, hint: str = "") -> PQError:
    return PQError("syntax", message, at(cursor.span_of(cursor.token)), hint)


def _line_at(cursor: Cursor, position: int) -> Span:
    """The line that holds a position, without its indentation."""
    text = cursor.source.text
    start, end = text.rfind("\n", 0, position) + 1, text.find("\n", position)
    end = len(text) if end < 0 else end
    return Span(cursor.source, end - len(text[start:end].lstrip()), end)


def _tab_note(cursor: Cursor, *tokens: Token) -> str:
    text = cursor.source.text
    has_tab = any("\t" in text[text.rfind("\n", 0, token.start) + 1 : token.start] for token in tokens)
    return "A tab moves to the next multiple of 8 columns, whatever your editor shows." if has_tab else ""


def _foreign_line(cursor: Cursor) -> PQError | None:
    if not cursor.is_pq:
        return None
    stuck = cursor.previous if cursor.kind == "break" else cursor.token
    for line in (_line_at(cursor, cursor.item.start), _line_at(cursor, stuck.start)):
        text = line.text[:500]
        python = re.match(r"(def(?= \w+\()|for(?= .* in )|while(?=.*:)|elif|from(?= \S+ import))\b", text)
        python = python or re.search(r"\b(lambda(?=[\w ,]*:)|for(?= \w+ in .*\]))", text.partition("--")[0])
        if python:
            word = Span(cursor.source, line.start + python.start(), line.start + python.end())
            return PQError("syntax", f"`{python[1]}` is Python, not Proto-Quipper", at(word), PYTHON_WORDS[python[1]])
        for pattern, message, hint in _FOREIGN_LINES:
            if re.match(pattern, text):
                return PQError("syntax", message, at(line._replace(end=line.start + len(text.rstrip()))), hint)
    return None


def _stray(cursor: Cursor) -> PQError | None:
    token = cursor.token
    if token.kind == "string" and cursor.kind != "break":
        return _here(cursor, "text in quotes is not a value", _STRING_HINT)
    if token.kind != "stray":
        return None
    character = cursor.source.text[token.start]
    if token.text[0] == "#":
        return _here(cursor, "a comment starts with `--`, not `#`", "Write `-- a note`.")
    if character == "\x1b":
        return _here(cursor, "this is a terminal's colour code", "Copy the text again, without its colours.")
    if token.text == ".":
        return _here(cursor, "a decimal point needs a digit on each side", f"Write `0.{cursor.peek().text}`.")
    if character in "–—―":
        return _here(cursor, "this is a long dash", "Type `--` to start a comment, or `-` to subtract.")
    if token.text == '"':
        return _here(cursor, "this quote is never closed", _STRAY_HINTS['"'])
    shown = f"`{character}`" if character.isprintable() and character != "`" else "this character"
    if not character.isascii() or not character.isprintable():
        code_and_name = f"U+{ord(character):04X} {unicodedata.name(character, '').lower()}"
        shown += f" ({code_and_name.strip()})"
    return _here(cursor, f"{shown} cannot be used here", _STRAY_HINTS.get(token.text, ""))


def _bracket(cursor: Cursor, opener: Token | None) -> PQError | None:
    token = cursor.token
    if opener is None or opener.kind not in BRACKETS:
        if token.kind in CLOSERS and not any(other.partner == cursor.index for other in cursor.tokens):
            return _here(cursor, f"this `{token.text}` closes nothing", "Remove it, or add the opening bracket.")
        return None
    if opener.partner:
        return None
    closer, opened = BRACKETS[opener.kind], cursor.span_of(opener)
    if token.kind in CLOSERS:
        labels = [Label(cursor.span_of(token), f"expected `{closer}`"), Label(opened, "opened here")]
        return PQError("syntax", f"`{opener.text}` is closed by `{token.text}`", labels)
    labels = [Label(opened, "opened here"), Label(_after_previous(cursor), f"expected `{closer}`")]
    error = Unfinished if token.kind == "end" else PQError
    return error("syntax", f"this `{opener.text}` is never closed", labels)


def _indented_too_far(cursor: Cursor) -> PQError | None:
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
        hint = "Write `let` before the first binding, and `in` before the result."
        return PQError("syntax", "a binding inside an expression needs `let`", at(cursor.span_of(head)), hint)
    if before.kind not in ("name", "number", *CLOSERS):
        return None
    return PQError(
        "syntax",
        "this line is indented too far, so it continues the one above",
        [
            Label(cursor.span_of(head), f"in column {head.column}"),
            Label(cursor.span_of(item), f"in column {item.column}"),
        ],
        f"Start both in the same column. {_tab_note(cursor, head, item)}".strip(),
    )


def _misplaced(cursor: Cursor, expected: str, opener: Token | None) -> PQError | None:
    token, kind, following = cursor.token, cursor.kind, cursor.peek()
    if token.kind == "|" and following.kind in ("number", "op") and cursor.peek(2).text in (">", "⟩", "〉"):
        return _here(cursor, "a ket is not an expression", _KET_HINT)
    if kind == "=" and opener and opener.kind in ("if", "(", "["):
        return _here(cursor, "`=` defines a name, and cannot stand in an expression", "To compare, write `==`.")
    if kind == "!" and expected != "a pattern":
        return _here(cursor, "`!` cannot follow an expression", "As an argument it needs parentheses: `List (!a)`.")
    is_defined = following.kind in ("=", ":")
    may_be_argument = expected in ("a pattern", "`=`") and kind not in _OPENERS
    if kind in KEYWORDS and (is_defined or (may_be_argument and cursor.ahead(("=",), cursor.index + 1))):
        return _here(cursor, f"`{kind}` is a keyword, so it cannot be a name", f"Choose another, such as `{kind}'`.")
    if kind in _DECLARATIONS:
        return _here(cursor, f"`{kind}` can only start a line at the top level", "Move it to a line of its own.")
    if kind == "op" and following.kind == ")":
        return _here(cursor, f"expected an expression after `{token.text}`")
    if kind == "op" and token is cursor.item and cursor.index:
        hint = "To continue the line above, indent this one further."
        return _here(cursor, f"a line cannot start with `{token.text}`", hint)
    return None


def _left_over(cursor: Cursor) -> PQError:
    """A token after an item that was complete without it."""
    token, kind = cursor.token, cursor.kind
    if kind in _OPENERS:
        hint = "Outside a `do` block, bind a name with `=`." if kind == "<-" else ""
        return _here(cursor, f"this `{kind}` has no `{_OPENERS[kind]}`", hint)
    if kind == ",":
        return _here(cursor, "a tuple needs parentheses", "Write it like `(a, b)`.")
    if kind == "=":
        hint = "Give each binding its own line. `==` compares."
        return _here(cursor, "this `=` does not follow a name to define", hint)
    hint = ""
    if not cursor.is_pq and token.indent != INLINE:
        hint = "In a .dpq file, the lines of a block start in one column, and an argument is right of its function."
    return _here(cursor, f"{_shown(cursor, token)} was not expected here", hint)


def _missing(cursor: Cursor, expected: str, hint: str, opener: Token | None) -> PQError:
    token = cursor.token
    is_cut_off = cursor.kind in ("break", "end")
    error = Unfinished if token.kind == "end" else PQError
    place = _after_previous(cursor) if is_cut_off else cursor.span_of(token)
    if opener is not None and opener.kind not in BRACKETS:
        line = _line_at(cursor, opener.start)
        if opener.kind == "case" and place.start > line.end:  # the arms were read as arguments
            end = max(earlier.end for earlier in cursor.tokens if earlier.end <= line.end)
            place = Span(cursor.source, end, end)
        labels = [Label(place, f"expected {expected}"), Label(cursor.span_of(opener))]
        return error("syntax", f"this `{opener.text}` has no {expected}", labels, hint)
    if not is_cut_off:
        return error("syntax", f"expected {expected}, but found {_shown(cursor, token)}", at(place), hint)
    if not cursor.index:
        return error("syntax", f"expected {expected}", at(place), hint)
    labels = [Label(place)]
    if token.kind not in ("end", "command") and not (expected == "an expression" and cursor.ahead(("=", ":"))):
        labels.append(Label(cursor.span_of(token), "not indented, so it starts something new"))
        hint = f"If the next line belongs to this one, indent it. {hint}".strip()
    return error("syntax", f"expected {expected} after {_shown(cursor, cursor.previous)}", labels, hint)


def _after_previous(cursor: Cursor) -> Span:
    return Span(cursor.source, cursor.previous.end, cursor.previous.end)


def _shown(cursor: Cursor, token: Token) -> str:
    written = cursor.span_of(token).text.strip("`")
    return f"`{written}`" if len(written) <= 40 else f"`{written[:37]}...`"
