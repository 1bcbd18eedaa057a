"""Gates that a program declares: known by name where they can be, and opaque otherwise."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from itertools import product

from pq_kernel.circuit.gates import gate_table
from pq_kernel.circuit.gates.bit_gates import BIT_STEPS
from pq_kernel.circuit.gates.gate_spec import Gate, GateSpec, Meaning, Symbol, WireKind
from pq_kernel.circuit.gates.gate_table import BIT, QUBIT, ROOT_HALF, TABLE, pair

_Wires = tuple[WireKind, ...]


def _target_first(name: str, base: GateSpec, *signs: bool | None, control: tuple[WireKind, ...] = QUBIT) -> GateSpec:
    """A target, then a control for each sign. A sign of None is given by a Bool parameter.

    The base is X, Z or H, each of which undoes itself.
    """

    def defined(*given: bool) -> Meaning:
        values = iter(given)
        controls = tuple((i, bool(next(values)) if sign is None else sign) for i, sign in enumerate(signs, 1))
        return Meaning(Gate(base), (0,), controls)

    symbol: Symbol = "xor" if base is gate_table.X and control is QUBIT else "box"
    parameters = ("Bool",) * signs.count(None)
    clifford_t = len(signs) <= (0 if base is gate_table.H else 1)
    return GateSpec(
        name,
        QUBIT + control * len(signs),
        None,
        parameters,
        undone_by="itself",
        defined=defined,
        symbol=symbol,
        clifford_t=clifford_t,
    )


# The welded-tree algorithm's W (Childs et al., 2003): a Hadamard on the span of |01⟩ and |10⟩, and its own inverse.
_W_MATRIX = ((1, 0, 0, 0), (0, ROOT_HALF, ROOT_HALF, 0), (0, ROOT_HALF, -ROOT_HALF, 0), (0, 0, 0, 1))
_W = GateSpec("W", QUBIT * 2, undone_by="itself", matrix=lambda: _W_MATRIX)

# ControlledExpGate and Rotate are left opaque: nothing says by what angle they turn.
_DPQ_GATES: dict[str, list[GateSpec]] = {
    "Mea": [gate_table.MEAS],
    "QNot": [_target_first("QNot", gate_table.X)],
    "Not_g": [_target_first("Not_g", gate_table.X)],
    "H_g": [gate_table.H],
    "XGate": [gate_table.X],
    "YGate": [gate_table.Y],
    "ZGate": [gate_table.Z],
    "SGate": [gate_table.S],
    "TGate": [gate_table.T],
    "CZ": [gate_table.Z, gate_table.CZ],
    "CNot": [_target_first("CNot", gate_table.X, True)],
    "C_Not": [_target_first("C_Not", gate_table.X, True), _target_first("C_Not", gate_table.X, True, control=BIT)],
    "CNotGate": [_target_first("CNotGate", gate_table.X, None)],
    "ToffoliGate": [_target_first("ToffoliGate", gate_table.X, None, None)],
    "Toffoli": [_target_first("Toffoli", gate_table.X, True, True)],
    "ToffoliGate_10": [_target_first("ToffoliGate_10", gate_table.X, True, False)],
    "ToffoliGate_01": [_target_first("ToffoliGate_01", gate_table.X, False, True)],
    "C_H": [_target_first("C_H", gate_table.H, True)],
    "C_X": [_target_first("C_X", gate_table.X, True, control=BIT), _target_first("C_X", gate_table.X, True)],
    "C_Z": [_target_first("C_Z", gate_table.Z, True, control=BIT), _target_first("C_Z", gate_table.Z, True)],
    "R": [pair(gate_table.fourier_rotation("R", 1, 0), gate_table.fourier_rotation("R*", -1, 0))[0]],
    "WGate": [_W],
    "WGateInverse": [_W],
}
# Gates in .dpq files put targets first, so these names of the prelude would be a guess there.
_CONTROLS_FIRST = ("CNOT", "CCX")
# Parameters at which two known gates are compared. No two rows agree at all of these and differ elsewhere.
_SAMPLES: dict[str, tuple[object, ...]] = {"Real": (0.7,), "Nat": (3,), "Bool": (False, True)}


def _known(origin: str, name: str, inputs: _Wires, outputs: _Wires, parameters: tuple[str, ...]) -> GateSpec | None:
    candidates = list(_DPQ_GATES.get(name, ())) if origin == "dpq" else []
    if TABLE.get(name) in gate_table.DECLARABLE_GATES and not (origin == "dpq" and name in _CONTROLS_FIRST):
        candidates.append(TABLE[name])
    wanted = inputs, outputs, parameters
    return next((spec for spec in candidates if (spec.inputs, spec.outputs, spec.parameters) == wanted), None)


def declared_gate(
    origin: str,
    name: str,
    inputs: Sequence[WireKind],
    outputs: Sequence[WireKind],
    parameters: Sequence[str] = (),
    inverse: str | None = None,
) -> GateSpec:
    """The gate that a declaration introduces. `origin` is "table", "pq" or "dpq".

    It has a meaning if its name or its inverse's is known and its wires and parameters fit, and is opaque otherwise.
    The wires of a `controlled` gate are those it is declared with. The gate named by `inverse` is the `.inverse` of
    the result.
    """
    if origin == "table":
        return TABLE.get(name) or BIT_STEPS[name]
    return _declare(origin, name, tuple(inputs), tuple(outputs), tuple(parameters), inverse)


def _declare(
    origin: str, name: str, inputs: _Wires, outputs: _Wires, parameters: tuple[str, ...], inverse: str | None
) -> GateSpec:
    dagger = name + ("*" if origin == "dpq" else "†")
    if known := _known(origin, name, inputs, outputs, parameters):
        return _renamed(known, name, inverse, dagger)
    if inverse and (undone := _known(origin, inverse, outputs, inputs, parameters)) and not undone.measures:
        return pair(_alias(name, undone, inverted=True), _alias(inverse, undone, inverted=False))[0]
    gate = GateSpec(name, inputs, None if inputs == outputs else outputs, parameters, role="opaque")
    if inverse == name and inputs == outputs:
        return pair(gate, gate)[0]
    return pair(gate, GateSpec(inverse or dagger, gate.outputs, gate.inputs, parameters, role="opaque"))[0]


def is_false_inverse(
    origin: str, name: str, inputs: _Wires, outputs: _Wires, parameters: tuple[str, ...], inverse: str
) -> bool:
    """Whether both names are those of known gates, and the second does not undo the first."""
    gate = _known(origin, name, inputs, outputs, parameters)
    other = _known(origin, inverse, outputs, inputs, parameters)
    if gate is None or other is None or name == inverse:
        return False
    if gate.role != "unitary" or other.role != "unitary":
        return gate.inverse is not other
    samples = product(*[_SAMPLES[parameter] for parameter in parameters])
    return any(_entries(Gate(gate, values).inverse()) != _entries(Gate(other, values)) for values in samples)


def _entries(gate: Gate) -> dict[tuple[tuple[int, ...], tuple[int, ...]], complex]:
    """The entries that are not zero, rounded, of the matrix on all the gate's wires."""
    _, targets, controls = gate.meaning
    matrix, settings = gate.matrix(), list(product((0, 1), repeat=len(targets)))
    entries = {}
    for before in product((0, 1), repeat=len(gate.spec.inputs)):
        if any(before[position] != value for position, value in controls):
            entries[before, before] = 1 + 0j
            continue
        column = settings.index(tuple(before[position] for position in targets))
        for setting, row in zip(settings, matrix, strict=True):
            after = tuple((dict(enumerate(before)) | dict(zip(targets, setting, strict=True))).values())
            if entry := complex(round(row[column].real, 9), round(row[column].imag, 9)):
                entries[after, before] = entry
    return entries


def _renamed(known: GateSpec, name: str, inverse: str | None, dagger: str) -> GateSpec:
    """A known gate under the names that a declaration gives it and its inverse. `dagger` is the default for that."""
    if known.name == name and inverse in (None, known.inverse and known.inverse.name):
        return known
    gate = _alias(name, known, inverted=False)
    if known.measures:
        return gate
    if inverse is not None and inverse != name:
        return pair(gate, _alias(inverse, known, inverted=True))[0]
    undoes_itself = known.inverse is known and not known.negates
    return pair(gate, gate if undoes_itself else _alias(dagger, known, inverted=True))[0]


def _alias(name: str, known: GateSpec, inverted: bool) -> GateSpec:
    """A known gate, or its inverse, to be counted under another name. It has no inverse until it is paired."""

    def defined(*parameters: object) -> Meaning:
        gate = Gate(known, parameters)
        return (gate.inverse() if inverted else gate).meaning

    spec = copy(known.inverse if inverted else known)
    assert spec is not None
    spec.name, spec.defined, spec.inverse, spec.negates = name, defined, None, False
    return spec
