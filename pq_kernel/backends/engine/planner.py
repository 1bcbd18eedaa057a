"""Compiling a segment to instructions.

A measurement is put off until its bit is read or its room is wanted, so those at the end are all taken in one go.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from pq_kernel.backends.engine.derived_bits import Derive, Step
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
)
from pq_kernel.backends.engine.liveness import Liveness, wires_read_at
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.simulators.operators import operator_of
from pq_kernel.circuit.conditions import Condition, constant
from pq_kernel.circuit.gates.gate_table import ROUTING, Gate, opaque_error
from pq_kernel.circuit.ops import Apply, Conditional, Controls
from pq_kernel.circuit.trees import Fork, Leaf
from pq_kernel.circuit.wires import Bit

PLANNING_COST = 15
_STEPS_IN_A_REPORT = 1024
_MOST_PUT_OFF = 2048  # measured qubits that Stim may hold on to
_MOST_IDLE = 6  # bits kept in case a later segment reads them; each may double the records


class PlanOptions(NamedTuple):
    lazy: bool  # qubits stay in the record until a gate may put them in superposition
    noisy: bool
    reads_out: bool  # the caller will measure the result's wires, rather than look at the state
    precious: Container[int] | None  # if given, any other bit may be forgotten on the guess that it is not read again


class Forgotten(Exception):
    """A bit that was forgotten on a guess is read after all. The walk must start again and keep it."""

    def __init__(self, wires: Iterable[int]) -> None:
        self.wires = set(wires)


class Planner:
    """`clifford` says that the register is Stim's, or could be: then its room is cheap, until a gate rules that out."""

    def __init__(
        self, steps: Sequence[Step], end: Leaf | Fork, layout: WireAllocation, style: PlanOptions, clifford: bool
    ) -> None:
        self.steps, self.end, self.style, self.clifford = steps, end, style, clifford
        self.layout = layout.copy()
        self.plan = Plan(self.layout, end, width=len(layout.places), late_width=len(layout.places))
        self.liveness = Liveness(steps, end, [wire for wire, dead in layout.measured.items() if dead])
        self.index = -1  # of the step being planned
        self.measured = self.layout.measured
        self.branched = bool(layout.masks or layout.measured)  # whether there may be worlds that are yet to merge
        self.idle: dict[int, None] = {}  # bits kept only in case a later segment reads them, oldest first
        self.unmerged = False  # whether worlds may have become equal since the last `Merge`

    def run(self, meter: WorkBudget) -> Plan:
        self.retire(list(self.layout.bits))
        for index, step in enumerate(self.steps):
            self.index = index
            if isinstance(step, Apply):
                self.gate(step, ALWAYS)
            elif isinstance(step, Conditional):
                guard = self.guard(step.condition)
                for inner in step.ops:
                    assert isinstance(inner, Apply)
                    self.gate(inner, guard)
            elif isinstance(step, Derive):
                guard = self.guard(step.condition)
                self.layout.bits[step.bit] = None
                self.emit(Permute(0, {0: self.layout.take_mask(step.bit)}, guard))
            elif step.outcome is not None:
                mask = self.mask(step.bit)
                self.emit(Postselect(step.name, Guard(mask, mask * step.outcome)))
                self.plan.settled = len(self.plan.instructions)
            self.retire(self.liveness.expiring.get(index, ()))
            if (index + 1) % _STEPS_IN_A_REPORT == 0:
                meter.status = ("preparing", index + 1, len(self.steps))
                meter.spend(_STEPS_IN_A_REPORT * PLANNING_COST)
        self.finish()
        return self.plan

    def finish(self) -> None:
        reading_out = isinstance(self.end, Leaf) and self.style.reads_out
        for wire in wires_read_at(self.end):
            if wire not in self.layout.places or (wire in self.measured and not reading_out):
                self.mask(wire)
            elif reading_out and self.style.noisy and wire not in self.measured:
                self.emit(Misread(self.layout.places[wire]))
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
                self.layout.constants[targets[0]] = base.spec.value
                if type(targets[0]) is Bit:
                    self.layout.bits[targets[0]] = None
                elif not self.style.lazy:
                    self.place(targets[0])
            case "term":
                self.terminate(base, targets[0], guard)
            case "measure":
                self.measure(targets[0])
            case "opaque":
                raise opaque_error(op.gate)

    def unitary(self, gate: Gate, base: Gate, targets: Sequence[int], controls: Controls, guard: Guard) -> None:
        layout = self.layout
        if any(layout.constants.get(wire, value) != value for wire, value in controls):
            return
        quantum = []
        for wire, value in controls:
            if wire in layout.places and wire not in self.measured:
                quantum.append((wire, value))
            elif wire not in layout.constants:
                mask = self.mask(wire)
                guard = Guard(guard.mask | mask, guard.value | mask * value, guard.condition, guard.masks)
        operator = operator_of(base, tuple([value for _, value in quantum]))
        if not quantum and operator.permutation and not any(wire in layout.places for wire in targets):
            self.permute(operator.permutation, targets, guard)
            return
        self.plan.non_boolean = self.plan.non_boolean or gate
        if self.clifford and operator.tableau is None:
            self.leave_clifford(gate)
        places = tuple([self.place(wire) for wire in (*(wire for wire, _ in quantum), *targets)])
        if guard.always:
            self.merge()
        self.emit(Act(operator, places, guard, gate is ROUTING))
        self.unmerged |= not guard.always

    def leave_clifford(self, gate: Gate) -> None:
        self.collapse(list(self.measured))
        self.merge()
        self.clifford = False
        plan = self.plan
        plan.non_clifford, plan.clifford_steps, plan.late_width = gate, len(plan.instructions), len(self.layout.places)

    def permute(self, permutation: tuple[int, ...], targets: Sequence[int], guard: Guard) -> None:
        masks = tuple([self.mask(wire) for wire in targets])
        if flips := flips_of(permutation, masks):
            self.emit(Permute(sum(masks), flips, guard))

    def terminate(self, gate: Gate, wire: int, guard: Guard) -> None:
        if wire in self.layout.places:
            if not self.style.noisy:
                self.emit(Check(gate, self.layout.places[wire], guard))
            self.emit(Measure(self.layout.free_place(wire), 0))
            self.unmerged = True
        else:
            mask = self.mask(wire)
            wrong = guard._replace(mask=guard.mask | mask, value=guard.value | mask * (not gate.spec.value))
            self.emit(Check(gate, None, wrong))
            self.forget(wire)

    def measure(self, wire: int) -> None:
        self.layout.bits[wire] = None
        if wire in self.layout.places:
            self.measured[wire] = False
            if self.style.noisy:
                self.emit(Misread(self.layout.places[wire]))
        else:
            self.retire([wire])

    def collapse(self, wires: Iterable[int]) -> None:
        """Make measurements that were put off."""
        for wire in wires:
            del self.measured[wire]
            dead = self.liveness.is_dead(wire, self.index - 1)
            self.merge()
            self.emit(Measure(self.layout.free_place(wire), 0 if dead else self.layout.take_mask(wire)))
            self.unmerged = True
            self.retire([wire], self.index - 1)

    def place(self, wire: int) -> int:
        """The wire's place in the register, where it is put if need be."""
        layout, plan = self.layout, self.plan
        if wire not in layout.places:
            if not self.clifford or len(self.measured) > _MOST_PUT_OFF:
                self.collapse(list(self.measured))
            elif self.branched:  # a discarded qubit left in the register would keep those worlds apart
                self.collapse([other for other in self.measured if self.liveness.is_dead(other, self.index - 1)])
            self.branched = False
            self.merge()
            if wire in layout.constants:
                is_one = Guard(condition=constant(layout.constants.pop(wire)))
                self.emit(Allocate(layout.take_place(wire), is_one))
            else:
                self.emit(Allocate(layout.take_place(wire), Guard(layout.masks[wire], layout.masks[wire])))
                self.forget(wire)
            plan.width, plan.late_width = max(plan.width, len(layout.places)), max(plan.late_width, len(layout.places))
        return layout.places[wire]

    def mask(self, wire: int) -> int:
        """The wire's bit of the record, where it is put if need be."""
        layout = self.layout
        if wire in self.measured:
            self.collapse([wire])
            self.branched = True
        elif wire in layout.constants:
            mask = layout.take_mask(wire)
            if layout.constants.pop(wire):
                self.emit(Permute(0, {0: mask}, ALWAYS))
        elif wire not in layout.masks:
            raise Forgotten(self.liveness.last_read)
        return layout.masks[wire]

    def guard(self, condition: Condition) -> Guard:
        for wire in condition.variables:
            self.mask(wire)
        return self.layout.guard(condition)

    def retire(self, wires: Iterable[int], index: int | None = None) -> None:
        """Forget those of these bits that will not be read after step `index`."""
        index = self.index if index is None else index
        precious = self.style.precious
        for wire in wires:
            if wire in self.measured:
                continue
            if self.liveness.is_dead(wire, index):
                self.forget(wire)
            elif precious is not None and wire not in precious and self.liveness.is_idle(wire, index):
                self.idle[wire] = None
                if len(self.idle) > _MOST_IDLE:
                    self.forget(next(iter(self.idle)))

    def forget(self, wire: int) -> None:
        for table in (self.layout.bits, self.layout.constants, self.idle):
            table.pop(wire, None)
        if wire in self.layout.masks:
            self.emit(Forget(self.layout.free_mask(wire)))
            self.unmerged = True
