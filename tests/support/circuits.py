"""Circuits made by hand or at random, and what they mean by plain linear algebra."""

from collections import defaultdict
from itertools import count

import numpy as np

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.conditions import Condition, ite, variable
from pq_kernel.circuit.gates.gate_table import PRELUDE_GATES, TABLE, Gate
from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit, Qubit

UNITARY_GATES = [spec for spec in PRELUDE_GATES if spec.role == "unitary"]


def qubits(*numbers):
    return tuple(map(Qubit, numbers))


def op(name, *wires, parameters=(), controls=()):
    wires = tuple(wire if isinstance(wire, Bit) else Qubit(wire) for wire in wires)
    return Apply(Gate(TABLE[name] if isinstance(name, str) else name, parameters), wires, controls)


def box(width, *ops, outputs=None):
    return Box(qubits(*range(width)), qubits(*(range(width) if outputs is None else outputs)), ops)


def alone(spec, parameters=()):
    """A box that holds just this gate."""
    width = len(spec.inputs)
    return box(width, op(spec, *range(width), parameters=parameters))


def tree(ops, end, inputs=()):
    """A tree whose two forms are the same segment."""
    segment = Segment(ops, end)
    return Tree(inputs, lambda: segment, lambda: segment)


def leaf(*parts):
    return Leaf(tuple(piece for part in parts for piece in (" ", part))[1:])


def sample_parameters(spec):
    return tuple({"Real": 0.7, "Nat": 3}[kind] for kind in spec.parameters)


def random_gate(rng, wires):
    spec = rng.choice([spec for spec in UNITARY_GATES if len(spec.inputs) <= len(wires)])
    parameters = tuple(rng.uniform(-4, 4) if kind == "Real" else rng.randrange(5) for kind in spec.parameters)
    return Apply(Gate(spec, parameters), tuple(rng.sample(wires, len(spec.inputs))))


def random_box(rng, inputs, outputs, depth=2, isometry=False):
    """Gates, calls, conjugations, and wires that start, end and change places. Assertions need not hold."""
    fresh = count(inputs).__next__
    alive, ops = list(qubits(*range(inputs))), []

    def take(number):
        rng.shuffle(alive)
        return tuple(alive.pop() for _ in range(number))

    def emit(step, results):
        ops.append(step)
        alive.extend(results)

    def resize(size):
        while len(alive) > size:
            emit(op(rng.choice(["Term0", "Term1"]), *take(1)), ())
        while len(alive) < size:
            wire = Qubit(fresh())
            emit(op(rng.choice(["Init0", "Init1"]), wire), [wire])
            ops.append(op("Ry", wire, parameters=(rng.uniform(1, 2),)))

    def step(depth):
        choice, width = rng.random(), rng.randint(0, min(2, len(alive)))
        if choice < 0.2 and not isometry:
            resize(rng.randint(1, 3))
        elif choice < 0.45 and depth:
            inner = random_box(rng, width, width if isometry else rng.randint(0, 2), depth - 1, isometry)
            call = inner.call(take(width), fresh)
            emit(call, call.outputs)
        elif choice < 0.65 and depth and len(alive) < 4:
            compute = random_box(rng, width, width + rng.randint(0, 1), depth - 1, isometry=True)
            call = compute.call(take(width), fresh)
            emit(Call(compute, call.inputs, call.outputs, controllable=False), call.outputs)
            size = len(alive)
            if not isometry:
                step(depth - 1)
                step(0)
                resize(size)
            back = compute.reverse().call(take(len(call.outputs)) if not isometry else call.outputs, fresh)
            alive[:] = [wire for wire in alive if wire not in back.inputs]
            emit(Call(back.box, back.inputs, back.outputs, controllable=False, uncomputes=True), back.outputs)
        elif alive:
            ops.append(random_gate(rng, alive))

    for _ in range(rng.randint(0, 5)):
        step(depth)
    resize(outputs)
    return Box(qubits(*range(inputs)), take(outputs), ops)


def random_condition(rng, bits, depth=3):
    if not depth or rng.random() < 0.2:
        return variable(rng.choice(bits)) if rng.random() < 0.6 else ~variable(rng.choice(bits))
    a, b, c = (random_condition(rng, bits, depth - 1) for _ in range(3))
    return rng.choice([a & b, a | b, a ^ b, ite(a, b, c)])


def random_tree(rng, steps=8, forks=2):
    """A closed circuit with lifts, conditionals, bit controls and forks whose sides differ in their wires."""

    def grow(alive, bits, lifted, fresh, forks):
        ops = []
        for _ in range(steps):
            choice = rng.random()
            if len(alive) < 2 or (choice < 0.15 and len(alive) < 3):
                alive, fresh = [*alive, Qubit(fresh)], fresh + 1
                ops += [op(rng.choice(["Init0", "Init1"]), alive[-1]), op("Ry", alive[-1], parameters=(1.2,))]
            elif choice < 0.45:
                wire = rng.choice(alive)
                alive = [other for other in alive if other != wire]
                ops += [
                    op("Meas", wire),
                    *rng.choice([[], [op("Discard", Bit(wire))], *[[DynLift(Bit(wire), "u")]] * 4]),
                ]
                lifted = [*lifted, wire] if isinstance(ops[-1], DynLift) else lifted
                bits = [*bits, Bit(wire)] if isinstance(ops[-1], Apply) and ops[-1].gate.name == "Meas" else bits
            else:
                gate = random_gate(rng, alive)
                gate.controls = ((rng.choice(bits), rng.random() < 0.5),) if bits and rng.random() < 0.4 else ()
                ops.append(Conditional(random_condition(rng, lifted), [gate]) if lifted and choice < 0.8 else gate)
        if forks and lifted and (condition := random_condition(rng, lifted, 2)).constant is None:
            sides = [grow(alive, bits, lifted, fresh, forks - rng.randint(1, forks)) for _ in range(2)]
            return Segment(ops, Fork(condition, sides.__getitem__))
        shown = [*rng.sample(alive, len(alive)), *bits, *([random_condition(rng, lifted)] if lifted else [])]
        return Segment(ops, leaf(*shown))

    root = grow([], [], [], 0, forks)
    return tree(root.ops, root.end)


class Amplitudes:
    """A tensor with an axis for each wire, and a last axis for the input state."""

    def __init__(self, wires, tensor):
        self.wires, self.tensor = list(wires), tensor

    def given(self, wire, value):
        rest = [other for other in self.wires if other != wire]
        return Amplitudes(rest, np.take(self.tensor, int(value), self.wires.index(wire)))

    def ordered(self, first):
        wires = [*first, *(wire for wire in self.wires if wire not in first)]
        return Amplitudes(wires, self.tensor.transpose([*map(self.wires.index, wires), len(wires)]))

    def after(self, step, known=()):
        gate, targets, controls = step.gate.resolve(step.wires, step.controls)
        if gate.spec.role == "init":
            return Amplitudes([*targets, *self.wires], np.multiply.outer(np.eye(2)[int(gate.spec.value)], self.tensor))
        if gate.spec.role == "term":
            return self.given(targets[0], gate.spec.value)
        if any(wire in known and known[wire] != on for wire, on in controls):
            return self
        controls = {wire: int(on) for wire, on in controls if wire not in known}
        result = self.ordered([*controls, *targets])
        result.tensor = result.tensor.astype(complex)
        block, matrix = result.tensor[tuple(controls.values())], np.array(gate.matrix())
        block[...] = (matrix @ block.reshape(len(matrix), -1)).reshape(block.shape)
        return result


def matrix_of(circuit):
    """The matrix of a box, where Term is a projection and an input bit is a qubit."""
    size = 2 ** len(circuit.inputs)
    state = Amplitudes(circuit.inputs, np.eye(size).reshape((2,) * len(circuit.inputs) + (size,)))
    for step in flatten(circuit.ops):
        state = state.after(step)
    return state.ordered(circuit.outputs).tensor.reshape(-1, size)


def distribution(circuit):
    """The probability of each outcome of a closed tree."""
    found = defaultdict(float)

    def walk(steps, end, state, known):
        for index, step in enumerate(steps):
            if isinstance(step, Conditional):
                for inner in step.ops if step.condition.evaluate(known) else ():
                    state = state.after(inner, known)
            elif isinstance(step, Apply) and step.gate.spec.role == "measure":
                for value in (0, 1):
                    walk(steps[index + 1 :], end, state.given(step.wires[0], value), {**known, step.wires[0]: value})
                return
            elif isinstance(step, Apply) and step.gate.spec.role != "discard":
                state = state.after(step, known)
        if isinstance(end, Fork):
            segment = end.branch(end.condition.evaluate(known))
            walk(list(flatten(segment.ops)), segment.end, state, known)
        elif state.wires:
            walk([op("Meas", state.wires[0])], end, state, known)
        else:
            found["".join(_shown(piece, known) for piece in end.result)] += abs(state.tensor[0]) ** 2

    root = circuit.rejoined()
    walk(list(flatten(root.ops)), root.end, Amplitudes([], np.ones(1)), {})
    return {outcome: chance for outcome, chance in found.items() if chance > 1e-12}


def _shown(piece, known):
    if isinstance(piece, Condition):
        return str(piece.evaluate(known))
    return piece if isinstance(piece, str) else str(known[piece])
