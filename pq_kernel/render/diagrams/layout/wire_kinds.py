"""The kinds of line that a row can carry, and which wires are alive at a point in a circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal

from pq_kernel.circuit.wires import Bit, Wire

WireKind = Literal["qubit", "bit", "bundle"]
Alive = dict[int, WireKind]  # wires, in the order in which they started


def kind_of(wire: int) -> WireKind:
    return "bit" if isinstance(wire, Bit) else "qubit"


def advance(alive: Alive, inputs: Iterable[Wire], outputs: Sequence[Wire]) -> None:
    """Updates `alive` to what it is after an operation that takes `inputs` and gives `outputs`."""
    for wire in set(inputs).difference(outputs):
        alive.pop(wire, None)
    alive.update((wire, kind_of(wire)) for wire in outputs)
