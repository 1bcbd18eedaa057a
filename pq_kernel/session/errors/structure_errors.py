"""Claims about how something is made, and `:mark`: what is badly written, or does not hold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pq_kernel.diagnostics.wording import listed, quoted, suggestion
from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span

_IN_WORDS = {
    "<=": "at most ",
    "≤": "at most ",
    "<": "less than ",
    ">=": "at least ",
    "≥": "at least ",
    ">": "more than ",
}
_MEANINGS = {
    "depth": "The depth is the longest chain of gates that must wait for one another. `:draw` shows it.",
    "width": "The width is the most qubits that are alive at once.",
    "T-count": "`:count` lists the gates.",
    "lifts": "`dynlift` and `measure` each make a lift. `Meas` does not.",
    "measurements": "`Meas`, `measure` and `discard` each measure a qubit.",
    "reach": "With the qubits in a row, the reach is the most that one gate spans. Neighbours are 1 apart.",
    "moves": "A qubit moves if it is given back in another place than it came in.",
}


class MalformedStructureClaim(Diagnostic):
    code = "syntax.malformed-structure-claim"
    span: Span
    message = "this claim about how something is made cannot be read"
    hint = "Write it like `depth of f <= 3`, `gates of f in {{H, CZ}}` or `names of f exclude {{g}}`."


class UnknownFigure(Diagnostic):
    code = "syntax.unknown-figure"
    span: Span
    word: str
    known: Sequence[str]
    message = "a claim cannot be about the `{word}` of something"

    @property
    def hint(self) -> str:
        return suggestion(self.word, self.known, f"It can be about the {quoted(self.known, 'or')}.")


class NotAGateName(Diagnostic):
    code = "scope.not-a-gate-name"
    span: Span
    word: str
    known: Sequence[str]
    message = "`{word}` is not the name of a gate"

    @property
    def hint(self) -> str:
        return suggestion(self.word, self.known, "`:help gates` lists them. A class such as `two-qubit` will do too.")


class UnknownNameInClaim(Diagnostic):
    code = "scope.unknown-name-in-claim"
    span: Span
    word: str
    known: Sequence[str]
    message = "neither the session nor the library has the name `{word}`"

    @property
    def hint(self) -> str:
        return suggestion(self.word, self.known)


class BoundNotANumber(Diagnostic):
    code = "type.bound-not-a-number"
    span: Span
    type: str
    message = "a count is compared with a `Nat`, but this has type `{type}`"


class NamesOfVariable(Diagnostic):
    code = "type.names-of-variable"
    span: Span
    variable: str
    message = "`{variable}` holds the result of a statement, which does not show the names that it was made with"
    hint = "Make the claim about a definition."


class ClaimNotDecided(Diagnostic):
    code = "limit.claim-not-decided"
    span: Span
    endless: bool
    message = "this claim is about every branch, and there are too many to check"

    @property
    def hint(self) -> str:
        why = "The tree goes on, perhaps without end." if self.endless else "`:count` gives only bounds here."
        return f"{why} A claim about `names of` needs no circuit."


class TCountOfOtherGates(Diagnostic):
    """A claim about a T-count needs a circuit of Clifford and T gates."""

    code = "runtime.t-count-of-other-gates"
    span: Span
    gates: Sequence[str]
    hint = "Write them with Clifford and T gates first."

    @property
    def message(self) -> str:
        return f"this T-count is not known, since the circuit has {quoted(self.gates)}"


class FigureDiffers(Diagnostic):
    """An assertion failed: a number of gates, a depth, a width or the like is not as claimed."""

    code = "runtime.figure-differs"
    span: Span
    subject: str
    figure: str
    relation: str
    wanted: int
    found: str
    gates: Mapping[str, str]

    @property
    def message(self) -> str:
        what = f"number of {self.figure} in" if self.figure.endswith("s") else f"{self.figure} of"
        wanted = f"{_IN_WORDS.get(self.relation, '')}{self.wanted:,}"
        return f"assertion failed: the {what} `{self.subject}` is {self.found}, and should be {wanted}"

    @property
    def hint(self) -> str:
        gates = listed([f"{number} `{name}`" for name, number in self.gates.items()])
        return f"It has {gates}." if gates else _MEANINGS.get(self.figure, "")


class GateNotAllowed(Diagnostic):
    """An assertion failed: the circuit has a gate that the claim does not list."""

    code = "runtime.gate-not-allowed"
    span: Span
    subject: str
    found: Sequence[str]
    allowed: Sequence[str]

    @property
    def message(self) -> str:
        return f"assertion failed: the circuit of `{self.subject}` has {quoted(self.found)}"

    @property
    def hint(self) -> str:
        allowed = f"only {quoted(self.allowed, most=30)} gates" if self.allowed else "no gates"
        return f"It may have {allowed}. Those inside helpers and boxes count too."


class NameNotUsed(Diagnostic):
    """An assertion failed: the answer does not use a name that it must."""

    code = "runtime.name-not-used"
    span: Span
    subject: str
    missing: Sequence[str]

    @property
    def message(self) -> str:
        return f"assertion failed: `{self.subject}` does not use {quoted(self.missing, 'or')}"


class NameNotAllowed(Diagnostic):
    """An assertion failed: the answer uses a name that it must not, perhaps by way of a helper."""

    code = "runtime.name-not-allowed"
    span: Span
    subject: str
    used: str
    through: Sequence[str]
    allowed: Sequence[str] | None

    @property
    def message(self) -> str:
        way = f", by way of {quoted(self.through, 'and then')}" if self.through else ""
        return f"assertion failed: `{self.subject}` uses `{self.used}`{way}"

    @property
    def hint(self) -> str:
        if self.allowed is None:
            return f"It has to do without `{self.used}`."
        return f"Of the library it may use {'only ' + quoted(self.allowed, most=30) if self.allowed else 'nothing'}."


class AnswerIsTheLibrarys(Diagnostic):
    code = "scope.answer-is-the-librarys"
    span: Span
    word: str
    message = "there is no answer to mark: `{word}` is the library's"
    hint = "Define your own `{word}`, and run its cell."


class GivenNotAbove(Diagnostic):
    code = "scope.given-not-above"
    span: Span
    word: str
    message = "`{word}` is not defined above this cell"
    hint = "Run the cell that defines it. A name after `given` has the meaning that it had before this cell."


class NothingToMark(Diagnostic):
    code = "syntax.nothing-to-mark"
    span: Span
    message = "`:mark` governs the rest of its cell, and nothing follows it"
    hint = "Put the claims below it, in the same cell."
