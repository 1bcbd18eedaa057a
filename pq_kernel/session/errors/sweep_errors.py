"""Mistakes in observables, given values, sweeps and searches for an optimum."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class NotAnObservable(Diagnostic):
    code = "type.not-an-observable"
    span: Span
    type: str
    message = "this has type `{type}`, but an observable is wanted"
    hint = 'After `import "observables"`, one is written like `pauliZ 0 * pauliZ 1 + scale 0.5 (pauliX 0)`.'


class PythonValueIsNotObservable(Diagnostic):
    code = "type.python-value-is-not-observable"
    python_type: str
    message = "an observable is given as text or as a `cirq.PauliSum`, not as {python_type}"


class ObservedQubitHasNoIndex(Diagnostic):
    code = "type.observed-qubit-has-no-index"
    qubit: str
    message = "the observable acts on `{qubit}`, which has no place in the result"
    hint = "`cirq.LineQubit(i)` stands for qubit i of the result, counting from 0. `with_qubits` renames qubits."


class ObservableHasSymbols(Diagnostic):
    code = "type.observable-has-symbols"
    weight: str
    message = "the observable has the weight `{weight}`, which is not a number"
    hint = "Give its symbols values with `cirq.resolve_parameters`."


class ObservableDependsOnLift(Diagnostic):
    code = "runtime.observable-depends-on-lift"
    span: Span
    message = "this observable depends on the outcome of a lift"
    hint = "An expectation value is a mean over every branch, so the observable must be the same on each."


class GivenIsNotMapping(Diagnostic):
    code = "type.given-is-not-mapping"
    what: str
    example: str
    python_type: str
    message = "{what} are a dictionary such as `{example}`, not {python_type}"


class SweptValuesAreNotSequence(Diagnostic):
    code = "type.swept-values-are-not-sequence"
    name: str
    python_type: str
    message = "`{name}` is swept over a list or an array of values, not over {python_type}"
    hint = "A value that stays the same goes in `given=`."


class VariableGivenTwice(Diagnostic):
    code = "scope.variable-given-twice"
    span: Span | None
    name: str
    message = "`{name}` is given twice"


class VariableNotUsed(Diagnostic):
    code = "scope.variable-not-used"
    span: Span | None
    name: str
    message = "`{name}` does not occur in the expression, so its value would change nothing"
    hint = "It does not reach inside definitions. Make it an argument, as in `circuit {name} = …`, and pass it."


class TooManyPoints(Diagnostic):
    code = "limit.sweep-points"
    points: int
    most: int
    message = "this sweep has {points:,} points, and the most is {most:,}"
