"""A gate with its angles and its modifiers, and the Proto-Quipper that applies it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pq_kernel.circuit.gates.gate_spec import Gate, Matrix
from pq_kernel.circuit.gates.gate_table import TABLE
from pq_kernel.openqasm.classical_values import ClassicalValue, Real, as_integer, as_real, scaled, whole_number
from pq_kernel.openqasm.generated_text import APPLICATION, ATOM, Code, call, product, tupled
from pq_kernel.openqasm.qasm_errors import QasmNoFractionalPower, QasmPhaseUnsettled

_CONTROLLED = {("X", 1): "CNOT", ("X", 2): "CCX", ("Z", 2): "CCZ"} | {
    (name, 1): f"C{name}" for name in ("Y", "Z", "H", "SWAP", "Phase", "Rx", "Ry", "Rz")
}
_ROTATIONS = ("Phase", "Rx", "Ry", "Rz", "Rxx", "Ryy", "Rzz")
_NEGLIGIBLE = 1e-12


class ModifiedGate(NamedTuple):
    """exp(i `phase`) times `function` on `width` qubits, where each control has its value. No function does nothing."""

    function: str
    width: int
    angles: tuple[Real, ...] = ()
    phase: Real = 0.0
    controls: tuple[bool, ...] = ()
    is_boxed: bool = False  # the function is a circuit, which takes its qubits as a tuple
    unsettled: str = ""  # a gate in it whose global phase differs from reader to reader
    matrix: Callable[[], Matrix | None] | None = None  # of a function on one qubit that the gate table does not have

    @property
    def head(self) -> Code:
        return Code(self.function, APPLICATION) if " " in self.function else call(self.function, *self.angles)

    def boxed(self) -> Code:
        if self.is_boxed:
            return self.head
        if self.width == 1:
            return call("box Qubit", self.head)
        wires = [f"w'{position}" for position in range(self.width)]
        function = f"uncurry {self.head.within(ATOM)}"
        if self.width > 2:
            function = f"\\{tupled(wires)} -> {self.head.text} {' '.join(wires)}"
        return Code(f"box ({product(['Qubit'] * self.width)}) ({function})", APPLICATION)

    def as_circuit(self, circuit: Code) -> ModifiedGate:
        return self._replace(function=circuit.text, angles=(), is_boxed=True)


def controlled(gate: ModifiedGate, values: Sequence[bool]) -> ModifiedGate:
    if gate.unsettled and not gate.controls:
        raise QasmPhaseUnsettled(None, gate.unsettled).error()
    return gate._replace(controls=(*values, *gate.controls))


def inverted(gate: ModifiedGate) -> ModifiedGate:
    def matrix() -> Matrix | None:
        rows = _matrix(gate)
        return rows and [[entry.conjugate() for entry in column] for column in zip(*rows, strict=True)]

    result, spec = gate._replace(phase=scaled(gate.phase, -1.0)), TABLE.get(gate.function)
    if gate.function in _ROTATIONS:
        return result._replace(angles=(scaled(gate.angles[0], -1.0),))
    if spec and spec.inverse and not gate.angles:
        return result._replace(function=spec.inverse.name)
    return result.as_circuit(call("reverse", gate.boxed()))._replace(matrix=matrix) if gate.function else result


def raised(gate: ModifiedGate, exponent: ClassicalValue) -> ModifiedGate:
    real = as_real(exponent)
    if isinstance(real, float) and real.is_integer():
        times: int | Code = int(exponent.content if exponent.type.kind != "angle" else real)
    elif exponent.type.kind in ("float", "angle"):
        return _principal_power(gate, real)
    else:
        times = whole_number(as_integer(exponent))
    if isinstance(times, int) and times < 0:
        gate, times, real = inverted(gate), -times, scaled(real, -1.0)
    result = gate._replace(phase=scaled(gate.phase, real))
    if not gate.function or times == 1:
        return result
    if gate.function in _ROTATIONS:
        return result._replace(angles=(scaled(gate.angles[0], real),))
    repeated = f"iterate {times}" if isinstance(times, int) else call("wholePower", times).text
    circuit = gate.boxed().within(ATOM)
    function = f"{repeated} (unbox {circuit})" if isinstance(times, int) else f"{repeated} {circuit}"
    wires = Code(product(["Qubit"] * gate.width), ATOM if gate.width == 1 else 0)
    return result.as_circuit(call("box", wires, Code(function, 0)))._replace(matrix=lambda: _power(gate, times))


def _matrix(gate: ModifiedGate) -> Matrix | None:
    """Of the function alone, if it acts on one qubit and is constant."""
    if gate.width > 1 or any(isinstance(angle, Code) for angle in gate.angles):
        return None
    if gate.function in TABLE:
        return Gate(TABLE[gate.function], gate.angles).matrix()
    return (gate.matrix() if gate.matrix else None) if gate.function else ((1, 0), (0, 1))


def _times(a: Matrix, b: Matrix) -> Matrix:
    return [[a[row][0] * b[0][column] + a[row][1] * b[1][column] for column in (0, 1)] for row in (0, 1)]


def _power(gate: ModifiedGate, times: int | Code) -> Matrix | None:
    if isinstance(times, Code) or (matrix := _matrix(gate)) is None:
        return None
    result: Matrix = ((1, 0), (0, 1))
    for digit in f"{times:b}":
        result = _times(_times(result, result), matrix) if digit == "1" else _times(result, result)
    return result


def matrix_of(gates: Sequence[ModifiedGate]) -> Matrix | None:
    """Of gates applied in turn to one qubit, phases included."""
    result: Matrix = ((1, 0), (0, 1))
    for gate in gates:
        if isinstance(gate.phase, Code) or (matrix := _matrix(gate)) is None:
            return None
        phase = cmath.exp(1j * gate.phase)
        factors = (1 if any(gate.controls) else phase, 1 if False in gate.controls else phase)
        result = _times(((factors[0], 0), (0, factors[1])), _times(matrix, result))
    return result


def _principal(angle: float) -> float:
    """In (-π, π], where rounding must not take π to the other end."""
    angle = math.remainder(angle, math.tau)
    return math.pi if angle < 1e-9 - math.pi else angle


def _principal_power(gate: ModifiedGate, exponent: Real) -> ModifiedGate:
    """The gate is a phase times a turn about an axis. Each eigenvalue's argument is multiplied by the exponent."""
    if gate.unsettled:
        raise QasmPhaseUnsettled(None, gate.unsettled).error()
    if gate.function == "SWAP":
        return gate._replace(function="swapPower", angles=(exponent,), phase=scaled(exponent, math.pi / 4))
    if (matrix := matrix_of([gate._replace(controls=())])) is None:
        raise QasmNoFractionalPower(None).error()
    (a, b), (c, d) = matrix
    common = cmath.phase(a * d - b * c) / 2
    a, b = a * cmath.exp(-1j * common), b * cmath.exp(-1j * common)
    axis = x, y, z = -b.imag, -b.real, -a.imag
    half = math.atan2(math.hypot(*axis), a.real)
    along, against = _principal(common - half), _principal(common + half)
    if not gate.width:
        return gate._replace(phase=scaled(exponent, along))
    if math.hypot(x, y) < _NEGLIGIBLE:
        zero, one = (along, against) if z >= 0 else (against, along)
        zero = 0.0 if abs(zero) < _NEGLIGIBLE else zero
        return ModifiedGate("Phase", 1, (scaled(exponent, one - zero),), scaled(exponent, zero), gate.controls)
    phase, turn = scaled(exponent, (along + against) / 2), scaled(exponent, against - along)
    for name, part, others in (("Rx", x, (y, z)), ("Ry", y, (x, z))):
        if math.hypot(*others) < _NEGLIGIBLE:
            return ModifiedGate(name, 1, (scaled(turn, math.copysign(1, part)),), phase, gate.controls)
    tilt, bearing = math.atan2(math.hypot(x, y), z), math.atan2(y, x)
    steps = [("Rz", -bearing), ("Ry", -tilt), ("Rz", turn), ("Ry", tilt), ("Rz", bearing)]
    result = ModifiedGate("turnAbout", 1, (tilt, bearing, turn), phase, gate.controls)
    return result._replace(matrix=lambda: matrix_of([ModifiedGate(name, 1, (by,)) for name, by in steps]))


def applications(gate: ModifiedGate, qubits: Sequence[str]) -> list[tuple[str, str]]:
    """Patterns and values that apply the gate. With no control, its phase is left to the caller."""
    count = len(gate.controls)
    controls, targets = qubits[:count], qubits[count:]
    steps = []
    if count and gate.phase != 0.0:  # under controls it is a phase gate on them
        steps += applications(ModifiedGate("Phase", 1, (gate.phase,), 0.0, (True,) * (count - 1)), controls)
    if name := _CONTROLLED.get((gate.function, count)):
        steps.append((tupled(qubits), f"{call(name, *gate.angles).text} {' '.join(qubits)}"))
    elif gate.function and not count and not gate.is_boxed:
        steps.append((tupled(qubits), f"{gate.head.text} {' '.join(qubits)}"))
    elif gate.function:
        circuit, wires = gate.boxed(), tupled(targets)
        for control in reversed(controls):
            circuit, wires = call("control", circuit), f"({control}, {wires})"
        steps.append((wires, f"{circuit.text} {wires}"))
    flips = [(control, f"X {control}") for control, on in zip(controls, gate.controls, strict=True) if not on]
    return [*flips, *steps, *flips] if steps else []
