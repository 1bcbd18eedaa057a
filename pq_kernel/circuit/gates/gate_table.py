"""The gate table. Controls come first, and the first qubit is the most significant."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable

from pq_kernel.circuit.gates.gate_spec import (
    Gate,
    GateSpec,
    Matrix,
    Meaning,
    Role,
    Symbol,
    Undoing,
    WireKind,
    opaque_error,
)

__all__ = ["PRELUDE_GATES", "TABLE", "Gate", "GateSpec", "matrix_gate", "opaque_error"]

QUBIT: tuple[WireKind, ...] = ("qubit",)
BIT: tuple[WireKind, ...] = ("bit",)
ROOT_HALF = math.sqrt(0.5)


def pair(gate: GateSpec, inverse: GateSpec) -> tuple[GateSpec, GateSpec]:
    """Make each the inverse of the other."""
    gate.inverse, inverse.inverse = inverse, gate
    return gate, inverse


def _wires_for(matrix: Matrix) -> tuple[WireKind, ...]:
    return QUBIT * (len(matrix).bit_length() - 1)


def _boundary(role: Role, symbol: Symbol, value: int, help: str) -> GateSpec:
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


def _clifford_t(
    name: str, matrix: Matrix, help: str, symbol: Symbol = "box", undone_by: Undoing | None = None, t_count: int = 0
) -> GateSpec:
    """A gate of the Clifford+T set, which Cirq and OpenQASM know by its own name."""
    return GateSpec(
        name,
        _wires_for(matrix),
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


def _t_count_about_z(angle: float) -> int:
    """A turn about Z by an odd multiple of π/4 is one T gate and some Clifford gates."""
    return int(abs(angle % (math.pi / 2) - math.pi / 4) < 1e-12)


def _rotation(axis: GateSpec, t_count: Callable[[float], int] | None = None) -> GateSpec:
    def matrix(angle: float) -> Matrix:
        (a, b), (c, d) = Gate(axis).matrix()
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


def _controlled(
    name: str, base: GateSpec, count: int, symbol: Symbol, help: str, *, undone_by: Undoing, clifford_t: bool = False
) -> GateSpec:
    controls = tuple((position, True) for position in range(count))
    return GateSpec(
        name,
        QUBIT * (count + 1),
        parameters=base.parameters,
        undone_by=undone_by,
        defined=lambda *parameters: Meaning(Gate(base, parameters), (count,), controls),
        symbol=symbol,
        clifford_t=clifford_t,
        help=help,
    )


def fourier_rotation(name: str, sign: int, target: int, help: str = "") -> GateSpec:
    """The controlled phase of `sign` * 2π / 2^k. From k = 1,100 or so the angle is zero, as a float."""

    def defined(k: int) -> Meaning:
        angle = math.ldexp(sign * math.tau, -min(k, 2_000))
        return Meaning(Gate(PHASE, (angle,)), (target,), ((1 - target, True),))

    def label(k: int) -> str:
        return f"R{k if k < 10**9 else '…'}{'†' if sign < 0 else ''}"

    return GateSpec(name, QUBIT * 2, parameters=("Nat",), defined=defined, label=label, help=help)


INIT0, TERM0 = pair(
    _boundary("init", "init", 0, "A new qubit in the state |0⟩."),
    _boundary("term", "term", 0, "End a qubit, asserting that it is in the state |0⟩. Nothing is measured."),
)
INIT1, TERM1 = pair(
    _boundary("init", "init", 1, "A new qubit in the state |1⟩."),
    _boundary("term", "term", 1, "End a qubit, asserting that it is in the state |1⟩. Nothing is measured."),
)
MEAS = GateSpec(
    "Meas",
    QUBIT,
    BIT,
    role="measure",
    symbol="meter",
    clifford_t=True,
    help="Measure a qubit in the basis |0⟩, |1⟩, giving a bit.",
)
DISCARD = GateSpec("Discard", BIT, (), role="discard", symbol="discard", clifford_t=True, help="Throw a bit away.")

H = _clifford_t(
    "H",
    ((ROOT_HALF, ROOT_HALF), (ROOT_HALF, -ROOT_HALF)),
    "The Hadamard gate: |0⟩ becomes (|0⟩ + |1⟩)/√2, and |1⟩ becomes (|0⟩ - |1⟩)/√2.",
    undone_by="itself",
)
X = _clifford_t("X", ((0, 1), (1, 0)), "The Pauli X gate, or NOT: it exchanges |0⟩ and |1⟩.", undone_by="itself")
Y = _clifford_t(
    "Y", ((0, -1j), (1j, 0)), "The Pauli Y gate: |0⟩ becomes i|1⟩, and |1⟩ becomes -i|0⟩.", undone_by="itself"
)
Z = _clifford_t("Z", ((1, 0), (0, -1)), "The Pauli Z gate: it multiplies |1⟩ by -1.", undone_by="itself")
S, SDG = pair(
    _clifford_t("S", ((1, 0), (0, 1j)), "The square root of Z: it multiplies |1⟩ by i."),
    _clifford_t("Sdg", ((1, 0), (0, -1j)), "The inverse of S: it multiplies |1⟩ by -i."),
)
T, TDG = pair(
    _clifford_t(
        "T", ((1, 0), (0, ROOT_HALF * (1 + 1j))), "The square root of S: it multiplies |1⟩ by exp(iπ/4).", t_count=1
    ),
    _clifford_t(
        "Tdg", ((1, 0), (0, ROOT_HALF * (1 - 1j))), "The inverse of T: it multiplies |1⟩ by exp(-iπ/4).", t_count=1
    ),
)
RX, RY, RZ = _rotation(X), _rotation(Y), _rotation(Z, _t_count_about_z)
PHASE = GateSpec(
    "Phase",
    QUBIT,
    parameters=("Real",),
    undone_by="the opposite angle",
    matrix=lambda angle: ((1, 0), (0, cmath.exp(1j * angle))),
    cirq=lambda cirq, angle: cirq.ZPowGate(exponent=angle / math.pi),
    qasm="p",
    t_count=_t_count_about_z,
    help="`Phase t` multiplies |1⟩ by exp(i t).",
)
SWAP = _clifford_t(
    "SWAP",
    ((1, 0, 0, 0), (0, 0, 1, 0), (0, 1, 0, 0), (0, 0, 0, 1)),
    "Exchange the states of two qubits.",
    "swap",
    undone_by="itself",
)
ROUTING = Gate(SWAP)  # a swap that if-conversion adds and no program wrote, so that simulated noise passes it by
CNOT = _controlled(
    "CNOT",
    X,
    1,
    "xor",
    "`CNOT c t` flips the target `t` where the control `c` is |1⟩.",
    undone_by="itself",
    clifford_t=True,
)
CZ = _controlled(
    "CZ", Z, 1, "dot", "The controlled Z gate: it multiplies |11⟩ by -1.", undone_by="itself", clifford_t=True
)
CCX = _controlled(
    "CCX", X, 2, "xor", "The Toffoli gate: `CCX a b t` flips `t` where `a` and `b` are both |1⟩.", undone_by="itself"
)
CCZ = _controlled("CCZ", Z, 2, "dot", "The doubly controlled Z gate: it multiplies |111⟩ by -1.", undone_by="itself")
CPHASE = _controlled(
    "CPhase", PHASE, 1, "box", "`CPhase t` multiplies |11⟩ by exp(i t).", undone_by="the opposite angle"
)
# Like the inverse of a rotation, the inverse of CR is counted under the same name.
CR, _ = pair(
    fourier_rotation("CR", 1, 1, "`CR k` is `CPhase (2 * pi / 2 ^ k)`, the rotation in the Fourier transform."),
    fourier_rotation("CR", -1, 1),
)

PRELUDE_GATES: tuple[GateSpec, ...] = (
    *(INIT0, INIT1, TERM0, TERM1, MEAS, DISCARD),
    *(H, X, Y, Z, S, SDG, T, TDG, RX, RY, RZ, PHASE),
    *(CNOT, CZ, SWAP, CCX, CCZ, CPHASE, CR),
)
TABLE: dict[str, GateSpec] = {spec.name: spec for spec in PRELUDE_GATES}


def matrix_gate(name: str, matrix: Matrix, inverse_name: str = "") -> GateSpec:
    """A gate with any unitary matrix, which the caller has checked."""
    wires = _wires_for(matrix)

    def adjoint() -> Matrix:
        return [[entry.conjugate() for entry in column] for column in zip(*matrix, strict=True)]

    gate = GateSpec(name, wires, matrix=lambda: matrix)
    return pair(gate, GateSpec(inverse_name or f"{name}†", wires, matrix=adjoint))[0]
