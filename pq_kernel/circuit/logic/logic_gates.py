"""Reversible logic as gates on wires."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from pq_kernel.circuit.gates import gate_table
from pq_kernel.circuit.gates.gate_spec import Gate, GateSpec, Meaning
from pq_kernel.circuit.gates.gate_table import INIT0, QUBIT, TERM0, X, Z
from pq_kernel.circuit.logic.reversible_logic import ReversibleLogic
from pq_kernel.circuit.ops import Apply, Controls
from pq_kernel.circuit.wires import Qubit, Wire
from pq_kernel.source import Span

_WITH_CONTROLS: dict[GateSpec, tuple[GateSpec, ...]] = {
    X: (X, gate_table.CNOT, gate_table.CCX),
    Z: (Z, gate_table.CZ, gate_table.CCZ),
}


def _controlled(base: GateSpec, values: tuple[bool, ...]) -> GateSpec:
    """With more than two controls it is `MCX` or `MCZ`, so that no count takes it for a Clifford gate."""
    family: Sequence[GateSpec] = _WITH_CONTROLS.get(base, (base,))
    known = family[len(values)] if len(values) < len(family) else None
    if known and all(values):
        return known
    return GateSpec(
        known.name if known else f"MC{base.name}",
        QUBIT * (len(values) + 1),
        undone_by="itself",
        defined=lambda: Meaning(Gate(base), (len(values),), tuple(enumerate(values))),
        symbol=family[1].symbol,
        clifford_t=len(values) < 2,
    )


def operations(
    logic: ReversibleLogic,
    inputs: Sequence[Wire],
    targets: Sequence[Wire | None],
    fresh: Callable[[], int],
    site: Span | None,
) -> Iterator[Apply]:
    """A target of None stands for the sign of the amplitude."""

    @cache
    def gate(base: GateSpec, values: tuple[bool, ...]) -> Gate:
        return Gate(_controlled(base, values), (), site)

    def on(base: GateSpec, target: Wire, controls: Controls = ()) -> Apply:
        return Apply(gate(base, tuple(value for _, value in controls)), (*[wire for wire, _ in controls], target))

    def negation(controls: Controls) -> list[Apply]:
        *others, (target, value) = sorted(controls, key=lambda control: control[1])
        flip = [] if value else [on(X, target)]
        return [*flip, on(Z, target, tuple(others)), *flip]

    needs_a_wire = not inputs and None in targets and bool(logic.flips)  # to carry the sign
    ancillas = [Qubit(fresh()) for _ in range(logic.ancillas + needs_a_wire)]
    wires = {line: wire for line, wire in enumerate([*inputs, *targets, *ancillas]) if wire is not None}
    yield from (on(INIT0, ancilla) for ancilla in ancillas)
    for target, literals in logic.flips:
        controls = tuple([(wires[line], value) for line, value in literals])
        if target in wires:
            yield on(X, wires[target], controls)
        elif controls:
            yield from negation(controls)
        else:
            any_wire = next(iter(wires.values()))
            yield from negation(((any_wire, True),)) + negation(((any_wire, False),))
    yield from (on(TERM0, ancilla) for ancilla in ancillas)
