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

    from pq_kernel.backends.result_types import Amplitudes

_ROUNDING = 1e-13
_MOST_CACHED = 4096
_WIDEST_CLIFFORD = 5  # wider matrices are not worth testing


class GateOperator:
    """Acts on its controls, then its targets. Get one from an `OperatorCache`."""

    def __init__(self, base: Gate, controls: tuple[bool, ...]) -> None:
        self.base = base
        self.controls = controls
        self._targets = np.array(base.matrix(), dtype=np.complex128)
        self.width = len(controls) + len(self._targets).bit_length() - 1

    @cached_property
    def matrix(self) -> Amplitudes:
        """The whole matrix, controls included. Only for narrow operators."""
        block = len(self._targets)
        start = block * sum(value << shift for shift, value in enumerate(reversed(self.controls)))
        whole = np.eye(1 << self.width, dtype=np.complex128)
        whole[start : start + block, start : start + block] = self._targets
        return whole

    @cached_property
    def permutation(self) -> tuple[int, ...] | None:
        """The basis state that each basis state of the targets becomes, up to a phase, if the gate makes no others."""
        present = abs(self._targets) > _ROUNDING
        return tuple(present.argmax(axis=0).tolist()) if present.sum() == len(present) else None

    @cached_property
    def tableau(self) -> stim.Tableau | None:
        """The operator for Stim, if it is a Clifford gate."""
        if self.width > _WIDEST_CLIFFORD:
            return None
        # Stim would take Phase 0.1 for the identity. To scale, a Clifford matrix has only the entries 0, ±1 and ±i.
        scaled = self.matrix / self.matrix.flat[abs(self.matrix).argmax()]
        if abs(scaled - scaled.round()).max() > _ROUNDING:
            return None
        try:
            tableau: stim.Tableau = load("stim").Tableau.from_unitary_matrix(self.matrix, endian="big")
        except ValueError:
            return None
        return tableau

    @cached_property
    def cirq_gate(self) -> cirq.Gate:
        gate: cirq.Gate = self.base.to_cirq(load_cirq())
        return gate.controlled(control_values=list(map(int, self.controls))) if self.controls else gate

    @cached_property
    def qsim_gate(self) -> cirq.Gate:
        """qsim fuses plain gates but not controlled ones, and it decomposes the gates that it does not know."""
        library = load_cirq()
        is_plain = self.width <= 3 or not self.controls
        gate: cirq.Gate = library.MatrixGate(self.matrix if is_plain else self._targets, unitary_check=False)
        if not is_plain:
            gate = library.ControlledGate(gate, control_values=list(map(int, self.controls)))
        return gate


def _operator(spec: GateSpec, parameters: tuple[Any, ...], controls: tuple[bool, ...]) -> GateOperator:
    return GateOperator(Gate(spec, parameters), controls)


table_operator = lru_cache(maxsize=_MOST_CACHED)(_operator)  # only for rows of the gate table, which sessions share


class OperatorCache:
    """The operators of one simulation. Those of the user's own matrices are kept here, and freed with it."""

    def __init__(self) -> None:
        self._own_operator = lru_cache(maxsize=_MOST_CACHED)(_operator)

    def of(self, base: Gate, controls: tuple[bool, ...]) -> GateOperator:
        spec = base.spec
        cached = table_operator if TABLE.get(spec.name) is spec else self._own_operator
        return cached(spec, base.parameters, controls)
