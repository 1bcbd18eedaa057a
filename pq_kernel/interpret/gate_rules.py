"""The steps that append to the circuit: a gate, a boxed circuit, and discarding."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from pq_kernel import core
from pq_kernel.circuit.gates.declared_gates import declared_gate
from pq_kernel.circuit.gates.gate_spec import Gate, GateSpec
from pq_kernel.circuit.gates.gate_table import DISCARD, MEAS
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.core import Term
from pq_kernel.interpret.configurations import LabelledCircuit
from pq_kernel.interpret.runtime_terms import UNIT, BoxedCircuit, WireLabel, as_python, labels_in, with_wires


def spec_of(gate: core.GateDefinition) -> GateSpec:
    parameters, type = [], gate.type.type if isinstance(gate.type, core.Bang) else gate.type
    while isinstance(type, core.Pi):
        if not type.mode.erased:
            parameters.append(type.var.type.target.name if isinstance(type.var.type, core.Ref) else "")
        type = type.body
    inputs, outputs = [kind for each in gate.inputs for kind in core.wire_kinds(each)], core.wire_kinds(gate.output)
    return declared_gate(gate.origin, gate.name, inputs, outputs, parameters[: gate.parameters], gate.inverse)


def apply_gate(
    circuit: LabelledCircuit, gate: core.GateDefinition, spec: GateSpec, values: Sequence[Term]
) -> tuple[LabelledCircuit, Term]:
    """(C, g V) → (C; g(V) → W, W), where W has fresh labels."""
    controls = values[-1] if gate.controlled else UNIT
    results: Sequence[Term] = [UNIT] * len(spec.outputs)
    if circuit.purpose != "scratch":
        parameters = tuple([as_python(value) for value in values[: gate.parameters]])
        inputs = [label for value in values[gate.parameters :][: len(gate.inputs)] for label in labels_in(value)]
        circuit, labels = _append(circuit, Gate(spec, parameters), inputs, labels_in(controls))
        results = [core.Local(label) for label in labels]
        controls = with_wires(controls, results[len(spec.outputs) :])
    result = _bundle(gate.output, iter(results))
    return circuit, core.Pair(result, controls) if gate.controlled else result


def _append(
    circuit: LabelledCircuit, gate: Gate, inputs: Sequence[WireLabel], controls: Sequence[WireLabel] = ()
) -> tuple[LabelledCircuit, tuple[WireLabel, ...]]:
    started = enumerate(gate.spec.outputs[len(inputs) :], circuit.next_wire)
    wires: list[Wire] = [label.wire for label in inputs]
    wires += [Qubit(number) if kind == "qubit" else Bit(number) for number, kind in started]
    op = Apply(gate, tuple(wires), tuple([(label.wire, True) for label in controls]))
    outputs = [*gate.wires_out(op.wires), *[label.wire for label in controls]]
    return circuit.append(op, gate.name, [*inputs, *controls], outputs)


def _bundle(bundle: core.WireBundle, wires: Iterator[Term]) -> Term:
    if isinstance(bundle, tuple):
        return core.Pair(_bundle(bundle[0], wires), _bundle(bundle[1], wires))
    return UNIT if bundle == "unit" else next(wires)


def apply_box(circuit: LabelledCircuit, boxed: BoxedCircuit, value: Term) -> tuple[LabelledCircuit, Term]:
    """(C, apply((a, D, b), V)) → (C with D appended at the labels of V, b with fresh labels)."""
    box, inputs = boxed.box, labels_in(value)
    assert box is not None
    if circuit.purpose == "scratch":
        return circuit, with_wires(boxed.output, [UNIT] * len(box.outputs))
    call = box.call(tuple([label.wire for label in inputs]), count(circuit.next_wire).__next__)
    call.controllable, call.uncomputes = not boxed.half, boxed.half == "uncompute"
    circuit, labels = circuit.append(call, boxed.name, inputs, call.outputs)
    return circuit, with_wires(boxed.output, [core.Local(label) for label in labels])


def discard(circuit: LabelledCircuit, value: Term) -> LabelledCircuit:
    for label in () if circuit.purpose == "scratch" else labels_in(value):
        if isinstance(label.wire, Qubit):
            circuit, [label] = _append(circuit, Gate(MEAS), [label])
        circuit = _append(circuit, Gate(DISCARD), [label])[0]
    return circuit
