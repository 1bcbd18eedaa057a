"""Turns a segment's operations into glyphs, from any glyph on, going inside the boxes that are opened."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Apply, Call, Conditional, Controls, DynLift, Op
from pq_kernel.circuit.scratch_wires import Scratch
from pq_kernel.circuit.traversal.op_addresses import Address
from pq_kernel.circuit.traversal.op_visitor import OpVisitor
from pq_kernel.circuit.traversal.op_wires import wires_in_and_out
from pq_kernel.circuit.wires import Wire
from pq_kernel.render.diagrams.layout.box_opening import GlyphCounter, Opening
from pq_kernel.render.diagrams.layout.glyphs import (
    LONGEST_LABEL,
    Enclosure,
    Glyph,
    block_glyph,
    condition_parts,
    gate_glyph,
    lift_glyph,
)
from pq_kernel.render.diagrams.layout.wire_kinds import Alive, advance
from pq_kernel.render.notation.terminal_text import clip

MOST_ENCLOSURES = 6


class _Level(NamedTuple):
    """The operations that are left of the segment, an opened box or a conditional, and what surrounds them."""

    ops: Iterator[tuple[int, Op]]  # each with its index
    counter: GlyphCounter
    renaming: dict[int, int] | None = None  # from a box's own wires to the segment's
    controls: Controls = ()
    condition: Condition | None = None
    enclosures: tuple[Enclosure, ...] = ()
    address: Address = ()


class GlyphWalk(OpVisitor[Glyph | _Level]):
    """The glyphs from number `start` on. Once the first has been taken, `alive` holds the wires just before it.

    Visiting an operation gives its glyph, or a level to go into. Levels are on a list, since boxes may be nested
    beyond the recursion limit.
    """

    def __init__(
        self, ops: Sequence[Op], first: int, entering: Alive, opening: Opening, lifts: Mapping[int, str]
    ) -> None:
        """The walk begins at the operation whose index is `first`."""
        self.alive = dict(entering)
        self._opening = opening
        self._lifts = lifts
        self._levels = [_Level(enumerate(ops[first:], first), GlyphCounter(opening, opening.depth))]
        self._inner_wires = Scratch.DRAWN_INSIDE_CALLS.numbers()
        self._is_skipping = False
        self._address: Address = ()  # of the operation that is being visited

    def glyphs(self, start: int) -> Iterator[Glyph]:
        """`start` counts down as glyphs are passed over. A box is entered only if a glyph in it is to be drawn."""
        levels = self._levels
        while levels:
            level = levels[-1]
            for index, op in level.ops:
                if start and type(op) is Apply and op.gate.spec.outputs is op.gate.spec.inputs:
                    start -= 1
                elif (length := level.counter.visit(op)) <= start and (start or not length):
                    start -= length
                    if length:
                        advance(self.alive, *map(self._outer, wires_in_and_out(op)))
                else:
                    self._is_skipping = start > 0
                    self._address = (*level.address, index)
                    found = self.visit(op)
                    if isinstance(found, _Level):
                        levels.append(found)
                        break
                    found.address = self._address
                    yield found
            else:
                levels.pop()
                for enclosure in level.enclosures[len(levels[-1].enclosures) :] if levels else ():
                    enclosure.to_end = True

    def on_gate(self, op: Apply) -> Glyph:
        if op.gate.spec.role in ("init", "term"):  # an ancilla starts and ends whether or not its box is switched on
            return self._enclosed(gate_glyph(op.gate, self._outer(op.wires), ()))
        controls = self._controls(op)
        return self._conditioned(gate_glyph(op.gate, self._outer(op.wires), controls))

    def on_call(self, op: Call) -> Glyph | _Level:
        level, box = self._levels[-1], op.box
        depth = self._opening.inside(box, level.counter.depth)
        if depth is None:
            controls = self._controls(op)
            return self._conditioned(block_glyph(box, self._outer(op.inputs), self._outer(op.outputs), controls))
        wires, enclosures = self._outer(op.outputs + op.inputs), level.enclosures
        if (depth < level.counter.depth or box in self._opening.chosen) and len(enclosures) < MOST_ENCLOSURES:
            label = clip(box.name, LONGEST_LABEL)
            enclosures += (Enclosure(label, wires, from_start=not self._is_skipping, address=self._address),)
        renaming: dict[int, int] = dict(zip(box.outputs + box.inputs, wires, strict=True))
        counter = GlyphCounter(self._opening, depth)
        return _Level(
            enumerate(box.ops), counter, renaming, self._controls(op), level.condition, enclosures, self._address
        )

    def on_lift(self, op: DynLift) -> Glyph:
        return lift_glyph(op)

    def on_conditional(self, op: Conditional) -> _Level:
        return self._levels[-1]._replace(ops=enumerate(op.ops), condition=op.condition, address=self._address)

    def _outer(self, wires: Sequence[Wire]) -> tuple[Wire, ...]:
        """Wires of the present level, as the segment numbers them. A box's inner wires get scratch numbers."""
        renaming = self._levels[-1].renaming
        if renaming is None:
            return tuple(wires)
        for wire in wires:
            if wire not in renaming:
                renaming[wire] = next(self._inner_wires)
        return tuple([type(wire)(renaming[wire]) for wire in wires])

    def _controls(self, op: Apply | Call) -> Controls:
        own = tuple((self._outer((wire,))[0], value) for wire, value in op.controls)
        return self._levels[-1].controls + own

    def _conditioned(self, glyph: Glyph) -> Glyph:
        condition = self._levels[-1].condition
        if condition is not None:
            glyph.parts += condition_parts(condition, self._lifts)
        return self._enclosed(glyph)

    def _enclosed(self, glyph: Glyph) -> Glyph:
        glyph.enclosures = self._levels[-1].enclosures
        return glyph
