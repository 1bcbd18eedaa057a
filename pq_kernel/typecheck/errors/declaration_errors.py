"""Mistakes in the declaration of a class, an instance, a data type, a simple type or a gate."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span
from pq_kernel.typecheck.errors.phrases import plural


class OwnSuperclass(Diagnostic):
    code = "type.own-superclass"
    span: Span | None
    message = "a class cannot be its own superclass"


class InstanceOfDerivedClass(Diagnostic):
    code = "type.instance-of-derived-class"
    span: Span | None
    name: str
    message = "instances of `{name}` are derived, never written"
    hint = "They follow from how a type is declared: `simple` for one shape, and no wires for `Parameter`."


class InstanceOfNoClass(Diagnostic):
    code = "type.instance-of-no-class"
    span: Span | None
    message = "an instance must be of a class"


class MissingMethod(Diagnostic):
    code = "type.missing-method"
    span: Span | None
    name: str
    message = "this instance does not define `{name}`"


class FieldNotExplicit(Diagnostic):
    code = "type.field-not-explicit"
    span: Span | None
    message = "a field is written `T` or `(x : T)`"


class GateOnNonWire(Diagnostic):
    code = "type.gate-on-non-wire"
    span: Span | None
    type: str
    message = "a gate acts on wires, and `{type}` is not one"
    hint = "Classical parameters go before the colon, as in `gate Turn Real : Qubit -> Qubit`."


class LinearGateParameter(Diagnostic):
    code = "type.linear-gate-parameter"
    span: Span | None
    message = "what comes before the colon of a gate must be a parameter type"


class GateWithoutInput(Diagnostic):
    code = "type.gate-without-input"
    span: Span | None
    message = "a gate needs an input"
    hint = "Use `Unit` for none: `Unit -> Qubit`."


class FalseInverse(Diagnostic):
    code = "type.false-inverse"
    span: Span | None
    inverse: str
    gate: str
    message = "`{inverse}` is not the inverse of `{gate}`"
    hint = "Both names are those of known gates. Give the inverse a name of its own, or leave it out."


class ErasedIndex(Diagnostic):
    code = "type.erased-index"
    span: Span | None
    message = "a simple type cannot have an erased index"
    hint = "An index decides the type's shape, so it must be there at run time: `(n : Nat) ->`."


class SimpleKindNotType(Diagnostic):
    code = "type.simple-kind-not-type"
    span: Span | None
    message = "the kind of a simple type must end in `Type`"


class WrongIndexCount(Diagnostic):
    """A clause of a `simple` declaration gives its type the wrong number of arguments."""

    code = "type.wrong-index-count"
    span: Span | None
    wanted: int

    @property
    def message(self) -> str:
        return f"each clause must give the type {plural(self.wanted, 'argument')}"


_ONE_CONSTRUCTOR = (
    "A simple type has exactly one constructor for each value of its index. Otherwise, declare it with `data`."
)


class OverlappingIndices(Diagnostic):
    code = "type.overlapping-indices"
    span: Span | None
    constructor: str
    earlier: str
    message = "`{constructor}` and `{earlier}` are for the same index"
    hint = _ONE_CONSTRUCTOR


class MissingIndex(Diagnostic):
    code = "type.missing-index"
    span: Span | None
    index: str
    message = "there is no constructor for the index `{index}`"
    hint = _ONE_CONSTRUCTOR


class EndlessSimpleType(Diagnostic):
    code = "type.endless-simple-type"
    span: Span | None
    message = "a simple type must recur on a smaller index"
    hint = "Otherwise its wires would never end. Under `S n`, recur on `n`."
