"""The primitives of the `oracles` module, which record the reversible circuit of an ordinary function."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from pq_kernel.circuit.logic import reversible_logic
from pq_kernel.circuit.logic.logic_gates import operations
from pq_kernel.circuit.logic.reversible_logic import ReversibleLogic
from pq_kernel.circuit.ops import Apply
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
    for op in operations(logic, wires, targets, machine.builder.fresh, current_place()):
        machine.record(op)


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
