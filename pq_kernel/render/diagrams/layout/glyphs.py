"""Operations as the symbols that stand for them, wire by wire.

A CNOT is one glyph of two parts: a dot on its control and a circled plus on its target. Captions and the manual call a
glyph a "step".
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from pq_kernel.circuit.boxes import CONTROL_PREFIX, Box
from pq_kernel.circuit.condition_text import condition_text
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_spec import Gate
from pq_kernel.circuit.gates.gate_spec import Symbol as GateSymbol
from pq_kernel.circuit.ops import Controls, DynLift
from pq_kernel.circuit.traversal.op_addresses import Address
from pq_kernel.circuit.wires import Bit, Wire
from pq_kernel.diagnostics.wording import counted
from pq_kernel.render.diagrams.layout.wire_kinds import WireKind, kind_of
from pq_kernel.render.notation.terminal_text import clip
from pq_kernel.source import Span

# Beyond a gate's own symbols: a "circle" is a control that fires on 0, and a "port" is where a wire meets a block.
# A condition that dots cannot show is written out in a "test" on one of its bits, with a "tap" on each of the others.
Symbol = GateSymbol | Literal["circle", "port", "lift", "test", "tap"]
LONGEST_LABEL = 28


@dataclass(slots=True)
class Part:
    """A symbol on one wire. `before` and `after` are the wire on either side, or None where there is none."""

    wire: int
    symbol: Symbol
    before: WireKind | None
    after: WireKind | None
    label: str = ""  # for a port, its place among the block's inputs
    exit: str = ""  # a port's place among the outputs, or how often a symbol on a bundle is repeated
    row: int = -1
    size: int = 1  # how many wires leave it, on a bundle


@dataclass(eq=False)
class Enclosure:
    """One call of a box that is drawn opened. The glyphs inside it share it, and an outline goes round them."""

    label: str
    wires: Sequence[int]
    from_start: bool  # whether its first glyph is among those drawn
    to_end: bool = False
    address: Address = ()


@dataclass(slots=True)
class Glyph:
    """Symbols that are drawn in one column and joined. Ports make a block, which bears the `name`."""

    name: str
    parts: list[Part]
    gates: int = 1
    enclosures: tuple[Enclosure, ...] = ()  # outermost first
    new: bool = False
    sampled: bool = False  # a lift whose outcome is known, and on which anything later may depend
    site: Span | None = None  # where the program applied a gate, or called the library function that did
    address: Address = ()  # of its operation, or of the last of them
    is_summary: bool = False  # of several glyphs that reach into a bundle

    @property
    def ports(self) -> list[Part]:
        return [part for part in self.parts if part.symbol == "port"]


def _control_parts(controls: Controls) -> list[Part]:
    return [Part(wire, "dot" if on else "circle", kind_of(wire), kind_of(wire)) for wire, on in controls]


def _ports(inputs: Sequence[Wire], outputs: Sequence[Wire]) -> list[Part]:
    ports = {wire: Part(wire, "port", kind_of(wire), None, str(place)) for place, wire in enumerate(inputs)}
    for place, wire in enumerate(outputs):
        port = ports.setdefault(wire, Part(wire, "port", None, None))
        port.after, port.exit = kind_of(wire), str(place)
    return list(ports.values())


def gate_glyph(gate: Gate, wires: tuple[Wire, ...], outer: Controls) -> Glyph:
    base, targets, controls = gate.resolve(wires, outer)
    symbol, label = gate.spec.symbol, clip(gate.label, LONGEST_LABEL)
    inputs, outputs = base.wires_in(targets), base.wires_out(targets)
    if symbol == "box" and len(targets) != 1:
        return Glyph(label, _ports(inputs, outputs) + _control_parts(controls))
    if base.name == "X" and not all(isinstance(wire, Bit) for wire, _ in controls):
        symbol = "xor"
    before, after = (kind_of(ends[0]) if ends else None for ends in (inputs, outputs))
    parts = [Part(wire, symbol, before, after, label) for wire in targets] + _control_parts(controls)
    return Glyph(gate.name, parts, site=gate.site)


def block_glyph(box: Box, inputs: tuple[Wire, ...], outputs: tuple[Wire, ...], controls: Controls) -> Glyph:
    name = box.name
    while name.startswith(CONTROL_PREFIX) and len(inputs) > 1 and inputs[:1] == outputs[:1]:
        name, controls = name.removeprefix(CONTROL_PREFIX), (*controls, (inputs[0], True))
        inputs, outputs = inputs[1:], outputs[1:]
    name = clip(name, LONGEST_LABEL) or counted(box.size, "gate")
    return Glyph(name, _ports(inputs, outputs) + _control_parts(controls), box.size)


def lift_glyph(lift: DynLift) -> Glyph:
    label = clip(lift.name, LONGEST_LABEL) + ("" if lift.outcome is None else f" = {int(lift.outcome)}")
    return Glyph("dynlift", [Part(lift.bit, "lift", "bit", "bit", label)], 0, sampled=lift.outcome is not None)


def condition_parts(condition: Condition, names: Mapping[int, str]) -> list[Part]:
    """What ties a conditional gate to the lifted bits that decide it."""
    cube = condition.as_cube()
    if cube is not None:
        return _control_parts(tuple((Bit(bit), value) for bit, value in cube))
    *others, last = condition.variables
    test = Part(last, "test", "bit", "bit", clip(f"if {condition_text(condition, names)}", LONGEST_LABEL + 8))
    return [*(Part(bit, "tap", "bit", "bit") for bit in others), test]
