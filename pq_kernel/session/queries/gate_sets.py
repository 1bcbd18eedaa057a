"""Which of a circuit's gates a T-count accounts for."""

from __future__ import annotations

from pq_kernel.circuit.gates.gate_table import DECLARABLE_GATES, TABLE
from pq_kernel.core import GateDefinition
from pq_kernel.session.queries.query import Query
from pq_kernel.syntax.vocabulary import BIT_LOGIC


def is_clifford_or_t(query: Query, name: str) -> bool:
    """A declared gate goes by what it means, so that `TGate` is `T`."""
    declared = query.scope.declarations.names.get(name)
    if isinstance(declared, GateDefinition) and not (declared.parameters or declared.controlled):
        return query.program.code_cache.spec(declared).clifford_t
    if name in BIT_LOGIC and getattr(declared, "library", True):
        return True  # it touches no qubit
    return TABLE.get(name) in DECLARABLE_GATES and TABLE[name].clifford_t
