"""Observables that are put together wrongly, or cannot be evolved under."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic


class NoTrotterSteps(Diagnostic):
    code = "runtime.no-trotter-steps"
    message = "a time cannot be divided into 0 steps"
    hint = "`evolve h t steps qs` needs at least 1 step. More steps make it more exact."


class FactorsOutOfOrder(Diagnostic):
    code = "runtime.factors-out-of-order"
    message = "a term of this observable does not list its qubits in rising order, each once"
    hint = "Multiply `pauliX`, `pauliY` and `pauliZ` instead of writing `Weighted`."
