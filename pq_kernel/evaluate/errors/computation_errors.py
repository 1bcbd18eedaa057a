"""A computation that cannot go on. An error without a place is given one from the stack, by `explained`."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.errors import Diagnostic, Label, at
from pq_kernel.source import Span

_DOMAINS = {
    "sqrt": "a number that is not negative",
    "log": "a positive number",
    "asin": "a number from -1 to 1",
    "acos": "a number from -1 to 1",
}


class DivisionByZero(Diagnostic):
    code = "runtime.division-by-zero"
    message = "division by zero"


class RealOverflow(Diagnostic):
    code = "runtime.real-overflow"
    message = "this number is too large for a Real"
    hint = "A Real holds up to about 1.8e308."


class OutsideDomain(Diagnostic):
    code = "runtime.outside-domain"
    function: str
    argument: float
    message = "`{function}` is not defined at {argument!r}"

    @property
    def hint(self) -> str:
        return f"`{self.function}` needs {_DOMAINS[self.function]}." if self.function in _DOMAINS else ""


class IndexOutOfRange(Diagnostic):
    """An index is not less than the length of its vector."""

    code = "runtime.index-out-of-range"
    index: int
    length: int

    @property
    def message(self) -> str:
        index = f"index {self.index}" if self.index < 10**12 else "this index"
        return f"{index} is out of range for a vector of length {self.length}"

    @property
    def hint(self) -> str:
        return f"Indices count from 0, so the last is {self.length - 1}." if self.length else "The vector is empty."


class IndexRepeated(Diagnostic):
    code = "runtime.index-repeated"
    index: int
    message = "index {index} is given twice"
    hint = "A gate acts on different qubits, since none can be copied. Each index must differ from the others."


class NoArmFits(Diagnostic):
    code = "runtime.no-arm-fits"
    message = "no case of this match fits its value"
    hint = "Add a case for the missing constructor."


class LiftWhileComputingType(Diagnostic):
    code = "effect.lift-while-computing-type"
    span: Span | None
    type_span: Span | None
    message = "a type cannot depend on a computation that lifts"
    hint = "Bind the result with `let` first, and use the variable."

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span, "lifts here") + at(self.type_span, "a type depends on this")


class LiftInDpqValue(Diagnostic):
    code = "effect.lift-in-dpq-value"
    message = "a top-level value of a .dpq file cannot lift"
    hint = "Make it a function."


class DiffersByBranch(Diagnostic):
    code = "runtime.differs-by-branch"
    message = "this depends on a lifted measurement, so it differs from branch to branch"
    hint = "`:probs` and `:run` show every outcome. `:set lifting sample` follows just one."
