"""When each bit of a segment is read for the last time. After that, branches that differ only in it can merge."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from pq_kernel.backends.engine.derived_bits import Derive, Step
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, Conditional, DynLift
from pq_kernel.circuit.trees import Fork, Leaf
from pq_kernel.circuit.wires import Bit


def wires_read_at(end: Leaf | Fork) -> list[int]:
    """The wires and lifted bits that a result or a fork looks at."""
    wires: list[int] = []
    for piece in end.result if isinstance(end, Leaf) else (end.condition,):
        if isinstance(piece, Condition):
            wires += piece.variables
        elif not isinstance(piece, str):
            wires.append(piece)
    return list(dict.fromkeys(wires))


def _read_later(end: Leaf | Fork) -> list[int] | None:
    """The wires and lifted bits that later segments may read, if that is known."""
    if isinstance(end, Leaf):
        return []
    low, high = end.continuation_key(False), end.continuation_key(True)
    return [*low.wires, *high.wires] if low and high else None


class Liveness:
    def __init__(self, steps: Sequence[Step], end: Leaf | Fork, discarded: Iterable[int]) -> None:
        self.last_read: dict[int, int] = {}
        self._discarded = set(discarded)
        later = _read_later(end)
        self._is_all_known = later is not None
        for index, step in enumerate(steps):
            for wire in self._bits_read(step):
                self.last_read[wire] = index
        self.last_read.update(dict.fromkeys(wires_read_at(end), len(steps)))
        self.last_read.update(dict.fromkeys(later or (), len(steps)))
        self.expiring: dict[int, list[int]] = {}
        for wire, index in self.last_read.items():
            self.expiring.setdefault(index, []).append(wire)

    def _bits_read(self, step: Step) -> Iterator[int]:
        if isinstance(step, Conditional):
            yield from step.condition.variables
            for inner in step.ops:
                assert isinstance(inner, Apply)
                yield from self._bits_read(inner)
        elif isinstance(step, Derive):
            self._discarded.add(step.bit)
            yield from step.condition.variables
        elif isinstance(step, DynLift):
            if step.outcome is not None:
                yield step.bit
        elif step.gate.spec.role == "discard":
            self._discarded.add(step.wires[0])
        else:
            yield from [wire for wire in step.wires if type(wire) is Bit]
            if step.controls:
                yield from [wire for wire, _ in step.controls if type(wire) is Bit]

    def is_idle(self, wire: int, index: int) -> bool:
        """Whether this segment is done with the bit after step `index`."""
        return self.last_read.get(wire, -1) <= index

    def is_dead(self, wire: int, index: int) -> bool:
        """Whether later segments are surely done with it too. A fork may not say what is read beyond it."""
        return self.is_idle(wire, index) and (self._is_all_known or wire in self._discarded)
