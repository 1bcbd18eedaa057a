"""Constraints that do not hold: `Parameter`, `Simple` and classes. A `name` is that of the function that asks."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span
from pq_kernel.typecheck.errors.phrases import as_argument, who


class NotAConstraint(Diagnostic):
    code = "type.not-a-constraint"
    span: Span | None
    message = "this is not a class constraint"
    hint = "Before `=>` come constraints, such as `Simple a` or `Parameter a`. A function type uses `->`."


class AmbiguousInstance(Diagnostic):
    code = "type.ambiguous-instance"
    span: Span | None
    constraint: str
    message = "cannot tell which instance of `{constraint}` is meant"
    hint = "Say which type it is with an annotation: `(e : T)`."


class NotAParameter(Diagnostic):
    """A function that copies or drops its argument is given a linear value, such as a qubit."""

    code = "linearity.not-a-parameter"
    span: Span | None
    name: str
    type: str
    part: str
    is_variable: bool

    @property
    def message(self) -> str:
        return f"{who(self.name)} needs a value that it may copy or drop, but gets a `{self.type}`"

    @property
    def label(self) -> str:
        return f"needs Parameter {as_argument(self.type)}"

    @property
    def hint(self) -> str:
        type, part = self.type, self.part
        if self.is_variable:
            return f"`{part}` could be a qubit. Add `Parameter {part} =>` to the signature to rule that out."
        because = f"`{type}` is linear" if part == type else f"`{type}` holds a `{part}`, so it is linear"
        hint = f"{because}: it must be used exactly once."
        if self.name in ("fst", "snd"):
            hint += " Take the pair apart with `let (a, b) = …`, and `discard` what you do not need."
        return hint


class NotSimple(Diagnostic):
    """Fresh wires are needed for a type that is not simple, such as `List Qubit`."""

    code = "type.not-simple"
    span: Span | None
    name: str
    type: str
    part: str
    is_variable: bool

    @property
    def message(self) -> str:
        return f"{who(self.name)} needs a simple type, but `{self.type}` is not one"

    @property
    def hint(self) -> str:
        if self.is_variable:
            return f"Add `Simple {as_argument(self.part)} =>` to the signature."
        if self.part.startswith("List"):
            return "The length of a `List` is not part of its type. Use `Vec Qubit n`."
        hint = f"`{self.part}` is not a fixed bundle of wires, as `Qubit`, `Bit`, their pairs and `Vec Qubit n` are."
        if self.name == "box":
            hint += " To box a function with another kind of result, use `boxChan`."
        return hint


class NoInstance(Diagnostic):
    """A method is used at a type that has no instance of its class."""

    code = "type.no-instance"
    span: Span | None
    name: str
    constraint: str
    is_variable: bool

    @property
    def message(self) -> str:
        return f"{who(self.name)} needs an instance `{self.constraint}`, and there is none"

    @property
    def hint(self) -> str:
        words = self.constraint.split()
        if words[0] in ("Num", "Eq", "Ord") and words[-1] in ("Qubit", "Bit"):
            return "A wire has no value while the circuit is being built. `measure q` and `dynlift b` give a `Bool`."
        if self.is_variable:
            return f"Add `{self.constraint} =>` to the signature."
        return f"Declare one: `instance {self.constraint} where …`."


class EndlessInstanceSearch(Diagnostic):
    code = "limit.instance-search"
    span: Span | None
    name: str
    message = "the search for an instance of `{name}` does not end"
    hint = "The constraints of an instance should be on smaller types than the instance itself."
