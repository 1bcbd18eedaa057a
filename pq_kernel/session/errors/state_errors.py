"""States that cannot be compared."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic


class ValueIsNotAState(Diagnostic):
    code = "type.value-is-not-a-state"
    reason: str
    message = "this is not a quantum state: {reason}"
    hint = "Give what `Session.state` returns, a state vector, or a density matrix."


class StatesDifferInSize(Diagnostic):
    code = "type.states-differ-in-size"
    first: int
    second: int
    message = "a state of dimension {first:,} has no fidelity with one of dimension {second:,}"
