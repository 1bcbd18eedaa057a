"""Planning a segment without noise, so that its gates can be fused and a box that comes again is planned once.

Gates in a row under one guard become one instruction. A box that is called again, on qubits in the same places, gets
the instructions that it had before, and so the same fused blocks. A narrow box becomes a single block.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from pq_kernel.backends.engine.derived_bits import Derive, PlannedOp
from pq_kernel.backends.engine.instructions import (
    ALWAYS,
    Act,
    ActInTurn,
    Allocate,
    Forget,
    Guard,
    Instruction,
    Permute,
    WireAllocation,
)
from pq_kernel.backends.engine.plan_options import PlanOptions
from pq_kernel.backends.engine.planner import PLANNING_COST, Planner
from pq_kernel.backends.simulators.gate_fusion import GateSequence, fuse
from pq_kernel.backends.simulators.operators import Placed
from pq_kernel.circuit.gates.gate_table import Gate
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.traversal.flattening import expand, opened, size
from pq_kernel.circuit.trees import Fork, Leaf

_SMALL_BOX = 8  # gates; fewer are planned again sooner than they are looked up
_DEEPEST_BOX = 40  # below this many calls, boxes are expanded without recursion
_NARROW_BOX = 4  # qubits
_SHORT_BOX = 32  # gates; up to this many are fused along with their neighbours
_CHEAP_WIDTH = 11  # up to here a qubit may as well join the register early, and not break the sequence
# Progress is reported between sequences, so on a wide register they are short.
_FEWEST_GATES, _MOST_GATES, _WORK_IN_A_SEQUENCE = 64, 2048, 1 << 27


class _PlannedBox(NamedTuple):
    instructions: list[Instruction]
    unmerged: bool  # afterwards


class SequencePlanner(Planner):
    """Its operations may include calls that involve only qubits: see `Box.only_qubits`."""

    def __init__(
        self,
        ops: Sequence[PlannedOp],
        end: Leaf | Fork,
        allocation: WireAllocation,
        options: PlanOptions,
        clifford: bool,
    ) -> None:
        super().__init__(ops, end, allocation, options, clifford)
        self._guard: Guard | None = None  # of the last instruction, while more gates may join it
        self._gates: list[Placed] = []
        self._room = 0
        self._boxes: dict[Hashable, _PlannedBox | None] = {}  # none for a box that has come once
        self._depth = self._planned = 0

    def on_gate(self, op: Apply) -> None:
        """Nearly every gate acts on qubits that are in the register, where it just joins the sequence."""
        gate, measured = op.gate, self.measured
        if self._guard is ALWAYS and not (self.clifford or self.unmerged or op.controls):
            places = tuple(map(self.allocation.places.get, op.wires))
            if None not in places and len(self._gates) < self._room and (not measured or self._are_qubits(op.wires)):
                operator = self.options.operators.whole(gate)
                if operator is not None:
                    self._gates.append((operator, places))  # type: ignore[arg-type]
                    return
        self.gate(op, ALWAYS)

    def _are_qubits(self, wires: Sequence[int]) -> bool:
        return self.measured.keys().isdisjoint(wires)

    def emit(self, instruction: Instruction) -> None:
        if isinstance(instruction, Act):
            self._add((instruction.operator, instruction.places), instruction.guard)
        elif self._guard is ALWAYS and self._can_go_first(instruction):
            self.plan.instructions.insert(-1, instruction)
        else:
            self._guard = None
            self.plan.instructions.append(instruction)

    def _can_go_first(self, instruction: Instruction) -> bool:
        if isinstance(instruction, Allocate):
            return len(self.allocation.places) <= _CHEAP_WIDTH and not instruction.one.mask
        return isinstance(instruction, (Permute, Forget))

    def _add(self, gate: Placed, guard: Guard) -> None:
        guard = ALWAYS if guard.always else guard
        if guard != self._guard or len(self._gates) >= self._room:
            self._guard, self._gates = guard, []
            self._room = min(max(_WORK_IN_A_SEQUENCE >> len(self.allocation.places), _FEWEST_GATES), _MOST_GATES)
            self.plan.instructions.append(ActInTurn(GateSequence(self._gates), guard))
        self._gates.append(gate)

    def leave_clifford(self, gate: Gate) -> None:
        super().leave_clifford(gate)
        self._guard = None  # Stim may be given all that came before

    def on_call(self, op: Call) -> None:
        if op.box.size < _SMALL_BOX or self._depth >= _DEEPEST_BOX:
            self._plan_all(expand(op))
            return
        key = self._situation(op)
        if key is None or key not in self._boxes:
            self._boxes[key] = None
            self._open(op)
            return
        self.merge()
        planned = self._boxes[key] = self._boxes[key] or self._planned_apart(op)
        self._repeat(planned)
        self._planned += op.box.size

    def _situation(self, call: Call) -> Hashable | None:
        """All that the call's instructions depend on, provided that it leaves every wire where it was."""
        allocation = self.allocation
        wires = (*call.inputs, *[wire for wire, _ in call.controls])
        places = tuple(map(allocation.places.get, wires))
        if self.clifford or None in places or not self._are_qubits(wires) or set(call.inputs) != set(call.outputs):
            return None
        if self.measured and call.box.has_ancillas:  # making room for one would make those measurements
            return None
        values = tuple([value for _, value in call.controls])
        return call.box, places, values, allocation.places_taken, allocation.masks_taken

    def _plan_all(self, ops: Iterator[Apply | Call]) -> None:
        while some := list(islice(ops, _MOST_GATES)):
            self.visit_all(some)
            self.report(len(some))

    def report(self, planned: int) -> None:
        """One call may be most of the circuit, so gates are counted, and not operations."""
        self._planned += planned
        self.budget.status = ("preparing", min(self._planned, self._size), self._size)
        self.budget.spend(planned * PLANNING_COST)

    @cached_property
    def _size(self) -> int:
        return size([op for op in self.ops if not isinstance(op, Derive)])

    def _open(self, call: Call) -> None:
        self._depth += 1
        self._plan_all(opened(call))
        self._depth -= 1

    def _planned_apart(self, call: Call) -> _PlannedBox:
        outer = self.plan.instructions, self._guard, self._gates, self._room
        inner: list[Instruction] = []
        self.plan.instructions, self._guard = inner, None
        self._open(call)
        self.plan.instructions, self._guard, self._gates, self._room = outer
        only = inner[0] if len(inner) == 1 else None
        if isinstance(only, ActInTurn) and len(call.inputs) + len(call.controls) <= _NARROW_BOX:
            inner = [ActInTurn(GateSequence(fuse(only.sequence.gates, 0, _NARROW_BOX)), only.guard)]
        return _PlannedBox(inner, self.unmerged)

    def _repeat(self, planned: _PlannedBox) -> None:
        only = planned.instructions[0] if len(planned.instructions) == 1 else None
        if isinstance(only, ActInTurn) and len(only.sequence.gates) <= _SHORT_BOX:
            for gate in only.sequence.gates:
                self._add(gate, only.guard)
        elif planned.instructions:
            self.plan.instructions += planned.instructions
            self._guard = None
        self.unmerged = planned.unmerged
