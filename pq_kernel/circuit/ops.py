"""The operations that a circuit is made of. `traversal.op_visitor` tells their kinds apart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.circuit.wires import Bit, Wire

if TYPE_CHECKING:
    from pq_kernel.circuit.boxes import Box
    from pq_kernel.circuit.conditions import Condition
    from pq_kernel.circuit.gates.gate_table import Gate

Controls = tuple[tuple[Wire, bool], ...]  # each wire, with the value on which the operation fires


class Arms(NamedTuple):
    """A match on a lifted value as the program has it, before if-conversion made `length` operations of it."""

    condition: Condition
    then: Sequence[Op]
    otherwise: Sequence[Op] = ()
    # Where `then` leaves each wire, and where `otherwise` and later operations have it.
    pairs: Sequence[tuple[Wire, Wire]] = ()
    length: int = 1


class _Op:
    """Only the first of the operations that stand for a match has `arms`. See `analysis.source_ops`."""

    __slots__ = ("arms",)
    arms: Arms


class Apply(_Op):
    """One gate. `wires` are in the gate's own order; an initialisation lists the wire that it starts."""

    __slots__ = ("controls", "gate", "wires")

    def __init__(self, gate: Gate, wires: tuple[Wire, ...], controls: Controls = ()) -> None:
        self.gate = gate
        self.wires = wires
        self.controls = controls


class Call(_Op):
    """A boxed circuit, with an outer wire for each of its inputs and outputs.

    A wire that runs right through the box keeps its outer number. A call that is not `controllable` is the compute or
    uncompute half of a conjugation, which a control round the whole leaves alone; the second half `uncomputes`.
    Only a `plain` box may have `controls`: `controlled_boxes.controlled_box` controls any box.
    """

    __slots__ = ("box", "controllable", "controls", "inputs", "outputs", "uncomputes")

    def __init__(
        self,
        box: Box,
        inputs: tuple[Wire, ...],
        outputs: tuple[Wire, ...],
        controls: Controls = (),
        controllable: bool = True,
        uncomputes: bool = False,
    ) -> None:
        self.box = box
        self.inputs = inputs
        self.outputs = outputs
        self.controls = controls
        self.controllable = controllable
        self.uncomputes = uncomputes


class DynLift(_Op):
    """Ends a bit's wire. From here on, conditions refer to its value by the wire's number.

    An `outcome` is the one that a sampling session followed: simulators postselect on it, and no fork follows.
    A lift in an if-converted arm has a `when`. Where that is false the program makes no lift, and never reads this one.
    """

    __slots__ = ("bit", "name", "outcome", "when")

    def __init__(self, bit: Bit, name: str, outcome: bool | None = None, when: Condition | None = None) -> None:
        self.bit = bit
        self.name = name
        self.outcome = outcome
        self.when = when

    @property
    def source(self) -> Bit:
        """The wire that was measured. It is `bit`, except in an arm that lifts a wire older than itself."""
        return self.bit


class Conditional(_Op):
    """Operations that happen only where the condition holds. They do not measure, lift, or start or end outer wires."""

    __slots__ = ("condition", "ops")

    def __init__(self, condition: Condition, ops: Sequence[Apply | Call]) -> None:
        self.condition = condition
        self.ops = ops


Op = Apply | Call | DynLift | Conditional


def lifts_among(ops: Iterable[Op]) -> list[DynLift]:
    return [op for op in ops if isinstance(op, DynLift)]
