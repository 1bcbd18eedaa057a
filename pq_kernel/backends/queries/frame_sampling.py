"""Sampling a Clifford circuit without noise on Stim's flip simulator, where that is estimated to be cheaper.

The walker simulates each distinct state once. But feedback on many qubits leaves hundreds of stabilizer states, which
differ only by Pauli operators, and the flip simulator follows those for all the shots at once.
"""

from __future__ import annotations

from collections.abc import Iterable

from pq_kernel.backends.engine.weights import Shots
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.noise import Noise, Rates
from pq_kernel.backends.noisy.shot_walk import ShotWalk
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.backends.simulators.operators import OperatorCache
from pq_kernel.backends.simulators.simulator_selection import gate_cost
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, DynLift, lifts_among
from pq_kernel.circuit.traversal.flattening import FlatVisitor, flatten
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.circuit.wires import Bit
from pq_kernel.limits import Limits

_FEW_STATES = 4  # qubits or measurements, each of which at most doubles the states
_UNNOTICED = 50_000  # microseconds


class _NeedsWalker(Exception):
    """For a gate that is not a Clifford gate, and for what frames do not do: assertions and postselection."""


class _WalkerCost(FlatVisitor):
    """Measurements are put off until they are read, and states that differ only in their signs number 2^width."""

    def __init__(self, width: int, shots: int) -> None:
        self.microseconds = 0.0
        self._width, self._shots = width, shots
        self._read: set[int] = set()
        self._operators = OperatorCache()

    def on_gate(self, op: Apply) -> None:
        base, _, controls = op.gate.resolve(op.wires, op.controls)
        role = base.spec.role
        self._width += (role == "init") - (role == "measure")
        if role in ("term", "opaque"):
            raise _NeedsWalker
        if role == "unitary":
            self._read.update([wire for wire, _ in controls if type(wire) is Bit])
            quantum = tuple([value for wire, value in controls if type(wire) is not Bit])
            if self._operators.of(base, quantum).tableau is None:
                raise _NeedsWalker
            if (doublings := min(len(self._read), self._width)) > _FEW_STATES:
                self.microseconds += min(1 << doublings, self._shots) * gate_cost("stim", self._width)

    def on_lift(self, op: DynLift) -> None:
        if op.outcome is not None:
            raise _NeedsWalker

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        self._read.update(condition.variables)
        self.visit_all(gates)


def run_by_frames(
    tree: Tree, shots: int, weights: Shots, limits: Limits, progress: Progress | None
) -> RunResult | None:
    """None if the walker should run it. The choice looks at no outcome, so it cannot bias the counts."""
    root = tree.rejoined()
    if not isinstance(root.end, Leaf) or len(lifts_among(root.ops)) <= _FEW_STATES:
        return None
    cost = _WalkerCost(len(tree.inputs), shots)
    try:
        cost.visit_all(flatten(root.ops, limits))
    except _NeedsWalker:
        return None
    if cost.microseconds < _UNNOTICED:
        return None
    no_errors = Noise(lambda operation: [operation], Rates([], [], []))
    walk = ShotWalk(tree, shots, "auto", no_errors, limits, WorkBudget(progress))
    if walk.simulator != "stim" or walk.first.choice.cost > cost.microseconds:
        return None
    note = "Stim followed all the shots at once, which was estimated to be quicker than following each state."
    return RunResult(walk.counts(weights.rng), walk.simulator, shots, (note,))
