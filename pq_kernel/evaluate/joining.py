"""Makes one circuit and one value of the two arms of a match on a lifted value.

Only unitary steps can be put under a condition. So the qubits that an arm starts are started either way, in |0⟩; what
it measures or ends is measured or ended afterwards, either way; and conditional swaps bring the True arm's wires to
where the False arm has them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import FunctionType

from pq_kernel.circuit.conditions import Condition, constant, ite
from pq_kernel.circuit.gates import DISCARD, INIT0, MEAS, SWAP, TERM0, Gate, X
from pq_kernel.circuit.ops import Apply, Call, Conditional, Op
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.evaluate.builder import Builder
from pq_kernel.evaluate.values import Choice, Value, wires_of

Split = Callable[[Condition, Callable[[bool], Value]], Value]
_MAX_CHOICES = 64  # values that one Real may stand for
_MAX_OPENED = 10_000  # gates of a box that has to be opened


class CannotJoin(Exception):
    """The arms differ in a way that conditional gates cannot express."""


def join(
    out: Builder, condition: Condition, then: tuple[Value, list[Op]], otherwise: tuple[Value, list[Op]], split: Split
) -> Value:
    """Each arm is its value and its steps. The joined steps go to `out`."""
    pairs: list[tuple[Wire, Wire]] = []
    value = _join_values(condition, then[0], otherwise[0], pairs, split)
    if then[1] or otherwise[1] or pairs:
        _join_steps(out, condition, _Arm(then[1], out), _Arm(otherwise[1], out), pairs)
    return value


def _join_values(
    condition: Condition, then: Value, otherwise: Value, pairs: list[tuple[Wire, Wire]], split: Split
) -> Value:
    """Has the False arm's wires. `pairs` gets the wires that the two arms have in each place."""
    done: dict[tuple[int, int], Value] = {}
    frames: list[tuple[tuple[int, int], Iterator[tuple[Value, Value]], list[Value]]]
    frames = [((0, 0), iter([(then, otherwise)]), [])]
    while True:
        identities, parts, joined = frames[-1]
        for left, right in parts:
            if left is right:
                joined.append(right)
            elif (id(left), id(right)) in done:
                joined.append(done[id(left), id(right)])
            elif type(left) is tuple and type(right) is tuple and len(left) == len(right):
                frames.append(((id(left), id(right)), zip(left, right, strict=True), []))
                break
            elif type(left) is type(right) and type(left) in (Qubit, Bit):
                pairs.append((left, right))
                joined.append(right)
            else:
                joined.append(_join_atoms(condition, left, right, split))
        else:
            frames.pop()
            if not frames:
                return joined[0]
            frames[-1][2].append(done.setdefault(identities, tuple(joined)))


def _join_atoms(condition: Condition, then: Value, otherwise: Value, split: Split) -> Value:
    if isinstance(then, bool | Condition) and isinstance(otherwise, bool | Condition):
        high, low = (constant(value) if isinstance(value, bool) else value for value in (then, otherwise))
        either = ite(condition, high, low)
        return either if either.constant is None else either.constant
    if type(then) is type(otherwise) and isinstance(then, int | float) and then == otherwise:
        return then
    if isinstance(then, float) and isinstance(otherwise, float):
        choice = Choice(condition, then, otherwise)
        if choice.size <= _MAX_CHOICES:
            return choice
    if type(then) is type(otherwise) is FunctionType and not wires_of((then, otherwise), closures=True):
        suspended = [f.__code__.co_argcount == len(f.__defaults__ or ()) for f in (then, otherwise)]
        # Like compiled closures, these show what they hold in their defaults.
        if all(suspended):
            return lambda test=condition: split(test, lambda answer: (then if answer else otherwise)())
        if not any(suspended):
            return lambda x, test=condition: split(test, lambda answer: (then if answer else otherwise)(x))
    raise CannotJoin


class _Arm:
    """An arm's steps, apart from the starts and ends of the wires that outlast them."""

    def __init__(self, ops: Sequence[Op], out: Builder) -> None:
        self.steps: list[Op] = []
        self.started: dict[int, Gate] = {}
        self.zeros: dict[int, Gate] = {}  # outer qubits that it asserts to be |0⟩
        self.measured: dict[int, Gate] = {}
        self.discarded: dict[int, Gate] = {}
        for op in ops:
            if isinstance(op, Call) and (op.box.measures or set(op.inputs) != set(op.outputs)):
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
        if spec.measures:
            (self.measured if spec.role == "measure" else self.discarded)[wire] = gate
            return
        in_zero = Gate(INIT0 if spec.role == "init" else TERM0, (), gate.site)
        flips = [Apply(Gate(X), op.wires)] if spec.value else []
        if spec.role == "init":
            self.started[wire] = in_zero
            self.steps += (Apply(in_zero, op.wires), *flips)
        elif self.started.pop(wire, None):
            self.steps += (*flips, Apply(in_zero, op.wires))
        else:
            self.zeros[wire] = in_zero
            self.steps += flips

    def endings(self, spare: Sequence[int]) -> list[tuple[int, Gate | None]]:
        """The qubits that are not in the result, each with the gate that ends it. A spare one may end either way."""
        garbage = sorted(wire for wire in self.measured if wire in self.discarded)
        return [
            *[(wire, self.zeros[wire]) for wire in sorted(self.zeros)],
            *[(wire, None) for wire in spare],
            *[(wire, self.measured[wire]) for wire in garbage],
        ]

    def emit(self, out: Builder, condition: Condition, renaming: Mapping[int, int], after: Sequence[Apply]) -> None:
        run: list[Apply | Call] = []
        for step in (*self.steps, *after):
            if isinstance(step, Apply) and step.gate.spec is INIT0 and step.wires[0] in self.started:
                continue
            op = _renamed(step, renaming) if renaming else step
            if isinstance(op, Call) or (isinstance(op, Apply) and op.gate.spec.role not in ("init", "term")):
                if not run:
                    out.ops.append(Conditional(condition, run))
                run.append(op)
            else:
                out.ops.append(Conditional(condition & op.condition, op.ops) if isinstance(op, Conditional) else op)
                run = []


def _join_steps(
    out: Builder, condition: Condition, then: _Arm, otherwise: _Arm, pairs: list[tuple[Wire, Wire]]
) -> None:
    old_bits = [
        {wire: gate for wire, gate in arm.discarded.items() if wire not in arm.measured} for arm in (then, otherwise)
    ]
    if old_bits[0].keys() != old_bits[1].keys():
        raise CannotJoin
    shared: dict[int, int] = {a: b for a, b in pairs if a in then.started and b in otherwise.started}
    taken = set(shared.values())
    only_then = [wire for wire in then.started if wire not in shared]
    only_otherwise = [wire for wire in otherwise.started if wire not in taken]
    shared.update(zip(only_then, only_otherwise, strict=False))
    spare_then, spare_otherwise = only_otherwise[len(only_then) :], only_then[len(only_otherwise) :]

    moves: dict[int, int] = {}
    last: list[Op] = []
    for left, right in pairs:
        if left in then.measured and right in otherwise.measured:
            last.append(Apply(otherwise.measured[right], (Qubit(right),)))
        elif isinstance(left, Bit) and (left != right or left in then.measured or right in otherwise.measured):
            raise CannotJoin
        moves[shared.get(left, left)] = right
    endings = then.endings(spare_then), otherwise.endings(spare_otherwise)
    if len(endings[0]) != len(endings[1]):
        raise CannotJoin
    for (source, one), (target, other) in zip(*endings, strict=True):
        gate = one or other or Gate(TERM0)
        if gate.spec.role != (other or gate).spec.role:
            raise CannotJoin  # the assertion would be lost
        moves[shared.get(source, source)] = target
        last.append(Apply(Gate(MEAS, (), gate.site) if gate.spec.measures else gate, (Qubit(target),)))
        if gate.spec.measures:
            last.append(Apply(Gate(DISCARD, (), gate.site), (Bit(target),)))

    starts = {**otherwise.started, **{wire: then.started[wire] for wire in spare_otherwise}}
    out.ops += [Apply(gate, (Qubit(wire),)) for wire, gate in starts.items()]
    then.emit(out, condition, shared, _swaps(moves))
    otherwise.emit(out, ~condition, {}, ())
    out.ops += last + [Apply(gate, (Bit(wire),)) for wire, gate in old_bits[0].items()]


def _swaps(moves: dict[int, int]) -> list[Apply]:
    """Swaps that take the qubit on each wire to its target."""
    if moves.keys() != set(moves.values()):
        raise CannotJoin
    swaps = []
    for wire in moves:
        while (target := moves[wire]) != wire:
            swaps.append(Apply(Gate(SWAP), (Qubit(wire), Qubit(target))))
            moves[wire], moves[target] = moves[target], target
    return swaps


def _opened(call: Call, out: Builder) -> Iterator[Op]:
    from pq_kernel.circuit.flatten import expand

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
