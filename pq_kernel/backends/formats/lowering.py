"""From a finite tree to a listing: giving out qubits and bits, and turning conditions into guards."""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush
from operator import itemgetter
from typing import Literal

from pq_kernel.backends.formats.listing import RESET, FlatOp, Listing
from pq_kernel.backends.formats.lowered_branch import LoweredBranch
from pq_kernel.backends.formats.lowering_errors import CannotForceOutcome, ControlledNonUnitary, WholeCircuitNeeded
from pq_kernel.backends.formats.output_order import renumbering, swaps
from pq_kernel.backends.formats.readout import ComputedBit, Ending, Piece, Readout
from pq_kernel.circuit.conditions import TRUE, Condition, Literals, constant, ite, variable
from pq_kernel.circuit.gates.gate_table import SWAP, Gate, opaque_error
from pq_kernel.circuit.ops import Apply, DynLift
from pq_kernel.circuit.traversal.branch_listing import segments
from pq_kernel.circuit.traversal.flattening import FlatVisitor, check_size, flatten, size
from pq_kernel.circuit.traversal.fork_walk import DepthFirst, walk
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

# "open" leaves the result's wires unmeasured, on qubits 0, 1, ...; "measured" measures them.
# "deferred" measures nothing: a measured qubit is never used again, so bit n is whatever qubit n reads at the end.
Form = Literal["open", "measured", "deferred"]

_MOST_COPIES = 4  # a condition that would need more copies of its gates is first worked out into one bit


_Pending = tuple[Segment, LoweredBranch]


def lower(tree: Tree, form: Form, target: str, limits: Limits) -> Listing:
    """`target` names the format or the device, for refusals."""
    root = tree.rejoined()
    try:
        total = sum(size(segment.ops) for segment in segments(root, limits))
    except PQError as error:
        if error.kind != "limit":
            raise
        raise WholeCircuitNeeded(target, error).error() from None
    check_size(total, limits)
    return _Lowering(tree, form, target, limits).run(root)


class _Lowering(FlatVisitor):
    def __init__(self, tree: Tree, form: Form, target: str, limits: Limits) -> None:
        self.inputs, self.form, self.target, self.limits = tree.inputs, form, target, limits
        self.ops: list[FlatOp] = []
        self.qubits = len(tree.inputs)
        self.bit_names: dict[int, str] = {}
        self.endings: list[Ending] = []
        self.final_bits: dict[int, int] = {}  # by qubit
        self.branch = LoweredBranch(tree.inputs)  # the one being lowered

    def run(self, root: Segment) -> Listing:
        for (_, branch), segment in walk(DepthFirst((root, self.branch)), itemgetter(0), self.sides):
            self.branch = branch
            self.visit_all(flatten(segment.ops, self.limits))
            if isinstance(segment.end, Leaf):
                self.finish(segment.end)
        self.ops += [FlatOp("measure", (qubit,), bit=bit) for qubit, bit in self.final_bits.items()]
        return Listing(self.ops, self.qubits, self.bit_names, Readout(self.endings))

    def sides(self, pending: _Pending, segment: Segment, fork: Fork) -> list[_Pending]:
        condition = self.over_bits(fork.condition)
        if condition.constant is not None:
            return [(fork.branch(condition.constant), self.branch)]
        bit, on = self.as_bit(condition)
        return [(fork.branch(value == on), self.branch.under(bit, value)) for value in (False, True)]

    def on_gate(self, op: Apply) -> None:
        if op.gate.spec.is_bit_logic:
            self.logic(op, TRUE)
        else:
            self.apply(op, [()])

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        holds, cases = self.over_bits(condition), None
        for op in gates:
            if op.gate.spec.is_bit_logic:
                self.logic(op, holds)
            else:
                cases = self.cases(holds) if cases is None else cases
                self.apply(op, cases)

    def logic(self, op: Apply, holds: Condition) -> None:
        """Logic on bits adds nothing to the listing until its result is used."""
        gate, (wire,), controls = op.gate.resolve(op.wires, op.controls)
        if gate.spec.role == "init":
            self.branch.computed[wire] = constant(gate.spec.value)
        elif gate.spec.role == "unitary":
            self.branch.computed[wire] = self.value(wire) ^ (holds & self.all_hold(controls))
        self.end_bit(wire)

    def value(self, wire: int) -> Condition:
        branch = self.branch
        if wire in branch.computed:
            return branch.computed[wire].restrict(dict(branch.guard))
        if wire not in branch.bit_of:  # an input
            branch.bit_of[wire] = self.measure(branch.qubit_of[wire])
        return variable(branch.bit_of[wire])

    def all_hold(self, controls: Iterable[tuple[int, bool]]) -> Condition:
        holds = TRUE
        for wire, on in controls:
            holds &= self.value(wire) if on else ~self.value(wire)
        return holds

    def end_bit(self, wire: int) -> None:
        """Give up the qubit that was measured for a bit, if it has one."""
        if wire in self.branch.qubit_of:
            self.abandon(self.branch.qubit_of.pop(wire))

    def allocate(self) -> int:
        if self.branch.clean:
            return heappop(self.branch.clean)
        if self.branch.dirty:
            self.ops.append(FlatOp("reset", (self.branch.dirty[0],), self.branch.guard))
            return heappop(self.branch.dirty)
        self.branch.used += 1
        self.qubits = max(self.qubits, self.branch.used)
        return self.branch.used - 1

    def new_bit(self, qubit: int) -> int:
        bit = qubit if self.form == "deferred" else len(self.bit_names)
        self.bit_names[bit] = ""
        return bit

    def measure(self, qubit: int) -> int:
        bit = self.new_bit(qubit)
        if self.form != "deferred":
            self.ops.append(FlatOp("measure", (qubit,), self.branch.guard, bit=bit))
        return bit

    def abandon(self, qubit: int) -> None:
        if self.form != "deferred":
            heappush(self.branch.dirty, qubit)

    def emit(self, op: FlatOp, literals: Literals) -> None:
        """Add the operation under the branch's guard and the literals, unless they contradict one another."""
        guard = dict(self.branch.guard)
        if all(guard.setdefault(bit, value) == value for bit, value in literals):
            self.ops.append(op._replace(guard=tuple(guard.items())) if guard else op)

    def apply(self, op: Apply, cases: list[Literals]) -> None:
        gate, targets, controls = op.gate.resolve(op.wires, op.controls)
        role, wire = gate.spec.role, targets[0] if targets else -1
        if gate.spec is RESET:
            self.ops.append(FlatOp("reset", (self.branch.qubit_of[wire],), self.branch.guard))
        elif role == "opaque":
            raise opaque_error(op.gate)
        elif role == "unitary":
            qubit_of, bit_of, computed = self.branch.qubit_of, self.branch.bit_of, self.branch.computed
            if by_logic := [control for control in controls if control[0] in computed]:
                cases = [case + more for more in self.cases(self.all_hold(by_logic)) for case in cases]
                controls = tuple([control for control in controls if control[0] not in computed])
            quantum = tuple([(qubit_of[wire], on) for wire, on in controls if wire not in bit_of])
            classical = tuple([(bit_of[wire], on) for wire, on in controls if wire in bit_of])
            lowered = FlatOp("gate", tuple([qubit_of[wire] for wire in targets]), (), gate, quantum)
            for case in cases:
                self.emit(lowered, case + classical)
        elif controls:
            raise ControlledNonUnitary(gate.site, op.gate.name).error()
        elif role == "measure":
            self.branch.bit_of[wire] = self.measure(self.branch.qubit_of[wire])
        elif role == "discard":
            self.end_bit(wire)
        else:
            if role == "init":
                self.branch.qubit_of[wire] = self.allocate()
            if gate.spec.value:  # Init1 and Term1 are Init0 and Term0 with a flip
                for case in cases:
                    self.emit(FlatOp("gate", (self.branch.qubit_of[wire],)), case)
            if role == "term":
                heappush(self.branch.clean, self.branch.qubit_of.pop(wire))

    def on_lift(self, op: DynLift) -> None:
        if op.outcome is not None:
            raise CannotForceOutcome(self.target, op.name, op.outcome).error()
        if op.bit not in self.branch.computed:
            self.bit_names[self.value(op.bit).top] = op.name
        self.end_bit(op.bit)

    def over_bits(self, condition: Condition) -> Condition:
        renamed = condition.substitute({wire: self.value(wire) for wire in condition.variables})
        return renamed.restrict(dict(self.branch.guard))

    def cases(self, condition: Condition) -> list[Literals]:
        """Guards that exclude one another, and together make the condition."""
        if condition.cube_count() <= _MOST_COPIES:
            return list(condition.cubes())
        return [(self.as_bit(condition),)]

    def as_bit(self, condition: Condition) -> tuple[int, bool]:
        """A bit, and the value that it has exactly where the condition holds.

        It is worked out on a spare qubit, because few tools can compute with bits, and all can flip and measure.
        """
        if parity := condition.as_parity():
            bits, odd = parity
            if len(bits) == 1:
                return bits[0], odd
            return self.parity([((bit, True),) for bit in bits]), odd
        for value, simple in ((True, condition), (False, ~condition)):
            if simple.cube_count() <= _MOST_COPIES:
                return self.parity(list(simple.cubes())), value
        known = {constant(value): constant(value) for value in (False, True)}
        for node in condition.nodes():
            test = ite(variable(node.top), known[node.high], known[node.low])
            bit, value = self.as_bit(test)
            known[node] = variable(bit) if value else ~variable(bit)
        return bit, value

    def parity(self, terms: list[Literals]) -> int:
        """A new bit that is 1 where an odd number of the terms hold."""
        qubit = self.allocate()
        for term in terms:
            self.emit(FlatOp("gate", (qubit,)), term)
        self.abandon(qubit)
        return self.measure(qubit)

    def finish(self, leaf: Leaf) -> None:
        pieces: list[Piece] = []
        outputs = [piece for piece in leaf.result if isinstance(piece, int)]
        places = {wire: place for place, wire in enumerate(outputs)}
        for piece in leaf.result:
            if isinstance(piece, Condition):
                pieces.append(self.over_bits(piece))
            elif isinstance(piece, str):
                pieces.append(piece)
            elif piece in self.branch.computed:
                pieces.append(self.computed_result(piece))
            elif piece in self.branch.bit_of:
                pieces.append(self.branch.bit_of[piece])
            elif self.form == "open":
                pieces.append(f"q[{places[piece]}]")
            else:
                pieces.append(self.final_bit(self.branch.qubit_of[piece]))
        self.endings.append(Ending(self.branch.guard, tuple(pieces), leaf.template))
        if self.form == "open":
            self.arrange([self.branch.qubit_of[wire] for wire in outputs])

    def computed_result(self, wire: int) -> Piece:
        """A file has the result in a bit of its own. A device is spared that: it is worked out from the readings."""
        if self.form == "deferred":
            return ComputedBit(self.value(wire))
        cases = self.cases(self.value(wire))
        qubit = self.branch.qubit_of[wire] = self.allocate()
        for case in cases:
            self.emit(FlatOp("gate", (qubit,)), case)
        return self.measure(qubit)

    def final_bit(self, qubit: int) -> int:
        if self.form == "deferred":
            return qubit
        if qubit not in self.final_bits:
            self.final_bits[qubit] = self.new_bit(qubit)
        return self.final_bits[qubit]

    def arrange(self, outputs: list[int]) -> None:
        """Bring output `i` to qubit `i`: by renumbering where no input or other branch is in the way, else by swaps."""
        if not self.branch.guard and (number := renumbering(outputs, len(self.inputs), self.qubits)):
            self.ops = [op.renumbered(number) for op in self.ops]
            outputs = [number[qubit] for qubit in outputs]
        self.ops += [FlatOp("gate", pair, self.branch.guard, Gate(SWAP)) for pair in swaps(outputs)]
