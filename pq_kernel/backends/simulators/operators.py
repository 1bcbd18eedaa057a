"""A gate with its quantum controls, in the form that each simulator takes."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.circuit.gates.gate_table import TABLE, Gate, GateSpec
from pq_kernel.host.loader import load, load_cirq

if TYPE_CHECKING:
    import cirq
    import stim
    from numpy.typing import NDArray

    from pq_kernel.backends.result_types import Amplitudes
    from pq_kernel.circuit.gates.gate_spec import Matrix

_ROUNDING = 1e-13
_MOST_CACHED = 4096
_WIDEST_CLIFFORD = 5  # wider matrices are not worth testing


class GateOperator:
    """Acts on its controls, then its targets. Get one from an `OperatorCache`.

    A circuit may have a new angle at every gate, so making one is cheap, and each form is worked out on first use.
    """

    def __init__(self, entries: Matrix | Amplitudes, controls: tuple[bool, ...] = (), base: Gate | None = None) -> None:
        self.entries = entries  # the matrix on the targets
        self.controls = controls
        self.base = base  # none for a block of fused gates
        self.width = len(controls) + len(entries).bit_length() - 1

    @cached_property
    def target_matrix(self) -> Amplitudes:
        return np.asarray(self.entries, dtype=np.complex128)

    @cached_property
    def lean_matrix(self) -> NDArray[Any]:
        """The matrix on the targets, of floats if it is real, since that takes half the work."""
        matrix = self.target_matrix
        return matrix if matrix.imag.any() else matrix.real.copy()

    @cached_property
    def matrix(self) -> Amplitudes:
        """The whole matrix, controls included. Only for narrow operators."""
        if not self.controls:
            return self.target_matrix
        block = len(self.entries)
        start = block * sum(value << shift for shift, value in enumerate(reversed(self.controls)))
        whole = np.eye(1 << self.width, dtype=np.complex128)
        whole[start : start + block, start : start + block] = self.target_matrix
        return whole

    @cached_property
    def permutation(self) -> tuple[int, ...] | None:
        """The basis state that each basis state of the targets becomes, up to a phase, if the gate makes no others."""
        if len(self.entries) == 2:
            stays, flips = self.entries[0]
            return (0, 1) if abs(flips) <= _ROUNDING else (1, 0) if abs(stays) <= _ROUNDING else None
        present = abs(self.target_matrix) > _ROUNDING
        return tuple(present.argmax(axis=0).tolist()) if present.sum() == len(present) else None

    @cached_property
    def only_shifts_phases(self) -> bool:
        """Whether it is a diagonal gate of the table, which Cirq applies in place."""
        return self.base is not None and self.base.spec.cirq is not None and self.permutation == (0, 1)

    @cached_property
    def embeddings(self) -> dict[tuple[tuple[int, ...], int], Any]:
        """For `gate_fusion` to keep the operator as it acts on those axes of a block of that width."""
        return {}

    @cached_property
    def tableau(self) -> stim.Tableau | None:
        """The operator for Stim, if it is a Clifford gate and Stim is installed."""
        if self.width > _WIDEST_CLIFFORD:
            return None
        # Stim would take Phase 0.1 for the identity. To scale, a Clifford matrix has only the entries 0, ±1 and ±i.
        scaled = self.matrix / self.matrix.flat[abs(self.matrix).argmax()]
        if abs(scaled - scaled.round()).max() > _ROUNDING:
            return None
        try:
            tableau: stim.Tableau = load("stim").Tableau.from_unitary_matrix(self.matrix, endian="big")
        except (ValueError, ImportError, OSError):
            return None
        return tableau

    @cached_property
    def cirq_target_gate(self) -> cirq.Gate:
        library = load_cirq()
        gate: cirq.Gate = (
            self.base.to_cirq(library) if self.base else library.MatrixGate(self.target_matrix, unitary_check=False)
        )
        return gate

    @cached_property
    def cirq_gate(self) -> cirq.Gate:
        gate = self.cirq_target_gate
        return gate.controlled(control_values=list(map(int, self.controls))) if self.controls else gate

    @cached_property
    def qsim_gate(self) -> cirq.Gate:
        """qsim fuses plain gates but not controlled ones, and it decomposes the gates that it does not know."""
        library = load_cirq()
        is_plain = self.width <= 3 or not self.controls
        gate: cirq.Gate = library.MatrixGate(self.matrix if is_plain else self.target_matrix, unitary_check=False)
        if not is_plain:
            gate = library.ControlledGate(gate, control_values=list(map(int, self.controls)))
        return gate


Placed = tuple[GateOperator, tuple[int, ...]]  # with the places of its controls and its targets


def _operator(spec: GateSpec, parameters: tuple[Any, ...], controls: tuple[bool, ...]) -> GateOperator:
    base = Gate(spec, parameters)
    return GateOperator(base.matrix(), controls, base)


table_operator = lru_cache(maxsize=_MOST_CACHED)(_operator)  # only for rows of the gate table, which sessions share


class OperatorCache:
    """The operators of one simulation. Those of the user's own matrices are kept here, and freed with it."""

    def __init__(self) -> None:
        self._own_operator = lru_cache(maxsize=_MOST_CACHED)(_operator)
        self._whole: dict[tuple[GateSpec, tuple[Any, ...]], GateOperator] = {}

    def whole(self, gate: Gate) -> GateOperator | None:
        """The operator of a unitary gate whose own controls come first, so that it takes the gate's wires in order."""
        spec = gate.spec
        if spec.role != "unitary":
            return None
        key = spec, gate.parameters
        operator = self._whole.get(key)
        if operator is None:
            if spec.matrix and not spec.defined and gate.parameters:  # an angle is seldom worth keeping for later
                operator = GateOperator(spec.matrix(*gate.parameters), (), gate)
            else:
                base, targets, controls = gate.meaning
                positions = [*[position for position, _ in controls], *targets]
                if base.spec.role != "unitary" or positions != list(range(len(spec.inputs))):
                    return None
                operator = self.of(base, tuple([value for _, value in controls]))
            if len(self._whole) < _MOST_CACHED:
                self._whole[key] = operator
        return operator

    def of(self, base: Gate, controls: tuple[bool, ...]) -> GateOperator:
        spec = base.spec
        cached = table_operator if TABLE.get(spec.name) is spec else self._own_operator
        return cached(spec, base.parameters, controls)
