"""Random lifting programs, as source text and as their true states, worked out with nothing but NumPy."""

from __future__ import annotations

import random
from collections import defaultdict
from typing import NamedTuple

import numpy as np

_X, _Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])
_Y = 1j * _X @ _Z


def _controlled(matrix):
    whole = np.eye(2 * len(matrix), dtype=complex)
    whole[len(matrix) :, len(matrix) :] = matrix
    return whole


def _rotation(axis, angle):
    return np.cos(angle / 2) * np.eye(2) - 1j * np.sin(angle / 2) * axis


MATRICES = {
    "X": _X,
    "Y": _Y,
    "Z": _Z,
    "H": (_X + _Z) / np.sqrt(2),
    "S": np.diag([1, 1j]),
    "Sdg": np.diag([1, -1j]),
    "CNOT": _controlled(_X),
    "CZ": _controlled(_Z),
    "SWAP": np.eye(4)[[0, 2, 1, 3]],
    "T": np.diag([1, np.exp(0.25j * np.pi)]),
    "Rx 0.7": _rotation(_X, 0.7),
    "Ry 1.9": _rotation(_Y, 1.9),
    "Rz 0.4": _rotation(_Z, 0.4),
    "CPhase 1.1": np.diag([1, 1, 1, np.exp(1.1j)]),
    "CCX": _controlled(_controlled(_X)),
}
GATE_SETS = {
    "boolean": ["X", "X", "Y", "T", "CNOT", "SWAP", "CCX"],
    "clifford": ["H", "H", "H", "X", "Y", "Z", "S", "Sdg", "CNOT", "CNOT", "CZ", "SWAP"],
    "any": [*MATRICES, "H", "H", "Ry 1.9"],
}


class Step(NamedTuple):
    """`kind` is "gate", "measure", "discard" or "fork". The last three put a new qubit in the old one's place.

    A gate happens only if the xor of the lifted values `tests` is True. A fork is a measurement that happens only if
    the one value that it tests is True, which no rejoining can hide.
    """

    kind: str
    qubits: tuple[int, ...]
    gate: str = ""
    tests: tuple[int, ...] = ()


class Program(NamedTuple):
    width: int
    steps: list[Step]
    shown_lifts: list[int]
    shown_qubits: list[int]

    @property
    def source(self) -> str:
        """An expression whose value is some of the lifted values, then some of the qubits."""
        lines = [f"q{i} = Init0 ()" for i in range(self.width)]
        for index, (kind, qubits, gate, tests) in enumerate(self.steps):
            names = [f"q{i}" for i in qubits]
            test = " `xor` ".join(f"u{i}" for i in tests)
            if kind == "gate":
                together, call = f"({', '.join(names)})", f"{gate} {' '.join(names)}"
                lines.append(f"{together} = if {test} then {call} else {together}" if tests else f"{together} = {call}")
            elif kind == "fork":
                lines.append(f"(u{index}, {names[0]}) = if {test} then peek {names[0]} else (False, {names[0]})")
            else:
                lines.append(f"u{index} = measure {names[0]}" if kind == "measure" else f"() = discard {names[0]}")
                lines.append(f"{names[0]} = Init0 ()")
        lines += [f"() = discard q{i}" for i in range(self.width) if i not in self.shown_qubits]
        shown = [*(f"u{i}" for i in self.shown_lifts), *(f"q{i}" for i in self.shown_qubits)]
        return "let " + "\n    ".join(lines) + f"\nin ({', '.join(shown)})"

    def densities(self) -> dict[tuple[bool, ...], np.ndarray]:
        """For each value of the shown lifts, the density matrix of the shown qubits, whose trace is its probability."""
        start = np.zeros((2,) * self.width, dtype=complex)
        start.flat[0] = 1
        branches = [({}, start)]
        for index, step in enumerate(self.steps):
            branches = [after for lifted, ket in branches for after in _perform(index, step, lifted, ket)]
        found = defaultdict(int)
        for lifted, ket in branches:
            front = np.moveaxis(ket, self.shown_qubits, range(len(self.shown_qubits)))
            factor = front.reshape(2 ** len(self.shown_qubits), -1)
            found[tuple(lifted[i] for i in self.shown_lifts)] += factor @ factor.conj().T
        return dict(found)

    def distribution(self) -> dict[str, float]:
        return {
            str((*values, *map(int, f"{index:0{len(self.shown_qubits)}b}"))): chance
            for values, density in self.densities().items()
            for index, chance in enumerate(density.diagonal().real)
            if chance > 1e-15
        }


def _act(matrix, ket, qubits):
    front = np.moveaxis(ket, qubits, range(len(qubits)))
    return np.moveaxis((matrix @ front.reshape(len(matrix), -1)).reshape(front.shape), range(len(qubits)), qubits)


def _perform(index, step, lifted, ket):
    if step.tests and not sum(lifted[i] for i in step.tests) % 2:
        yield {**lifted, index: False}, ket
    elif step.kind == "gate":
        yield lifted, _act(MATRICES[step.gate], ket, step.qubits)
    else:
        for value in (0, 1):
            keep = np.zeros((2, 2))
            keep[value if step.kind == "fork" else 0, value] = 1
            after = _act(keep, ket, step.qubits)
            if np.linalg.norm(after) > 1e-9:
                yield {**lifted, index: bool(value)}, after


def random_program(seed: int, gate_set: str = "any", length: int = 22) -> Program:
    dice = random.Random(seed)
    width = dice.randint(3, 4)
    steps, lifts = [], []
    for index in range(length):
        kind = dice.choices(["gate", "measure", "discard", "fork"], [16, 3, 1, bool(lifts)])[0]
        gate = dice.choice(GATE_SETS[gate_set]) if kind == "gate" else ""
        qubits = dice.sample(range(width), len(MATRICES[gate]).bit_length() - 1 if gate else 1)
        wanted = {"gate": dice.choice([0, 0, 1, 2]), "fork": 1}.get(kind, 0)
        steps.append(Step(kind, tuple(qubits), gate, tuple(dice.sample(lifts, min(wanted, len(lifts))))))
        if kind in ("measure", "fork"):
            lifts.append(index)
    return Program(
        width, steps, dice.sample(lifts, min(2, len(lifts))), dice.sample(range(width), dice.randint(2, width))
    )
