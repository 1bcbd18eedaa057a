"""Circuits for the picture tests, built without the language.

This imports no NumPy, and so not `support.circuits`: a test uses it to show that drawing needs none.
"""

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.gates.gate_table import TABLE, Gate
from pq_kernel.circuit.ops import Apply, Call, Conditional, DynLift
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree, tree_of
from pq_kernel.circuit.wires import Bit, Qubit


def qubits(*numbers):
    return tuple(map(Qubit, numbers))


def gate(name, *wires, by=(), controls=()):
    kind = Bit if name == "Discard" else Qubit
    return Apply(Gate(TABLE[name], by), tuple(map(kind, wires)), controls)


def boxed(name, width, ops):
    return Box(qubits(*range(width)), qubits(*range(width)), ops, name)


def call(box, *wires, controls=()):
    inputs = qubits(*wires)
    return Call(box, inputs, tuple(inputs[source] for source in box.sources), controls)


def measured(wire, name, outcome=None):
    return [gate("Meas", wire), DynLift(Bit(wire), name, outcome)]


def circuit(names, ops, result=(), new_from=None, **details):
    """The tree of operations that may lift and be conditional, on inputs 0, 1, … with these names."""
    names = dict(enumerate(names.split()))
    leaf = Leaf(tuple(result), names | details.pop("later", {}))

    def enumerated(start=0, known=None):
        known, found = known or {}, []
        for index, op in enumerate(ops[start:], start + 1):
            if isinstance(op, Conditional):
                found += op.ops if op.condition.evaluate(known) else []
                continue
            found.append(op)
            if isinstance(op, DynLift) and op.outcome is None:
                return Segment(
                    found, Fork(variable(op.bit), lambda a, i=index, b=op.bit: enumerated(i, known | {b: a}))
                )
        return Segment(found, leaf, None if start else new_from)

    return Tree(qubits(*names), enumerated, lambda: Segment(ops, leaf, new_from), names, **details)


def teleport():
    ops = [gate("Init0", 1), gate("Init0", 2), gate("H", 1), gate("CNOT", 1, 2), gate("CNOT", 0, 1), gate("H", 0)]
    ops += [*measured(0, "z"), *measured(1, "x")]
    ops += [Conditional(variable(1), [gate("X", 2)]), Conditional(variable(0), [gate("Z", 2)])]
    return circuit("q", ops, [Qubit(2)], later={1: "a", 2: "b"}, name="teleport", type="Circ(Qubit, Qubit)")


def fourier(width):
    ops = []
    for target in range(width):
        ops += [gate("H", target), *(gate("CR", c, target, by=(c - target + 1,)) for c in range(target + 1, width))]
    return circuit(" ".join(f"q[{index}]" for index in range(width)), ops)


def endless():
    """Repeat until success."""

    def attempt(wire):
        ops = [gate("Init0", wire), gate("H", wire), gate("CNOT", wire, 0), *measured(wire, f"u{wire}")]
        done = Segment([], Leaf((Qubit(0),), {0: "q"}))
        return Segment(ops, Fork(variable(wire), lambda again: attempt(wire + 1) if again else done))

    return Tree(qubits(0), lambda: attempt(1), lambda: attempt(1), {0: "q"})


def doubled(times):
    box = boxed("t", 1, [gate("T", 0)])
    for level in range(times):
        box = boxed(f"c{level}", 1, [call(box, 0), call(box, 0)])
    return tree_of(box)


def random_box(rng, depth):
    width = rng.randint(1, 4)
    ops = [op for _ in range(rng.randint(1, 4)) for op in random_ops(rng, list(range(width)), depth - 1, 100)]
    outputs = qubits(*rng.sample(range(width), width))
    return Box(qubits(*range(width)), outputs, ops, rng.choice(["", "f", "oracle", "a_long_name_for_a_box"]))


def random_ops(rng, alive, depth, fresh):
    """One unitary operation on some of the wires, or an ancilla that is used and ended."""
    wires = rng.sample(alive, len(alive))
    if depth and rng.random() < 0.4 and len((box := random_box(rng, depth)).inputs) <= len(wires):
        spare = wires[len(box.inputs) :][: rng.randint(0, 1)]
        return [call(box, *wires[: len(box.inputs)], controls=tuple((Qubit(w), rng.random() < 0.5) for w in spare))]
    if rng.random() < 0.1:
        ancilla = fresh + rng.randrange(10**9)
        return [gate("Init0", ancilla), gate("CZ", ancilla, wires[0]), gate("Term0", ancilla)]
    fitting = [spec for spec in TABLE.values() if spec.role == "unitary" and len(spec.inputs) <= len(wires)]
    spec = rng.choice(fitting)
    parameters = tuple(rng.randint(1, 9) if kind == "Nat" else rng.uniform(-3, 3) for kind in spec.parameters)
    return [gate(spec.name, *wires[: len(spec.inputs)], by=parameters)]


def random_circuit(rng, width, length):
    """Gates, nested and permuted boxes, ancillas, measurements, and gates under conditions."""
    alive, lifted, ops = list(range(width)), [], []
    for fresh in range(width, width + length):
        luck = rng.random()
        if luck < 0.1:
            ops.append(gate(rng.choice(["Init0", "Init1"]), fresh))
            alive.append(fresh)
        elif luck < 0.22 and len(alive) > 1:
            wire = alive.pop(rng.randrange(len(alive)))
            lifted += [wire] * (lifts := rng.random() < 0.8)
            ops += measured(wire, f"u{wire}") if lifts else [gate("Meas", wire), gate("Discard", wire)]
        elif luck < 0.4 and lifted:
            a, b = variable(rng.choice(lifted)), variable(rng.choice(lifted))
            condition = rng.choice([a, ~a, a & b, a | b, a ^ b, a & ~b])
            ops.append(Conditional(condition, random_ops(rng, alive, 1, 10**6)))
        else:
            ops += random_ops(rng, alive, 3, 10**6)
    return circuit(" ".join(f"w{index}" for index in range(width)), ops)
