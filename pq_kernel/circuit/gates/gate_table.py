"""The gate table. Controls come first, and the first qubit is the most significant."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable

from pq_kernel.circuit.gates.gate_spec import Expansion, Gate, GateSpec, Matrix, Meaning, opaque_error
from pq_kernel.circuit.gates.row_builders import (
    BIT,
    QUBIT,
    boundary_row,
    clifford_t_row,
    controlled_row,
    pair,
    pair_rotation_row,
    rotation_row,
    t_count_about_z,
    wires_for,
)

__all__ = ["BIT", "PRELUDE_GATES", "QUBIT", "TABLE", "Gate", "GateSpec", "matrix_gate", "opaque_error", "pair"]

ROOT_HALF = math.sqrt(0.5)


def fourier_rotation(name: str, sign: int, target: int, help: str = "") -> GateSpec:
    """The controlled phase of `sign` * 2π / 2^k. From k = 1,100 or so the angle is zero, as a float."""

    def defined(k: int) -> Meaning:
        angle = math.ldexp(sign * math.tau, -min(k, 2_000))
        return Meaning(Gate(PHASE, (angle,)), (target,), ((1 - target, True),))

    def label(k: int) -> str:
        return f"R{k if k < 10**9 else '…'}{'†' if sign < 0 else ''}"

    return GateSpec(name, QUBIT * 2, parameters=("Nat",), defined=defined, label=label, help=help)


INIT0, TERM0 = pair(
    boundary_row("init", "init", 0, "A new qubit in the state |0⟩."),
    boundary_row("term", "term", 0, "End a qubit, asserting that it is in the state |0⟩. Nothing is measured."),
)
INIT1, TERM1 = pair(
    boundary_row("init", "init", 1, "A new qubit in the state |1⟩."),
    boundary_row("term", "term", 1, "End a qubit, asserting that it is in the state |1⟩. Nothing is measured."),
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

H = clifford_t_row(
    "H",
    ((ROOT_HALF, ROOT_HALF), (ROOT_HALF, -ROOT_HALF)),
    "The Hadamard gate: |0⟩ becomes (|0⟩ + |1⟩)/√2, and |1⟩ becomes (|0⟩ - |1⟩)/√2.",
    undone_by="itself",
)
X = clifford_t_row("X", ((0, 1), (1, 0)), "The Pauli X gate, or NOT: it exchanges |0⟩ and |1⟩.", undone_by="itself")
Y = clifford_t_row(
    "Y", ((0, -1j), (1j, 0)), "The Pauli Y gate: |0⟩ becomes i|1⟩, and |1⟩ becomes -i|0⟩.", undone_by="itself"
)
Z = clifford_t_row("Z", ((1, 0), (0, -1)), "The Pauli Z gate: it multiplies |1⟩ by -1.", undone_by="itself")
S, SDG = pair(
    clifford_t_row("S", ((1, 0), (0, 1j)), "The square root of Z: it multiplies |1⟩ by i."),
    clifford_t_row("Sdg", ((1, 0), (0, -1j)), "The inverse of S: it multiplies |1⟩ by -i."),
)
T, TDG = pair(
    clifford_t_row(
        "T", ((1, 0), (0, ROOT_HALF * (1 + 1j))), "The square root of S: it multiplies |1⟩ by exp(iπ/4).", t_count=1
    ),
    clifford_t_row(
        "Tdg", ((1, 0), (0, ROOT_HALF * (1 - 1j))), "The inverse of T: it multiplies |1⟩ by exp(-iπ/4).", t_count=1
    ),
)
RX, RY, RZ = rotation_row(X), rotation_row(Y), rotation_row(Z, t_count_about_z)
PHASE = GateSpec(
    "Phase",
    QUBIT,
    parameters=("Real",),
    undone_by="the opposite angle",
    matrix=lambda angle: ((1, 0), (0, cmath.exp(1j * angle))),
    cirq=lambda cirq, angle: cirq.ZPowGate(exponent=angle / math.pi),
    qasm="p",
    t_count=t_count_about_z,
    help="`Phase t` multiplies |1⟩ by exp(i t).",
)
SWAP = clifford_t_row(
    "SWAP",
    ((1, 0, 0, 0), (0, 0, 1, 0), (0, 1, 0, 0), (0, 0, 0, 1)),
    "Exchange the states of two qubits.",
    "swap",
    undone_by="itself",
)
ROUTING = Gate(SWAP)  # a swap that if-conversion adds
TO_Z_BASIS = {"X": Gate(H), "Y": Gate(RX, (math.pi / 2,))}  # after one of these, measuring Z measures that Pauli
NOISELESS = (ROUTING, *TO_Z_BASIS.values())  # no program wrote these very objects, so simulated noise passes them by
CNOT = controlled_row(
    "CNOT",
    X,
    1,
    "xor",
    "`CNOT c t` flips the target `t` where the control `c` is |1⟩.",
    undone_by="itself",
    clifford_t=True,
)
CZ = controlled_row(
    "CZ", Z, 1, "dot", "The controlled Z gate: it multiplies |11⟩ by -1.", undone_by="itself", clifford_t=True
)
CCX = controlled_row(
    "CCX", X, 2, "xor", "The Toffoli gate: `CCX a b t` flips `t` where `a` and `b` are both |1⟩.", undone_by="itself"
)
CCZ = controlled_row("CCZ", Z, 2, "dot", "The doubly controlled Z gate: it multiplies |111⟩ by -1.", undone_by="itself")
CPHASE = controlled_row(
    "CPhase", PHASE, 1, "box", "`CPhase t` multiplies |11⟩ by exp(i t).", undone_by="the opposite angle"
)
# Like the inverse of a rotation, the inverse of CR is counted under the same name.
CR, _ = pair(
    fourier_rotation("CR", 1, 1, "`CR k` is `CPhase (2 * pi / 2 ^ k)`, the rotation in the Fourier transform."),
    fourier_rotation("CR", -1, 1),
)


def _u3_matrix(theta: float, phi: float, lam: float) -> Matrix:
    cos, sin, after, before = math.cos(theta / 2), math.sin(theta / 2), cmath.exp(1j * phi), cmath.exp(1j * lam)
    return (cos, -before * sin), (after * sin, after * before * cos)


def _root_of_x(name: str, sign: int, help: str) -> GateSpec:
    stays, flips = (1 + sign * 1j) / 2, (1 - sign * 1j) / 2
    return GateSpec(
        name,
        QUBIT,
        matrix=lambda: ((stays, flips), (flips, stays)),
        cirq=lambda cirq: cirq.X ** (sign / 2),
        qasm="sx" if sign > 0 else "inv @ sx",
        label=lambda: name.replace("dg", "†"),
        clifford_t=True,
        help=help,
    )


def _iswap(name: str, sign: int, turn: GateSpec, help: str) -> GateSpec:
    return GateSpec(
        name,
        QUBIT * 2,
        matrix=lambda: ((1, 0, 0, 0), (0, 0, sign * 1j, 0), (0, sign * 1j, 0, 0), (0, 0, 0, 1)),
        cirq=lambda cirq: cirq.ISWAP**sign,
        expansion=lambda: [(Gate(turn), (0,)), (Gate(turn), (1,)), (Gate(CZ), (0, 1)), (Gate(SWAP), (0, 1))],
        label=lambda: name.replace("dg", "†"),
        clifford_t=True,
        help=help,
    )


def _between(outer: GateSpec, turn: GateSpec, wire: int) -> Callable[[float], Expansion]:
    return lambda angle: [(Gate(outer), (0, 1)), (Gate(turn, (angle,)), (wire,)), (Gate(outer), (0, 1))]


SX, SXDG = pair(_root_of_x("SX", 1, "The square root of X."), _root_of_x("SXdg", -1, "The inverse of SX."))
U3 = GateSpec(
    "U3",
    QUBIT,
    parameters=("Real",) * 3,
    undone_by="the opposite angles, the last two exchanged",
    matrix=_u3_matrix,
    qasm="u3",
    expansion=lambda theta, phi, lam: [
        (Gate(turn, (by,)), (0,)) for turn, by in ((PHASE, lam), (RY, theta), (PHASE, phi))
    ],
    help="`U3 theta phi lambda` is any gate on one qubit, up to a phase: `Phase lambda`, `Ry theta`, then `Phase phi`.",
)
CY = controlled_row(
    "CY", Y, 1, "box", "`CY c t` applies Y to `t` where `c` is |1⟩.", undone_by="itself", clifford_t=True
)
CH = controlled_row("CH", H, 1, "box", "`CH c t` applies H to `t` where `c` is |1⟩.", undone_by="itself")
CSWAP = controlled_row(
    "CSWAP",
    SWAP,
    1,
    "swap",
    "The Fredkin gate: `CSWAP c a b` exchanges `a` and `b` where `c` is |1⟩.",
    undone_by="itself",
)
CRX, CRY, CRZ = (
    controlled_row(
        f"C{turn.name}",
        turn,
        1,
        "box",
        f"`C{turn.name} t c q` applies `{turn.name} t` to `q` where `c` is |1⟩.",
        undone_by="the opposite angle",
    )
    for turn in (RX, RY, RZ)
)
ISWAP, ISWAPDG = pair(
    _iswap("ISWAP", 1, S, "Exchange |01⟩ and |10⟩, and multiply them by i."),
    _iswap("ISWAPdg", -1, SDG, "The inverse of ISWAP: it exchanges |01⟩ and |10⟩, and multiplies them by -i."),
)
RXX = pair_rotation_row(X, _between(CNOT, RX, 0))
RYY = pair_rotation_row(Y, _between(CY, RY, 0))
RZZ = pair_rotation_row(Z, _between(CNOT, RZ, 1))

# A `gate` declaration that has the name and the wires of one of these means it. The list is closed, since adding to it
# would give a matrix to a gate that some program has declared as opaque.
DECLARABLE_GATES: tuple[GateSpec, ...] = (
    *(INIT0, INIT1, TERM0, TERM1, MEAS, DISCARD),
    *(H, X, Y, Z, S, SDG, T, TDG, RX, RY, RZ, PHASE),
    *(CNOT, CZ, SWAP, CCX, CCZ, CPHASE, CR),
)
PRELUDE_GATES: tuple[GateSpec, ...] = (
    *DECLARABLE_GATES,
    *(SX, SXDG, U3, CY, CH, CRX, CRY, CRZ, CSWAP, ISWAP, ISWAPDG, RXX, RYY, RZZ),
)
TABLE: dict[str, GateSpec] = {spec.name: spec for spec in PRELUDE_GATES}


def matrix_gate(name: str, matrix: Matrix, inverse_name: str = "") -> GateSpec:
    """A gate with any unitary matrix, which the caller has checked."""
    wires = wires_for(matrix)

    def adjoint() -> Matrix:
        return [[entry.conjugate() for entry in column] for column in zip(*matrix, strict=True)]

    gate = GateSpec(name, wires, matrix=lambda: matrix)
    return pair(gate, GateSpec(inverse_name or f"{name}†", wires, matrix=adjoint))[0]
