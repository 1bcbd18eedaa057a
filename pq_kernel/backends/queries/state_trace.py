"""The state after each gate, along one branch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice

from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.ensemble_member import divide
from pq_kernel.backends.engine.instructions import Guard
from pq_kernel.backends.engine.likely_leaves import LeafFinder, Route
from pq_kernel.backends.engine.mixtures import Mixture, gather, likeliest, name_wires
from pq_kernel.backends.engine.walker import Arrival, PendingSegment, begin, exact_walker
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.result_types import State, StateAfterGate, StateTrace
from pq_kernel.circuit.gates.gate_spec import angle_text
from pq_kernel.circuit.ops import Apply, Op, lifts_among
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.circuit.wires import Wire
from pq_kernel.limits import Limits

_MOST_CASES = 8  # values of the unlifted bits shown after one gate


def state_trace(
    tree: Tree, branch: Mapping[str, bool] | None = None, most: int = 64, limits: Limits | None = None
) -> StateTrace:
    """The first `most` gates of the likeliest branch that agrees with `branch`, from inputs of all zeros.

    A measurement that is lifted later collapses the state at once, and each state has the probability of getting to it.
    """
    limits = limits or Limits()
    route = _find_route(tree, branch or {}, limits)
    gates = list(islice(_gates(route, limits), most + 1))
    runner = _GateRunner(tree, route, gates[:most], limits)
    found = [StateAfterGate("start", runner.start())]
    for gate in gates[:most]:
        found.append(StateAfterGate(_label(gate, runner.names), runner.perform(gate)))
    return StateTrace(tuple(found), route.lifted, complete=len(gates) <= most)


def _find_route(tree: Tree, branch: Mapping[str, bool], limits: Limits) -> Route:
    root = tree.enumerated()
    if isinstance(root.end, Leaf) and not branch:  # nothing to search for, and the later gates may be too many to run
        return Route({op.name: bool(op.outcome) for op in lifts_among(root.ops)}, (root,))
    walker = exact_walker(limits, WorkBudget())
    return next(LeafFinder(walker, tree, branch).leaves())[1]


def _gates(route: Route, limits: Limits) -> Iterator[Apply]:
    ops = chain.from_iterable(flatten(segment.ops, limits) for segment in route.segments)
    return (op for op in ops if isinstance(op, Apply))


def _changes_a_bit(op: Apply) -> bool:
    return op.gate.spec.is_bit_logic and bool(op.gate.spec.outputs)


def _label(op: Apply, names: Mapping[int, str]) -> str:
    parameters = [angle_text(value) if isinstance(value, float) else str(value) for value in op.gate.parameters]
    gate = f"{op.gate.name}({', '.join(parameters)})" if parameters else op.gate.name
    label = " ".join([gate, *(names[wire] for wire in op.wires)])
    tests = [f"{names[wire]} = {int(value)}" for wire, value in op.controls]
    return f"{label} where {', '.join(tests)}" if tests else label


class _GateRunner:
    """Runs one gate at a time, as a segment whose result is every live wire."""

    def __init__(self, tree: Tree, route: Route, gates: Sequence[Apply], limits: Limits) -> None:
        self.walker = exact_walker(limits, WorkBudget(), amplitudes=True)
        self.inputs = tree.inputs
        self.live: dict[int, Wire] = {wire: wire for wire in tree.inputs}
        self.lifts: dict[int, str] = {op.bit: op.name for segment in route.segments for op in lifts_among(segment.ops)}
        self.outcomes = route.lifted
        # For each bit that logic changes, how many gates have still to. Only then has it the value that is lifted.
        writing = filter(_changes_a_bit, _gates(route, limits) if self.lifts else ())
        self.changes: Counter[int] = Counter(op.wires[-1] for op in writing)
        self.seen: dict[str, bool] = {}
        leaf = route.segments[-1].end
        assert isinstance(leaf, Leaf)
        wires = list(dict.fromkeys([*tree.inputs, *(wire for gate in gates for wire in gate.wires)]))
        # A qubit goes by its own name, not by that of the bit which it becomes.
        measured = {gate.wires[0] for gate in gates if gate.gate.spec.role == "measure"}
        taken = set(leaf.names.values())
        qubit_names = {wire: name for wire, name in leaf.first_names.items() if wire in measured and name not in taken}
        self.names = name_wires(wires, {**tree.input_names, **leaf.names, **qubit_names})
        self.arrivals: list[Arrival] = []

    def start(self) -> tuple[State, ...]:
        root = begin(lambda: self._segment([]), dict.fromkeys(self.inputs, False))
        self.arrivals = list(self.walker.advance(root, root.build()))
        return self._states()

    def perform(self, op: Apply) -> tuple[State, ...]:
        after = op.gate.wires_out(op.wires)
        for wire in op.wires[len(after) :]:
            del self.live[wire]
        self.live.update({wire: wire for wire in after})
        self._run([op])
        wire = op.wires[-1]
        self.changes[wire] -= _changes_a_bit(op)
        if (op.gate.spec.role == "measure" or _changes_a_bit(op)) and wire in self.lifts and not self.changes[wire]:
            self._collapse(wire, self.lifts[wire])
        return self._states()

    def _segment(self, ops: Sequence[Op]) -> Segment:
        return Segment(ops, Leaf(tuple(piece for wire in self.live.values() for piece in (wire, " "))))

    def _run(self, ops: Sequence[Op]) -> None:
        segment = self._segment(ops)
        branches = [PendingSegment(lambda: segment, arrival.allocation, arrival.ensemble) for arrival in self.arrivals]
        self.arrivals = [arrival for branch in branches for arrival in self.walker.advance(branch, segment)]

    def _collapse(self, wire: int, name: str) -> None:
        value = self.seen[name] = self.outcomes[name]
        kept = []
        for arrival in self.arrivals:
            mask = arrival.allocation.masks[wire]
            if members := divide(arrival.ensemble.members, Guard(mask, mask))[value]:
                kept.append(arrival._replace(ensemble=Ensemble(members, arrival.ensemble.simulator)))
        self.arrivals = kept

    def _states(self) -> tuple[State, ...]:
        mixtures: dict[str, Mixture] = {}
        for arrival in self.arrivals:
            gather(arrival, self.names, mixtures)
        lifted = {self.names[wire] for wire in self.live if wire in self.lifts and not self.changes[wire]}
        shown = []
        for mixture in likeliest(mixtures, _MOST_CASES):
            bits = {name: value for name, value in mixture.bits.items() if name not in lifted}
            shown.append(replace(mixture.state(dict(self.seen)), bits=bits, value="", only_wires=True))
        return tuple(shown)
