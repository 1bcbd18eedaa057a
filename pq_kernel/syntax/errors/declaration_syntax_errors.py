"""Mistakes in how a declaration is written, and in how a definition's signature and clauses stand together."""

from __future__ import annotations

from typing import Literal

from pq_kernel.errors import Diagnostic, Label
from pq_kernel.source import Span
from pq_kernel.syntax.errors.expectations import fixity_operator
from pq_kernel.syntax.errors.unfinished import MissingPart

Sort = Literal["type", "constructor", "class", "gate"]


class UncapitalisedName(Diagnostic):
    code = "syntax.uncapitalised-name"
    span: Span
    name: str
    sort: Sort
    message = "the name of a {sort} must start with a capital letter"

    @property
    def hint(self) -> str:
        return f"Write `{self.name[0].upper()}{self.name[1:]}`." if self.name[0].islower() else ""


class MatchedTypeParameter(Diagnostic):
    """A clause of a `simple` type that leaves out a parameter, or puts a pattern in its place."""

    code = "syntax.matched-type-parameter"
    span: Span
    type_name: str
    message = "this clause must first name each parameter of `{type_name}`"
    hint = "Only an index, whose type follows the colon, can be matched."


class BadFixityLevel(Diagnostic):
    code = "syntax.bad-fixity-level"
    span: Span
    keyword: str
    highest: int
    message = "a level is a whole number from 0 to {highest}"

    @property
    def hint(self) -> str:
        return fixity_operator(self.keyword).hint


class PatternForName(Diagnostic):
    code = "syntax.pattern-for-name"
    span: Span
    message = "expected a name to define, but found a pattern"
    hint = "Only a name can be defined here, and it starts with a small letter."


class LoneSignature(MissingPart):
    code = "syntax.lone-signature"
    message = "`{span.text}` has a signature but no definition"
    hint = "Put `{span.text} ... = ...` on the next line, starting in the same column."


class SignatureNameDiffers(Diagnostic):
    code = "syntax.signature-name-differs"
    span: Span
    defined: str
    signature: Span
    signed: str
    message = "the signature is for `{signed}`, but the definition is of `{defined}`"
    hint = "Spell the two names the same."

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span), Label(self.signature)]


class ClauseAritiesDiffer(Diagnostic):
    """The spans are those of the arguments of a later clause and of the first."""

    code = "syntax.clause-arities-differ"
    name: str
    span: Span
    arity: int
    first: Span
    first_arity: int
    message = "the clauses of `{name}` have different numbers of arguments"
    hint = "Give every clause the same number. A constructor with fields needs parentheses, as in `f (S n) = ...`."

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span, f"{self.arity} here"), Label(self.first, f"{self.first_arity} here")]


class SeparatedClause(Diagnostic):
    code = "syntax.separated-clause"
    span: Span
    name: str
    earlier: Span
    from_signature: bool
    message = "this clause of `{name}` is separated from {earlier_part}"
    hint = "Keep a signature and all its clauses together, with nothing else between them."

    @property
    def earlier_part(self) -> str:
        return "its signature" if self.from_signature else "its first clause"

    @property
    def labels(self) -> list[Label]:
        return [Label(self.span, "this clause"), Label(self.earlier, self.earlier_part)]
