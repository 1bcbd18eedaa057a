"""A token that is missing or out of place, and other mistakes in expressions and patterns."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic, Label
from pq_kernel.source import Span
from pq_kernel.syntax.errors.expectations import Expected
from pq_kernel.syntax.errors.unfinished import MissingPart


def _shown(token: Span) -> str:
    written = token.text.strip("`")
    return f"`{written}`" if len(written) <= 40 else f"`{written[:37]}...`"


# A token that is missing


class WrongToken(Diagnostic):
    """The grammar expects one thing here, and found another."""

    code = "syntax.wrong-token"
    span: Span
    expected: Expected
    hint = "{expected.hint}"

    @property
    def message(self) -> str:
        return f"expected {self.expected.what}, but found {_shown(self.span)}"


class EndsTooSoon(MissingPart):
    """A definition, statement or expression stops before it is complete.

    It stops after the token `last`, if it has any. `next_line` is a line that may belong to it.
    """

    code = "syntax.ends-too-soon"
    expected: Expected
    last: Span | None = None
    next_line: Span | None = None

    @property
    def message(self) -> str:
        return f"expected {self.expected.what}" + (f" after {_shown(self.last)}" if self.last else "")

    @property
    def labels(self) -> list[Label]:
        following = [Label(self.next_line, "not indented, so it starts something new")] if self.next_line else []
        return [Label(self.span), *following]

    @property
    def hint(self) -> str:
        advice = "If the next line belongs to this one, indent it." if self.next_line else ""
        return f"{advice} {self.expected.hint}".strip()


class MissingKeyword(MissingPart):
    """An `if`, a `let` or a `case` without one of its later keywords."""

    code = "syntax.missing-keyword"
    expected: Expected
    opened: Span
    opener: str
    message = "this `{opener}` has no {expected.what}"
    hint = "{expected.hint}"

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span, f"expected {self.expected.what}"), Label(self.opened)]


class MissingOperand(Diagnostic):
    code = "syntax.missing-operand"
    span: Span
    operator: str
    message = "expected an expression after `{operator}`"


# A token that is out of place


class UnexpectedToken(Diagnostic):
    """A word or a symbol stands where the grammar has no place for it."""

    code = "syntax.unexpected-token"
    span: Span
    starts_dpq_line: bool

    @property
    def message(self) -> str:
        return f"{_shown(self.span)} was not expected here"

    @property
    def hint(self) -> str:
        if not self.starts_dpq_line:
            return ""
        return "In a .dpq file, the lines of a block start in one column, and an argument is right of its function."


class KeywordWithoutOpener(Diagnostic):
    code = "syntax.keyword-without-opener"
    span: Span
    keyword: str
    opener: str
    message = "this `{keyword}` has no `{opener}`"

    @property
    def hint(self) -> str:
        return "Outside a `do` block, bind a name with `=`." if self.keyword == "<-" else ""


class KeywordAsName(Diagnostic):
    code = "syntax.keyword-as-name"
    span: Span
    keyword: str
    message = "`{keyword}` is a keyword, so it cannot be a name"
    hint = "Choose another, such as `{keyword}'`."


class EqualsInExpression(Diagnostic):
    code = "syntax.equals-in-expression"
    span: Span
    message = "`=` defines a name, and cannot stand in an expression"
    hint = "To compare, write `==`."


class EqualsWithoutName(Diagnostic):
    code = "syntax.equals-without-name"
    span: Span
    message = "this `=` does not follow a name to define"
    hint = "Give each binding its own line. `==` compares."


class BangAfterExpression(Diagnostic):
    code = "syntax.bang-after-expression"
    span: Span
    message = "`!` cannot follow an expression"
    hint = "As an argument it needs parentheses: `List (!a)`."


class BareTuple(Diagnostic):
    code = "syntax.bare-tuple"
    span: Span
    is_pattern: bool = True
    message = "a tuple needs parentheses"

    @property
    def hint(self) -> str:
        return "Write it like `(a, b) = CNOT a b`." if self.is_pattern else "Write it like `(a, b)`."


# Expressions


class BindingWithoutLet(Diagnostic):
    code = "syntax.binding-without-let"
    span: Span
    message = "a binding inside an expression needs `let`"
    hint = "Write `let` before the first binding, and `in` before the result."


class BareBindingInDo(Diagnostic):
    code = "syntax.bare-binding-in-do"
    span: Span
    message = "a binding in a `do` block needs `let` or `<-`"
    hint = "Write `let x = ...` to name a value, or `x <- ...` to run an action."


class DoWithoutResult(MissingPart):
    code = "syntax.do-without-result"
    message = "a `do` block must end with an expression"
    hint = "Add a last line that gives the result, such as `return x`."


class ArmWithoutArrow(Diagnostic):
    code = "syntax.arm-without-arrow"
    span: Span
    found: str
    pattern: Span
    message = "an arm of a `case` is written with `->`, not `{found}`"
    hint = "Write `{pattern.text} -> ...`."


class NoOtherwise(MissingPart):
    code = "syntax.no-otherwise"
    sign: str
    message = "the last guard must be `otherwise`"
    hint = "Add `| otherwise {sign} ...`. Guards do not fall through to the next clause."


class AmbiguousChain(Diagnostic):
    """Two operators of one level that do not associate the same way."""

    code = "syntax.ambiguous-chain"
    span: Span
    right: str
    left_span: Span
    left: str
    neither_associates: bool
    message = "`{left}` and `{right}` cannot be chained without parentheses"

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span), Label(self.left_span)]

    @property
    def hint(self) -> str:
        hint = "Add parentheses to say which comes first."
        return f"{hint} To make two comparisons, write `a < b && b < c`." if self.neither_associates else hint


class CircuitTypeArity(Diagnostic):
    code = "syntax.circuit-type-arity"
    span: Span
    name: str
    message = "`{name}` takes two types: its inputs and its outputs"
    hint = "Join several wires with `*`, as in `{name}(Qubit * Qubit, Bit * Bit)`."


# Patterns


class RealInPattern(Diagnostic):
    code = "syntax.real-in-pattern"
    span: Span
    message = "a pattern cannot match a `Real`"
    hint = "Compare it with `<` or `==`."


class OperatorInPattern(Diagnostic):
    code = "syntax.operator-in-pattern"
    span: Span
    operator: str
    message = "a pattern cannot compute with `{operator}`"

    @property
    def hint(self) -> str:
        return "For a number above zero, write `S n`." if self.operator in "+-" else ""
