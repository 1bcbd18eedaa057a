"""Where qubits wait, for the sake of noise on idle qubits.

A segment is given a timetable, in which everything happens as early as it can, and each gap in a qubit's life becomes a
`WAIT` gate. Every simulator and the exporter then get the same gates, so the noise has one meaning.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pq_kernel.backends.engine.instructions import WireAllocation
from pq_kernel.backends.noise import WAIT
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_table import NOISELESS, TO_Z_BASIS, Gate
from pq_kernel.circuit.ops import Apply, Conditional, Controls, DynLift
from pq_kernel.circuit.traversal.flattening import FlatVisitor
from pq_kernel.circuit.wires import Bit, Qubit

FlatOps = Sequence[Apply | DynLift | Conditional]


def live_qubits(allocation: WireAllocation) -> list[int]:
    return [wire for wire in allocation.places if wire not in allocation.measured]


def with_waits(ops: FlatOps, qubits: Iterable[int]) -> tuple[FlatOps, list[int]]:
    """The operations with their waits, and the qubits alive after them. `qubits` are those alive before."""
    timetable = _Timetable(qubits)
    timetable.visit_all(ops)
    timetable.wait(list(timetable.free_at), timetable.end)
    return timetable.ops, list(timetable.free_at)


def _wait(wire: int, steps: int, controls: Controls = ()) -> Apply:
    return Apply(Gate(WAIT, (steps,)), (Qubit(wire),), controls)


class _Timetable(FlatVisitor):
    def __init__(self, qubits: Iterable[int]) -> None:
        self.ops: list[Apply | DynLift | Conditional] = []
        self.free_at = dict.fromkeys(qubits, 0)  # for each live qubit
        self.known_at: dict[int, int] = {}  # for each bit that this segment measures
        self.last_ending = 0  # new qubits start here, since they may be old ones used again
        self.end = 0

    def wait(self, qubits: Iterable[int], until: int) -> None:
        for wire in qubits:
            if self.free_at[wire] < until:
                self.ops.append(_wait(wire, until - self.free_at[wire]))
                self.free_at[wire] = until

    def on_lift(self, op: DynLift) -> None:
        self.ops.append(op)

    def on_gate(self, op: Apply) -> None:
        base, targets, _ = op.gate.resolve(op.wires, op.controls)
        role = base.spec.role
        if role == "unitary" and op.gate.spec.is_bit_logic:  # it takes no time, but waits for the bits that it reads
            read = [*op.wires, *dict(op.controls)]
            self.known_at[targets[0]] = max([self.known_at.get(bit, 0) for bit in read])
        elif role == "unitary":
            self.unitary(op, None, 0)
            return
        self.ops.append(op)
        if role == "init" and type(targets[0]) is not Bit:
            self.free_at[targets[0]] = self.last_ending + base.spec.value  # Init1 counts as an X gate
            self.end = max(self.end, self.free_at[targets[0]])
        elif role in ("measure", "term") and targets[0] in self.free_at:
            ending = self.known_at[targets[0]] = self.free_at.pop(targets[0]) + (role == "measure")
            self.last_ending, self.end = max(self.last_ending, ending), max(self.end, ending)

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        known = max([self.known_at.get(bit, 0) for bit in condition.variables], default=0)
        for op in gates:
            if op.gate.meaning.base.spec.role == "unitary" and not op.gate.spec.is_bit_logic:
                self.unitary(op, condition, known)
                continue
            self.on_gate(op)  # the ancilla of a box, or logic on bits
            if op.gate.spec.is_bit_logic:
                self.known_at[op.wires[-1]] = max(known, self.known_at.get(op.wires[-1], 0))
            self.ops[-1] = Conditional(condition, [op])

    def unitary(self, op: Apply, condition: Condition | None, known: int) -> None:
        """A gate has its step whether or not it happens. Where it does not, its qubits are idle."""
        _, targets, controls = op.gate.resolve(op.wires, op.controls)
        bits = tuple([control for control in controls if control[0] not in self.free_at])
        qubits = [wire for wire in (*dict(controls), *targets) if wire in self.free_at]
        start = max([known, *[self.free_at[wire] for wire in qubits], *[self.known_at.get(bit, 0) for bit, _ in bits]])
        # A change of basis belongs to the final measurement, so the qubit has waited for that by then.
        self.wait(qubits, self.end if op.gate in TO_Z_BASIS.values() else start)
        self.ops.append(Conditional(condition, [op]) if condition else op)
        if op.gate in NOISELESS:
            return
        # The cases exclude one another: the first control that fails is this one.
        unmet = [_wait(wire, 1, (*bits[:i], (bit, not on))) for i, (bit, on) in enumerate(bits) for wire in qubits]
        if condition is None:
            self.ops += unmet
        else:
            self.ops += (Conditional(condition, unmet), Conditional(~condition, [_wait(wire, 1) for wire in qubits]))
        self.free_at.update(dict.fromkeys(qubits, start + 1))
        self.end = max(self.end, start + 1)
