"""Mistakes in observables, given values, sweeps and searches for an optimum."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.diagnostics.wording import quoted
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


class ObserveNeedsPair(Diagnostic):
    code = "syntax.observe-needs-pair"
    span: Span
    example: str
    message = "`:observe` takes a pair: an observable, and the qubits to observe"
    hint = "Write it as in `{example}`. Several qubits go in a tuple or a vector of their own."


class SweepNeedsCommand(Diagnostic):
    code = "syntax.sweep-needs-command"
    span: Span
    command: str
    example: str
    message = "`:{command}` needs a command after its variables"
    hint = "Write it as in `{example}`."


class NotAVariable(Diagnostic):
    code = "syntax.not-a-variable"
    span: Span
    example: str
    message = "this is not of the form `name=value` or `name=low..high`"
    hint = "Write it as in `{example}`."


class CommandCannotBeSwept(Diagnostic):
    code = "syntax.command-cannot-be-swept"
    span: Span
    allowed: Sequence[str]
    message = "`{span.text}` gives no numbers that can be used here"

    @property
    def hint(self) -> str:
        return f"Use {quoted([f':{name}' for name in self.allowed], 'or')}."


class PlotNeedsRanges(Diagnostic):
    code = "syntax.plot-needs-ranges"
    span: Span
    ranges: int
    example: str
    message = "a plot has one or two ranges, and this has {ranges}"
    hint = "A range is written as in `{example}`. Any other variable takes values, as in `b=0.3` or `d={{3, 5}}`."


class NotAListOfValues(Diagnostic):
    code = "syntax.not-a-list-of-values"
    span: Span
    message = "this is not a list of values"
    hint = "Write them between braces, with commas, as in `d={{3, 5, 7}}`."


class ValueListedTwice(Diagnostic):
    code = "runtime.value-listed-twice"
    span: Span
    message = "this value is in the list already"


class TooManyCases(Diagnostic):
    code = "limit.too-many-curves"
    span: Span
    cases: int
    most: int
    drawn: str
    message = "this asks for {cases:,} {drawn}, and a plot has at most {most}"
    hint = "List fewer values. A heat map, of two ranges, shows many."


class NothingToVary(Diagnostic):
    code = "syntax.nothing-to-vary"
    span: Span
    example: str
    message = "`{span.text}` needs a variable, with a value to start from"
    hint = "Write it as in `{example}`."


class NotANumber(Diagnostic):
    code = "type.range-end-is-not-a-number"
    span: Span
    message = "the end of a range must be a Real or a Nat, below 1e300"


class StartIsNotReals(Diagnostic):
    code = "type.start-is-not-reals"
    span: Span
    message = "a search starts from a Real, or from a vector or a tuple of them"


class RangeIsEmpty(Diagnostic):
    code = "runtime.range-is-empty"
    span: Span
    message = "this range does not rise"
    hint = "Write the lower end first, and an upper end that differs from it."


class LogarithmicRangeFromZero(Diagnostic):
    code = "runtime.logarithmic-range-from-zero"
    span: Span
    message = "a logarithmic axis must start above 0"


class JobCannotBeSwept(Diagnostic):
    code = "backend.job-cannot-be-swept"
    message = "`job=` fetches one run, so there is nothing to sweep"


class CountTooLargeToPlot(Diagnostic):
    code = "limit.count-too-large-to-plot"
    message = "this circuit has more than 1e300 gates, which is too many to plot"
