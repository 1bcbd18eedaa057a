"""If-conversion: one circuit of the operations of two arms, so that n matches need not make 2^n branches.

Only unitary gates can be put under a condition. So the qubits that an arm starts are started either way, in |0⟩; what
it measures or ends is measured or ended afterwards, either way; and conditional swaps bring the True arm's wires to
where the False arm has them. What an arm lifts is on a wire of its own, which stays |0⟩ unless the arm is taken.
"""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.circuit.analysis.source_ops import mark_rejoined
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_table import DISCARD, MEAS, ROUTING, TERM1, Gate
from pq_kernel.circuit.ops import Apply, Arms, Conditional, Op
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.branching.arm_ops import FLIP, VACATED, ArmOps, CannotConvert
from pq_kernel.evaluate.recording.builder import Builder


def convert_ops(
    out: Builder, condition: Condition, ops: tuple[Sequence[Op], Sequence[Op]], pairs: list[tuple[Wire, Wire]]
) -> None:
    """`ops` are those of the True and the False arm, and `pairs` the wires that their results have in each place."""
    start = len(out.ops)
    _AlignedArms(out, ArmOps(ops[0], out), ArmOps(ops[1], out), pairs).emit(condition)
    # One conditional with an arm's very operations in it, as for `if u then X q else q`, is the match as written.
    only = out.ops[start] if len(out.ops) == start + 1 else None
    if pairs or not (type(only) is Conditional and only.ops == [*ops[0], *ops[1]]):
        mark_rejoined(out.ops, start, Arms(condition, *ops, pairs))


class _AlignedArms:
    """Two arms lined up, so that the True arm ends with each qubit on the wire where the False arm has its own."""

    def __init__(self, out: Builder, then: ArmOps, otherwise: ArmOps, pairs: list[tuple[Wire, Wire]]) -> None:
        self._out, self._then, self._otherwise = out, then, otherwise
        self._old_bits = then.old_bits_discarded()
        if self._old_bits.keys() != otherwise.old_bits_discarded().keys():
            raise CannotConvert
        self._moves: dict[int, int] = {}  # from where the True arm leaves a qubit to where it belongs
        self._last: list[Op] = []  # the operations after both arms

        # The True arm starts its qubits on the False arm's wires, as far as those go.
        self._shared: dict[int, int] = {a: b for a, b in pairs if a in then.started and b in otherwise.started}
        taken = set(self._shared.values())
        only_then = [wire for wire in then.started if wire not in self._shared]
        only_otherwise = [wire for wire in otherwise.started if wire not in taken]
        self._shared.update(zip(only_then, only_otherwise, strict=False))
        unused_by_then, self._unused_by_otherwise = only_otherwise[len(only_then) :], only_then[len(only_otherwise) :]

        for left, right in pairs:
            self._keep(left, right)
        endings = then.endings(unused_by_then), otherwise.endings(self._unused_by_otherwise)
        if len(endings[0]) != len(endings[1]):
            raise CannotConvert
        for (source, one), (target, other) in zip(*endings, strict=True):
            self._end(source, one, target, other)

    def _keep(self, left: Wire, right: Wire) -> None:
        """The arms have these wires in one place of their results."""
        then, otherwise = self._then, self._otherwise
        if left in then.measured and right in otherwise.measured:
            self._last.append(Apply(otherwise.measured[right], (Qubit(right),)))
        elif isinstance(left, Bit) and (left != right or left in then.measured or right in otherwise.measured):
            raise CannotConvert
        self._moves[self._shared.get(left, left)] = right

    def _end(self, source: int, one: Gate | None, target: int, other: Gate | None) -> None:
        """The True arm ends `source` with the `one` gate, and the False arm `target` with the `other`."""
        if one and other and one.spec is not other.spec and not one.spec.measures:
            # One gate cannot do for both arms, so the True arm makes its assertion on a wire of its own.
            self._then.move(source, own := self._out.fresh())
            self._then.ops.append(Apply(one, (Qubit(own),)))
            one = None
        gate = one or other or VACATED
        if gate.spec.role != (other or gate).spec.role:
            raise CannotConvert  # the assertion would be lost
        if gate.spec is TERM1 and not (one and other):
            arm, wire = (self._otherwise, target) if one else (self._then, source)
            arm.ops.append(Apply(FLIP, (Qubit(wire),)))
        self._moves[self._shared.get(source, source)] = target
        if gate.spec.measures:
            self._last.append(Apply(Gate(MEAS, (), gate.site), (Qubit(target),)))
            self._last.append(Apply(Gate(DISCARD, (), gate.site), (Bit(target),)))
        else:
            self._last.append(Apply(gate, (Qubit(target),)))

    def emit(self, condition: Condition) -> None:
        out, then, otherwise = self._out, self._then, self._otherwise
        starts = {**otherwise.started, **{wire: then.started[wire] for wire in self._unused_by_otherwise}}
        out.ops += [Apply(gate, (Qubit(wire),)) for wire, gate in starts.items()]
        then.emit(out, condition, self._shared, _swaps(self._moves))
        otherwise.emit(out, ~condition, {}, ())
        out.ops += self._last + [Apply(gate, (Bit(wire),)) for wire, gate in self._old_bits.items()]


def _swaps(moves: dict[int, int]) -> list[Apply]:
    """Swaps that take the qubit on each wire to its target."""
    if moves.keys() != set(moves.values()):
        raise CannotConvert
    swaps = []
    for wire in moves:
        while (target := moves[wire]) != wire:
            swaps.append(Apply(ROUTING, (Qubit(wire), Qubit(target))))
            moves[wire], moves[target] = moves[target], target
    return swaps
