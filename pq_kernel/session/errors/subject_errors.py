"""Questions that cannot be asked of the expression that was given."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.diagnostics.wording import counted, quoted
from pq_kernel.errors import Diagnostic, Label, at
from pq_kernel.source import Span


class FunctionIsNotOneCircuit(Diagnostic):
    code = "type.function-is-not-one-circuit"
    span: Span
    type: str
    message = "this is a function of type `{type}`, which is not one circuit"
    hint = (
        "Apply it to its arguments, or say which wires it takes, as in `box (Vec Qubit 3) f`. "
        "A function that holds a qubit of the session can only be applied."
    )


class ValueIsNotOneCircuit(Diagnostic):
    """A command wants one circuit, and the value holds several, or other things beside it."""

    code = "type.value-is-not-one-circuit"
    span: Span
    type: str
    circuits: int
    functions: int
    wires: int
    hint = "Take out the part that you mean, as in `let (c, d) = pair in c`. A `!` value is run with `force`."

    @property
    def message(self) -> str:
        held = (self.circuits, "circuit"), (self.functions, "function"), (self.wires, "wire")
        parts = " and ".join(counted(number, noun) for number, noun in held if number)
        return f"this value of type `{self.type}` holds {parts}, so it is not one circuit"


class CircuitDependsOnLift(Diagnostic):
    code = "runtime.circuit-depends-on-lift"
    span: Span
    message = "this circuit depends on the outcome of a lift"
    hint = "Apply it to wires, as in `c (Init0 ())`, to see every branch."


class HeldCircuitDependsOnLift(Diagnostic):
    code = "runtime.held-circuit-depends-on-lift"
    span: Span
    message = "this holds a circuit, and depends on the outcome of a lift"
    hint = "Take the circuit out with `let` or `case`, and apply it to wires to see every branch."


class IncomparableStates(Diagnostic):
    code = "runtime.incomparable-states"
    left: Span
    right: Span
    used_by_one_side: Sequence[str]
    message = "these states cannot be compared: one is correlated with a qubit that only the other side uses"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.left) + at(self.right)

    @property
    def hint(self) -> str:
        return (
            f"Just one side uses {quoted(self.used_by_one_side)}. "
            "Use the same qubits on both sides, as in `(a, b) == (b, a)`, "
            "or compare what they measure, as in `measure a == measure b`."
        )


class JobNeedsItsBackend(Diagnostic):
    code = "backend.job-needs-its-backend"
    job: str
    message = "fetching a job needs the back end that ran it"
    hint = "Write `:run backend=google:PROJECT/PROCESSOR job={job}`."
