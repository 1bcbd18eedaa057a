"""The primitives that make and use boxed circuits: `box`, `unbox`, `reverse`, `control` and their relatives."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Literal, cast

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates.gate_spec import measuring_error
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.errors import at
from pq_kernel.evaluate.errors.boxing_errors import (
    ChannelNotReversible,
    ExistsBoxMeetsLift,
    NoWiresForType,
    WithComputedMeetsLift,
)
from pq_kernel.evaluate.frames.continuations import transparent
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.recording.ledger import Ledger, WireFault
from pq_kernel.evaluate.runtime.machine import LiftedInBox, Machine
from pq_kernel.evaluate.runtime.naming import BoxLabel, current_place
from pq_kernel.evaluate.runtime.resource_limits import place_of
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.held_wires import held, surely_held
from pq_kernel.evaluate.values.representation import Value, WireType, wires_of, with_wires


def fresh(machine: Machine, type: Value) -> Value:
    """The value of a simple type, which has only one arrangement of wires, with new wires in it."""
    if not isinstance(type, WireType):
        raise NoWiresForType().error()
    data = type.data
    if data is None:
        return fresh(machine, type.arguments[0]), fresh(machine, type.arguments[1])
    if data.sort in ("qubit", "bit"):
        machine.check_width()
        machine.builder.ledger.start(wire := (Qubit if data.sort == "qubit" else Bit)(machine.builder.fresh()))
        return wire
    if data.maker is None:
        return ()
    value = machine.maker(data)()
    for argument in type.arguments:
        value = value(argument)
    return value


def box(machine: Machine, type: Value, function: Value, label: BoxLabel) -> CircuitValue | ChannelValue:
    # A box numbers its wires afresh, so inside it an outer wire would pass for one of its own.
    if not machine.builder.in_type and held(function) and (captured := surely_held(function)):
        raise WireFault(captured[0], "is captured by a box, so each use of the box would copy it")
    builder = machine.builder.inner("box")
    input = machine.aside(builder, lambda: fresh(machine, type))
    input_names = label.input_names(input)
    try:
        output = _build(machine, builder, input_names, lambda: function()(input))
    except LiftedInBox as lifted:
        return ChannelValue(function, input, input_names, label.name(), lifted.place, current_place())
    if len(wires_of(output, closures=True)) > len(wires_of(output)):
        return ChannelValue(function, input, input_names, label.name(), None, current_place())
    builder.names.update(input_names)
    is_one_gate = len(builder.ops) == 1 and isinstance(builder.ops[0], Apply)
    return _finish(builder, input, output, label.name(is_one_gate))


def _build(machine: Machine, builder: Builder, input_names: Mapping[int, str], body: Callable[[], Value]) -> Value:
    """The output of a box, which must hold each of its live wires once."""
    try:
        output = machine.aside(builder, body)
        if not builder.in_type:
            builder.ledger.settle([output], "the box's output")
    except WireFault as fault:
        names = {**builder.names, **input_names}
        raise fault.worded(names.get, builder.ops, place_of(fault) or current_place()) from None
    return output


def _finish(builder: Builder, input: Value, output: Value, name: str) -> CircuitValue:
    names = {wire: name for wire, name in builder.names.items() if name}
    ops = cast("list[Apply | Call]", builder.ops)
    return CircuitValue(Box(wires_of(input), wires_of(output), ops, name, names), input, output)


def exists_box(machine: Machine, type: Value, family: Value, function: Value, label: BoxLabel) -> Value:
    circuit = box(machine, type, function, label)
    if isinstance(circuit, ChannelValue):
        raise ExistsBoxMeetsLift(circuit.lifts_at).error()
    witness, output = circuit.output
    if surely_held(witness):
        raise WireFault(None, "a wire has escaped from a box, in the size that `existsBox` gives beside it")
    return witness, CircuitValue(circuit.box, circuit.input, output)


@transparent
def apply(machine: Machine, circuit: CircuitValue | ChannelValue, argument: Value) -> Value:
    if isinstance(circuit, ChannelValue):
        return circuit.forced()(argument)
    return _call(machine, circuit, argument)


def _call(
    machine: Machine, circuit: CircuitValue, argument: Value, half: Literal["", "compute", "uncompute"] = ""
) -> Value:
    """Records the box as one operation, which may be one `half` of a conjugation."""
    builder, box, wires = machine.builder, circuit.box, tuple(held(argument))
    if list(map(type, wires)) != list(map(type, box.inputs)):
        if not builder.in_type:
            builder.ledger.require(wires, box.name)
            raise WireFault(None, "a circuit is given wires that do not fit its inputs")
        wires = tuple([type(wire)(builder.fresh()) for wire in box.inputs])  # in a type, values have only their shapes
    call = box.call(wires, builder.fresh)
    call.controllable, call.uncomputes = not half, half == "uncompute"
    if box.ops:
        machine.record(call)
    else:
        builder.account_for(call)
    return with_wires(circuit.output, call.outputs)


def _reversible(
    machine: Machine, circuit: CircuitValue | ChannelValue, done: Literal["reversed", "controlled"]
) -> CircuitValue:
    """The circuit, if it can be "reversed" or "controlled"."""
    if isinstance(circuit, ChannelValue):
        error = ChannelNotReversible(circuit.lifts_at, done).error()
    elif (gate := circuit.box.measuring_gate) and (done == "reversed" or not gate.spec.is_bit_logic):
        error = measuring_error(gate, done)
    else:
        return circuit
    labels = [*error.labels, *at(current_place(), f"{done} here")]
    labels.sort(key=lambda label: label.span.source in machine.library_sources)
    raise error.amended(labels=labels)


def reverse(machine: Machine, value: CircuitValue | ChannelValue) -> CircuitValue:
    circuit = _reversible(machine, value, "reversed")
    return CircuitValue(circuit.box.reverse(), circuit.output, circuit.input)


def _control(machine: Machine, value: CircuitValue | ChannelValue, controls: Value) -> CircuitValue:
    from pq_kernel.circuit.transforms.controlled_boxes import controlled_box  # a session starts without it

    circuit = _reversible(machine, value, "controlled")
    box = controlled_box(circuit.box, [type(wire) for wire in wires_of(controls)])
    return CircuitValue(
        box, with_wires((controls, circuit.input), box.inputs), with_wires((controls, circuit.output), box.outputs)
    )


def control_by(kind: type[Wire]) -> Callable[[Machine, CircuitValue | ChannelValue], CircuitValue]:
    return lambda machine, circuit: _control(machine, circuit, kind(0))


def controlled(machine: Machine, circuit: CircuitValue | ChannelValue, argument: Value, controls: Value) -> Value:
    controls, result = _call(machine, _control(machine, circuit, controls), (controls, argument))
    return result, controls


def with_computed(machine: Machine, compute: CircuitValue | ChannelValue, use: Value, argument: Value) -> Value:
    uncompute = reverse(machine, compute)
    computed = _call(machine, cast("CircuitValue", compute), argument[0], "compute")
    computed, result = use((computed, argument[1]))
    return _call(machine, uncompute, computed, "uncompute"), result


def conjugate(machine: Machine, compute: CircuitValue | ChannelValue, use: CircuitValue | ChannelValue) -> CircuitValue:
    uncompute = reverse(machine, compute)
    if isinstance(use, ChannelValue):
        raise WithComputedMeetsLift(use.lifts_at).error()
    builder = machine.builder.inner("box")
    parts = use.input[0], uncompute.output
    input = tuple(with_wires(part, [type(wire)(builder.fresh()) for wire in wires_of(part)]) for part in parts)
    builder.ledger = Ledger(wires_of(input))

    def build() -> Value:
        computed, garbage = _call(machine, cast("CircuitValue", compute), input[1], "compute")
        result, computed = _call(machine, use, (input[0], computed))
        return result, _call(machine, uncompute, (computed, garbage), "uncompute")

    return _finish(builder, input, _build(machine, builder, {}, build), "")
