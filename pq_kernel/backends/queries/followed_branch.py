"""One branch of a circuit that grows a few operations at a time: its probability, and its state."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy

from pq_kernel.backends.queries.branch_probability import BranchProbability
from pq_kernel.backends.queries.final_states import states
from pq_kernel.backends.result_types import State
from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.gates.gate_table import CNOT, INIT0, MEAS, Gate
from pq_kernel.circuit.ops import Apply, Call, DynLift, Op
from pq_kernel.circuit.scratch_wires import Scratch
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.limits import Limits

_NEVER = 1e-12


def branch_probability(inputs: tuple[Wire, ...], ops: Sequence[Op], given: int, limits: Limits) -> float | None:
    """That each lift has its `outcome`, if the first `given` of them have. None if it cannot be had cheaply."""
    lifts = [(index, op) for index, op in enumerate(ops) if isinstance(op, DynLift)][given:]
    starts = [0, *[index + 1 for index, _ in lifts]]
    root = Segment(ops[starts[-1] :], Leaf(()))
    for start, (index, lift) in reversed(list(zip(starts, lifts, strict=False))):
        sides = {bool(lift.outcome): root, not lift.outcome: Segment((), Leaf(()))}
        root = Segment([*ops[start:index], DynLift(lift.bit, lift.name)], Fork(variable(lift.bit), sides.__getitem__))
    tree = Tree(inputs, lambda: root, lambda: root)
    return BranchProbability(tree, limits).of([bool(lift.outcome) for _, lift in lifts])


class MeasuredBranch:
    """Operations from inputs of all zeros, with one outcome for every measurement, so that the state is always pure.

    `measured` has those outcomes by wire, and `probability` is that of them all.
    """

    def __init__(self, inputs: tuple[Wire, ...], limits: Limits) -> None:
        self._inputs = inputs
        self._limits = limits
        self._ops: tuple[Op, ...] = ()
        self._later: dict[Op, list[MeasuredBranch]] = {}  # branches share their beginnings
        self._flattened: dict[Op, list[Op]] = {}
        self.measured: tuple[tuple[int, bool], ...] = ()
        self.probability = 1.0

    def after(self, ops: Sequence[Op], on_simulation: Callable[[], None] = lambda: None) -> Iterator[MeasuredBranch]:
        """Each way that more operations can turn out. A lift among them must have its `outcome`."""
        for op in ops:
            if isinstance(op, Call) and op not in self._flattened:
                self._flattened[op] = list(flatten([op], self._limits))
        flat = [part for op in ops for part in self._flattened.get(op, [op])]
        pending = [(self, 0)]
        while pending:
            branch, done = pending.pop()
            if done == len(flat):
                yield branch
                continue
            if flat[done] not in branch._later:
                branch._later[flat[done]] = branch._outcomes(flat[done], on_simulation)
            pending += [(later, done + 1) for later in reversed(branch._later[flat[done]])]

    def _outcomes(self, op: Op, on_simulation: Callable[[], None]) -> list[MeasuredBranch]:
        if isinstance(op, DynLift):
            on_simulation()
            return [self._with(op)] if bool(op.outcome) in self._chances(op.bit) else []
        return self._measurement(op, on_simulation)

    def _measurement(self, op: Op, on_simulation: Callable[[], None]) -> list[MeasuredBranch]:
        """A simulator follows one outcome only of a lift, which ends the wire. So it is a copy that is lifted."""
        if not (isinstance(op, Apply) and op.gate.spec.role == "measure"):
            return [self._with(op)]
        on_simulation()
        wire, spare = op.wires[0], Qubit(Scratch.MEASURED_COPIES.number(len(self.measured)))
        copied = self._with(Apply(Gate(INIT0), (spare,)), Apply(Gate(CNOT), (wire, spare)), Apply(Gate(MEAS), (spare,)))
        outcomes = []
        for value, chance in sorted(copied._chances(Bit(spare)).items()):
            outcomes.append(later := copied._with(DynLift(Bit(spare), f"copy {spare}", value), op))
            later.measured, later.probability = (*self.measured, (int(wire), value)), self.probability * chance
        return outcomes

    def state(self, wires: Sequence[Wire], names: Mapping[int, str]) -> State:
        return self._states(wires, names)[0]

    def _states(self, wires: Sequence[Wire], names: Mapping[int, str]) -> tuple[State, ...]:
        segment = Segment(self._ops, Leaf(tuple([piece for wire in wires for piece in (wire, " ")]), names))
        return states(Tree(self._inputs, lambda: segment, lambda: segment), limits=self._limits).branches

    def _chances(self, bit: Bit) -> dict[bool, float]:
        found = self._states([bit], {bit: "bit"})
        return {bool(state.bits["bit"]): state.probability for state in found if state.probability > _NEVER}

    def _with(self, *ops: Op) -> MeasuredBranch:
        later = copy(self)
        later._ops, later._later = (*self._ops, *ops), {}
        return later
