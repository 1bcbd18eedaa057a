"""What a circuit costs. Each box is counted once, however often it is called."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pq_kernel.circuit.boxes import Box, bottom_up
from pq_kernel.circuit.branches import segments
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition, only_when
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
    depth: Range  # Init, Term and Discard take no step; a gate that depends on a lifted bit waits for it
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

    def add(self, ops: Iterable[Op]) -> None:
        gates = self.gates
        for op in ops:
            if isinstance(op, Apply):
                spec = op.gate.spec
                gates[spec.name] = gates.get(spec.name, 0) + 1
                if spec.outputs is not spec.inputs:
                    self.alive += spec.outputs.count("qubit") - spec.inputs.count("qubit")
                    if self.alive > self.width:
                        self.width = self.alive
                elif len(op.wires) == 1 and not (op.controls and _has_quantum_control(op)):
                    self.t_count += _is_t(op.gate)
            elif isinstance(op, Call):
                self._add_call(op)
            elif isinstance(op, Conditional):
                self.add(op.ops)

    def _add_call(self, op: Call) -> None:
        inner = bottom_up(op.box, _tally)
        self.gates.update(inner.gates)
        self.t_count += 0 if _has_quantum_control(op) else inner.t_count
        beside = self.alive - _qubits(op.inputs)
        self.alive, self.width = beside + inner.alive, max(self.width, beside + inner.width)


def _has_quantum_control(op: Apply | Call) -> bool:
    return Qubit in [type(wire) for wire, _ in op.controls]


def _qubits(wires: Iterable[int]) -> int:
    return list(map(type, wires)).count(Qubit)


def _is_t(gate: Gate) -> bool:
    base = gate.meaning.base if gate.spec.defined else gate
    if base.spec.qasm in ("p", "rz"):
        return bool(abs(base.parameters[0] % (math.pi / 2) - math.pi / 4) < 1e-12)
    return base.spec.qasm in ("t", "tdg")


def _tally(box: Box) -> _Tally:
    tally = _Tally(_qubits(box.inputs))
    tally.add(box.ops)
    return tally


def gate_counts(tree: Tree, limits: Limits | None = None) -> dict[str, int]:
    """How many gates of each name the circuit holds, with boxes expanded.

    For a tree that is the size of its rejoined form: a gate counts once, whether it is on all branches or on some.
    An endless tree is a limit error.
    """
    tally = _Tally(0)
    for segment in segments(tree.rejoined(), limits or Limits()):
        tally.add(segment.ops)
    return dict(tally.gates)


def gates_among(ops: Iterable[Op]) -> Counter[str]:
    """Like `gate_counts`, for the steps of one segment."""
    tally = _Tally(0)
    tally.add(ops)
    return tally.gates


def count(tree: Tree, limits: Limits | None = None) -> Counts:
    """Gates, T-count, depth and width. A tree with very many different branches is judged by its shortest ones."""
    limits = limits or Limits()
    survey = _Survey(tree, tree.rejoined(), "all", limits)
    timed = tallied = survey.ends
    few = survey.complete and survey.branches <= _MOST_BRANCHES
    if few and survey.branches > 1:
        # The gates are those of the picture, but only the rejoined form knows which of them wait for a bit.
        tallied = _Survey(tree, tree.enumerated(), "all", limits).ends
        timed = _Survey(tree, tree.rejoined(), "each", limits).ends
    elif survey.conditional:
        timed = tallied = survey.ends + _Survey(tree, tree.rejoined(), "none", limits).ends
    tallies = [end.tally for end in tallied]
    names = dict.fromkeys(name for tally in tallies for name in tally.gates)
    return Counts(
        gates={name: _range([tally.gates[name] for tally in tallies]) for name in names},
        total=_range([tally.gates.total() for tally in tallies]),
        t_count=_range([tally.t_count for tally in tallies]),
        depth=_range([end.clock.depth for end in timed]),
        width=_range([tally.width for tally in tallies]),
        branches=survey.branches,
        complete=survey.complete,
        exact=few or not survey.conditional,
    )


def _range(values: list[int]) -> Range:
    return Range(min(values), max(values))


@dataclass
class _Path:
    tally: _Tally
    clock: Clock
    condition: Condition = TRUE
    lifts: int = 0

    def split(self, condition: Condition) -> Iterator[tuple[bool, _Path]]:
        for answer, narrower in ((False, self.condition & ~condition), (True, self.condition & condition)):
            if narrower is not FALSE:
                yield answer, _Path(self.tally.copy(), self.clock.copy(), narrower, self.lifts)

    def add(self, ops: Sequence[Apply | Call], waits_for: Sequence[int]) -> None:
        self.tally.add(ops)
        self.clock.add(ops, self.clock.known(waits_for))


class _Survey:
    """Breadth first, so that the branches within the budget are the shortest.

    It counts "all" of the conditional gates or "none", or follows "each" way that their conditions can fall.
    """

    def __init__(self, tree: Tree, root: Segment, taking: Literal["all", "none", "each"], limits: Limits) -> None:
        self.taking = taking
        self.ends: list[_Path] = []
        self.complete = True
        self.conditional = False  # whether a conditional step was met
        pending = deque([(root, _Path(_Tally(_qubits(tree.inputs)), Clock()))])
        forks = min(_MOST_BRANCHES, limits.max_branches, limits.max_lifts - 1)
        while pending:
            segment, start = pending.popleft()
            for path in self._along(segment.ops, start):
                end = segment.end
                if isinstance(end, Leaf):
                    self.ends.append(path)
                elif forks > 0 or (not self.ends and not pending and path.lifts < _MOST_BRANCHES):
                    forks -= 1
                    path.clock.earliest = path.clock.known(end.condition.variables)
                    sides = path.split(end.condition)
                    pending += [(end.branch(answer), side) for answer, side in sides if end.leads_on(answer)]
                else:
                    self.complete = False
        if not self.ends:
            hint = "It may never stop lifting. Bound the number of rounds."
            raise PQError("limit", "no branch of this circuit was found to end, so it cannot be counted", hint=hint)
        self.branches = sum(path.condition.solutions(path.lifts) for path in self.ends)

    def _along(self, ops: Sequence[Op], start: _Path) -> list[_Path]:
        paths = [start]
        plain: list[Apply | Call] = []  # since the last conditional
        for op in ops:
            if isinstance(op, (Apply, Call)):
                plain.append(op)
            elif isinstance(op, Lift):
                for path in paths:
                    path.lifts += op.outcome is None
                    if op.when is not None:
                        path.condition = only_when(path.condition, op.bit, op.when) or path.condition
            elif isinstance(op, Conditional):
                for path in paths:
                    path.add(plain, ())
                paths, plain = self._through(op, paths), []
        for path in paths:
            path.add(plain, ())
        return paths

    def _through(self, op: Conditional, paths: list[_Path]) -> list[_Path]:
        self.conditional = True
        if self.taking == "each":
            sides = [side for path in paths for side in path.split(op.condition)]
        else:
            sides = [(self.taking == "all", path) for path in paths]
        for taken, path in sides:
            path.add(op.ops if taken else (), op.condition.variables)
        return [path for _, path in sides]
