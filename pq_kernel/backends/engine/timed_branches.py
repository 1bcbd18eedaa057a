"""An enumerated form that keeps the timetable of the rejoined one.

A branch of the enumerated form has no trace of the conditional gates that did not happen, so its own timetable would
be shorter, and `:state` would show less noise on idle qubits than `:probs` has.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from pq_kernel.backends.engine.idling import FlatOps, with_waits
from pq_kernel.circuit.conditions import Condition, variable
from pq_kernel.circuit.gates.gate_table import DISCARD, Gate
from pq_kernel.circuit.ops import Apply, DynLift, Op
from pq_kernel.circuit.traversal.flattening import FlatVisitor, flatten
from pq_kernel.circuit.traversal.fork_walk import DepthFirst, walk
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit
from pq_kernel.limits import Limits


class _Rest(NamedTuple):
    """What is left of a rejoined segment, with its waits. `qubits` are alive at its end."""

    ops: FlatOps
    qubits: list[int]
    end: Leaf | Fork


def with_timed_branches(tree: Tree, limits: Limits) -> Tree:
    qubits = [wire for wire in tree.inputs if type(wire) is not Bit]
    return replace(tree, enumerated=lambda: _to_next_lift(_timed(tree.rejoined(), qubits, limits), {}, limits))


def _timed(segment: Segment, qubits: Iterable[int], limits: Limits) -> _Rest:
    return _Rest(*with_waits(list(flatten(segment.ops, limits)), qubits), segment.end)


def _to_next_lift(start: _Rest, known: Mapping[int, bool], limits: Limits) -> Segment:
    taken = _Taken(known)

    def decided(rest: _Rest, _: Segment, fork: Fork) -> list[_Rest]:
        return [_timed(fork.branch(fork.condition.evaluate(taken.known)), rest.qubits, limits)]

    for rest, _ in walk(DepthFirst(start), lambda rest: Segment(rest.ops, rest.end), decided):
        for index, op in enumerate(rest.ops, 1):
            taken.visit(op)
            if taken.undecided is not None:
                after = rest._replace(ops=rest.ops[index:])
                return Segment(taken.ops, _fork_on(taken.undecided, after, taken.known, limits))
    return Segment(taken.ops, _filled(rest.end, taken.known))


def _fork_on(bit: int, rest: _Rest, known: Mapping[int, bool], limits: Limits) -> Fork:
    return Fork(variable(bit), lambda answer: _to_next_lift(rest, {**known, bit: answer}, limits))


def _filled(leaf: Leaf | Fork, known: Mapping[int, bool]) -> Leaf:
    assert isinstance(leaf, Leaf)
    return replace(leaf, result=tuple([p.restrict(known) if isinstance(p, Condition) else p for p in leaf.result]))


class _Taken(FlatVisitor):
    """The operations that happen where the lifts so far are `known`."""

    def __init__(self, known: Mapping[int, bool]) -> None:
        self.ops: list[Op] = []
        self.known = dict(known)
        self.undecided: int | None = None

    def on_gate(self, op: Apply) -> None:
        self.ops.append(op)

    def on_conditional_gates(self, condition: Condition, gates: Iterable[Apply]) -> None:
        holds = condition.evaluate(self.known)
        self.ops += [op for op in gates if holds or op.gate.meaning.base.spec.role != "unitary"]

    def on_lift(self, op: DynLift) -> None:
        if op.when is not None and not op.when.evaluate(self.known):
            self.ops.append(Apply(Gate(DISCARD), (op.bit,)))
            self.known[op.bit] = False
            return
        self.ops.append(DynLift(op.bit, op.name, op.outcome))
        if op.outcome is None:
            self.undecided = op.bit
        else:
            self.known[op.bit] = op.outcome
