"""Counting some of a circuit's gates, each taken for what it is: an `X` under one quantum control is a `CNOT`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from pq_kernel.circuit.analysis.gate_tally import GateTally, qubits_among
from pq_kernel.circuit.boxes import Box, bottom_up
from pq_kernel.circuit.gates.gate_spec import GateSpec
from pq_kernel.circuit.gates.gate_table import TABLE
from pq_kernel.circuit.ops import Apply, Call, DynLift


class GateKind(NamedTuple):
    spec: GateSpec
    controls: int  # quantum ones, beyond the gate's own

    @property
    def name(self) -> str:
        if not self.controls:
            return self.spec.name
        name = "C" * self.controls + self.spec.name.replace("CNOT", "CX")
        name = "CNOT" if name == "CX" else name
        return name if name in TABLE else "controlled " * self.controls + self.spec.name

    @property
    def short_name(self) -> str:
        many = self.controls > 1 and self.name not in TABLE
        return f"{self.spec.name} with {self.controls} controls" if many else self.name

    @property
    def qubits(self) -> int:
        """How many it acts on. Starting, ending and measuring a wire act on none."""
        return self.spec.inputs.count("qubit") + self.controls if self.spec.role in ("unitary", "opaque") else 0


def _kinds(op: Apply | Call) -> Counter[GateKind]:
    controls = qubits_among(wire for wire, _ in op.controls)
    inner = bottom_up(op.box, _kinds_in) if isinstance(op, Call) else {GateKind(op.gate.spec, 0): 1}
    found: Counter[GateKind] = Counter()
    for kind, number in inner.items():
        is_boundary = kind.spec.role in ("init", "term")  # which a control leaves alone
        found[kind if is_boundary else GateKind(kind.spec, kind.controls + controls)] += number
    return found


def _kinds_in(box: Box) -> Counter[GateKind]:
    found: Counter[GateKind] = Counter()
    for op in box.ops:
        found.update(_kinds(op))
    return found


class KindTally(GateTally):
    """Counts every gate, under a name that tells its quantum controls."""

    def on_gate(self, op: Apply) -> None:
        if op.controls:
            self._by_kind(op, super().on_gate)
        else:
            super().on_gate(op)

    def on_call(self, op: Call) -> None:
        self._by_kind(op, super().on_call)

    def _by_kind(self, op: Apply | Call, count_the_rest: Callable[[Any], None]) -> None:
        gates, self.gates = self.gates, Counter()
        count_the_rest(op)
        self.gates = gates
        for kind, number in _kinds(op).items():
            self.gates[kind.short_name] += number


class ChosenGateTally(GateTally):
    def __init__(self, is_chosen: Callable[[GateKind], bool]) -> None:
        super().__init__()
        self._is_chosen = is_chosen

    def on_gate(self, op: Apply | Call) -> None:
        self.gates.update({kind.name: number for kind, number in _kinds(op).items() if self._is_chosen(kind)})

    def on_call(self, op: Call) -> None:
        self.on_gate(op)


class LiftTally(ChosenGateTally):
    """Counts the dynamic lifts, in place of the gates."""

    def __init__(self) -> None:
        super().__init__(lambda kind: False)

    def on_lift(self, op: DynLift) -> None:
        self.gates["dynlift"] += 1
