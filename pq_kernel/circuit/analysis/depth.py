"""Depth: the longest chain of gates that must wait for one another. Starting and ending a wire take no time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, assert_never

from pq_kernel.circuit.boxes import Box, bottom_up
from pq_kernel.circuit.ops import Apply, Call
from pq_kernel.circuit.traversal.flattening import expand
from pq_kernel.circuit.traversal.op_visitor import BoxVisitor

_INSTANT = ("init", "term", "discard")

# A box's timing is a max-plus matrix: for each output, the longest chain to it from each input, by position.
_Chains = dict[int, int]
_START = -1  # stands for chains that begin at an ancilla
_CONTROL = -2  # a control on the whole box, which every gate in it touches


class _Timing(NamedTuple):
    """The chains to each of a box's outputs, to its control, and to anywhere in it."""

    outputs: list[_Chains]
    control: _Chains
    longest: _Chains


class Clock:
    """The time at which each wire is next free, as gates are added."""

    def __init__(self) -> None:
        self.times: dict[int, int] = {}
        self.depth = 0
        self.earliest = 0  # nothing after a fork can start before its bits are known

    def copy(self) -> Clock:
        clock = Clock()
        clock.times, clock.depth, clock.earliest = dict(self.times), self.depth, self.earliest
        return clock

    def is_no_later_than(self, other: Clock) -> bool:
        if self.depth > other.depth or self.earliest > other.earliest:
            return False
        return all(time <= max(other.earliest, other.times.get(wire, 0)) for wire, time in self.times.items())

    def combined(self, other: Clock, pick: Callable[[int, int], int]) -> Clock:
        """The earlier or the later of each pair of times."""
        clock, mine, theirs = Clock(), self.times, other.times
        clock.times = {wire: pick(mine.get(wire, 0), theirs.get(wire, 0)) for wire in mine.keys() | theirs.keys()}
        clock.depth, clock.earliest = pick(self.depth, other.depth), pick(self.earliest, other.earliest)
        return clock

    def known(self, bits: Iterable[int]) -> int:
        """When an operation that depends on these lifted bits can start."""
        return max([self.earliest, *(self.times.get(bit, 0) for bit in bits)])

    def add(self, ops: Iterable[Apply | Call], start: int) -> None:
        """A box is entered with times for its own wire numbers, so that its gates need no renaming."""
        frames: list[tuple[Iterator[Apply | Call], dict[int, int], Call | None]] = [(iter(ops), self.times, None)]
        while frames:
            rest, times, call = frames[-1]
            for op in rest:
                if isinstance(op, Apply):
                    if op.wires and op.gate.spec.role not in _INSTANT:
                        self._add_gate(op, times, start)
                elif not isinstance(op, Call):
                    assert_never(op)
                elif times is self.times and op.box.size > _matrix_cost(op.box):
                    self._add_timing(op, start)
                elif op.controls:
                    frames.append((expand(op), times, None))
                    break
                elif op.box.size:
                    frames.append((iter(op.box.ops), _carried(times, op.inputs, op.box.inputs), op))
                    break
            else:
                frames.pop()
                if call is not None:
                    frames[-1][1].update(_carried(times, call.box.outputs, call.outputs))

    def _add_gate(self, op: Apply, times: dict[int, int], start: int) -> None:
        wires = op.wires + tuple([wire for wire, _ in op.controls]) if op.controls else op.wires
        for wire in wires:
            if (free := times.get(wire, 0)) > start:
                start = free
        end = start + 1
        for wire in wires:
            times[wire] = end
        if end > self.depth:
            self.depth = end

    def _add_timing(self, call: Call, start: int) -> None:
        wires = (*call.inputs, *(wire for wire, _ in call.controls))
        chains: dict[int, _Chains] = {wire: {_START: max(0, self.times.get(wire, 0) - start)} for wire in wires}
        self.depth = max(self.depth, start + _through(call, chains, [])[_START])
        self.times.update((wire, start + chain[_START]) for wire, chain in chains.items())


def _carried(times: dict[int, int], wires: Iterable[int], renamed: Iterable[int]) -> dict[int, int]:
    return {new: times.get(old, 0) for old, new in zip(wires, renamed, strict=True)}


def _matrix_cost(box: Box) -> int:
    """About how much work its timing takes, to weigh against visiting every gate."""
    if "timing cost" not in box.memo:
        seen, pending, cost = {box}, [box], 0
        while pending:
            current = pending.pop()
            work = sum(len(op.inputs) ** 2 + 1 if isinstance(op, Call) else 1 for op in current.ops)
            cost += work * (len(current.inputs) + 2)
            pending += [child for child in current.children if child not in seen]
            seen.update(current.children)
        box.memo["timing cost"] = cost
    return int(box.memo["timing cost"])


def _latest(chains: Iterable[tuple[_Chains, int]]) -> _Chains:
    """The longest chain from each source, with each set of chains lengthened by its delay."""
    result: _Chains = {}
    for chain, delay in chains:
        for source, length in chain.items():
            if result.get(source, -1) < length + delay:
                result[source] = length + delay
    return result


class _Timer(BoxVisitor[None]):
    """Follows the chains through a box, from each of its inputs."""

    def __init__(self, box: Box, controlled: bool) -> None:
        self.chains: dict[int, _Chains] = {wire: {position: 0} for position, wire in enumerate(box.inputs)}
        self.chains[_CONTROL] = {_CONTROL: 0}
        self.longest: _Chains = {_START: 0}
        self._outer = [_CONTROL] if controlled else []

    def to(self, wire: int) -> _Chains:
        return self.chains.get(wire, {_START: 0})

    def on_gate(self, op: Apply) -> None:
        if op.gate.spec.role not in _INSTANT:
            wires = [*op.wires, *(wire for wire, _ in op.controls), *self._outer]
            after = _latest((self.to(wire), 1) for wire in wires)
            self.chains.update(dict.fromkeys(wires, after))
            self.longest = _latest([(self.longest, 0), (after, 0)])

    def on_call(self, op: Call) -> None:
        self.longest = _latest([(self.longest, 0), (_through(op, self.chains, self._outer), 0)])


def _timing(box: Box, controlled: bool) -> _Timing:
    def compute(box: Box) -> _Timing:
        timer = _Timer(box, controlled)
        for op in box.ops:
            timer.visit(op)
        return _Timing([timer.to(wire) for wire in box.outputs], timer.to(_CONTROL), timer.longest)

    if not controlled and ("timing", False) not in box.memo:
        _timing(box, True)  # calls inside may have controls, and asking for them one by one would recurse
    return bottom_up(box, compute, ("timing", controlled))


def _through(call: Call, chains: dict[int, _Chains], outer: list[int]) -> _Chains:
    """Advance the chains past a call, and return the longest that reach anywhere in it."""
    controls = [*(wire for wire, _ in call.controls), *outer]
    outputs, control, longest = _timing(call.box, bool(controls))
    sources = {position: chains.get(wire, {_START: 0}) for position, wire in enumerate(call.inputs)}
    sources[_START] = {_START: 0}
    sources[_CONTROL] = _latest((chains.get(wire, {_START: 0}), 0) for wire in controls)

    def extended(inner: _Chains) -> _Chains:
        return _latest((sources[source], length) for source, length in inner.items())

    chains.update(zip(call.outputs, map(extended, outputs), strict=True))
    if control[_CONTROL]:
        chains.update(dict.fromkeys(controls, extended(control)))
    return extended(longest)
