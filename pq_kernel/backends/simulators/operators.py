"""A gate with its quantum controls, in the form that each simulator takes."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from pq_kernel.circuit.gates.gate_table import Gate, GateSpec
from pq_kernel.host.loader import load, load_cirq

if TYPE_CHECKING:
    import cirq
    import stim

    from pq_kernel.backends.result_types import Amplitudes

_ROUNDING = 1e-13
_WIDEST_CLIFFORD = 5  # wider matrices are not worth testing


class GateOperator:
    """Acts on its controls, then its targets. Get one from `operator_of`, which shares them."""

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


@lru_cache(maxsize=4096)
def _shared(spec: GateSpec, parameters: tuple[Any, ...], controls: tuple[bool, ...]) -> GateOperator:
    return GateOperator(Gate(spec, parameters), controls)


def operator_of(base: Gate, controls: tuple[bool, ...] = ()) -> GateOperator:
    return _shared(base.spec, base.parameters, controls)
