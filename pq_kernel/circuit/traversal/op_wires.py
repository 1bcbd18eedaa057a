"""The wires of an operation, whatever its kind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeVar, assert_never, cast

from pq_kernel.circuit.ops import Apply, Call, Conditional, Controls, DynLift, Op
from pq_kernel.circuit.wires import Wire

AnyOp = TypeVar("AnyOp", bound=Op)


def wires_in_and_out(op: Op) -> tuple[Sequence[Wire], Sequence[Wire]]:
    """The wires that an operation takes and those that it gives back, without its controls.

    Both are empty for a gate that leaves its wires as they are, and for a conditional, which starts and ends none.
    """
    if isinstance(op, Apply):
        gate = op.gate
        return (
            ((), ()) if gate.spec.outputs is gate.spec.inputs else (gate.wires_in(op.wires), gate.wires_out(op.wires))
        )
    if isinstance(op, Call):
        return op.inputs, op.outputs
    if isinstance(op, DynLift):
        return (op.bit,), ()
    if isinstance(op, Conditional):
        return (), ()
    assert_never(op)


def wires_touched(op: Op) -> list[Wire]:
    """The wires of a gate or a dynamic lift, or the inputs of a call, and then the controls. A wire may repeat."""
    if isinstance(op, Apply):
        return [*op.wires, *dict(op.controls)]
    if isinstance(op, Call):
        return [*op.inputs, *dict(op.controls)]
    if isinstance(op, DynLift):
        return [op.bit]
    if isinstance(op, Conditional):
        return [wire for inner in op.ops for wire in wires_touched(inner)]
    assert_never(op)


def renamed(op: AnyOp, numbers: Mapping[int, int]) -> AnyOp:
    """The operation with new numbers for the wires that are in `numbers`.

    Conditions know a lifted bit by its number, so a dynamic lift and a condition stay as they are.
    """
    return cast("AnyOp", _renamed(op, numbers))


def _renamed(op: Op, numbers: Mapping[int, int]) -> Op:
    if isinstance(op, Apply):
        return Apply(op.gate, _wires(op.wires, numbers), _controls(op.controls, numbers))
    if isinstance(op, Call):
        inputs, outputs = _wires(op.inputs, numbers), _wires(op.outputs, numbers)
        return Call(op.box, inputs, outputs, _controls(op.controls, numbers), op.controllable, op.uncomputes)
    if isinstance(op, DynLift):
        return op
    if isinstance(op, Conditional):
        return Conditional(op.condition, [renamed(inner, numbers) for inner in op.ops])
    assert_never(op)


def _wires(wires: Sequence[Wire], numbers: Mapping[int, int]) -> tuple[Wire, ...]:
    return tuple([type(wire)(numbers.get(wire, wire)) for wire in wires])


def _controls(controls: Controls, numbers: Mapping[int, int]) -> Controls:
    return tuple([(type(wire)(numbers.get(wire, wire)), value) for wire, value in controls])
