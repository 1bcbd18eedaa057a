"""A key for all that a branch has still to do, so that a simulator can share one continuation among branches.

A loop that forks in each of n rounds has 2^n branches, yet many of them often have the same work left: a count of heads
goes on in the same way after heads-tails as after tails-heads. The key lists the waiting calls and every value that
they can still read, with wires and lifted bits numbered in order of appearance. Evaluation is deterministic, so two
branches with equal keys would record the same operations, each on its own wires, and only one need be built.
"""

from __future__ import annotations

from collections.abc import Hashable
from types import FunctionType

from pq_kernel.circuit.conditions import FALSE, TRUE, Condition
from pq_kernel.circuit.trees import ContinuationKey
from pq_kernel.circuit.wires import Bit, Qubit
from pq_kernel.evaluate.branching.path_state import Knowledge
from pq_kernel.evaluate.branching.symbolic_nats import SYMBOLIC_NUMBERS
from pq_kernel.evaluate.frames.call_piles import Pile, still_needed
from pq_kernel.evaluate.recording.ledger import Ledger
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.representation import Value, WireType, without_wires
from pq_kernel.evaluate.values.vector_cells import GappedVector
from pq_kernel.host.generated_code import all_captured, code_of, unit_of

_LONGEST_KEY = 5_000  # comparing more would cost more than the fork


def continuation_key_of(values: list[Value], knowledge: Knowledge, ledger: Ledger) -> ContinuationKey | None:
    """None if the values are too large to compare, or hold a function that does not show what it has captured."""
    key: list[object] = []
    numbers: dict[int, int] = {}
    pending = [tuple(values)]
    while pending:
        value: Value = pending.pop()
        if type(value) is Condition:
            value = knowledge.simplified(value)
        kind = type(value)
        key.append(kind)
        if kind is tuple:
            key.append(len(value))
            pending += value
        elif kind is Qubit or kind is Bit:
            key.append(numbers.setdefault(int(value), len(numbers)))
        elif kind is Condition:
            key += _diagram(value, numbers)
        elif kind is FunctionType:
            if (captured := all_captured(value)) is None:
                return None
            # A function that has been resumed is compiled twice, under one name.
            unit = unit_of(value)
            key.append((unit, value.__name__) if unit else code_of(value))
            pending.append(captured)
        else:
            label, parts = _opened(value)
            key.append(label)
            pending += parts
        if len(key) > _LONGEST_KEY:
            return None
    relevant = [fact.about(numbers) for fact in knowledge.facts if not numbers.keys().isdisjoint(fact.variables)]
    key.append(frozenset([tuple(_diagram(fact, numbers)) for fact in relevant if fact is not TRUE]))
    # A branch that has lost a wire must not pass for one that has not, or it would never be built and checked.
    key += (len(ledger.kinds), *map(ledger.kinds.get, numbers))
    return ContinuationKey(tuple(key), tuple(numbers))


def _opened(value: Value) -> tuple[Hashable, tuple[Value, ...]]:
    """What must be equal as it stands, and the values inside."""
    if isinstance(value, SYMBOLIC_NUMBERS):
        return None, (value.condition, value.then, value.otherwise)
    if isinstance(value, float):
        return value.hex(), ()
    if isinstance(value, WireType):
        return value.data, (value.arguments,)
    if isinstance(value, CircuitValue):
        return value, (without_wires(value.output),)
    if isinstance(value, ChannelValue):
        return value.lifts_at is None, (value.function,)
    if isinstance(value, GappedVector):
        return tuple(value.indices), value.remainder()
    if isinstance(value, Pile):
        summary = _summary(value)
        return (summary, ()) if summary else (None, (tuple(still_needed(value.top)), value.below))
    return value, ()


class _PileKey:
    """Stands for a whole pile that holds no wire and no lifted bit, and so means the same on every branch."""

    __slots__ = ("_below", "_hash", "_top")

    def __init__(self, top: Hashable, below: Hashable) -> None:
        self._top, self._below, self._hash = top, below, hash((top, below))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        one: object = self
        while one is not other:
            if not (isinstance(one, _PileKey) and isinstance(other, _PileKey) and one._top == other._top):
                return False
            one, other = one._below, other._below
        return True


def _summary(pile: Pile) -> Hashable:
    """The pile's key, or False if it has none. Each part of a pile is looked at once."""
    new: list[Pile] = []
    rest: Pile | None = pile
    while rest and rest.summary is None:
        new.append(rest)
        rest = rest.below
    below = rest.summary if rest else ()
    for each in reversed(new):
        top = None if below is False else continuation_key_of(still_needed(each.top), Knowledge(), Ledger())
        below = each.summary = False if top is None or top.wires else _PileKey(top.key, below)
    return pile.summary


def _diagram(condition: Condition, numbers: dict[int, int]) -> list[Hashable]:
    """The nodes of the condition's decision diagram, with its bits renumbered."""
    places = {FALSE: 0, TRUE: 1}
    tests: list[Hashable] = []
    for node in condition.nodes():
        places[node] = len(places)
        tests.append((numbers.setdefault(node.top, len(numbers)), places[node.low], places[node.high]))
    return [*tests, places[condition]]
