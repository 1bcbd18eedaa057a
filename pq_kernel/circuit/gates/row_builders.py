"""Rows of the gate table that follow a pattern."""

from __future__ import annotations

import math
from collections.abc import Callable

from pq_kernel.circuit.gates.gate_spec import (
    Expansion,
    Gate,
    GateSpec,
    Matrix,
    Meaning,
    Role,
    Symbol,
    Undoing,
    WireKind,
)

QUBIT: tuple[WireKind, ...] = ("qubit",)
BIT: tuple[WireKind, ...] = ("bit",)


def pair(gate: GateSpec, inverse: GateSpec) -> tuple[GateSpec, GateSpec]:
    """Make each the inverse of the other."""
    gate.inverse, inverse.inverse = inverse, gate
    return gate, inverse


def wires_for(matrix: Matrix) -> tuple[WireKind, ...]:
    return QUBIT * (len(matrix).bit_length() - 1)


def boundary_row(role: Role, symbol: Symbol, value: int, help: str) -> GateSpec:
    inputs, outputs = ((), QUBIT) if role == "init" else (QUBIT, ())
    name = f"{role.title()}{value}"
    return GateSpec(
        name,
        inputs,
        outputs,
        role=role,
        symbol=symbol,
        value=bool(value),
        label=lambda: str(value),
        clifford_t=True,
        help=help,
    )


def clifford_t_row(
    name: str, matrix: Matrix, help: str, symbol: Symbol = "box", undone_by: Undoing | None = None, t_count: int = 0
) -> GateSpec:
    """A gate of the Clifford+T set, which Cirq and OpenQASM know by its own name."""
    return GateSpec(
        name,
        wires_for(matrix),
        undone_by=undone_by,
        matrix=lambda: matrix,
        cirq=lambda cirq: getattr(cirq, name[:-2]) ** -1 if name.endswith("dg") else getattr(cirq, name),
        qasm=name.lower(),
        symbol=symbol,
        label=lambda: name.replace("dg", "†"),
        clifford_t=True,
        t_count=(lambda: t_count) if t_count else None,
        help=help,
    )


def t_count_about_z(angle: float) -> int:
    """A turn about Z by an odd multiple of π/4 is one T gate and some Clifford gates."""
    return int(abs(angle % (math.pi / 2) - math.pi / 4) < 1e-12)


def rotation_row(axis: GateSpec, t_count: Callable[[float], int] | None = None) -> GateSpec:
    (a, b), (c, d) = Gate(axis).matrix()

    def matrix(angle: float) -> Matrix:
        cos, sin = math.cos(angle / 2), -1j * math.sin(angle / 2)
        return (cos + sin * a, sin * b), (sin * c, cos + sin * d)

    name = f"R{axis.name.lower()}"
    return GateSpec(
        name,
        QUBIT,
        parameters=("Real",),
        undone_by="the opposite angle",
        matrix=matrix,
        cirq=lambda cirq, angle: getattr(cirq, name.lower())(angle),
        qasm=name.lower(),
        t_count=t_count,
        help=f"`{name} t` turns a qubit by `t` radians about the {axis.name} axis: exp(-i t {axis.name} / 2).",
    )


def pair_rotation_row(axis: GateSpec, expansion: Callable[[float], Expansion]) -> GateSpec:
    """A turn about the same Pauli axis of two qubits at once."""

    def matrix(angle: float) -> Matrix:
        pauli, cos, sin = Gate(axis).matrix(), math.cos(angle / 2), -1j * math.sin(angle / 2)
        return [
            [
                cos * (row == column) + sin * pauli[row // 2][column // 2] * pauli[row % 2][column % 2]
                for column in range(4)
            ]
            for row in range(4)
        ]

    name, both = f"R{axis.name.lower() * 2}", axis.name * 2
    return GateSpec(
        name,
        QUBIT * 2,
        parameters=("Real",),
        undone_by="the opposite angle",
        matrix=matrix,
        cirq=lambda cirq, angle: getattr(cirq, f"{both}PowGate")(exponent=angle / math.pi, global_shift=-0.5),
        expansion=expansion,
        help=f"`{name} t` turns two qubits together by `t` radians: exp(-i t {axis.name}⊗{axis.name} / 2).",
    )


def controlled_row(
    name: str, base: GateSpec, count: int, symbol: Symbol, help: str, *, undone_by: Undoing, clifford_t: bool = False
) -> GateSpec:
    controls = tuple((position, True) for position in range(count))
    targets = tuple(range(count, count + len(base.inputs)))
    return GateSpec(
        name,
        QUBIT * count + base.inputs,
        parameters=base.parameters,
        undone_by=undone_by,
        defined=lambda *parameters: Meaning(Gate(base, parameters), targets, controls),
        symbol=symbol,
        clifford_t=clifford_t,
        help=help,
    )
