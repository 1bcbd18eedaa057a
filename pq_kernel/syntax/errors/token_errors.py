"""Mistakes within one token: characters that have no meaning, comments, quotes and numerals."""

from __future__ import annotations

import unicodedata

from pq_kernel.errors import Diagnostic, Label
from pq_kernel.source import Span
from pq_kernel.syntax.errors.unfinished import MissingPart

_KET_HINT = "Make a qubit with `Init0 ()` or `Init1 ()`."
_STRING_HINT = "There are no strings or characters. Double quotes only go round a file name, after `import`."
_STRAY_HINTS = {
    "'": _STRING_HINT,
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


class StrayCharacter(Diagnostic):
    """A character that the language does not use.

    `character` is as it was typed, and `read_as` is its token once look-alikes have been replaced.
    """

    code = "syntax.stray-character"
    span: Span
    character: str
    read_as: str

    @property
    def message(self) -> str:
        character = self.character
        shown = f"`{character}`" if character.isprintable() and character != "`" else "this character"
        if not character.isascii() or not character.isprintable():
            code_and_name = f"U+{ord(character):04X} {unicodedata.name(character, '').lower()}"
            shown += f" ({code_and_name.strip()})"
        return f"{shown} cannot be used here"

    @property
    def hint(self) -> str:
        return _STRAY_HINTS.get(self.read_as, "")


class ColourCode(Diagnostic):
    code = "syntax.colour-code"
    span: Span
    message = "this is a terminal's colour code"
    hint = "Copy the text again, without its colours."


class LongDash(Diagnostic):
    code = "syntax.long-dash"
    span: Span
    message = "this is a long dash"
    hint = "Type `--` to start a comment, or `-` to subtract."


class KetAsExpression(Diagnostic):
    code = "syntax.ket-as-expression"
    span: Span
    message = "a ket is not an expression"
    hint = _KET_HINT


class StringAsValue(Diagnostic):
    code = "syntax.string-as-value"
    span: Span
    message = "text in quotes is not a value"
    hint = _STRING_HINT


class UnclosedQuote(Diagnostic):
    code = "syntax.unclosed-quote"
    span: Span
    message = "this quote is never closed"
    hint = "A file name needs a closing quote on the same line."


class UnclosedComment(MissingPart):
    code = "syntax.unclosed-comment"
    end: Span
    message = "this comment is never closed"
    hint = "End it with `-}}`. Comments nest, so each `{{-` inside it needs its own `-}}`."

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span, "it starts here"), Label(self.end, "expected `-}`")]


class BareDecimalPoint(Diagnostic):
    """`1.` or `.5`. The side that was left out is "0"."""

    code = "syntax.bare-decimal-point"
    span: Span
    before: str = "0"
    after: str = "0"
    message = "a decimal point needs a digit on each side"
    hint = "Write `{before}.{after}`."


class NumberRunsIntoName(Diagnostic):
    code = "syntax.number-runs-into-name"
    span: Span
    number: str
    name: str
    message = "a number runs into a name here"
    hint = "To multiply, write `{number} * {name}`. A name cannot start with a digit."


class RealTooLarge(Diagnostic):
    code = "syntax.real-too-large"
    span: Span
    message = "this number is too large for a `Real`"
    hint = "The largest is about 1.8e308."


class TooManyDigits(Diagnostic):
    code = "limit.too-many-digits"
    span: Span
    limit: int
    message = "this number has more than {limit:,} digits"
    hint = "Compute it instead, as in `10 ^ 5000`."
