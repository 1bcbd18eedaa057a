"""A value that cannot be compared, handed to Python or taken from it."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class FunctionNotComparable(Diagnostic):
    code = "type.function-not-comparable"
    span: Span
    message = "this result holds a function that cannot be compared"
    hint = "Only functions that take wires of a known type can be. Apply it, and compare what it gives."


class LiftedPartNotComparable(Diagnostic):
    """A result holds a circuit or a `!` value that cannot be compared."""

    code = "type.lifted-part-not-comparable"
    span: Span
    is_suspension: bool
    hint = "It depends on the outcome of a lift. Apply it to wires, and compare what it gives."

    @property
    def message(self) -> str:
        return f"this result holds {'a `!` value' if self.is_suspension else 'a circuit'} that cannot be compared"


class TypeNotComparable(Diagnostic):
    code = "type.type-not-comparable"
    span: Span
    message = "this result holds a type that cannot be compared"
    hint = "Only types of wires can be. Compare the other parts."


class WiresHaveNoPythonValue(Diagnostic):
    code = "type.wires-have-no-python-value"
    message = "this value holds qubits or bits, so it has no Python value"
    hint = "Use `probabilities` or `run` to see what measuring it gives."


class NoPythonValue(Diagnostic):
    code = "type.no-python-value"
    part: str  # the kind of its template node: a function, a circuit or a type
    message = "a {part} has no Python value"

    @property
    def hint(self) -> str:
        return "Use `circuit` for a boxed circuit." if self.part == "circuit" else ""


class PythonValueTooDeep(Diagnostic):
    code = "limit.python-value-too-deep"
    limit: int
    message = "this value is nested more than {limit} deep"


class RealNotFinite(Diagnostic):
    code = "type.real-not-finite"
    message = "a Real must be a finite number"


class MixedPythonList(Diagnostic):
    code = "type.mixed-python-list"
    message = "the elements of a list must all have one type"
    hint = "A tuple can mix types."


class UnusablePythonValue(Diagnostic):
    code = "type.unusable-python-value"
    python_type: str
    message = "a Python {python_type} cannot be used as a value"
    hint = "It can be a bool, a number, a tuple or list of these, a unitary matrix or a `cirq.Circuit`."
