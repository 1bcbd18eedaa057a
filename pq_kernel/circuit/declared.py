"""Gates that a program declares: known by name where they can be, and opaque otherwise."""

from __future__ import annotations

from copy import copy

from pq_kernel.circuit import gates
from pq_kernel.circuit.gates import BIT, QUBIT, ROOT_HALF, TABLE, pair
from pq_kernel.circuit.specs import Gate, GateSpec, Meaning, Symbol, WireKind


def _target_first(name: str, base: GateSpec, *signs: bool | None, control: tuple[WireKind, ...] = QUBIT) -> GateSpec:
    """A target, then a control for each sign. A sign of None is given by a Bool parameter."""

    def defined(*given: bool) -> Meaning:
        values = iter(given)
        controls = tuple((i, bool(next(values)) if sign is None else sign) for i, sign in enumerate(signs, 1))
        return Meaning(Gate(base), (0,), controls)

    symbol: Symbol = "xor" if base is gates.X and control is QUBIT else "box"
    parameters = ("Bool",) * signs.count(None)
    return GateSpec(name, QUBIT + control * len(signs), None, parameters, defined=defined, symbol=symbol)


# The welded-tree algorithm's W (Childs et al., 2003): a Hadamard on the span of |01⟩ and |10⟩, and its own inverse.
_W_MATRIX = ((1, 0, 0, 0), (0, ROOT_HALF, ROOT_HALF, 0), (0, ROOT_HALF, -ROOT_HALF, 0), (0, 0, 0, 1))
_W = GateSpec("W", QUBIT * 2, matrix=lambda: _W_MATRIX)

# ControlledExpGate and Rotate are left opaque: nothing says by what angle they turn.
_DPQ_GATES: dict[str, list[GateSpec]] = {
    "Mea": [gates.MEAS],
    "QNot": [_target_first("QNot", gates.X)],
    "Not_g": [_target_first("Not_g", gates.X)],
    "H_g": [gates.H],
    "XGate": [gates.X],
    "YGate": [gates.Y],
    "ZGate": [gates.Z],
    "SGate": [gates.S],
    "TGate": [gates.T],
    "CZ": [gates.Z, gates.CZ],
    "CNot": [_target_first("CNot", gates.X, True)],
    "C_Not": [_target_first("C_Not", gates.X, True), _target_first("C_Not", gates.X, True, control=BIT)],
    "CNotGate": [_target_first("CNotGate", gates.X, None)],
    "ToffoliGate": [_target_first("ToffoliGate", gates.X, None, None)],
    "Toffoli": [_target_first("Toffoli", gates.X, True, True)],
    "ToffoliGate_10": [_target_first("ToffoliGate_10", gates.X, True, False)],
    "ToffoliGate_01": [_target_first("ToffoliGate_01", gates.X, False, True)],
    "C_H": [_target_first("C_H", gates.H, True)],
    "C_X": [_target_first("C_X", gates.X, True, control=BIT), _target_first("C_X", gates.X, True)],
    "C_Z": [_target_first("C_Z", gates.Z, True, control=BIT), _target_first("C_Z", gates.Z, True)],
    "R": [pair(gates.fourier_rotation("R", 1, 0), gates.fourier_rotation("R*", -1, 0))[0]],
    "WGate": [_W],
    "WGateInverse": [_W],
}
# Gates in .dpq files put targets first, so these names of the prelude would be a guess there.
_CONTROLS_FIRST = ("CNOT", "CCX")


def declare(
    origin: str,
    name: str,
    inputs: tuple[WireKind, ...],
    outputs: tuple[WireKind, ...],
    parameters: tuple[str, ...],
    inverse: str | None,
) -> GateSpec:
    candidates = list(_DPQ_GATES.get(name, ())) if origin == "dpq" else []
    if name in TABLE and not (origin == "dpq" and name in _CONTROLS_FIRST):
        candidates.append(TABLE[name])
    dagger = name + ("*" if origin == "dpq" else "†")
    for known in candidates:
        if (known.inputs, known.outputs, known.parameters) == (inputs, outputs, parameters):
            return _renamed(known, name, inverse, dagger)
    gate = GateSpec(name, inputs, None if inputs == outputs else outputs, parameters, role="opaque")
    if inverse == name and inputs == outputs:
        return gate
    return pair(gate, GateSpec(inverse or dagger, gate.outputs, gate.inputs, parameters, role="opaque"))[0]


def _renamed(known: GateSpec, name: str, inverse: str | None, dagger: str) -> GateSpec:
    """A known gate under the names that a declaration gives it and its inverse. `dagger` is the default for that."""
    if known.name == name and inverse in (None, known.inverse.name):
        return known
    gate = _alias(name, known, inverted=False)
    names_no_other = inverse in (None, name)
    undoes_itself = known.inverse is known and not known.negates
    if not (known.measures or (undoes_itself and names_no_other)):
        pair(gate, _alias(dagger if names_no_other else str(inverse), known, inverted=True))
    return gate


def _alias(name: str, known: GateSpec, inverted: bool) -> GateSpec:
    """A known gate, or its inverse, to be counted under another name."""

    def defined(*parameters: object) -> Meaning:
        gate = Gate(known, parameters)
        return (gate.inverse() if inverted else gate).meaning

    spec = copy(known.inverse if inverted else known)
    spec.name, spec.defined, spec.inverse, spec.negates = name, defined, spec, False
    return spec
