"""Mistakes in the types of expressions and patterns. Types are given as text."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.errors import Diagnostic, Label, PQError, at
from pq_kernel.source import Span
from pq_kernel.typecheck.errors.phrases import plural, who
from pq_kernel.typecheck.errors.remarks import Remark


class Mismatch(Diagnostic):
    """One type is expected, and the expression has another. Two vectors may differ just in length."""

    code = "type.mismatch"
    span: Span | None
    expected: str
    found: str
    function: Span | None  # whose argument this is
    remarks: Sequence[Remark]
    expects_numeral: bool
    found_numeral: bool
    lengths: tuple[str, str] | None  # expected and found, where two vectors differ in nothing else

    @property
    def message(self) -> str:
        if self.found_numeral:
            return f"expected `{self.expected}`, but this is a number"
        if self.expects_numeral:
            return f"expected a number, but this has type `{self.found}`"
        if self.lengths:
            return "expected a vector of length {}, but this one has length {}".format(*self.lengths)
        return f"expected `{self.expected}`, but this has type `{self.found}`"

    @property
    def labels(self) -> Sequence[Label]:
        here = "" if self.found_numeral else f"has type {self.found}"
        return at(self.span, here) + at(self.function, f"needs {self.expected}")

    @property
    def hint(self) -> str:
        return " ".join(map(str, self.remarks))


class Undecided(Diagnostic):
    """Two types must be equal, and there is not enough here to tell whether they are."""

    code = "type.undecided"
    mismatch: PQError
    message = "{mismatch.message}"
    hint = "There is not enough here to work out the sizes or types. Add an annotation, such as `(e : Vec Qubit 2)`."

    @property
    def labels(self) -> Sequence[Label]:
        return self.mismatch.labels


class UnfilledHole(Diagnostic):
    code = "type.unfilled-hole"
    span: Span | None
    name: str
    type: str
    owed: Sequence[tuple[str, str]]  # the linear variables that are still to be used, with their types
    others: Sequence[tuple[str, str]]
    remarks: Sequence[Remark]
    message = "the hole `?{name}` has type `{type}`"
    label = "fill this in"

    @property
    def hint(self) -> str:
        lines = []
        for heading, variables in ("Still to be used", self.owed), ("Also in scope", self.others):
            if variables:
                lines.append(f"{heading}: {', '.join(f'`{name} : {type}`' for name, type in variables)}.")
        return "\n".join([*lines, *map(str, self.remarks)])


class TypeNeverFinishes(Diagnostic):
    code = "limit.type-steps"
    span: Span | None
    budget: int
    message = "working out a type took more than {budget:,} steps"
    hint = "It may never finish. If it is only long, raise the limit with `:set max_type_steps`."


class TooManyArguments(Diagnostic):
    """A function is given more arguments than it takes, or something that is no function is given one."""

    code = "type.too-many-arguments"
    function: Span
    type: str
    arguments: Sequence[Span]
    taken: int

    @property
    def message(self) -> str:
        text = self.function.text
        what = f"`{text}`" if len(text) < 30 and "\n" not in text else "this"
        if not self.taken:
            return f"{what} is not a function, but is given an argument"
        return f"{what} takes {plural(self.taken, 'argument')}, but is given more"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.arguments[self.taken], "one argument too many") + at(self.function, f"has type {self.type}")

    @property
    def hint(self) -> str:
        head, arguments, taken = self.function, self.arguments, self.taken
        if arguments[taken].line > head.line and arguments[taken].column <= head.column:
            call = head.to(arguments[taken - 1] if taken else head).text
            return f"Lines do not run one after another. Name each step, as in `let r = {call}`, and end with `in …`."
        if not taken:
            return ""
        given = arguments[taken - 1].to(arguments[-1])
        example = f"{head.to(given).text[: given.start - head.start]}({given.text})"
        example = f": `{example}`" if head.end <= given.start and len(example) < 60 and "\n" not in example else ""
        return f"To pass on the result of another call, put that call in parentheses{example}."


class TooManyPatterns(Diagnostic):
    code = "type.too-many-patterns"
    span: Span | None
    type: str
    message = "expected `{type}`, but this is a function of one more argument"
    label = "this argument has no place in the type"


class WrongPattern(Diagnostic):
    """A pattern is for values of another type than the one that it is given."""

    code = "type.wrong-pattern"
    span: Span | None
    type: str
    matches: str | int | None  # the name of a data type or `()`, the width of a tuple, or None for a numeral
    remark: Remark | None

    @property
    def message(self) -> str:
        if isinstance(self.matches, str):
            what = "`()`" if self.matches == "()" else f"a `{self.matches}`"
        else:
            what = "a natural number" if self.matches is None else f"a tuple of {self.matches}"
        return f"this pattern matches {what}, but the value has type `{self.type}`"

    @property
    def hint(self) -> str:
        return str(self.remark or "")


class WrongFieldCount(Diagnostic):
    """A pattern gives a constructor the wrong number of fields."""

    code = "type.wrong-field-count"
    span: Span | None
    name: str
    wanted: int
    given: int

    @property
    def message(self) -> str:
        return f"`{self.name}` has {plural(self.wanted, 'field')}, but this pattern gives it {self.given or 'none'}"

    @property
    def hint(self) -> str:
        return f"Inside another pattern or as an argument, write `({self.name}{' _' * self.wanted})`."


class SizesUnknown(Diagnostic):
    """The mistakes that a signature, by saying how the sizes are related, might mend."""


class ImpossiblePattern(SizesUnknown):
    code = "type.impossible-pattern"
    span: Span | None
    type: str
    message = "this pattern can never match a `{type}`"
    hint = "Its size is part of its type. Match a pattern of that size, or leave this case out."


class VariableEscapes(SizesUnknown):
    code = "type.variable-escapes"
    span: Span | None
    name: str
    type: str
    message = "the type of this, `{type}`, mentions `{name}`, which is not in scope outside it"
    hint = "Say which type it should have, with a signature or `(e : T)`."


class TypeNeedsArm(Diagnostic):
    code = "type.type-needs-arm"
    span: Span | None
    type: str
    message = "the type of this, `{type}`, makes sense only where the pattern has matched"
    hint = "Say which type the whole should have, with a signature or `(e : T)`."


class NeedsSignature(Diagnostic):
    code = "type.needs-signature"
    span: Span | None
    name: str
    message = "`{name}` needs a signature"
    hint = "The sizes of its vectors cannot be guessed. Write one above it, such as `{name} : Vec a n -> Vec a n`."


class MissingCase(Diagnostic):
    code = "type.missing-case"
    span: Span | None
    case: str
    message = "the case `{case}` is missing"
    hint = "Every possible value needs a clause or an arm."


class RefutableBinding(Diagnostic):
    code = "type.refutable-binding"
    span: Span | None
    case: str
    message = "this pattern does not cover the case `{case}`"
    hint = "Use `case` to say what happens then, or give the value a type that rules it out."


class ArmsDiffer(Diagnostic):
    code = "type.arms-differ"
    span: Span | None
    type: str
    first: Span
    first_type: str
    remark: Remark | None
    message = "the branches have different types, `{first_type}` and `{type}`"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span, f"has type {self.type}") + at(self.first, f"has type {self.first_type}")

    @property
    def hint(self) -> str:
        return str(self.remark or "")


class CannotInfer(Diagnostic):
    """Nothing here decides a type or a size. A signature or an annotation can say which is meant."""

    code = "type.cannot-infer"
    span: Span | None
    name: str
    hint = "Add a type annotation: `(e : T)`."

    @property
    def message(self) -> str:
        return f"cannot work out {who(self.name)} here"


class RecursiveValue(Diagnostic):
    code = "type.recursive-value"
    span: Span | None
    message = "only a function can be defined in terms of itself"
    hint = "Give it an argument. Bindings that shadow one another in order belong in a plain `let`."


class RealTooLarge(Diagnostic):
    code = "type.real-too-large"
    span: Span | None
    message = "this number is too large to be a `Real`"


class UnaryNumeralTooLarge(Diagnostic):
    code = "limit.unary-numeral"
    span: Span | None
    type: str
    most: int
    message = "a numeral of the type `{type}` may be at most {most:,}"
