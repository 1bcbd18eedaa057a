"""Compiling a segment's operations to instructions, once for all the members of an ensemble.

Each measurement may double the members, so it is put off until its bit is read or its place in the register is needed.
Those at the end of a circuit are then taken all at once. A bit is forgotten after its last use, so members can merge.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pq_kernel.backends.engine.derived_bits import Derive, PlannedOp
from pq_kernel.backends.engine.instructions import (
    ALWAYS,
    Act,
    Allocate,
    Check,
    Forget,
    Guard,
    Instruction,
    Measure,
    Merge,
    Misread,
    Permute,
    Plan,
    Postselect,
    WireAllocation,
    flips_of,
    steps_of,
)
from pq_kernel.backends.engine.liveness import Liveness, wires_read_at
from pq_kernel.backends.engine.plan_options import ForgottenBitNeeded, PlanOptions
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.circuit.conditions import Condition, constant
from pq_kernel.circuit.gates.gate_table import NOISELESS, Gate, opaque_error
from pq_kernel.circuit.ops import Apply, Controls, DynLift
from pq_kernel.circuit.traversal.flattening import FlatVisitor
from pq_kernel.circuit.trees import Fork, Leaf
from pq_kernel.circuit.wires import Bit

PLANNING_COST = 15
_OPS_IN_A_REPORT = 1024
_MOST_PUT_OFF = 2048  # measured qubits that Stim may hold on to
_MOST_IDLE = 6  # bits kept in case a later segment reads them; each may double the records


class Planner(FlatVisitor):
    """`clifford` says that the register is Stim's, or could be. Places are then cheap, until a non-Clifford gate."""

    def __init__(
        self,
        ops: Sequence[PlannedOp],
        end: Leaf | Fork,
        allocation: WireAllocation,
        options: PlanOptions,
        clifford: bool,
    ) -> None:
        self.ops, self.end, self.options, self.clifford = ops, end, options, clifford
        self.allocation = allocation.copy()
        self.plan = Plan(self.allocation, end, width=len(allocation.places), late_width=len(allocation.places))
        self.liveness = Liveness(ops, end, [wire for wire, dead in allocation.measured.items() if dead])
        self.index = -1  # of the operation being planned
        self.measured = self.allocation.measured
        self.branched = bool(
            allocation.masks or allocation.measured
        )  # whether there may be members that are yet to merge
        self.idle: dict[int, None] = {}  # bits kept only in case a later segment reads them, oldest first
        self.unmerged = False  # whether members may have become equal since the last `Merge`

    def run(self, budget: WorkBudget) -> Plan:
        self.budget = budget
        self.retire(list(self.allocation.bits))
        expiring, on_gate = self.liveness.expiring, self.on_gate
        for index, op in enumerate(self.ops):
            self.index = index
            if type(op) is Apply:
                on_gate(op)
            elif isinstance(op, Derive):
                self.derive(op)
            else:
                self.visit(op)
            if index in expiring:
                self.retire(expiring[index])
            if (index + 1) % _OPS_IN_A_REPORT == 0:
                self.report(_OPS_IN_A_REPORT)
        self.finish()
        self.plan.steps = sum(map(steps_of, self.plan.instructions))
        return self.plan

    def report(self, planned: int) -> None:
        self.budget.status = ("preparing", self.index + 1, len(self.ops))
        self.budget.spend(planned * PLANNING_COST)

    def on_gate(self, op: Apply) -> None:
        self.gate(op, ALWAYS)

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        guard = self.guard(condition)
        for op in gates:
            self.gate(op, guard)

    def on_lift(self, op: DynLift) -> None:
        if op.outcome is not None:
            mask = self.mask(op.bit)
            self.emit(Postselect(op.name, Guard(mask, mask * op.outcome)))
            self.plan.settled = len(self.plan.instructions)

    def derive(self, op: Derive) -> None:
        guard = self.guard(op.condition)
        self.allocation.bits[op.bit] = None
        self.emit(Permute(0, {0: self.allocation.take_mask(op.bit)}, guard))

    def finish(self) -> None:
        reading_out = isinstance(self.end, Leaf) and self.options.reads_out
        for wire in wires_read_at(self.end):
            if wire not in self.allocation.places or (wire in self.measured and not reading_out):
                self.mask(wire)
            elif reading_out and self.options.noisy and wire not in self.measured:
                self.emit(Misread(self.allocation.places[wire]))
        self.measured.update({wire: self.liveness.is_dead(wire, self.index) for wire in self.measured})
        self.merge()

    def emit(self, instruction: Instruction) -> None:
        self.plan.instructions.append(instruction)

    def merge(self) -> None:
        if self.unmerged:
            self.emit(Merge())
            self.unmerged = False

    def gate(self, op: Apply, guard: Guard) -> None:
        base, targets, controls = op.gate.resolve(op.wires, op.controls)
        match base.spec.role:
            case "unitary":
                self.unitary(op.gate, base, targets, controls, guard)
            case "init":
                self.allocation.constants[targets[0]] = base.spec.value
                if type(targets[0]) is Bit:
                    self.allocation.bits[targets[0]] = None
                elif not self.options.lazy:
                    self.place(targets[0])
            case "term":
                self.terminate(base, targets[0], guard)
            case "measure":
                self.measure(targets[0])
            case "opaque":
                raise opaque_error(op.gate)

    def unitary(self, gate: Gate, base: Gate, targets: Sequence[int], controls: Controls, guard: Guard) -> None:
        allocation = self.allocation
        if any(allocation.constants.get(wire, value) != value for wire, value in controls):
            return
        if gate.spec.is_bit_logic:
            self.mask(targets[0])  # it acts on the record, and so after the measurement and any error in reading it
        quantum = []
        for wire, value in controls:
            if wire in allocation.places and wire not in self.measured:
                quantum.append((wire, value))
            elif wire not in allocation.constants:
                mask = self.mask(wire)
                guard = Guard(guard.mask | mask, guard.value | mask * value, guard.condition, guard.masks)
        operator = self.options.operators.of(base, tuple([value for _, value in quantum]))
        if not quantum and operator.permutation and not any(wire in allocation.places for wire in targets):
            self.permute(operator.permutation, targets, guard)
            return
        self.plan.non_boolean = self.plan.non_boolean or gate
        if self.clifford and operator.tableau is None:
            self.leave_clifford(gate)
        places = tuple([self.place(wire) for wire in (*(wire for wire, _ in quantum), *targets)])
        if guard.always:
            self.merge()
        self.emit(Act(operator, places, guard, gate in NOISELESS))
        self.unmerged |= not guard.always

    def leave_clifford(self, gate: Gate) -> None:
        self.collapse(list(self.measured))
        self.merge()
        self.clifford = False
        plan = self.plan
        plan.non_clifford, plan.clifford_prefix, plan.late_width = (
            gate,
            len(plan.instructions),
            len(self.allocation.places),
        )

    def permute(self, permutation: tuple[int, ...], targets: Sequence[int], guard: Guard) -> None:
        masks = tuple([self.mask(wire) for wire in targets])
        if flips := flips_of(permutation, masks):
            self.emit(Permute(sum(masks), flips, guard))

    def terminate(self, gate: Gate, wire: int, guard: Guard) -> None:
        if wire in self.allocation.places:
            if not self.options.noisy:
                self.emit(Check(gate, self.allocation.places[wire], guard))
            self.emit(Measure(self.allocation.free_place(wire), 0))
            self.unmerged = True
        else:
            mask = self.mask(wire)
            wrong = guard._replace(mask=guard.mask | mask, value=guard.value | mask * (not gate.spec.value))
            self.emit(Check(gate, None, wrong))
            self.forget(wire)

    def measure(self, wire: int) -> None:
        self.allocation.bits[wire] = None
        if wire in self.allocation.places:
            self.measured[wire] = False
            if self.options.noisy:
                self.emit(Misread(self.allocation.places[wire]))
        else:
            self.retire([wire])

    def collapse(self, wires: Iterable[int]) -> None:
        """Make measurements that were put off."""
        for wire in wires:
            del self.measured[wire]
            dead = self.liveness.is_dead(wire, self.index - 1)
            self.merge()
            self.emit(Measure(self.allocation.free_place(wire), 0 if dead else self.allocation.take_mask(wire)))
            self.unmerged = True
            self.retire([wire], self.index - 1)

    def place(self, wire: int) -> int:
        """The wire's place in the register, where it is put if need be."""
        allocation, plan = self.allocation, self.plan
        if wire not in allocation.places:
            if not self.clifford or len(self.measured) > _MOST_PUT_OFF:
                self.collapse(list(self.measured))
            elif self.branched:  # a discarded qubit left in the register would keep those members apart
                self.collapse([other for other in self.measured if self.liveness.is_dead(other, self.index - 1)])
            self.branched = False
            self.merge()
            if wire in allocation.constants:
                is_one = Guard(condition=constant(allocation.constants.pop(wire)))
                self.emit(Allocate(allocation.take_place(wire), is_one))
            else:
                self.emit(Allocate(allocation.take_place(wire), Guard(allocation.masks[wire], allocation.masks[wire])))
                self.forget(wire)
            plan.width, plan.late_width = (
                max(plan.width, len(allocation.places)),
                max(plan.late_width, len(allocation.places)),
            )
        return allocation.places[wire]

    def mask(self, wire: int) -> int:
        """The wire's bit of the record, where it is put if need be."""
        allocation = self.allocation
        if wire in self.measured:
            self.collapse([wire])
            self.branched = True
        elif wire in allocation.constants:
            mask = allocation.take_mask(wire)
            if allocation.constants.pop(wire):
                self.emit(Permute(0, {0: mask}, ALWAYS))
        elif wire not in allocation.masks:
            raise ForgottenBitNeeded(self.liveness.last_read)
        return allocation.masks[wire]

    def guard(self, condition: Condition) -> Guard:
        for wire in condition.variables:
            self.mask(wire)
        return self.allocation.guard(condition)

    def retire(self, wires: Iterable[int], index: int | None = None) -> None:
        """Forget those of these bits that will not be read after operation `index`."""
        index = self.index if index is None else index
        must_keep = self.options.must_keep
        for wire in wires:
            if wire in self.measured:
                continue
            if self.liveness.is_dead(wire, index):
                self.forget(wire)
            elif must_keep is not None and wire not in must_keep and self.liveness.is_idle(wire, index):
                self.idle[wire] = None
                if len(self.idle) > _MOST_IDLE:
                    self.forget(next(iter(self.idle)))

    def forget(self, wire: int) -> None:
        for table in (self.allocation.bits, self.allocation.constants, self.idle):
            table.pop(wire, None)
        if wire in self.allocation.masks:
            self.emit(Forget(self.allocation.free_mask(wire)))
            self.unmerged = True
