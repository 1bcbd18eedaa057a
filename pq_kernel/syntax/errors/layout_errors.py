"""Mistakes in nesting: brackets that do not match, and lines that start in the wrong column."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic, Label
from pq_kernel.source import Span
from pq_kernel.syntax.errors.expectations import BINDING, Expected
from pq_kernel.syntax.errors.unfinished import MissingPart

_TAB_NOTE = " A tab moves to the next multiple of 8 columns, whatever your editor shows."


class NestedTooDeeply(Diagnostic):
    code = "limit.nesting"
    span: Span
    limit: int
    message = "brackets and blocks are nested more than {limit:,} deep"
    hint = "Name the inner parts with `let`, or raise the limit with `:set max_nesting`."


class UnopenedBracket(Diagnostic):
    code = "syntax.unopened-bracket"
    span: Span
    closer: str
    message = "this `{closer}` closes nothing"
    hint = "Remove it, or add the opening bracket."


class MismatchedBracket(Diagnostic):
    code = "syntax.mismatched-bracket"
    span: Span
    found: str
    opened: Span
    opener: str
    closer: str
    message = "`{opener}` is closed by `{found}`"

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span, f"expected `{self.closer}`"), Label(self.opened, "opened here")]


class UnclosedBracket(MissingPart):
    code = "syntax.unclosed-bracket"
    opener: str
    closer: str
    end: Span
    message = "this `{opener}` is never closed"

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span, "opened here"), Label(self.end, f"expected `{self.closer}`")]


class ContinuationTooFarLeft(Diagnostic):
    code = "syntax.continuation-too-far-left"
    span: Span
    operator: str
    column: int
    message = "this line is too far left to continue the `let` above"
    hint = "Indent `{operator}` past the start of what is bound, which is in column {column}."


class _Misaligned(Diagnostic):
    """A line that starts in `column`, and the `first` token of its block or item."""

    span: Span
    column: int
    first: Span
    first_column: int
    has_tab: bool


class OutOfLine(_Misaligned):
    """A line that is left of a block's column, and yet right of the block around it.

    `is_item` says whether it reads as one more `item` of the block, as against the rest of the one above.
    """

    code = "syntax.out-of-line"
    item: Expected
    is_item: bool
    message = "this line does not line up with its block"

    @property
    def labels(self) -> list[Label]:
        block = Label(self.first, f"the block starts in column {self.first_column}")
        return [Label(self.span, f"in column {self.column}"), block]

    @property
    def hint(self) -> str:
        if self.is_item:
            return "Start it in the same column as the first." + _TAB_NOTE * self.has_tab
        hint = f"To continue {self.item.what} on a new line, indent it further than the block."
        return f"{hint} If this is the result of a `let`, put `in` before it." if self.item == BINDING else hint


class IndentedTooFar(_Misaligned):
    code = "syntax.indented-too-far"
    message = "this line is indented too far, so it continues the one above"

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span, f"in column {self.column}"), Label(self.first, f"in column {self.first_column}")]

    @property
    def hint(self) -> str:
        return "Start both in the same column." + _TAB_NOTE * self.has_tab


class LineStartsWithOperator(Diagnostic):
    code = "syntax.line-starts-with-operator"
    span: Span
    operator: str
    message = "a line cannot start with `{operator}`"
    hint = "To continue the line above, indent this one further."


class NestedDeclaration(Diagnostic):
    code = "syntax.nested-declaration"
    span: Span
    keyword: str
    message = "`{keyword}` can only start a line at the top level"
    hint = "Move it to a line of its own."
