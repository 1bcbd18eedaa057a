"""Walking a segment's operations with some boxes opened. Boxes that are passed over are never expanded."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.conditions import FALSE, Condition
from pq_kernel.circuit.ops import Apply, Call, Conditional, Controls, DynLift, Op
from pq_kernel.circuit.trees import Segment
from pq_kernel.circuit.wires import Wire
from pq_kernel.errors import PQError
from pq_kernel.render.diagrams.layout.glyphs import (
    LONGEST_LABEL,
    Frame,
    Glyph,
    Kind,
    block_step,
    condition_parts,
    gate_step,
    kind_of,
    lift_step,
)
from pq_kernel.render.notation.terminal_text import clip

Alive = dict[int, Kind]  # wires, in the order in which they started
SMALL_BOX = 24
MOST_FRAMES = 6


class Opening:
    """Which boxes are opened: `depth` levels of them, and any with no name that a block would only obscure."""

    def __init__(self, depth: int, unnamed: bool = True) -> None:
        self.depth = depth
        self.unnamed = unnamed
        self._lengths: dict[tuple[Box, int], int] = {}

    def inside(self, box: Box, depth: int) -> int | None:
        """The depth left inside the box, or None if it stays closed."""
        if self.unnamed and not box.name and (len(box.ops) == 1 or box.size <= SMALL_BOX):
            return depth
        return depth - 1 if depth and box.ops else None

    def length(self, op: Op, depth: int) -> int:
        """How many steps an operation is drawn as."""
        if isinstance(op, Call):
            inner = self.inside(op.box, depth)
            return 1 if inner is None else self._box_length(op.box, inner)
        if isinstance(op, Conditional):
            return 0 if op.condition is FALSE else sum(self.length(each, depth) for each in op.ops)
        return 1

    def _box_length(self, box: Box, depth: int) -> int:
        pending = [(box, depth)]
        while (box, depth) not in self._lengths:
            current, left = key = pending[-1]
            opened = ((child, inner) for child in current.children if (inner := self.inside(child, left)) is not None)
            if missing := [child for child in opened if child not in self._lengths]:
                pending += missing
            elif pending.pop() not in self._lengths:
                self._lengths[key] = sum(1 if type(op) is Apply else self.length(op, left) for op in current.ops)
        return self._lengths[box, depth]


def opening_for(root: Segment | PQError, depth: int | None) -> Opening:
    """Unless a depth is given, named boxes stay closed, except one that is the whole circuit."""
    if depth is not None:
        return Opening(depth, unnamed=depth > 0)
    lone = isinstance(root, Segment) and len(root.ops) == 1 and isinstance(root.ops[0], Call)
    return Opening(1 if lone and isinstance(root, Segment) and root.new_from is None else 0)


def ends(op: Op) -> tuple[Sequence[Wire], Sequence[Wire]]:
    """The wires that go into an operation and come out of it, or nothing if they are the same."""
    if isinstance(op, Apply) and op.gate.spec.outputs is not op.gate.spec.inputs:
        return op.gate.wires_in(op.wires), op.gate.wires_out(op.wires)
    if isinstance(op, Call):
        return op.inputs, op.outputs
    return ((op.bit,) if isinstance(op, DynLift) else ()), ()


def advance(alive: Alive, inputs: Iterable[Wire], outputs: Sequence[Wire]) -> None:
    for wire in set(inputs).difference(outputs):
        alive.pop(wire, None)
    alive.update((wire, kind_of(wire)) for wire in outputs)


class _Level(NamedTuple):
    """Operations being walked, and what surrounds them."""

    ops: Iterator[Op]
    depth: int
    renaming: dict[int, int] | None = None
    controls: Controls = ()
    condition: Condition | None = None
    frames: tuple[Frame, ...] = ()


class Walk:
    """The steps from number `start` on. Once the first has been taken, `alive` holds the wires just before it."""

    def __init__(self, ops: Sequence[Op], entering: Alive, opening: Opening, lifts: Mapping[int, str]) -> None:
        self.alive = dict(entering)
        self._ops = ops
        self._opening = opening
        self._lifts = lifts
        self._inner_wires = count(-2, -1)

    def steps(self, start: int) -> Iterator[Glyph]:
        """`start` counts down as steps are passed over. A box is entered only if a step in it is to be drawn."""
        levels = [_Level(iter(self._ops), self._opening.depth)]
        while levels:
            level = levels[-1]
            for op in level.ops:
                if start and type(op) is Apply and op.gate.spec.outputs is op.gate.spec.inputs:
                    start -= 1
                elif (length := self._opening.length(op, level.depth)) <= start and (start or not length):
                    start -= length
                    if length:
                        advance(self.alive, *(self._outer(level, wires) for wires in ends(op)))
                elif inner := self._enter(op, level, from_start=not start):
                    levels.append(inner)
                    break
                else:
                    yield self._step(op, level)
            else:
                levels.pop()
                for frame in level.frames[len(levels[-1].frames) :] if levels else ():
                    frame.to_end = True

    def _outer(self, level: _Level, wires: Sequence[Wire]) -> tuple[Wire, ...]:
        renaming = level.renaming
        if renaming is None:
            return tuple(wires)
        for wire in wires:
            if wire not in renaming:
                renaming[wire] = next(self._inner_wires)
        return tuple([type(wire)(renaming[wire]) for wire in wires])

    def _controls(self, op: Apply | Call, level: _Level) -> Controls:
        own = tuple((self._outer(level, (wire,))[0], value) for wire, value in op.controls)
        return level.controls + own

    def _enter(self, op: Op, level: _Level, from_start: bool) -> _Level | None:
        if isinstance(op, Conditional):
            return level._replace(ops=iter(op.ops), condition=op.condition)
        if not isinstance(op, Call) or (depth := self._opening.inside(op.box, level.depth)) is None:
            return None
        box, frames = op.box, level.frames
        wires = self._outer(level, op.outputs + op.inputs)
        if depth < level.depth and len(frames) < MOST_FRAMES:
            frames = (*frames, Frame(clip(box.name, LONGEST_LABEL), wires, from_start))
        renaming: dict[int, int] = dict(zip(box.outputs + box.inputs, wires, strict=True))
        return _Level(iter(box.ops), depth, renaming, self._controls(op, level), level.condition, frames)

    def _step(self, op: Op, level: _Level) -> Glyph:
        if isinstance(op, DynLift):
            return lift_step(op)
        assert isinstance(op, Apply | Call)
        # An ancilla starts and ends whether or not its box is switched on.
        always = isinstance(op, Apply) and op.gate.spec.role in ("init", "term")
        controls = () if always else self._controls(op, level)
        if isinstance(op, Apply):
            step = gate_step(op.gate, self._outer(level, op.wires), controls)
        else:
            step = block_step(op.box, self._outer(level, op.inputs), self._outer(level, op.outputs), controls)
        if level.condition is not None and not always:
            step.parts += condition_parts(level.condition, self._lifts)
        step.frames = level.frames
        return step
