"""Operators that are not observables."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic


class NotHermitian(Diagnostic):
    code = "runtime.not-hermitian"
    term: str
    message = "this operator is not Hermitian, so it is not an observable: it has the term `{term}`"
    hint = (
        "Two different Paulis on one qubit multiply to an imaginary third, as in X Z = -i Y. "
        "For observables `a` and `b`, `a * b + b * a` is always one."
    )


class WeightNotFinite(Diagnostic):
    code = "runtime.weight-not-finite"
    message = "this operator has a weight that is not a finite number"
