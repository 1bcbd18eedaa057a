"""Why an OpenQASM file cannot be read. An error without a span is given that of the expression being translated."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from pq_kernel.diagnostics.wording import counted
from pq_kernel.errors import Diagnostic, Label, at
from pq_kernel.source import Span

_REASONS = {
    "pulses": "A circuit here is made of gates. Give the gate a `gate` definition instead.",
    "timing": "A circuit here has an order of gates, but no clock. Remove the timing to load the rest.",
    "outside code": "Write it as a `def`, or pass its result in as an `input`.",
    "complex numbers": "Keep the two parts in a `float` each.",
    "a vendor's gate or noise": "Passing over it would change the result. Use gates, and `:set noise` for noise.",
}


class QasmUnexpected(Diagnostic):
    code = "syntax.qasm-unexpected"
    span: Span
    wanted: str
    found: str
    hint: str = ""
    message = "expected {wanted}, but found {found}"


class QasmUnknownVersion(Diagnostic):
    code = "syntax.qasm-unknown-version"
    span: Span
    message = "OpenQASM {span.text} is not a version that can be read"
    hint = "Versions 2 and 3 can."


class QasmUnsupported(Diagnostic):
    code = "syntax.qasm-unsupported"
    span: Span
    word: str
    topic: str
    message = "`{word}` is OpenQASM for {topic}, which cannot be translated"

    @property
    def hint(self) -> str:
        return _REASONS[self.topic]


class QasmMisplaced(Diagnostic):
    code = "syntax.qasm-misplaced"
    span: Span
    what: str
    where: str
    message = "{what} cannot stand {where}"


class QasmIncludeCycle(Diagnostic):
    """OpenQASM files include one another."""

    code = "scope.qasm-include-cycle"
    span: Span
    cycle: Sequence[Path]

    @property
    def message(self) -> str:
        return f"these files include one another: {' → '.join(path.name for path in self.cycle)}"


class QasmUndefined(Diagnostic):
    code = "scope.qasm-undefined"
    span: Span
    what: str
    hint: str = ""
    message = "there is no {what} called `{span.text}` here"


class QasmDeclaredTwice(Diagnostic):
    code = "scope.qasm-declared-twice"
    span: Span
    first: Span
    message = "`{span.text}` is declared twice"

    @property
    def labels(self) -> Sequence[Label]:
        return at(self.span, "declared again here") + at(self.first, "first declared here")


class QasmWrongCount(Diagnostic):
    """An OpenQASM gate or subroutine is given the wrong number of qubits or arguments."""

    code = "type.qasm-wrong-count"
    span: Span | None
    name: str
    noun: str
    wanted: int
    given: int

    @property
    def message(self) -> str:
        return f"`{self.name}` takes {counted(self.wanted, self.noun)}, but is given {self.given}"


class QasmMismatch(Diagnostic):
    code = "type.qasm-mismatch"
    span: Span | None
    wanted: str
    found: str
    message = "this is {found}, where {wanted} is wanted"


class QasmSizesDiffer(Diagnostic):
    code = "type.qasm-sizes-differ"
    span: Span | None
    one: int
    other: int
    message = "these are taken element by element, but their sizes are {one} and {other}"


class QasmIndexOutOfRange(Diagnostic):
    """An OpenQASM index is outside its register or array."""

    code = "type.qasm-index-out-of-range"
    span: Span
    index: int
    size: int
    hint = "Indices count from 0, and a range includes both of its ends."

    @property
    def message(self) -> str:
        return f"there is no index {self.index} among {counted(self.size, 'element')}"


class QasmNeedsConstant(Diagnostic):
    code = "type.qasm-needs-constant"
    span: Span | None
    what: str
    message = "{what} must be known before the program runs"
    hint = "It cannot depend on a measurement or an `input`."


class QasmNoFractionalPower(Diagnostic):
    code = "type.qasm-no-fractional-power"
    span: Span | None
    message = "`pow` of this gate can be translated only for a whole exponent"
    hint = "Any exponent works for `swap`, and for a gate on one qubit whose angles are constant, with any controls."


class QasmPhaseUnsettled(Diagnostic):
    code = "type.qasm-phase-unsettled"
    span: Span | None
    name: str
    message = "this depends on the global phase of `{name}`, which qelib1.inc does not settle"
    hint = 'Write `include "stdgates.inc";`, whose gates have definite phases.'


class QasmQubitRepeated(Diagnostic):
    code = "linearity.qasm-qubit-repeated"
    span: Span
    qubit: str
    message = "qubit `{qubit}` is given twice to one operation"


class QasmNoValue(Diagnostic):
    code = "runtime.qasm-no-value"
    span: Span | None
    reason: str
    message = "this has no value: {reason}"


class QasmTooLarge(Diagnostic):
    code = "limit.qasm-too-large"
    span: Span | None
    message = "this program is too large once its registers, loops and subroutines are written out"
    hint = "The bound follows `max_source`, which `:set` changes."
