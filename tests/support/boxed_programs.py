"""Random programs that apply boxes again and again, and a plain state vector that runs any tree gate by gate."""

from __future__ import annotations

import random
from collections import defaultdict

import numpy as np

from pq_kernel.circuit.ops import Apply, DynLift
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Leaf

ONE = ["H", "X", "X", "Y", "Z", "S", "T", "Rx {}", "Ry {}", "Ry {}", "Rz {}", "Phase {}"]
TWO = ["CNOT", "CNOT", "CZ", "SWAP", "CPhase {}"]


def nested(names):
    return f"({', '.join(names)})"


def _gate(dice, names):
    count = dice.choice([1, 1, 1, 2, 2, 3][: 3 + len(names) - (len(names) < 2)])
    gate = dice.choice([ONE, TWO, ["CCX", "CCZ"]][count - 1]).format(f"{dice.uniform(0, 7):.3f}")
    chosen = dice.sample(names, count)
    return f"{nested(chosen)} = {gate} {' '.join(chosen)}"


def _with_ancilla(dice, names):
    a, b = dice.sample(names, 2)
    value = dice.randrange(2)
    start = "Init0 ()" if not value else dice.choice(["Init1 ()", "X (Init0 ())"])
    toffoli = f"({a}, {b}, spare) = CCX {a} {b} spare"
    return [
        f"spare = {start}",
        toffoli,
        f"spare = Rz {dice.uniform(0, 7):.3f} spare",
        toffoli,
        f"() = Term{value} spare",
    ]


def _call(dice, names, boxes):
    box, width = dice.choice([(box, width) for box, width in boxes.items() if width <= len(names)])
    chosen = dice.sample(names, dice.choice([width, dice.randint(width, len(names))]))
    circuit, wires = dice.choice([box, box, f"(reverse {box})"]), nested(chosen[:width])
    for name in chosen[width:]:
        circuit, wires = f"(control {circuit})", f"({name}, {wires})"
    return f"{wires} = iterate {dice.randint(1, 3)} {circuit} {wires}"


def _lines(dice, names, boxes, length):
    lines = []
    for _ in range(length):
        choice = dice.random()
        if choice < 0.25 and any(width <= len(names) for width in boxes.values()):
            lines.append(_call(dice, names, boxes))
        elif choice > 0.93 and len(names) > 1:
            lines += _with_ancilla(dice, names)
        else:
            lines.append(_gate(dice, names))
    return lines


def _block(lines, result):
    return "\n  let " + "\n      ".join(lines) + f"\n  in {result}"


def boxed_program(seed, width, lifts):
    """Declarations, after which `main ()` gives the lifted values and then the qubits."""
    dice, boxes, text = random.Random(seed), {}, []
    for number, size in enumerate(sorted(dice.sample(range(1, width + 1), 3))):
        names = [f"a{i}" for i in range(size)]
        text.append(f"f{number} {nested(names)} =" + _block(_lines(dice, names, boxes, 9), nested(names)))
        text.append(f"b{number} = box ({' * '.join(['Qubit'] * size)}) f{number}")
        boxes[f"b{number}"] = size
    names = [f"q{i}" for i in range(width)]
    lines = [f"{name} = {dice.choice(['', 'X', 'H', 'Ry 1.1', 'Ry 2.0'])} (Init0 ())" for name in names]
    lines += _lines(dice, names, boxes, 10)
    for lift in range(lifts):
        name = dice.choice(names)
        lines.append(f"(u{lift}, {name}) = peek (Ry 1.3 {name})")
        wires, call = dice.choice([_gate(dice, names), _call(dice, names, boxes)]).split(" = ")
        lines.append(f"{wires} = if u{dice.randint(0, lift)} then {call} else {wires}")
        lines += _lines(dice, names, boxes, 3)
    shown = [f"u{lift}" for lift in range(lifts) if dice.random() < 0.5]
    return "\n".join([*text, "main () =" + _block(lines, nested(shown + names))])


def _apply(op, wires, ket):
    base, targets, controls = op.gate.resolve(op.wires, op.controls)
    if base.spec.role == "init":
        return [*wires, targets[0]], np.multiply.outer(ket, np.eye(2)[int(base.spec.value)])
    if base.spec.role == "term":
        return [w for w in wires if w != targets[0]], ket.take(int(base.spec.value), wires.index(targets[0]))
    if base.spec.role == "unitary":
        ket, axes = ket.astype(complex), [wires.index(wire) for wire in (*dict(controls), *targets)]
        part = np.moveaxis(ket, axes, range(len(axes)))[tuple(int(value) for _, value in controls)]
        part[...] = (np.array(base.matrix()) @ part.reshape(1 << len(targets), -1)).reshape(part.shape)
    return wires, ket  # a measured qubit is only ever lifted, which collapses it


def plain_branches(segment, wires=(), ket=None):
    """Each leaf of an enumerated tree, with its result's text up to the qubits, and their ket, not normalised."""
    ket = np.ones(()) if ket is None else ket
    for op in flatten(segment.ops):
        if isinstance(op, Apply):
            wires, ket = _apply(op, list(wires), ket)
        else:
            assert isinstance(op, DynLift)
            bit = op.bit
    if isinstance(segment.end, Leaf):
        order = [wires.index(piece) for piece in segment.end.result if not isinstance(piece, str)]
        yield segment.end.result[0], ket.transpose(order).reshape(-1)
        return
    for answer in (False, True):
        rest = [wire for wire in wires if wire != bit]
        yield from plain_branches(segment.end.branch(answer), rest, ket.take(int(answer), wires.index(bit)))


def plain_distribution(tree, width):
    found = defaultdict(float)
    for opening, ket in plain_branches(tree.enumerated()):
        for index, amplitude in enumerate(ket):
            found[opening + ", ".join(f"{index:0{width}b}") + ")"] += abs(amplitude) ** 2
    return {outcome: chance for outcome, chance in found.items() if chance > 1e-17}
