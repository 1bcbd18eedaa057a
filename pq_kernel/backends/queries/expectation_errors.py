"""An observable that does not fit the result."""

from __future__ import annotations

from pq_kernel.diagnostics.wording import counted
from pq_kernel.errors import Diagnostic


class ObservedQubitMissing(Diagnostic):
    """The observable acts on a qubit whose index is beyond those of the result."""

    code = "runtime.observed-qubit-missing"
    index: int
    qubits: int

    @property
    def message(self) -> str:
        held = counted(self.qubits, "qubit") if self.qubits else "no qubits"
        return f"the observable acts on qubit {self.index if self.index < 10**12 else '…'}, but the result holds {held}"

    @property
    def hint(self) -> str:
        if not self.qubits:
            return "Give the qubits themselves, without measuring them."
        return f"The result's qubits count from 0, from left to right, so the last is {self.qubits - 1}."
