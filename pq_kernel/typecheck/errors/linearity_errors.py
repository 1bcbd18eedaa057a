"""A linear value that is copied, dropped or captured."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.errors import Diagnostic, Label, PQError, at
from pq_kernel.source import Span
from pq_kernel.typecheck.errors.phrases import as_argument

_STARTING_OVER = "`:undo` takes the last cell back, and `:reset` starts a new circuit."
_BOXES = ("box", "boxChan", "existsBox")


class LinearValue(NamedTuple):
    """A linear variable, as a message speaks of it."""

    name: str  # empty for a wildcard, or a variable that the elaborator made up
    type: str
    noun: str  # "qubit", "bit", "function", or empty
    has_wires: bool  # whether wires are all that makes it linear
    generic: str  # a type variable that makes it linear, if there is one

    def __str__(self) -> str:
        if self.name:
            return f"{self.noun} `{self.name}`".strip()
        return f"a {self.noun}" if self.noun else f"a value of type `{self.type}`"

    def why_linear(self, verb: str) -> str:
        if self.generic:
            advice = f"Add `Parameter {self.generic} =>` to the signature."
            return f"`{self.generic}` could be a qubit, which cannot be {verb}. {advice}"
        if self.noun == "function":
            advice = f"A reusable one has type `!{as_argument(self.type)}`."
            return f"A plain function may hold qubits, so it is called exactly once. {advice}"
        return f"A `{self.type}` holds {'wires' if self.has_wires else 'a linear value'}, so it cannot be {verb}."

    def how_to_drop(self) -> str:
        name = self.name
        if self.type.startswith("Vec ") and self.type.endswith(" 0"):
            return "It is empty, but its type is linear all the same. Match it with the pattern `[]`."
        if not name and self.has_wires:
            return "A `_` does not throw wires away. Give it a name, and return it or `discard` it."
        if self.noun == "qubit":
            return (
                f"A qubit cannot be forgotten. Return it, measure it, or throw it away with `let () = discard {name}`."
            )
        if self.noun == "bit":
            return (
                f"A bit is a wire, and must end somewhere. Return it, `dynlift` it, or write `let () = Discard {name}`."
            )
        if self.has_wires and self.type.startswith(("List ", "Either ", "Maybe ")):  # `discard` takes a simple type
            return self.why_linear("dropped") + " Return it, or take it apart and `discard` each wire."
        advice = f" Return it, or throw it away with `let () = discard {name}`." if self.has_wires else ""
        return self.why_linear("dropped") + advice


class SecondUse(Diagnostic):
    value: LinearValue
    again: Span | None
    first: Span | None

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.again, "used again here") + at(self.first, "first used here")


class UsedTwice(SecondUse):
    """A qubit cannot be copied. A gate gives its qubits back, so name the result with `let`, and use that."""

    code = "linearity.used-twice"
    message = "{value} is used twice"

    @property
    def hint(self) -> str:
        name, noun = self.value.name or "x", self.value.noun
        if noun == "qubit" and self.first and _is_measured(self.first):
            return f"Measuring uses a qubit up. `let (result, {name}) = peek {name}` measures it and gives it back."
        if noun == "qubit":
            return (
                f"A qubit cannot be copied. A gate gives its qubits back, so use its result: `let {name} = H {name}`. "
                f"To entangle a fresh qubit with it, write `CNOT {name} (Init0 ())`."
            )
        if noun == "bit":
            return f"A bit is a wire, and goes to one place. `dynlift {name}` gives a `Bool`, which you can use freely."
        return self.value.why_linear("copied")


def _is_measured(use: Span) -> bool:
    just_before = use.source.text[: use.start][-40:]
    return re.search(r"\b(measure|Meas)[\s(]+$", just_before) is not None


class UsedInAnotherCell(SecondUse):
    """A second use of a variable whose first use is in another cell or file."""

    code = "linearity.used-in-another-cell"
    message = "{value} was already used in {first.source.name}"
    hint = f"It went into the circuit there, and cannot be used again. {_STARTING_OVER}"


class NeverUsed(Diagnostic):
    """A qubit cannot just be forgotten. Give it back, measure it, or end it with `discard`."""

    code = "linearity.never-used"
    value: LinearValue
    span: Span | None
    message = "{value} is never used"

    @property
    def label(self) -> str:
        return "bound here" if self.value.name else "dropped here"

    @property
    def hint(self) -> str:
        return self.value.how_to_drop()


class UnusedInArm(Diagnostic):
    """Every arm of an `if` or a match must use the same wires. Use or `discard` it in the other arms too."""

    code = "linearity.unused-in-arm"
    value: LinearValue
    arm: Span | None
    use: Span | None
    message = "{value} is used in one branch but not in another"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.arm, "not used in this branch") + at(self.use, "used in this one")

    @property
    def hint(self) -> str:
        return self.value.how_to_drop()


class UsedByFamily(Diagnostic):
    code = "linearity.used-by-type-function"
    value: LinearValue
    span: Span | None
    message = "{value} is used by a function to types"
    label = "used here"
    hint = "A type sees only the shape of a value, so working one out cannot use a wire up."


class Captured(Diagnostic):
    """A box, a recursive function or a `!` value uses a linear variable from outside, and might run many times."""

    code = "linearity.captured"
    value: LinearValue
    span: Span | None
    bound: Span | None
    holder: str  # the function that is given the suspension, or "let rec", or empty

    @property
    def message(self) -> str:
        if self.holder in _BOXES:
            return f"{self.value} is captured by a box"
        return f"{self.value} is captured by a {'recursive function' if self.holder == 'let rec' else 'reusable value'}"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span, "used here") + at(self.bound if self.bound != self.span else None, "bound outside")

    @property
    def hint(self) -> str:
        if self.holder in _BOXES:
            reason = "A boxed circuit can be applied many times, so it cannot hold wires from outside."
        elif self.holder == "let rec":
            reason = "A recursive function can be called many times."
        elif self.holder:
            reason = f"`{self.holder}` may run its argument many times."
        else:
            reason = "A `!` value can be used many times."
        advice = "Pass it in as an argument instead." if self.value.has_wires else self.value.why_linear("copied")
        return f"{reason} {advice}"


class Shadowed(Diagnostic):
    """Binding the name again would lose the qubit. Use it first, or choose another name."""

    code = "linearity.shadowed"
    value: LinearValue
    name: str
    span: Span | None
    bound: Span | None
    message = "{value} has not been used yet, so its name is taken"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span, "this would hide it") + at(self.bound, "bound here")

    @property
    def hint(self) -> str:
        return f"Choose another name, or use the old one up first, as with `discard {self.name}`. {_STARTING_OVER}"


def because_it_holds(misuse: PQError, held: LinearValue, place: Span | None) -> PQError:
    """Adds to the misuse of a local function the reason why the function could not be made reusable."""
    hint = f"It holds {held}, so it must be called exactly once. Pass that as an argument."
    return misuse.amended(labels=misuse.labels + at(place, "held by the function"), hint=hint)
