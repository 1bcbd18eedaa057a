"""Why a matrix or a Cirq circuit from Python cannot become a circuit."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.errors import Diagnostic

_FINITE_ANGLES = "Look for a NaN or an infinity where the angles are computed."


def _commas(items: Sequence[object]) -> str:
    return ", ".join(map(str, items))


class _ImportRefused(Diagnostic):
    """`name` is what the circuit was to be called. Each subclass gives its `reason`, as a template or a property."""

    name: str

    @property
    def message(self) -> str:
        return f"`{self.name}` cannot become a circuit: {self._words('reason')}"


class NotAMatrix(_ImportRefused):
    code = "type.not-a-matrix"
    reason = "it is not a matrix of numbers"
    hint = "Give a unitary matrix or a `cirq.Circuit`."


class MatrixNotSquare(_ImportRefused):
    code = "type.matrix-not-square"
    dimensions: tuple[int, ...]
    reason = "its shape is {dimensions}, and a gate's matrix is square"


class MatrixSizeNotPowerOfTwo(_ImportRefused):
    code = "type.matrix-size-not-power-of-two"
    rows: int
    reason = "its matrix has {rows} rows"
    hint = "A gate on n qubits has 2^n rows: 2, 4, 8 and so on."


class MatrixTooWide(_ImportRefused):
    code = "type.matrix-too-wide"
    most: int
    reason = "a matrix may act on at most {most} qubits"
    hint = "Give a circuit of smaller gates."


class MatrixNotFinite(_ImportRefused):
    code = "type.matrix-not-finite"
    reason = "its matrix has an entry that is not a finite number"


class MatrixNotUnitary(_ImportRefused):
    code = "type.matrix-not-unitary"
    deviation: float
    reason = "its matrix is not unitary (U†U differs from the identity by {deviation:.2g})"
    hint = "Its columns must have length 1 and be at right angles. Write 1/sqrt(2) in full, not as 0.707."


class NotACirqCircuit(_ImportRefused):
    code = "type.not-a-cirq-circuit"
    python_type: str
    reason = "it is a {python_type}"
    hint = "Give a `cirq.Circuit`, a gate, or a unitary matrix."


class CirqCircuitEmpty(_ImportRefused):
    code = "type.cirq-circuit-empty"
    reason = "it acts on no qubits"
    hint = "Mention each qubit, with `cirq.I` if nothing happens to it."


class CirqWireNotQubit(_ImportRefused):
    code = "type.cirq-wire-not-qubit"
    reason = "it has a wire that is not a qubit"


class CirqSymbolsUnresolved(_ImportRefused):
    """A Cirq circuit has symbols without values."""

    code = "type.cirq-symbols-unresolved"
    symbols: Sequence[str]
    hint = "Only the symbols in gates become arguments. Use `cirq.resolve_parameters` for these."

    @property
    def reason(self) -> str:
        return f"it has symbols without values ({_commas(self.symbols)})"


class CirqArithmeticFailed(_ImportRefused):
    """Cirq cannot work out the matrix of a step of the circuit."""

    code = "type.cirq-arithmetic-failed"
    qubits: Sequence[object]
    failure: Exception
    hint = _FINITE_ANGLES

    @property
    def reason(self) -> str:
        return f"Cirq cannot work out a step on {_commas(self.qubits)} ({self.failure})"


class CirqAngleNotFinite(_ImportRefused):
    """A gate of a Cirq circuit has an angle that is not a finite number."""

    code = "type.cirq-angle-not-finite"
    gate: str
    qubits: Sequence[object]
    hint = _FINITE_ANGLES

    @property
    def reason(self) -> str:
        return f"its `{self.gate}` on {_commas(self.qubits)} has an angle that is not a finite number"


class CirqOperationNotUnitary(_ImportRefused):
    code = "type.cirq-operation-not-unitary"
    operation: str
    reason = "its step `{operation}` is not unitary"
    hint = "Import gates, measurements and resets. Noise is set with `:set noise`."


class CirqKeyNotMeasured(_ImportRefused):
    code = "type.cirq-key-not-measured"
    key: str
    reason = "a step is controlled by the key `{key}`, which has not been measured by then"


class CirqConditionTooWide(_ImportRefused):
    code = "type.cirq-condition-too-wide"
    condition: str
    most: int
    reason = "its condition `{condition}` reads more than {most} bits"


class CirqLoopUnbounded(_ImportRefused):
    code = "type.cirq-loop-unbounded"
    reason = "it has a `repeat_until`, and a boxed circuit has a fixed number of gates"
    hint = "Import one round, and repeat it with a recursive function."


class CirqGateTooWide(_ImportRefused):
    code = "type.cirq-gate-too-wide"
    most: int
    reason = "it has a gate on more than {most} qubits that cannot be taken apart"
