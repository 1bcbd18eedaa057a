"""What a circuit costs. Each box is counted once, however often it is called."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pq_kernel.circuit.boxes import Box, bottom_up
from pq_kernel.circuit.branches import segments
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition
from pq_kernel.circuit.depth import Clock
from pq_kernel.circuit.ops import Apply, Call, Conditional, Lift, Op
from pq_kernel.circuit.specs import Gate
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.circuit.wires import Qubit
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

_MOST_BRANCHES = 256  # visited for one answer


class Range(NamedTuple):
    """The least and the most over the branches."""

    low: int
    high: int

    def __str__(self) -> str:
        return f"{self.low:,}" if self.low == self.high else f"{self.low:,} to {self.high:,}"


class Counts(NamedTuple):
    """The cost of one run, over the branches of a tree."""

    gates: dict[str, Range]  # by name, whatever their parameters and controls
    total: Range
    t_count: Range  # T, Tdg, and turns about Z by an odd multiple of π/4, without quantum controls
    depth: Range  # measurements take a step; Init, Term and Discard take none
    width: Range  # qubits alive at once
    branches: int  # that the figures cover
    complete: bool  # False if the tree has further branches, perhaps without end
    exact: bool  # False if there were too many branches to visit: the ends are then without and with every conditional


class _Tally:
    def __init__(self, qubits: int) -> None:
        self.gates: Counter[str] = Counter()
        self.t_count = 0
        self.alive = self.width = qubits

    def copy(self) -> _Tally:
        tally = _Tally(self.alive)
        tally.gates, tally.t_count, tally.width = self.gates.copy(), self.t_count, self.width
        return tally

    def add(self, op: Apply | Call) -> None:
        controlled = bool(op.controls) and any(isinstance(wire, Qubit) for wire, _ in op.controls)
        if isinstance(op, Apply):
            spec = op.gate.spec
            self.gates[spec.name] += 1
            if spec.outputs is not spec.inputs:
                self.alive += spec.outputs.count("qubit") - spec.inputs.count("qubit")
                self.width = max(self.width, self.alive)
            elif len(op.wires) == 1 and not controlled:
                self.t_count += _is_t(op.gate)
            return
        inner = bottom_up(op.box, _tally)
        self.gates.update(inner.gates)
        self.t_count += 0 if controlled else inner.t_count
        beside = self.alive - _qubits(op.inputs)
        self.alive, self.width = beside + inner.alive, max(self.width, beside + inner.width)


def _qubits(wires: Iterable[int]) -> int:
    return sum(isinstance(wire, Qubit) for wire in wires)


def _is_t(gate: Gate) -> bool:
    base = gate.meaning.base
    if base.spec.qasm in ("p", "rz"):
        return bool(abs(base.parameters[0] % (math.pi / 2) - math.pi / 4) < 1e-12)
    return base.spec.qasm in ("t", "tdg")


def _tally(box: Box) -> _Tally:
    tally = _Tally(_qubits(box.inputs))
    for op in box.ops:
        tally.add(op)
    return tally


def _steps(ops: Sequence[Op], conditionals: bool) -> Iterable[Apply | Call]:
    for op in ops:
        if isinstance(op, Apply | Call):
            yield op
        elif conditionals and isinstance(op, Conditional):
            yield from op.ops


def gate_counts(tree: Tree, limits: Limits | None = None) -> dict[str, int]:
    """How many gates of each name the circuit holds, with boxes expanded.

    For a tree that is the size of its rejoined form: a gate counts once, whether it is on all branches or on some.
    An endless tree is a limit error.
    """
    tally = _Tally(0)
    for segment in segments(tree.rejoined(), limits or Limits()):
        for op in _steps(segment.ops, conditionals=True):
            tally.add(op)
    return dict(tally.gates)


class _Survey(NamedTuple):
    ends: list[tuple[_Tally, Clock]]
    branches: int
    complete: bool
    conditional: bool


def count(tree: Tree, limits: Limits | None = None) -> Counts:
    """Gates, T-count, depth and width. A tree with very many different branches is judged by its shortest ones."""
    limits = limits or Limits()
    survey = _survey(tree, tree.rejoined(), limits, conditionals=True)
    if survey.complete and 1 < survey.branches <= _MOST_BRANCHES:
        survey = _survey(tree, tree.enumerated(), limits, conditionals=True)
    ends = survey.ends
    if survey.conditional:
        ends = ends + _survey(tree, tree.rejoined(), limits, conditionals=False).ends
    names = dict.fromkeys(name for tally, _ in ends for name in tally.gates)
    return Counts(
        gates={name: _range([tally.gates[name] for tally, _ in ends]) for name in names},
        total=_range([tally.gates.total() for tally, _ in ends]),
        t_count=_range([tally.t_count for tally, _ in ends]),
        depth=_range([clock.depth for _, clock in ends]),
        width=_range([tally.width for tally, _ in ends]),
        branches=survey.branches,
        complete=survey.complete,
        exact=not survey.conditional,
    )


def _range(values: list[int]) -> Range:
    return Range(min(values), max(values))


def _survey(tree: Tree, root: Segment, limits: Limits, conditionals: bool) -> _Survey:
    """Breadth first, so that the branches within the budget are the shortest."""
    ends: list[tuple[_Tally, Clock]] = []
    pending = deque([(root, _Tally(_qubits(tree.inputs)), Clock(), TRUE, 0)])
    branches, conditional, complete = 0, False, True
    forks = min(_MOST_BRANCHES, limits.max_branches, limits.max_lifts - 1)
    while pending:
        segment, tally, clock, path, lifts = pending.popleft()
        for op in _steps(segment.ops, conditionals):
            tally.add(op)
            clock.add(op)
        lifts += sum(isinstance(op, Lift) and op.outcome is None for op in segment.ops)
        conditional = conditional or any(isinstance(op, Conditional) for op in segment.ops)
        end = segment.end
        if isinstance(end, Leaf):
            ends.append((tally, clock))
            branches += _solutions(path, lifts)
        elif forks > 0 or (not ends and not pending and lifts < limits.max_lifts):
            forks -= 1
            for answer, condition in ((False, ~end.condition), (True, end.condition)):
                if (narrower := path & condition) is not FALSE:
                    pending.append((end.branch(answer), tally.copy(), clock.copy(), narrower, lifts))
        else:
            complete = False
    if not ends:
        hint = "It may never stop lifting. Bound the number of rounds."
        raise PQError("limit", "no branch of this circuit was found to end, so there is nothing to count", hint=hint)
    return _Survey(ends, branches, complete, conditional)


def _solutions(condition: Condition, bits: int) -> int:
    """How many values of that many bits satisfy the condition."""
    counts = {TRUE: 1 << bits, FALSE: 0}
    for node in condition.nodes():
        counts[node] = (counts[node.low] + counts[node.high]) // 2
    return counts[condition]
