"""One arm's operations, sorted into those that can go under a condition and those that cannot.

Starting, measuring and ending a wire cannot be conditional. They are noted here by wire, and `if_conversion` then does
them once for both arms. A dynamic lift is made whether or not its arm is taken, on a wire that is otherwise |0⟩.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_table import INIT0, ROUTING, TERM0, TERM1, Gate, X
from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift, Op
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.circuit.traversal.op_wires import renamed, wires_touched
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.evaluate.recording.builder import Builder

_MAX_OPENED = 10_000  # gates of a box that has to be opened
VACATED = Gate(TERM0)  # ends a wire that the program has no qubit on, and so asserts nothing of the program's
FLIP = Gate(X)


class CannotConvert(Exception):
    """The arms differ in a way that conditional gates cannot express."""


class OutOfPatience(CannotConvert):
    """Converting the arms is taking exponential time."""


class MovedLift(DynLift):
    """An arm's lift of a wire that is older than the arm. The qubit will be moved from `source` to the lift's wire."""

    __slots__ = ("source",)
    source: Bit

    def __init__(self, source: Bit, bit: Bit, name: str) -> None:
        super().__init__(bit, name)
        self.source = source


def lift_in(builder: Builder, bit: Bit, name: str) -> DynLift:
    if builder.purpose == "arm" and bit < builder.first_wire:
        return MovedLift(bit, Bit(builder.fresh()), name)
    return DynLift(bit, name)


class ArmOps(OpVisitor[None]):
    """An arm's operations, apart from the starts and ends of the wires that outlast them."""

    def __init__(self, ops: Sequence[Op], out: Builder) -> None:
        self._out = out
        self.ops: list[Op] = []
        self.started: dict[int, Gate] = {}
        self.asserted: dict[int, Gate] = {}  # outer qubits that it ends with Term0 or Term1
        self.vacant: list[int] = []  # outer wires that it leaves in |0⟩, having moved their qubits away
        self.measured: dict[int, Gate] = {}
        self.discarded: dict[int, Gate] = {}
        self.visit_all(ops)

    def on_call(self, op: Call) -> None:
        if op.box.measures or set(op.inputs) != set(op.outputs):
            self.visit_all(_opened(op, self._out))
        else:
            self._add_unitary(op)

    def on_conditional(self, op: Conditional) -> None:
        self._add_unitary(op)

    def _add_unitary(self, op: Op) -> None:
        """Measurements are put off until after the arms, so nothing in an arm may use what it has measured."""
        if self.measured and not self.measured.keys().isdisjoint(wires_touched(op)):
            raise CannotConvert
        self.ops.append(op)

    def on_gate(self, op: Apply) -> None:
        if op.gate.spec.inputs == op.gate.spec.outputs:
            self._add_unitary(op)
            return
        gate, spec, wire = op.gate, op.gate.spec, op.wires[0]
        if op.controls or spec.role == "opaque" or (spec.role == "init" and spec.is_bit_logic):
            raise CannotConvert
        if spec.role == "term" and spec.defined:  # Term0 or Term1 under a declared name
            self.on_gate(Apply(gate.meaning.base, op.wires))
        elif spec.measures:
            (self.measured if spec.role == "measure" else self.discarded)[wire] = gate
        elif spec.role == "init":
            self.started[wire] = Gate(INIT0, (), gate.site)
            self.ops.append(Apply(self.started[wire], op.wires))
            if spec.value:
                self.ops.append(Apply(FLIP, op.wires))
        elif self.started.pop(wire, None):
            self.ops.append(op)
        elif gate is VACATED:
            self.vacant.append(wire)
        else:
            self.asserted[wire] = gate

    def on_lift(self, op: DynLift) -> None:
        source = op.source
        measure = self.measured.pop(source, None)
        if measure is None:
            raise CannotConvert  # the bit was measured before the match
        if source == op.bit:
            del self.started[source]
        else:
            self.move(source, op.bit)
        self.ops += (Apply(measure, (Qubit(op.bit),)), DynLift(op.bit, op.name, when=op.when))

    def move(self, outer: int, own: int) -> None:
        self.ops += (Apply(Gate(INIT0), (Qubit(own),)), Apply(ROUTING, (Qubit(outer), Qubit(own))))
        self.vacant.append(outer)

    def old_bits_discarded(self) -> dict[int, Gate]:
        return {wire: gate for wire, gate in self.discarded.items() if wire not in self.measured}

    def endings(self, spare: Sequence[int]) -> list[tuple[int, Gate | None]]:
        """The qubits that are not in the result, each with the gate that ends it. One in |0⟩ may end either way."""
        garbage = sorted(wire for wire in self.measured if wire in self.discarded)
        return [
            *[(wire, self.asserted[wire]) for wire in sorted(self.asserted)],
            *[(wire, None) for wire in (*sorted(self.vacant), *spare)],
            *[(wire, self.measured[wire]) for wire in garbage],
        ]

    def emit(self, out: Builder, condition: Condition, renaming: Mapping[int, int], after: Sequence[Apply]) -> None:
        """Adds the arm's operations to `out` under the condition, without the starts that are made for both arms."""
        guarded = _UnderCondition(out, condition)
        for op in (*self.ops, *after):
            if not (isinstance(op, Apply) and op.gate.spec is INIT0 and op.wires[0] in self.started):
                guarded.visit(renamed(op, renaming) if renaming else op)


class _UnderCondition(OpVisitor[None]):
    """Adds operations to a circuit so that they change nothing unless the condition holds."""

    def __init__(self, out: Builder, condition: Condition) -> None:
        self._out, self._condition = out, condition
        self._group: list[Apply | Call] = []  # unitary operations in a row share one `Conditional`

    def on_gate(self, op: Apply) -> None:
        if op.gate.spec.inputs == op.gate.spec.outputs:
            self._add_to_group(op)
            return
        if op.gate.spec is TERM1:  # where the arm is not taken, the qubit is still |0⟩
            self._add(Conditional(~self._condition, [Apply(FLIP, op.wires)]))
        self._add(op)

    def on_call(self, op: Call) -> None:
        self._add_to_group(op)

    def on_conditional(self, op: Conditional) -> None:
        self._add(Conditional(self._condition & op.condition, op.ops))

    def on_lift(self, op: DynLift) -> None:
        self._add(DynLift(op.bit, op.name, when=self._condition & op.when if op.when else self._condition))

    def _add_to_group(self, op: Apply | Call) -> None:
        if not self._group:
            self._out.ops.append(Conditional(self._condition, self._group))
        self._group.append(op)

    def _add(self, op: Op) -> None:
        self._group = []
        self._out.ops.append(op)


def _opened(call: Call, out: Builder) -> Iterator[Op]:
    from pq_kernel.circuit.traversal.flattening import expand  # a session starts without it

    if call.box.size > _MAX_OPENED:
        raise CannotConvert
    numbers: dict[int, int] = {wire: wire for wire in (*call.inputs, *call.outputs, *dict(call.controls))}
    for op in expand(call):
        numbers.update({wire: out.fresh() for wire in op.wires if wire not in numbers})
        yield renamed(op, numbers)
