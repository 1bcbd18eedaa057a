"""Finding the gate calls in a statement, since those that constants rule out are never translated."""

from __future__ import annotations

from collections.abc import Iterator

from pq_kernel.openqasm import qasm_tree as q


def gate_calls_in(statement: q.Instruction) -> Iterator[q.GateCall]:
    """In the order written."""
    pending = [statement]
    while pending:
        match found := pending.pop():
            case q.GateCall():
                yield found
            case q.IfElse():
                pending += reversed(found.then + found.otherwise)
            case q.Switch():
                pending += reversed([each for _, body in found.cases for each in body] + found.default)
            case q.Compound() | q.ForLoop() | q.WhileLoop() | q.GateBlock() | q.Subroutine():
                pending += reversed(found.body or [])
