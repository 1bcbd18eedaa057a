"""The primitives that make and use boxed circuits. Each gives the circuit and the term after its step."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from typing import Literal, NamedTuple, Protocol, cast

from pq_kernel import core
from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.gates.gate_table import SWAP, X
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.transforms.controlled_boxes import controlled_box
from pq_kernel.circuit.traversal import flattening
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.core import Mode, Term, Var
from pq_kernel.core.builtins import BOOL, CIRC, FRESH, QCHAN, UNIVERSE, arrow, call
from pq_kernel.core.paper_forms import boxed_gate
from pq_kernel.interpret import gate_rules
from pq_kernel.interpret.configurations import LabelledCircuit
from pq_kernel.interpret.interpreter_errors import BoxBranches, GoesWrong
from pq_kernel.interpret.runtime_terms import (
    UNIT,
    BoxedCircuit,
    WireLabel,
    arguments,
    as_python,
    components,
    labels_in,
    spine,
    target_of,
    truth,
    with_wires,
)

Result = tuple[LabelledCircuit, Term]


class Evaluator(Protocol):
    def evaluate(self, circuit: LabelledCircuit, term: Term) -> Result: ...
    def substituted(self, term: Term, values: dict[Var, Term]) -> Term: ...
    def name_for_box(self) -> str: ...
    def spend(self, work: int) -> None: ...


class PrimitiveCall(NamedTuple):
    """A primitive with all its arguments. `types` are theirs, and `type` is that of the result."""

    evaluator: Evaluator
    circuit: LabelledCircuit
    values: list[Term]
    types: list[Term]
    type: Term


def unboxed(circuit: Term, input: Term, output: Term, is_channel: bool = False) -> Term:
    """A boxed circuit between two types, as a function."""
    a, b = Var("a", UNIVERSE, erased=True), Var("b", UNIVERSE, erased=True)
    ends = core.Local(a), core.Local(b)
    type = arrow(call(core.Ref(QCHAN if is_channel else CIRC), *ends), *ends)
    unbox = core.Primitive("unbox", library=True)
    unbox.type, unbox.operation = core.Pi(a, core.Pi(b, type, Mode.FORALL), Mode.FORALL), "unbox"
    return core.App(core.App(core.App(core.Ref(unbox), input, Mode.FORALL), output, Mode.FORALL), circuit)


def fresh_wires(type: Term) -> Term:
    """A term whose value is the one arrangement of wires of a simple type, with new inputs of the circuit in it."""
    return core.App(core.Ref(FRESH), core.Shape(type))


def _fresh(given: PrimitiveCall) -> Result:
    [type], circuit = given.values, given.circuit
    if isinstance(type, core.Sigma):
        return circuit, core.Pair(fresh_wires(type.var.type), fresh_wires(type.body))
    data = target_of(type)
    if not isinstance(data, core.DataType):
        raise GoesWrong("this type has no wires")
    if data.sort in ("qubit", "bit"):
        circuit, label = circuit.with_input(Qubit if data.sort == "qubit" else Bit)
        return circuit, core.Local(label)
    value = data.maker or UNIT
    for application in spine(type)[1]:
        assert isinstance(application, core.App)
        value = core.App(value, core.Shape(application.argument), application.mode)
    return circuit, value


def boxed_circuit(box: Box, input: Term, output: Term) -> BoxedCircuit:
    """Its labels are bound, so they get names of their own."""
    boxed, wires = BoxedCircuit(box.name), enumerate([*box.inputs, *box.outputs])
    labels = [core.Local(WireLabel(f"k{number}", wire)) for number, wire in wires]
    boxed.box = box
    boxed.input = with_wires(input, labels[: len(box.inputs)])
    boxed.output = with_wires(output, labels[len(box.inputs) :])
    return boxed


def _finished(circuit: LabelledCircuit, name: str, input: Term, output: Term) -> BoxedCircuit:
    inputs, outputs = [tuple([label.wire for label in labels_in(end)]) for end in (input, output)]
    return boxed_circuit(Box(inputs, outputs, cast("list[Apply | Call]", circuit.ops), name), input, output)


def _boxed(given: PrimitiveCall) -> BoxedCircuit:
    """(C, box T (lift M)) → (C, (a, D, b)), where a has fresh labels, and (id, M a) reduces to (D, b)."""
    evaluator, function = given.evaluator, given.values[-1]
    inner, input = evaluator.evaluate(LabelledCircuit("box"), fresh_wires(given.values[0]))
    try:
        inner, output = evaluator.evaluate(inner, core.App(core.Force(function), input))
        if len(labels_in(output)) == len(labels_in(output, closures=False)):
            gate = boxed_gate(function)
            target = target_of(gate) if gate else None
            boxed = _finished(inner, target.name if target else evaluator.name_for_box(), input, output)
            boxed.gate, boxed.function = gate, function
            return boxed
    except BoxBranches:
        pass
    channel = BoxedCircuit(evaluator.name_for_box())
    channel.function, channel.input = function, input
    return channel


def _exists_box(given: PrimitiveCall) -> Result:
    boxed, type = _without_lifts(_boxed(given), "given to `existsBox`"), given.type
    size, boxed.output = components(boxed.output)
    assert isinstance(type, core.Sigma)
    return given.circuit, core.Pair(size, boxed.at(given.evaluator.substituted(type.body, {type.var: size})), type)


def _circuit_in(value: Term) -> BoxedCircuit:
    return cast("BoxedCircuit", target_of(value))


def _without_lifts(boxed: BoxedCircuit, done: str) -> BoxedCircuit:
    if boxed.box is None:
        raise GoesWrong(f"a circuit that lifts cannot be {done}")
    return boxed


def _box_of(boxed: BoxedCircuit, done: str) -> Box:
    return cast("Box", _without_lifts(boxed, done).box)


def _unbox(given: PrimitiveCall) -> Result:
    boxed, value = _circuit_in(given.values[0]), given.values[1]
    if boxed.box is None:
        return given.circuit, core.App(core.Force(boxed.function), value)
    if boxed.gate:
        return given.evaluator.evaluate(given.circuit, core.App(core.Force(boxed.function), value))
    return gate_rules.apply_box(given.circuit, boxed, value)


def _reversed(boxed: BoxedCircuit) -> BoxedCircuit:
    return boxed_circuit(_box_of(boxed, "reversed").reverse(), boxed.output, boxed.input)


def _under_control(boxed: BoxedCircuit, controls: Term) -> BoxedCircuit:
    box = controlled_box(_box_of(boxed, "controlled"), [type(label.wire) for label in labels_in(controls)])
    return boxed_circuit(box, core.Pair(controls, boxed.input), core.Pair(controls, boxed.output))


def _control(wire: Wire) -> Callable[[PrimitiveCall], Result]:
    control = core.Local(WireLabel("k", wire))
    return lambda given: (given.circuit, _under_control(_circuit_in(given.values[0]), control).at(given.type))


def _controlled(given: PrimitiveCall) -> Result:
    boxed, value, controls = given.values
    whole = _under_control(_circuit_in(boxed), controls)
    circuit, result = gate_rules.apply_box(given.circuit, whole, core.Pair(controls, value))
    return circuit, core.Pair(*components(result)[::-1])


def _half(boxed: BoxedCircuit, half: Literal["compute", "uncompute"]) -> BoxedCircuit:
    marked = _reversed(boxed) if half == "uncompute" else copy(_without_lifts(boxed, "reversed"))
    marked.half = half
    return marked


def _with_computed(given: PrimitiveCall) -> Result:
    """withComputed c f (x, y) → let (x, y) = f (c x, y) in (c† x, y)"""
    (compute, use, value), use_type = given.values, given.types[1]
    (first, second), (outer, inner) = components(value), arguments(given.types[0])
    assert isinstance(use_type, core.Pi) and isinstance(use_type.body, core.Sigma)
    x, y = Var("x", inner), Var("y", use_type.body.body)
    undo = _half(_circuit_in(compute), "uncompute").at(call(core.Ref(CIRC), inner, outer))
    undone = core.App(unboxed(undo, inner, outer), core.Local(x))
    arm = core.Arm([core.PPair(core.PVar(x), core.PVar(y))], core.Pair(undone, core.Local(y)), None)
    circuit, computed = gate_rules.apply_box(given.circuit, _half(_circuit_in(compute), "compute"), first)
    return circuit, core.Match([core.App(use, core.Pair(computed, second))], [arm], given.type)


def _conjugate(given: PrimitiveCall) -> Result:
    compute, use = _circuit_in(given.values[0]), _without_lifts(_circuit_in(given.values[1]), "conjugated")
    inner, parts = LabelledCircuit("box"), []
    for part in components(use.input)[0], _without_lifts(compute, "reversed").input:
        labels: list[Term] = []
        for old in labels_in(part):
            inner, label = inner.with_input(type(old.wire))
            labels.append(core.Local(label))
        parts.append(with_wires(part, labels))
    inner, computed = gate_rules.apply_box(inner, _half(compute, "compute"), parts[1])
    computed, garbage = components(computed)
    inner, used = gate_rules.apply_box(inner, use, core.Pair(parts[0], computed))
    result, computed = components(used)
    inner, undone = gate_rules.apply_box(inner, _half(compute, "uncompute"), core.Pair(computed, garbage))
    whole = _finished(inner, given.evaluator.name_for_box(), core.Pair(parts[0], parts[1]), core.Pair(result, undone))
    return given.circuit, whole.at(given.type)


def _run_circuit(given: PrimitiveCall) -> Result:
    boxed = _circuit_in(given.values[0])
    box, booleans = _box_of(boxed, "run on Booleans"), _booleans(given.values[1])
    given.evaluator.spend(box.size)
    if len(booleans) != len(box.inputs):
        raise GoesWrong("`runCirc` is given a shape")
    bits: dict[int, object] = dict(zip(box.inputs, map(as_python, booleans), strict=True))
    for op in flattening.gates(box.ops):
        gate, targets, controls = op.gate.resolve(op.wires, op.controls)
        if gate.spec is X or gate.spec is SWAP:
            if all([bits[wire] == value for wire, value in controls]):
                values = [not bits[targets[0]]] if gate.spec is X else [bits[wire] for wire in targets[::-1]]
                bits.update(zip(targets, values, strict=True))
        elif gate.spec.role == "init":
            bits[targets[0]] = gate.spec.value
        elif gate.spec.role == "term" and bits[targets[0]] != gate.spec.value:
            raise GoesWrong(f"the assertion of `{op.gate.name}` is false")
        elif gate.spec.role not in ("term", "discard", "measure"):
            raise GoesWrong(f"`{op.gate.name}` is not a Boolean gate")
    type = core.Ref(cast("core.Constructor", target_of(booleans[0])).data if booleans else BOOL)
    return given.circuit, with_wires(boxed.output, [truth(bool(bits[wire]), type) for wire in box.outputs], type)


def _booleans(value: Term) -> Sequence[Term]:
    if isinstance(as_python(value), bool):
        return [value]
    parts = components(value) if isinstance(value, core.Pair) else arguments(value)
    return [boolean for part in parts for boolean in _booleans(part)]


ON_CIRCUITS: dict[str, Callable[[PrimitiveCall], Result]] = {
    "fresh": _fresh,
    "discard": lambda given: (gate_rules.discard(given.circuit, given.values[0]), UNIT),
    "box": lambda given: (given.circuit, _boxed(given).at(given.type)),
    "boxChan": lambda given: (given.circuit, _boxed(given).at(given.type)),
    "existsBox": _exists_box,
    "unbox": _unbox,
    "unboxChan": _unbox,
    "reverse": lambda given: (given.circuit, _reversed(_circuit_in(given.values[0])).at(given.type)),
    "control": _control(Qubit(0)),
    "controlBit": _control(Bit(0)),
    "controlled": _controlled,
    "withComputed": _with_computed,
    "conjugate": _conjugate,
    "runCirc": _run_circuit,
}
