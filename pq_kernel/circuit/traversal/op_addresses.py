"""Naming one operation of a segment, however deep in boxes and conditionals it lies."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift, Op
from pq_kernel.circuit.traversal.flattening import gates, opened
from pq_kernel.circuit.traversal.op_visitor import OpVisitor

Address = tuple[int, ...]  # an index among a segment's operations, then one among those inside that, and so on


class _Contents(OpVisitor[Sequence[Op]]):
    def on_gate(self, op: Apply) -> Sequence[Op]:
        return ()

    def on_call(self, op: Call) -> Sequence[Op]:
        return op.box.ops

    def on_lift(self, op: DynLift) -> Sequence[Op]:
        return ()

    def on_conditional(self, op: Conditional) -> Sequence[Op]:
        return op.ops


contents = _Contents().visit


def op_at(ops: Sequence[Op], address: Address) -> Op | None:
    op = None
    for index in address:
        if not 0 <= index < len(ops):
            return None
        op = ops[index]
        ops = contents(op)
    return op


def ops_through(ops: Sequence[Op], address: Address) -> list[Op]:
    """All that happens up to the end of the addressed operation, on the segment's own wires."""
    if not address:
        return []
    before, op = ops[: address[0]], ops[address[0]]
    if len(address) == 1:
        return [*before, op]
    if isinstance(op, Call):
        return [*before, *_through([op], (0, *address[1:]))]
    assert isinstance(op, Conditional)
    # A conditional may not start an outer wire, so an ancilla that is still alive is started either way, as drawn.
    done = list(gates(_through(op.ops, address[1:])))
    ended = {gate.wires[0] for gate in done if gate.gate.spec.role == "term"}
    starts = {gate: None for gate in done if gate.gate.spec.role == "init" and gate.wires[0] not in ended}
    return [*before, *starts, Conditional(op.condition, [gate for gate in done if gate not in starts])]


def _through(ops: Sequence[Apply | Call], address: Address) -> list[Apply | Call]:
    done: list[Apply | Call] = []
    for index in address[:-1]:
        call = ops[index]
        assert isinstance(call, Call)
        done += ops[:index]
        ops = list(opened(call))
    return [*done, *ops[: address[-1] + 1]]
