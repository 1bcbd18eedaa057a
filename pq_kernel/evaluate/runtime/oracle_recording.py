"""The primitives of the `oracles` module, which record the reversible circuit of an ordinary function."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pq_kernel.circuit.gates import gate_table
from pq_kernel.circuit.gates.gate_table import Gate, GateSpec
from pq_kernel.circuit.logic import reversible_logic
from pq_kernel.circuit.logic.reversible_logic import ReversibleLogic
from pq_kernel.circuit.ops import Apply, Controls
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.errors import InternalFault
from pq_kernel.evaluate.errors.library_errors import OracleNotClassical, OracleTooComplex
from pq_kernel.evaluate.runtime.logic_tracer import LogicTracer, TouchedWires, TraceTooLong
from pq_kernel.evaluate.runtime.machine import LiftedInBox, Machine
from pq_kernel.evaluate.runtime.naming import current_place
from pq_kernel.evaluate.runtime.resource_limits import FAILURES, fuel
from pq_kernel.evaluate.runtime.traced_values import signal_of, traced_bool
from pq_kernel.evaluate.values.representation import Value, elements, wires_of, with_wires

MOST_TABULATED = 16  # inputs of a function that is run on each of them, if it cannot be traced
_MOST_STEPS = 100_000
_FEWEST_STEPS = 2_000
_NOTS = gate_table.X, gate_table.CNOT, gate_table.CCX
_SIGNS = gate_table.Z, gate_table.CZ, gate_table.CCZ

_Function = Callable[[Sequence[Value]], list[Value]]


def xor_result(machine: Machine, function: Value, inputs: Value, targets: Value) -> Value:
    _apply(machine, function, inputs, elements(targets) or [], lambda result: elements(result) or [])
    return inputs, targets


def negate_where(machine: Machine, function: Value, inputs: Value) -> Value:
    _apply(machine, function, inputs, [None], lambda result: [result])
    return inputs


def _apply(
    machine: Machine, function: Value, inputs: Value, targets: Sequence[Value], results: Callable[[Value], list[Value]]
) -> None:
    """A target of None stands for the sign of the amplitude."""
    if () in (*(elements(inputs) or ()), *targets):
        return  # a value that a type depends on has `()` in place of each wire

    def on_bits(bits: Sequence[Value]) -> list[Value]:
        return [machine.concrete(result) for result in results(function()(with_wires(inputs, bits)))]

    wires, scratch = wires_of(inputs), machine.builder.inner("box")
    try:
        logic = machine.aside(scratch, lambda: _logic_of(machine, on_bits, len(wires)))
    except (LiftedInBox, TouchedWires) as refusal:
        places = [op.gate.site for op in scratch.ops[:1] if isinstance(op, Apply)]
        place = refusal.place if isinstance(refusal, LiftedInBox) else next(iter(places), None)
        is_own = place is not None and place.source not in machine.library_sources
        raise OracleNotClassical(current_place(), place if is_own else None).error() from None
    _Recorder(machine).record(logic, wires, targets)


def _logic_of(machine: Machine, function: _Function, width: int) -> ReversibleLogic:
    """A small function that defeats the trace is tabulated. That also shows whether its error is one that happens."""
    if width > MOST_TABULATED:
        try:
            return _traced(machine, function, width, _MOST_STEPS)
        except TraceTooLong:
            raise OracleTooComplex(width, MOST_TABULATED).error() from None
    own_fuel, machine.fuel = machine.fuel, fuel(machine.limits, machine.limits.max_steps // 10)
    try:
        return _traced(machine, function, width, _FEWEST_STEPS + (1 << width) // 2)
    except InternalFault:
        raise
    except (TraceTooLong, *FAILURES):
        pass
    finally:
        machine.fuel = own_fuel
    return _tabulated(machine, function, width)


def _traced(machine: Machine, function: _Function, width: int, steps: int) -> ReversibleLogic:
    tracer = LogicTracer(machine, width, steps)
    bits = [traced_bool(tracer, tracer.network.input(index)) for index in range(width)]
    outputs = tracer.run(lambda: tuple(function(bits)))
    if machine.builder.ops:
        raise TouchedWires
    return reversible_logic.from_network(tracer.network, [signal_of(output) for output in outputs])


def _tabulated(machine: Machine, function: _Function, width: int) -> ReversibleLogic:
    rows = []
    for row in reversed(range(1 << width)):
        rows.append(function([bool(row >> index & 1) for index in range(width)]))
        if machine.builder.ops:
            raise TouchedWires
    tables = [int("".join("01"[value] for value in column), 2) for column in zip(*rows, strict=True)]
    return reversible_logic.from_tables(width, tables)


class _Recorder:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        specs, place = (*_NOTS, *_SIGNS, gate_table.INIT0, gate_table.TERM0), current_place()
        self._gates = {spec: Gate(spec, (), place) for spec in specs}

    def record(self, logic: ReversibleLogic, inputs: Sequence[Wire], targets: Sequence[Wire | None]) -> None:
        needs_a_wire = not inputs and None in targets and bool(logic.flips)  # to carry the sign
        ancillas = [Qubit(self._machine.builder.fresh()) for _ in range(logic.ancillas + needs_a_wire)]
        lines = dict(enumerate([*inputs, *targets, *ancillas]))
        wires = {line: wire for line, wire in lines.items() if wire is not None}
        for ancilla in ancillas:
            self._gate(gate_table.INIT0, ancilla)
        for target, literals in logic.flips:
            controls = tuple([(wires[line], on) for line, on in literals])
            if target in wires:
                self._controlled(_NOTS, wires[target], controls)
            elif controls:
                self._negate(controls)
            else:
                for on in (True, False):
                    self._negate(((next(iter(wires.values())), on),))
        for ancilla in ancillas:
            self._gate(gate_table.TERM0, ancilla)

    def _gate(self, spec: GateSpec, *wires: Wire) -> None:
        self._machine.apply(self._gates[spec], wires)

    def _controlled(self, family: Sequence[GateSpec], target: Wire, controls: Controls) -> None:
        if len(controls) < len(family) and all(on for _, on in controls):
            self._gate(family[len(controls)], *[wire for wire, _ in controls], target)
        else:
            self._machine.record(Apply(self._gates[family[0]], (target,), controls))

    def _negate(self, controls: Controls) -> None:
        """Negates the amplitudes where every control has its value. One of them serves as the target of a Z."""
        *others, (target, on) = sorted(controls, key=lambda control: control[1])
        if not on:
            self._gate(gate_table.X, target)
        self._controlled(_SIGNS, target, tuple(others))
        if not on:
            self._gate(gate_table.X, target)
