"""Putting a box under a control.

Controlling each gate is not enough, because a box also moves, starts and ends wires, and those have no controlled
form. So the box is laid out on slots. With the control off, nothing happens to any slot: an input's slot keeps the
input, and an ancilla's keeps the value that it started with. With the control on, each wire of the box lives in some
slot, and controlled swaps bring it to the slot where it is expected.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import cast

from pq_kernel.circuit.boxes import CONTROL_PREFIX, Box, bottom_up
from pq_kernel.circuit.circuit_errors import BitLogicUnderQubit, ControlledBitReordering, UncontrollableGate
from pq_kernel.circuit.gates.bit_gates import BIT_DROP, BIT_NOT, BIT_XOR, BIT_ZERO
from pq_kernel.circuit.gates.gate_spec import Gate, measuring_error
from pq_kernel.circuit.gates.gate_table import INIT0, SWAP, TERM0, TERM1, X
from pq_kernel.circuit.ops import Apply, Call, Controls
from pq_kernel.circuit.traversal.op_visitor import BoxVisitor
from pq_kernel.circuit.wires import Bit, Qubit, Wire

Kinds = tuple[type[Qubit] | type[Bit], ...]


def controlled_box(box: Box, kinds: Sequence[type[Qubit] | type[Bit]] = (Qubit,)) -> Box:
    """The box under new control wires of these kinds, which come first among its inputs and its outputs.

    Where a control is 0 the result does nothing: output `i` is input `i`, whatever the box does to its wires.
    """
    if not kinds:
        return box
    if box.measuring_gate is not None and box.measuring_gate.spec is not BIT_DROP:
        raise measuring_error(box.measuring_gate, "controlled")
    key = ("control", *kinds)
    if key not in box.memo:
        box.memo[key] = _laid_out(box, tuple(kinds))
    return cast("Box", box.memo[key])


def _laid_out(box: Box, kinds: Kinds) -> Box:
    for child in box.children:
        bottom_up(child, lambda inner: None if inner.plain else _in_place(inner, kinds), ("in place", *kinds))
    layout = _Layout(box, kinds)
    layout.run()
    if list(map(type, box.inputs)) == list(map(type, box.outputs)):
        layout.move(box.outputs, layout.inputs)
    layout.pinned.clear()  # an input with no output to become can only be asserted to have ended
    layout.release()
    return layout.finish(layout.inputs, layout.slots(box.outputs))


def _in_place(box: Box, kinds: Kinds) -> Box:
    """The controlled box, on its inputs and a slot in |0⟩ for each output that it starts. Ended inputs are |0⟩."""
    layout = _Layout(box, kinds)
    started = [wire for wire, source in zip(box.outputs, box.sources, strict=True) if source is None]
    extra = tuple(layout.reserve(wire) for wire in started)
    homes = dict(zip((*box.inputs, *started), layout.inputs + extra, strict=True))
    layout.run()
    layout.move(box.outputs, [homes[wire] for wire in box.outputs])
    layout.release()
    for slot in layout.vacant:
        layout.set_vacant(slot, False)
    return layout.finish(layout.inputs + extra, layout.inputs + extra)


class _Layout(BoxVisitor[None]):
    def __init__(self, box: Box, kinds: Kinds) -> None:
        self.box = box
        self.kinds = kinds
        self.fresh = count()
        self.control_wires = tuple(kind(next(self.fresh)) for kind in kinds)
        self.on: Controls = tuple((wire, True) for wire in self.control_wires)
        self.inputs = tuple(type(wire)(next(self.fresh)) for wire in box.inputs)
        self.ops: list[Apply | Call] = []
        self.slot_of: dict[int, Wire] = dict(zip(box.inputs, self.inputs, strict=True))  # live wires, control on
        self.vacant: dict[Wire, bool] = {}  # slots that hold no wire with the control on, and their value then
        self.resting: dict[Wire, bool] = {}  # the value of an ancilla's slot with the control off
        self.pinned: set[Wire] = set(self.inputs)  # slots that hold something unknown with the control off
        self.reserved: dict[int, Wire] = {}
        self.computed: list[tuple[tuple[Wire, ...], set[Wire]] | None] = []  # open conjugations: slots, and new pins
        self.ended_by: dict[Wire, Gate] = {}

    def slots(self, wires: Sequence[Wire]) -> tuple[Wire, ...]:
        return tuple([self.slot_of[wire] for wire in wires])

    def controls(self, own: Controls) -> Controls:
        return self.on + tuple([(self.slot_of[wire], value) for wire, value in own])

    def finish(self, inputs: tuple[Wire, ...], outputs: tuple[Wire, ...]) -> Box:
        box = self.box
        names = {
            int(slot): box.names[wire] for wire, slot in zip(box.inputs, self.inputs, strict=True) if wire in box.names
        }
        name = CONTROL_PREFIX * len(self.kinds) + box.name if box.name else ""
        return Box(self.control_wires + inputs, self.control_wires + outputs, self.ops, name, names)

    def reserve(self, wire: Wire) -> Wire:
        slot = self.reserved[wire] = type(wire)(next(self.fresh))
        self.pinned.add(slot)
        self.vacant[slot] = False
        return slot

    def run(self) -> None:
        for op in self.box.ops:
            self.visit(op)

    def on_call(self, op: Call) -> None:
        if op.controllable:
            self.call(op)
        elif op.uncomputes:
            self.uncompute(op)
        else:
            self.compute(op)

    def on_gate(self, op: Apply) -> None:
        gate, spec = op.gate, op.gate.spec
        if spec.is_bit_logic and Qubit in self.kinds:
            raise BitLogicUnderQubit(gate.site).error()
        if spec is BIT_DROP:
            self.drop(self.slot_of.pop(op.wires[0]))
        elif spec.measures:
            raise measuring_error(gate, "controlled")
        elif spec.role == "init":
            self.start(op.wires[0], gate)
        elif spec.role == "term":
            slot = self.slot_of.pop(op.wires[0])
            self.vacant[slot] = spec.value
            self.ended_by[slot] = gate
            self.release([slot])
        elif spec.inputs == spec.outputs:
            self.ops.append(Apply(gate, self.slots(op.wires), self.controls(op.controls)))
        else:
            raise UncontrollableGate(gate.site, gate.name).error()

    def drop(self, slot: Wire) -> None:
        """An input's slot must keep its bit with the control off, so it is cleared, by way of a copy, with it on."""
        if slot in self.pinned:
            copy = Bit(next(self.fresh))
            self.ops += (Apply(Gate(BIT_ZERO), (copy,)), Apply(Gate(BIT_XOR), (slot, copy), self.on))
            self.ops += (Apply(Gate(BIT_XOR), (copy, slot)), Apply(Gate(BIT_DROP), (copy,)))
        self.vacant[slot] = False
        self.release([slot])

    def start(self, wire: Wire, init: Gate) -> None:
        slot = self.reserved.get(wire)
        if slot is not None and slot in self.vacant:
            self.set_vacant(slot, init.spec.value)
            del self.vacant[slot]
        else:
            slot = type(wire)(next(self.fresh))
            self.resting[slot] = init.spec.value
            self.ops.append(Apply(init, (slot,)))
        self.slot_of[wire] = slot

    def set_vacant(self, slot: Wire, value: bool) -> None:
        if self.vacant[slot] != value:
            self.ops.append(Apply(Gate(BIT_NOT if isinstance(slot, Bit) else X), (slot,), self.on))
            self.vacant[slot] = value

    def release(self, slots: Sequence[Wire] | None = None) -> None:
        """End the slots whose value is known with the control on and with it off."""
        for slot in list(self.vacant) if slots is None else slots:
            if slot not in self.pinned and isinstance(slot, Bit):
                del self.vacant[slot]
                self.ops.append(Apply(Gate(BIT_DROP), (slot,)))
            elif slot not in self.pinned:
                value = self.resting.pop(slot, self.vacant[slot])
                self.set_vacant(slot, value)
                del self.vacant[slot]
                cause = self.ended_by.pop(slot, None)
                self.ops.append(Apply(Gate(TERM1 if value else TERM0, (), cause.site if cause else None), (slot,)))

    def move(self, wires: Sequence[Wire], targets: Sequence[Wire]) -> None:
        holder = {slot: wire for wire, slot in self.slot_of.items()}
        for wire, target in zip(wires, targets, strict=True):
            slot = self.slot_of[wire]
            if slot == target:
                continue
            if not isinstance(slot, Bit):
                self.ops.append(Apply(Gate(SWAP), (slot, target), self.on))
            elif Qubit in self.kinds:
                raise ControlledBitReordering().error()
            else:
                self.ops += [
                    Apply(Gate(BIT_XOR), pair, self.on) for pair in ((slot, target), (target, slot), (slot, target))
                ]
            if target in self.vacant:
                self.vacant[slot] = self.vacant.pop(target)
                if target in self.ended_by:
                    self.ended_by[slot] = self.ended_by.pop(target)
            else:
                holder[slot] = holder[target]
                self.slot_of[holder[slot]] = slot
            self.slot_of[wire], holder[target] = target, wire

    def call(self, op: Call) -> None:
        if op.box.plain:
            self.ops.append(Call(op.box, self.slots(op.inputs), self.slots(op.outputs), self.controls(op.controls)))
            return
        started = [wire for wire, source in zip(op.outputs, op.box.sources, strict=True) if source is None]
        for wire in started:
            self.start(wire, Gate(BIT_ZERO if isinstance(wire, Bit) else INIT0))
        wires = self.control_wires + self.slots((*op.inputs, *started))
        self.ops.append(Call(op.box.memo[("in place", *self.kinds)], wires, wires))
        kept = set(op.outputs)
        ended = [self.slot_of.pop(wire) for wire in op.inputs if wire not in kept]
        self.vacant.update(dict.fromkeys(ended, False))
        self.release(ended)

    def compute(self, op: Call) -> None:
        if not set(op.inputs) <= set(op.outputs):
            # It asserts something of its inputs, which need not hold with the control off.
            self.computed.append(None)
            self.call(op)
            return
        inputs = self.slots(op.inputs)
        for wire in op.outputs:
            if wire not in self.slot_of:
                self.slot_of[wire] = type(wire)(next(self.fresh))
        outputs = self.slots(op.outputs)
        self.ops.append(Call(op.box, inputs, outputs, controllable=False))
        self.computed.append((outputs, set(outputs) - self.pinned))
        self.pinned.update(outputs)

    def uncompute(self, op: Call) -> None:
        opened = self.computed.pop()
        if opened is None:
            self.call(op)
            return
        slots, pins = opened
        self.move(op.inputs, slots)
        self.release()
        self.ops.append(Call(op.box, slots, self.slots(op.outputs), controllable=False, uncomputes=True))
        for wire in set(op.inputs) - set(op.outputs):
            del self.slot_of[wire]
        self.pinned -= pins
