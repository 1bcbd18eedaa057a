"""Makes one circuit of the steps of two arms.

Only unitary steps can be put under a condition. So the qubits that an arm starts are started either way, in |0⟩; what
it measures or ends is measured or ended afterwards, either way; and conditional swaps bring the True arm's wires to
where the False arm has them. What an arm lifts is on a wire of its own, which stays |0⟩ unless the arm is taken.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pq_kernel.circuit.analysis.source_ops import mark_rejoined
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.gates.gate_table import DISCARD, INIT0, MEAS, ROUTING, TERM0, TERM1, Gate, X
from pq_kernel.circuit.ops import Apply, Arms, Call, Conditional, DynLift, Op
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.recording.builder import Builder

_MAX_OPENED = 10_000  # gates of a box that has to be opened
_VACATED = Gate(TERM0)  # ends a wire that the program has no qubit on, and so asserts nothing of the program's
_FLIP = Gate(X)


class CannotJoin(Exception):
    """The arms differ in a way that conditional gates cannot express."""


class MovedLift(DynLift):
    """An arm's lift of a wire that is older than the arm. Joining moves the qubit from `source` to the lift's wire."""

    __slots__ = ("source",)
    source: Bit

    def __init__(self, source: Bit, bit: Bit, name: str) -> None:
        super().__init__(bit, name)
        self.source = source


def lift_in(builder: Builder, bit: Bit, name: str) -> DynLift:
    if builder.purpose == "arm" and bit < builder.first_wire:
        return MovedLift(bit, Bit(builder.fresh()), name)
    return DynLift(bit, name)


class _Arm:
    """An arm's steps, apart from the starts and ends of the wires that outlast them."""

    def __init__(self, ops: Sequence[Op], out: Builder) -> None:
        self.steps: list[Op] = []
        self.started: dict[int, Gate] = {}
        self.asserted: dict[int, Gate] = {}  # outer qubits that it ends with Term0 or Term1
        self.vacant: list[int] = []  # outer wires that it leaves in |0⟩, having moved their qubits away
        self.measured: dict[int, Gate] = {}
        self.discarded: dict[int, Gate] = {}
        for op in ops:
            if isinstance(op, DynLift):
                self._lift(op)
            elif isinstance(op, Call) and (op.box.measures or set(op.inputs) != set(op.outputs)):
                for gate in _opened(op, out):
                    self._add(gate)
            else:
                self._add(op)

    def _add(self, op: Op) -> None:
        if not isinstance(op, Apply) or op.gate.spec.inputs == op.gate.spec.outputs:
            if self.measured and not self.measured.keys().isdisjoint(_wires(op)):
                raise CannotJoin
            self.steps.append(op)
            return
        gate, spec, wire = op.gate, op.gate.spec, op.wires[0]
        if op.controls or spec.role == "opaque":
            raise CannotJoin
        if spec.role == "term" and spec.defined:  # Term0 or Term1 under a declared name
            self._add(Apply(gate.meaning.base, op.wires))
        elif spec.measures:
            (self.measured if spec.role == "measure" else self.discarded)[wire] = gate
        elif spec.role == "init":
            self.started[wire] = Gate(INIT0, (), gate.site)
            self.steps.append(Apply(self.started[wire], op.wires))
            if spec.value:
                self.steps.append(Apply(_FLIP, op.wires))
        elif self.started.pop(wire, None):
            self.steps.append(op)
        elif gate is _VACATED:
            self.vacant.append(wire)
        else:
            self.asserted[wire] = gate

    def _lift(self, lift: DynLift) -> None:
        source = lift.source
        measure = self.measured.pop(source, None)
        if measure is None:
            raise CannotJoin  # the bit was measured before the match
        if source == lift.bit:
            del self.started[source]
        else:
            self.move(source, lift.bit)
        self.steps += (Apply(measure, (Qubit(lift.bit),)), DynLift(lift.bit, lift.name, when=lift.when))

    def move(self, outer: int, own: int) -> None:
        self.steps += (Apply(Gate(INIT0), (Qubit(own),)), Apply(ROUTING, (Qubit(outer), Qubit(own))))
        self.vacant.append(outer)

    def old_bits_discarded(self) -> dict[int, Gate]:
        return {wire: gate for wire, gate in self.discarded.items() if wire not in self.measured}

    def endings(self, spare: Sequence[int]) -> list[tuple[int, Gate | None]]:
        """The qubits that are not in the result, each with the gate that ends it. One in |0⟩ may end either way."""
        garbage = sorted(wire for wire in self.measured if wire in self.discarded)
        return [
            *[(wire, self.asserted[wire]) for wire in sorted(self.asserted)],
            *[(wire, None) for wire in (*sorted(self.vacant), *spare)],
            *[(wire, self.measured[wire]) for wire in garbage],
        ]

    def emit(self, out: Builder, condition: Condition, renaming: Mapping[int, int], after: Sequence[Apply]) -> None:
        run: list[Apply | Call] = []
        for step in (*self.steps, *after):
            if isinstance(step, Apply) and step.gate.spec is INIT0 and step.wires[0] in self.started:
                continue
            op = _renamed(step, renaming) if renaming and not isinstance(step, DynLift) else step
            if isinstance(op, Call) or (isinstance(op, Apply) and op.gate.spec.inputs == op.gate.spec.outputs):
                if not run:
                    out.ops.append(Conditional(condition, run))
                run.append(op)
                continue
            run = []
            if isinstance(op, Conditional):
                op = Conditional(condition & op.condition, op.ops)
            elif isinstance(op, DynLift):
                op = DynLift(op.bit, op.name, when=condition & op.when if op.when else condition)
            elif isinstance(op, Apply) and op.gate.spec is TERM1:
                out.ops.append(Conditional(~condition, [Apply(_FLIP, op.wires)]))
            out.ops.append(op)


def join_steps(
    out: Builder, condition: Condition, steps: tuple[Sequence[Op], Sequence[Op]], pairs: list[tuple[Wire, Wire]]
) -> None:
    """`steps` are those of the True and the False arm, and `pairs` the wires that their results have in each place."""
    start = len(out.ops)
    _Joint(out, _Arm(steps[0], out), _Arm(steps[1], out), pairs).emit(condition)
    # One conditional with an arm's very steps in it, as for `if u then X q else q`, is the match as written.
    only = out.ops[start] if len(out.ops) == start + 1 else None
    if pairs or not (type(only) is Conditional and only.ops == [*steps[0], *steps[1]]):
        mark_rejoined(out.ops, start, Arms(condition, *steps, pairs))


class _Joint:
    """Two arms lined up, so that the True arm ends with each qubit on the wire where the False arm has its own."""

    def __init__(self, out: Builder, then: _Arm, otherwise: _Arm, pairs: list[tuple[Wire, Wire]]) -> None:
        self._out, self._then, self._otherwise = out, then, otherwise
        self._old_bits = then.old_bits_discarded()
        if self._old_bits.keys() != otherwise.old_bits_discarded().keys():
            raise CannotJoin
        self._moves: dict[int, int] = {}  # from where the True arm leaves a qubit to where it belongs
        self._last: list[Op] = []  # the steps after both arms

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
            raise CannotJoin
        for (source, one), (target, other) in zip(*endings, strict=True):
            self._end(source, one, target, other)

    def _keep(self, left: Wire, right: Wire) -> None:
        """The arms have these wires in one place of their results."""
        then, otherwise = self._then, self._otherwise
        if left in then.measured and right in otherwise.measured:
            self._last.append(Apply(otherwise.measured[right], (Qubit(right),)))
        elif isinstance(left, Bit) and (left != right or left in then.measured or right in otherwise.measured):
            raise CannotJoin
        self._moves[self._shared.get(left, left)] = right

    def _end(self, source: int, one: Gate | None, target: int, other: Gate | None) -> None:
        """The True arm ends `source` with the `one` gate, and the False arm `target` with the `other`."""
        if one and other and one.spec is not other.spec and not one.spec.measures:
            # One gate cannot do for both arms, so the True arm makes its assertion on a wire of its own.
            self._then.move(source, own := self._out.fresh())
            self._then.steps.append(Apply(one, (Qubit(own),)))
            one = None
        gate = one or other or _VACATED
        if gate.spec.role != (other or gate).spec.role:
            raise CannotJoin  # the assertion would be lost
        if gate.spec is TERM1 and not (one and other):
            arm, wire = (self._otherwise, target) if one else (self._then, source)
            arm.steps.append(Apply(_FLIP, (Qubit(wire),)))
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
        raise CannotJoin
    swaps = []
    for wire in moves:
        while (target := moves[wire]) != wire:
            swaps.append(Apply(ROUTING, (Qubit(wire), Qubit(target))))
            moves[wire], moves[target] = moves[target], target
    return swaps


def _opened(call: Call, out: Builder) -> Iterator[Op]:
    from pq_kernel.circuit.traversal.op_traversal import expand

    if call.box.size > _MAX_OPENED:
        raise CannotJoin
    numbers: dict[int, int] = {wire: wire for wire in (*call.inputs, *call.outputs, *dict(call.controls))}
    for op in expand(call):
        numbers.update({wire: out.fresh() for wire in op.wires if wire not in numbers})
        yield _renamed(op, numbers)


def _wires(op: Op) -> list[Wire]:
    if isinstance(op, Conditional):
        return [wire for inner in op.ops for wire in _wires(inner)]
    assert isinstance(op, Apply | Call)
    return [*(op.wires if isinstance(op, Apply) else op.inputs), *dict(op.controls)]


def _renamed(op: Op, numbers: Mapping[int, int]) -> Op:
    def renamed(wires: Sequence[Wire]) -> tuple[Wire, ...]:
        return tuple([type(wire)(numbers.get(wire, wire)) for wire in wires])

    if isinstance(op, Conditional):
        return Conditional(op.condition, [_renamed(inner, numbers) for inner in op.ops])  # type: ignore[misc]
    assert isinstance(op, Apply | Call)
    controls = tuple([(renamed([wire])[0], value) for wire, value in op.controls])
    if isinstance(op, Apply):
        return Apply(op.gate, renamed(op.wires), controls)
    return Call(op.box, renamed(op.inputs), renamed(op.outputs), controls, op.controllable, op.uncomputes)
