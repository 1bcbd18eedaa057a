"""Expanding calls into gates, as a stream."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import assert_never

from pq_kernel.circuit.circuit_errors import TooManyFlatGates
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, Call, Conditional, Controls, DynLift, Op
from pq_kernel.circuit.scratch_wires import Scratch
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.circuit.wires import Bit, Wire
from pq_kernel.errors import InternalFault
from pq_kernel.limits import Limits

# One counter serves every stream, so the segments of a branch can be flattened one by one.
_INNER_WIRES = Scratch.INSIDE_CALLS.numbers()


def size(ops: Iterable[Op]) -> int:
    """The number of gates, with calls expanded and conditional gates included."""
    total = 0
    for op in ops:
        if isinstance(op, Apply):
            total += 1
        elif isinstance(op, Call):
            total += op.box.size
        elif isinstance(op, Conditional):
            total += size(op.ops)
        elif not isinstance(op, DynLift):
            assert_never(op)
    return total


def gates_and_lifts(ops: Iterable[Op]) -> tuple[list[Apply | Call], list[DynLift]]:
    """The gates and calls, and the dynamic lifts, of operations among which there is no conditional."""
    unconditional: list[Apply | Call] = []
    lifts = []
    for op in ops:
        if isinstance(op, (Apply, Call)):
            unconditional.append(op)
        elif isinstance(op, DynLift):
            lifts.append(op)
        elif isinstance(op, Conditional):
            raise InternalFault("a conditional was taken for operations that always happen")
        else:
            assert_never(op)
    return unconditional, lifts


def check_size(gates: int, limits: Limits) -> None:
    if gates > limits.max_gates:
        raise TooManyFlatGates(gates, limits.max_gates).error()


def flatten(ops: Sequence[Op], limits: Limits | None = None) -> Iterator[Apply | DynLift | Conditional]:
    """The operations without calls. A `Conditional` in the result holds only gates.

    Too many gates are refused at once, before the first operation is asked for.
    """
    check_size(size(ops), limits or Limits())
    return _stream(ops)


def flatten_around_bits(ops: Sequence[Op], limits: Limits) -> list[Op]:
    """Like `flatten`, but a call that involves only qubits, and is under no condition, stays closed."""
    check_size(size(ops), limits)
    done: list[Op] = []
    frames: list[Iterator[Op]] = [iter(ops)]
    while frames:
        for op in frames[-1]:
            if isinstance(op, (Apply, DynLift)):
                done.append(op)
            elif isinstance(op, Conditional):
                done.append(Conditional(op.condition, list(gates(op.ops))))
            elif not isinstance(op, Call):
                assert_never(op)
            elif op.box.only_qubits and all(type(wire) is not Bit for wire, _ in op.controls):
                done.append(op)
            elif op.box.size:
                frames.append(opened(op))
                break
        else:
            frames.pop()
    return done


def _stream(ops: Sequence[Op]) -> Iterator[Apply | DynLift | Conditional]:
    for op in ops:
        if isinstance(op, (Apply, DynLift)):
            yield op
        elif isinstance(op, Call):
            yield from expand(op)
        elif isinstance(op, Conditional):
            yield Conditional(op.condition, list(gates(op.ops)))
        else:
            assert_never(op)


def gates(ops: Iterable[Apply | Call]) -> Iterator[Apply]:
    """The gates of a box or a conditional, however many there are."""
    for op in ops:
        if isinstance(op, Apply):
            yield op
        elif isinstance(op, Call):
            yield from expand(op)
        else:
            assert_never(op)


class FlatVisitor(OpVisitor[None]):
    """Handles operations with every call expanded. `flatten` them first to have too many gates refused."""

    __slots__ = ()

    @abstractmethod
    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None: ...

    def on_call(self, op: Call) -> None:
        self.visit_all(expand(op))

    def on_conditional(self, op: Conditional) -> None:
        self.on_conditional_gates(op.condition, gates(op.ops))


class _Renaming(dict[int, int]):
    """From a box's wire numbers to outer ones."""

    def __missing__(self, inner: int) -> int:
        outer = self[inner] = next(_INNER_WIRES)
        return outer

    def wires(self, inner: tuple[Wire, ...]) -> tuple[Wire, ...]:
        return tuple([type(wire)(self[wire]) for wire in inner])

    def controls(self, inner: Controls) -> Controls:
        return tuple([(type(wire)(self[wire]), value) for wire, value in inner])


_Frame = tuple[Iterator[Apply | Call], _Renaming, Controls]


def _enter(call: Call, inputs: tuple[Wire, ...], outputs: tuple[Wire, ...], controls: Controls) -> _Frame:
    box = call.box
    renaming = _Renaming(zip(box.outputs + box.inputs, outputs + inputs, strict=True))
    return iter(box.ops), renaming, controls


def opened(call: Call) -> Iterator[Apply | Call]:
    """The operations of a call's box, on its outer wires. The calls among them stay closed."""
    ops, renaming, outer = _enter(call, call.inputs, call.outputs, call.controls)
    for op in ops:
        controls = outer + renaming.controls(op.controls) if op.controls else outer
        if isinstance(op, Apply):
            is_boundary = controls and op.gate.spec.role in ("init", "term")
            yield Apply(op.gate, renaming.wires(op.wires), () if is_boundary else controls)
        elif isinstance(op, Call):
            inputs, outputs = renaming.wires(op.inputs), renaming.wires(op.outputs)
            yield Call(op.box, inputs, outputs, controls, op.controllable, op.uncomputes)
        else:
            assert_never(op)


def expand(call: Call) -> Iterator[Apply]:
    """The gates of one call, on its outer wires."""
    frames = [_enter(call, call.inputs, call.outputs, call.controls)]
    while frames:
        ops, renaming, outer = frames[-1]
        for op in ops:
            controls = outer + renaming.controls(op.controls) if op.controls else outer
            if isinstance(op, Apply):
                if controls and op.gate.spec.role in ("init", "term"):
                    controls = ()
                yield Apply(op.gate, renaming.wires(op.wires), controls)
            elif not isinstance(op, Call):
                assert_never(op)
            elif op.box.size:
                frames.append(_enter(op, renaming.wires(op.inputs), renaming.wires(op.outputs), controls))
                break
        else:
            frames.pop()
