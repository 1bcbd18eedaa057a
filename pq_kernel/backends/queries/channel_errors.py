"""Why a circuit has no matrix, or cannot be compared with another."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span

_INSTEAD = "`:state` shows what it does to an input of zeros, and `:equiv` compares it with another circuit."


class MeasurementHasNoMatrix(Diagnostic):
    code = "backend.measurement-has-no-matrix"
    span: Span | None
    message = "a circuit that measures has no unitary matrix"
    label = "measured here"
    hint = _INSTEAD


class BitsHaveNoMatrix(Diagnostic):
    code = "backend.bits-have-no-matrix"
    message = "a circuit that takes classical bits has no unitary matrix"
    hint = _INSTEAD


class TooManyInputBits(Diagnostic):
    code = "limit.too-many-input-bits"
    bits: int
    most: int
    message = "these circuits take {bits:,} bits, and all the values of at most {most} can be tried"
    hint = "Compare them at a smaller size."


class IncomparableResult(Diagnostic):
    code = "type.incomparable-result"
    holds: str  # "function", "circuit" or "type"
    message = "this result holds a {holds} that cannot be compared"
