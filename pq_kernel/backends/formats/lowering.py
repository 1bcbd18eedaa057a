"""From a finite tree to a listing: giving out qubits and bits, and turning conditions into guards."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from heapq import heappop, heappush
from typing import Literal

from pq_kernel.backends.formats.listing import RESET, FlatOp, Listing
from pq_kernel.backends.formats.lowering_errors import CannotForceOutcome, ControlledNonUnitary, WholeCircuitNeeded
from pq_kernel.backends.formats.output_order import renumbering, swaps
from pq_kernel.backends.formats.readout import Ending, Piece, Readout
from pq_kernel.circuit.conditions import Condition, Literals, constant, ite, variable
from pq_kernel.circuit.gates.gate_table import SWAP, Gate, opaque_error
from pq_kernel.circuit.ops import Apply, DynLift
from pq_kernel.circuit.traversal.fork_traversal import segments
from pq_kernel.circuit.traversal.op_traversal import check_size, flatten, gates, size
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

# "open" leaves the result's wires unmeasured, on qubits 0, 1, ...; "measured" measures them.
# "deferred" measures nothing: a measured qubit is never used again, so bit n is whatever qubit n reads at the end.
Form = Literal["open", "measured", "deferred"]

_MOST_COPIES = 4  # a condition that would need more copies of its gates is first worked out into one bit


class _LoweredPath:
    """Where the wires of one branch are."""

    def __init__(self, inputs: Sequence[int]) -> None:
        self.guard: Literals = ()
        self.qubit_of = {wire: position for position, wire in enumerate(inputs)}
        self.bit_of: dict[int, int] = {}
        self.clean: list[int] = []  # a heap of the free qubits that hold 0
        self.dirty: list[int] = []  # and of those that need a reset
        self.used = len(inputs)

    def under(self, bit: int, value: bool) -> _LoweredPath:
        branch = copy(self)
        branch.guard = (*self.guard, (bit, value))
        branch.qubit_of, branch.bit_of = dict(self.qubit_of), dict(self.bit_of)
        branch.clean, branch.dirty = list(self.clean), list(self.dirty)
        return branch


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


class _Lowering:
    def __init__(self, tree: Tree, form: Form, target: str, limits: Limits) -> None:
        self.inputs, self.form, self.target, self.limits = tree.inputs, form, target, limits
        self.steps: list[FlatOp] = []
        self.qubits = len(tree.inputs)
        self.bit_names: dict[int, str] = {}
        self.endings: list[Ending] = []
        self.final_bits: dict[int, int] = {}  # by qubit

    def run(self, root: Segment) -> Listing:
        pending = [(root, _LoweredPath(self.inputs))]
        while pending:
            segment, branch = pending.pop()
            for op in flatten(segment.ops, self.limits):
                if isinstance(op, Apply):
                    self.apply(op, branch, [()])
                elif isinstance(op, DynLift):
                    self.lift(op, branch)
                else:
                    cases = self.cases(self.on_bits(op.condition, branch), branch)
                    for inner in gates(op.ops):
                        self.apply(inner, branch, cases)
            if isinstance(segment.end, Leaf):
                self.finish(segment.end, branch)
                continue
            condition = self.on_bits(segment.end.condition, branch)
            if condition.constant is not None:
                pending.append((segment.end.branch(condition.constant), branch))
            else:
                bit, on = self.as_bit(condition, branch)
                pending += [(segment.end.branch(value == on), branch.under(bit, value)) for value in (False, True)]
        self.steps += [FlatOp("measure", (qubit,), bit=bit) for qubit, bit in self.final_bits.items()]
        return Listing(self.steps, self.qubits, self.bit_names, Readout(self.endings))

    def allocate(self, branch: _LoweredPath) -> int:
        if branch.clean:
            return heappop(branch.clean)
        if branch.dirty:
            self.steps.append(FlatOp("reset", (branch.dirty[0],), branch.guard))
            return heappop(branch.dirty)
        branch.used += 1
        self.qubits = max(self.qubits, branch.used)
        return branch.used - 1

    def new_bit(self, qubit: int) -> int:
        bit = qubit if self.form == "deferred" else len(self.bit_names)
        self.bit_names[bit] = ""
        return bit

    def measure(self, qubit: int, branch: _LoweredPath) -> int:
        bit = self.new_bit(qubit)
        if self.form != "deferred":
            self.steps.append(FlatOp("measure", (qubit,), branch.guard, bit=bit))
        return bit

    def abandon(self, qubit: int, branch: _LoweredPath) -> None:
        if self.form != "deferred":
            heappush(branch.dirty, qubit)

    def emit(self, step: FlatOp, branch: _LoweredPath, literals: Literals) -> None:
        """Add the step under the branch's guard and the literals, unless they contradict one another."""
        guard = dict(branch.guard)
        if all(guard.setdefault(bit, value) == value for bit, value in literals):
            self.steps.append(step._replace(guard=tuple(guard.items())) if guard else step)

    def apply(self, op: Apply, branch: _LoweredPath, cases: list[Literals]) -> None:
        gate, targets, controls = op.gate.resolve(op.wires, op.controls)
        role, wire = gate.spec.role, targets[0] if targets else -1
        if gate.spec is RESET:
            self.steps.append(FlatOp("reset", (branch.qubit_of[wire],), branch.guard))
        elif role == "opaque":
            raise opaque_error(op.gate)
        elif role == "unitary":
            qubit_of, bit_of = branch.qubit_of, branch.bit_of
            quantum = tuple([(qubit_of[wire], on) for wire, on in controls if wire not in bit_of])
            classical = tuple([(bit_of[wire], on) for wire, on in controls if wire in bit_of])
            step = FlatOp("gate", tuple([qubit_of[wire] for wire in targets]), (), gate, quantum)
            for case in cases:
                self.emit(step, branch, case + classical)
        elif controls:
            raise ControlledNonUnitary(gate.site, op.gate.name).error()
        elif role == "measure":
            branch.bit_of[wire] = self.measure(branch.qubit_of[wire], branch)
        elif role == "discard":
            self.abandon(branch.qubit_of.pop(wire), branch)
        else:
            if role == "init":
                branch.qubit_of[wire] = self.allocate(branch)
            if gate.spec.value:  # Init1 and Term1 are Init0 and Term0 with a flip
                for case in cases:
                    self.emit(FlatOp("gate", (branch.qubit_of[wire],)), branch, case)
            if role == "term":
                heappush(branch.clean, branch.qubit_of.pop(wire))

    def lift(self, op: DynLift, branch: _LoweredPath) -> None:
        if op.outcome is not None:
            raise CannotForceOutcome(self.target, op.name, op.outcome).error()
        qubit = branch.qubit_of.pop(op.bit)
        if op.bit not in branch.bit_of:  # an input
            branch.bit_of[op.bit] = self.measure(qubit, branch)
        self.bit_names[branch.bit_of[op.bit]] = op.name
        self.abandon(qubit, branch)

    def on_bits(self, condition: Condition, branch: _LoweredPath) -> Condition:
        renamed = condition.substitute({wire: variable(branch.bit_of[wire]) for wire in condition.variables})
        return renamed.restrict(dict(branch.guard))

    def cases(self, condition: Condition, branch: _LoweredPath) -> list[Literals]:
        """Guards that exclude one another, and together make the condition."""
        if condition.cube_count() <= _MOST_COPIES:
            return list(condition.cubes())
        return [(self.as_bit(condition, branch),)]

    def as_bit(self, condition: Condition, branch: _LoweredPath) -> tuple[int, bool]:
        """A bit, and the value that it has exactly where the condition holds.

        It is worked out on a spare qubit, because few tools can compute with bits, and all can flip and measure.
        """
        if parity := condition.as_parity():
            bits, odd = parity
            if len(bits) == 1:
                return bits[0], odd
            return self.parity([((bit, True),) for bit in bits], branch), odd
        for value, simple in ((True, condition), (False, ~condition)):
            if simple.cube_count() <= _MOST_COPIES:
                return self.parity(list(simple.cubes()), branch), value
        known = {constant(value): constant(value) for value in (False, True)}
        for node in condition.nodes():
            test = ite(variable(node.top), known[node.high], known[node.low])
            bit, value = self.as_bit(test, branch)
            known[node] = variable(bit) if value else ~variable(bit)
        return bit, value

    def parity(self, terms: list[Literals], branch: _LoweredPath) -> int:
        """A new bit that is 1 where an odd number of the terms hold."""
        qubit = self.allocate(branch)
        for term in terms:
            self.emit(FlatOp("gate", (qubit,)), branch, term)
        self.abandon(qubit, branch)
        return self.measure(qubit, branch)

    def finish(self, leaf: Leaf, branch: _LoweredPath) -> None:
        pieces: list[Piece] = []
        outputs = [piece for piece in leaf.result if isinstance(piece, int)]
        places = {wire: place for place, wire in enumerate(outputs)}
        for piece in leaf.result:
            if isinstance(piece, Condition):
                pieces.append(self.on_bits(piece, branch))
            elif isinstance(piece, str):
                pieces.append(piece)
            elif piece in branch.bit_of:
                pieces.append(branch.bit_of[piece])
            elif self.form == "open":
                pieces.append(f"q[{places[piece]}]")
            else:
                pieces.append(self.final_bit(branch.qubit_of[piece]))
        self.endings.append(Ending(branch.guard, tuple(pieces), leaf.template))
        if self.form == "open":
            self.arrange([branch.qubit_of[wire] for wire in outputs], branch)

    def final_bit(self, qubit: int) -> int:
        if self.form == "deferred":
            return qubit
        if qubit not in self.final_bits:
            self.final_bits[qubit] = self.new_bit(qubit)
        return self.final_bits[qubit]

    def arrange(self, outputs: list[int], branch: _LoweredPath) -> None:
        """Bring output `i` to qubit `i`: by renumbering where no input or other branch is in the way, else by swaps."""
        if not branch.guard and (number := renumbering(outputs, len(self.inputs), self.qubits)):
            self.steps = [step.renumbered(number) for step in self.steps]
            outputs = [number[qubit] for qubit in outputs]
        self.steps += [FlatOp("gate", pair, branch.guard, Gate(SWAP)) for pair in swaps(outputs)]
