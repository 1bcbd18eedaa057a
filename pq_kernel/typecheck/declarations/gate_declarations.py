"""Gates as globals: the prelude's, from the gate table, and those of `gate` declarations."""

from __future__ import annotations

from pq_kernel.circuit.gates.bit_gates import BIT_STEPS
from pq_kernel.circuit.gates.declared_gates import declared_gate, is_false_inverse
from pq_kernel.circuit.gates.gate_table import TABLE, GateSpec
from pq_kernel.core import App, DataType, GateDefinition, Local, Mode, Pi, Ref, Term, Var, WireBundle, wire_kinds
from pq_kernel.core.builtins import BIT, BOOL, NAT, QUBIT, REAL, SIMPLE, UNIT, UNIVERSE, arrow, tensor
from pq_kernel.source import Span
from pq_kernel.syntax import surface
from pq_kernel.typecheck.declarations.definitions import closed_type, new
from pq_kernel.typecheck.errors import declaration_errors
from pq_kernel.typecheck.normalise.derived_constraints import is_parameter
from pq_kernel.typecheck.normalise.semantic_values import Rigid, Value, VPi, VSigma
from pq_kernel.typecheck.normalise.substitution import quote
from pq_kernel.typecheck.printing.type_printer import Printer
from pq_kernel.typecheck.scope import Surroundings
from pq_kernel.typecheck.unify.solver import Solver

_TYPES = {"qubit": QUBIT, "bit": BIT, "unit": UNIT, "Real": REAL, "Nat": NAT, "Bool": BOOL}


def from_table() -> list[GateDefinition]:
    return [_from_spec(name, spec) for name, spec in (*TABLE.items(), *BIT_STEPS.items())]


def _from_spec(name: str, spec: GateSpec) -> GateDefinition:
    gate = GateDefinition(name, doc=spec.help, library=True)
    gate.origin, gate.parameters = "table", len(spec.parameters)
    gate.measures = spec.measures and not spec.is_bit_logic
    gate.inputs = spec.inputs or ("unit",)
    gate.output = spec.outputs[0] if spec.outputs else "unit"
    for kind in spec.outputs[1:]:
        gate.output = gate.output, kind
    gate.type = arrow(*[Ref(_TYPES[name]) for name in spec.parameters], *map(_type, gate.inputs), _type(gate.output))
    return gate


def _type(wires: WireBundle) -> Term:
    return tensor(_type(wires[0]), _type(wires[1])) if isinstance(wires, tuple) else Ref(_TYPES[wires])


def _bundle(solver: Solver, type: Value, span: Span) -> WireBundle:
    type = solver.force(type)
    if isinstance(type, VSigma) and not type.term.dependent:
        return _bundle(solver, type.domain, span), _bundle(solver, solver.codomain(type), span)
    if isinstance(type, Rigid) and isinstance(data := type.head, DataType):
        if data.sort == "qubit" or data.sort == "bit":
            return data.sort
        if data is UNIT:
            return "unit"
    raise declaration_errors.GateOnNonWire(span, Printer(solver).show(type)).error()


def _written_type(surroundings: Surroundings, expr: surface.Expr) -> Term:
    return closed_type(surroundings, lambda el: el.type(expr))


def declare(surroundings: Surroundings, written: surface.Gate) -> list[GateDefinition]:
    solver = Solver(surroundings)
    parameters = [_written_type(surroundings, parameter) for parameter in written.parameters]
    for parameter, expr in zip(parameters, written.parameters, strict=True):
        if not is_parameter(solver, solver.eval(parameter)):
            raise declaration_errors.LinearGateParameter(expr.span).error()
    inputs = []
    output = solver.eval(_written_type(surroundings, written.type))
    while isinstance(output := solver.force(output), VPi) and output.mode is Mode.EXPLICIT:
        inputs.append(output.domain)
        output = solver.open(output)[1]
    if not inputs:
        raise declaration_errors.GateWithoutInput(written.type.span).error()

    def make(name: surface.Name, takes: list[Value], gives: Value, inverse: surface.Name | None) -> GateDefinition:
        gate = new(GateDefinition, surroundings, name, written.doc)
        gate.origin, gate.parameters, gate.controlled = surroundings.dialect, len(parameters), written.controlled
        gate.inputs = tuple(_bundle(solver, type, written.type.span) for type in takes)
        gate.output, gate.inverse = _bundle(solver, gives, written.type.span), inverse.text if inverse else None
        names = [Printer(solver).show(solver.eval(parameter)) for parameter in parameters]
        wires = tuple(kind for bundle in gate.inputs for kind in wire_kinds(bundle))
        declaration = gate.origin, gate.name, wires, tuple(wire_kinds(gate.output)), tuple(names)
        gate.measures = declared_gate(*declaration).measures
        if inverse is not None and is_false_inverse(*declaration, inverse.text):
            raise declaration_errors.FalseInverse(inverse.span, inverse.text, gate.name).error()
        gate.type = _gate_type([*parameters, *map(quote, takes)], quote(gives), written.controlled)
        return gate

    gates = [make(written.name, inputs, output, written.inverse)]
    if written.inverse is not None and written.inverse.text != written.name.text:
        gates.append(make(written.inverse, *_reversed(solver, inputs, output), written.name))
    return gates


def _reversed(solver: Solver, inputs: list[Value], output: Value) -> tuple[list[Value], Value]:
    """The inverse takes the outputs, one by one if the gate takes its inputs so, and gives the inputs back."""
    takes = [output]
    while len(takes) < len(inputs) and isinstance(first := solver.force(takes[0]), VSigma):
        takes[:1] = first.domain, solver.codomain(first)
    return takes, solver.eval(tensor(*map(quote, inputs)))


def _gate_type(arguments: list[Term], result: Term, controlled: bool) -> Term:
    if not controlled:
        return arrow(*arguments, result)
    controls = Var("u", UNIVERSE)
    body = arrow(*arguments, Local(controls), tensor(result, Local(controls)))
    return Pi(
        controls, Pi(Var("_", App(Ref(SIMPLE), Local(controls))), body, Mode.EVIDENCE, dependent=False), Mode.FORALL
    )
