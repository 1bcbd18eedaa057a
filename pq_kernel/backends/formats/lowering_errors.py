"""Why a circuit cannot be written out for another tool or a device. `target` names that format or device."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.errors import Diagnostic, Label, PQError
from pq_kernel.source import Span


class WholeCircuitNeeded(Diagnostic):
    """Building every branch of the tree met the limit `cause`."""

    code = "limit.whole-circuit-needed"
    target: str
    cause: PQError
    message = "{target} needs the whole circuit in advance, and {cause.message}"
    hint = "{cause.hint} The built-in simulators can run it, since they build only the branches that happen."

    @property
    def labels(self) -> Sequence[Label]:
        return self.cause.labels


class CannotForceOutcome(Diagnostic):
    code = "backend.cannot-force-outcome"
    target: str
    lift: str
    outcome: bool
    message = "{target} cannot force an outcome, and this circuit follows only `{lift}` = {outcome}"
    hint = (
        "It was built under `:set lifting sample`, or chosen with `branch=`. "
        "Build it under `:set lifting tree` to keep both outcomes."
    )


class ControlledNonUnitary(Diagnostic):
    code = "backend.controlled-non-unitary"
    span: Span | None
    gate: str
    message = "`{gate}` cannot be run under a control"


class _SynthesisRefused(Diagnostic):
    span: Span | None
    gate: str
    label = "applied here"
    hint = "Define it from smaller gates."


class TooWideToSynthesise(_SynthesisRefused):
    code = "backend.too-wide-to-synthesise"
    qubits: int
    most: int
    message = "`{gate}` is a matrix on {qubits} qubits, and at most {most} can be broken into gates"


class InaccurateSynthesis(_SynthesisRefused):
    code = "backend.inaccurate-synthesis"
    message = "the matrix of `{gate}` could not be broken into standard gates accurately"
