"""Compiles gates. One that hands its wires back unchanged costs a single call, and its result is known in advance."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from pq_kernel import core
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.declared_gates import declared_gate
from pq_kernel.circuit.gates.gate_table import Gate, GateSpec
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.branching.symbolic_nats import SYMBOLIC_NUMBERS
from pq_kernel.evaluate.ir import routines
from pq_kernel.evaluate.ir.spines import binders_of_type
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import Value, map_atoms, wires_of
from pq_kernel.source import Span

if TYPE_CHECKING:
    from pq_kernel.evaluate.codegen.emitter import Emitter

_MAX_REMEMBERED = 4096
_CLASSES = {"qubit": Qubit, "bit": Bit}


class _GateMention:
    """One mention of a gate. It remembers the `Gate` for each parameter, or tuple of them, for operations to share."""

    def __init__(self, spec: GateSpec, span: Span | None) -> None:
        self.spec = spec
        self.span = span
        self.gates: dict[Value, Gate] = {}
        self.hashable = set(spec.parameters) <= {"Real", "Nat", "Bool"}
        self.in_place = spec.outputs == spec.inputs in (("qubit",), ("qubit", "qubit"))


def spec_of(gate: core.GateDefinition) -> GateSpec:
    variables = [var for var in binders_of_type(gate.type) if var is not None][: gate.parameters]
    parameters = [var.type.target.name if isinstance(var.type, core.Ref) else "" for var in variables]
    inputs = [kind for bundle in gate.inputs for kind in core.wire_kinds(bundle)]
    return declared_gate(gate.origin, gate.name, inputs, core.wire_kinds(gate.output), parameters, gate.inverse)


def compile_gate(out: Emitter, gate: core.GateDefinition, values: list[ast.expr], span: Span | None) -> ast.expr:
    spec = out.code_cache.spec(gate)
    parameters, arguments = [out.atom(value) for value in values[: gate.parameters]], values[gate.parameters :]
    wires = [wire for bundle, value in zip(gate.inputs, arguments, strict=False) for wire in _wires(out, bundle, value)]
    started = len(wires)
    for kind in spec.outputs[started:]:
        wires.append(out.call_runtime(Machine.start_wire, [out.unit.constant(_CLASSES[kind])], span))
    controls = [out.atom(arguments[-1])] if gate.controlled else []
    _emit(out, _GateMention(spec, span), parameters, routines.pack(wires), controls)
    for index, (before, after) in enumerate(zip(spec.inputs, spec.outputs, strict=False)):
        if before != after:
            wires[index] = out.call(out.unit.constant(_as), [out.unit.constant(_CLASSES[after]), wires[index]], span)
    result = _assemble(out, gate.output, wires[: len(spec.outputs)][::-1])
    return out.pack([result, *controls]) if controls else result


def _as(kind: type[Wire], wire: Value) -> Value:
    """A value that a type depends on has `()` in place of each wire."""
    return wire if type(wire) is tuple else kind(wire)


def _emit(
    out: Emitter, mention: _GateMention, parameters: list[ast.expr], wires: ast.expr, controls: list[ast.expr]
) -> None:
    constant = out.unit.constant
    general = [constant(mention), routines.pack(parameters), wires, *controls]
    apply = Machine.apply_in_place if mention.in_place else Machine.apply
    if controls or not mention.hashable:
        out.call_runtime(_apply, general, mention.span)
    elif not parameters:
        out.call_runtime(apply, [constant(Gate(mention.spec, (), mention.span)), wires], mention.span)
    else:
        key = parameters[0] if len(parameters) == 1 else routines.pack(parameters)
        gate = out.call(constant(mention.gates.get), [key], mention.span)
        block, otherwise = out.block, out.begin_if([gate])
        out.call_runtime(apply, [gate, wires], mention.span)
        out.block = otherwise
        out.call_runtime(_apply, general, mention.span)
        out.block = block


def _wires(out: Emitter, bundle: core.WireBundle, value: ast.expr) -> list[ast.expr]:
    if isinstance(bundle, tuple):
        left, right = out.unpack(value, 2)
        return _wires(out, bundle[0], left) + _wires(out, bundle[1], right)
    return [] if bundle == "unit" else [out.atom(value)]


def _assemble(out: Emitter, bundle: core.WireBundle, wires_backwards: list[ast.expr]) -> ast.expr:
    if isinstance(bundle, tuple):
        return out.pack([_assemble(out, part, wires_backwards) for part in bundle])
    return routines.literal(()) if bundle == "unit" else wires_backwards.pop()


def _apply(
    machine: Machine,
    mention: _GateMention,
    parameters: tuple[Value, ...],
    wires: tuple[Wire, ...],
    controls: Value = None,
) -> Value:
    key = parameters[0] if len(parameters) == 1 else parameters
    gate = mention.gates.get(key) if mention.hashable else None
    if gate is None:
        for index, parameter in enumerate(parameters):
            if type(parameter) in SYMBOLIC_NUMBERS or type(parameter) is Condition:
                return machine.split_on_symbolic(
                    parameters, index, lambda chosen: _apply(machine, mention, chosen, wires, controls)
                )
        gate = Gate(
            mention.spec, parameters if mention.hashable else map_atoms(parameters, machine.concrete), mention.span
        )
        if mention.hashable and len(mention.gates) < _MAX_REMEMBERED:
            mention.gates[key] = gate
    if controls is None and mention.in_place:
        machine.apply_in_place(gate, wires)
    elif controls is None:
        machine.apply(gate, wires)
    else:
        machine.record(Apply(gate, wires, tuple([(wire, True) for wire in wires_of(controls)])))
    return ()
