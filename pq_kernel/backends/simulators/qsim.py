"""Wide circuits on qsim, in single precision. Gates wait in a queue until the state is looked at."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.gate_fusion import GateSequence
from pq_kernel.backends.simulators.operators import GateOperator, Placed, table_operator
from pq_kernel.backends.simulators.state_vector import StateVector, Tensor
from pq_kernel.circuit.gates.gate_table import X
from pq_kernel.host.loader import load, load_cirq

if TYPE_CHECKING:
    import cirq
else:
    cirq = load_cirq()
qsimcirq = load("qsimcirq")

# qsim does not see an interrupt, so one call does about a second's work at most, counted in gates times amplitudes.
_WORK_PER_CALL = 1 << 31
_SHORTEST_CALL, _LONGEST_CALL = 16, 4096  # in gates
_THREADS_FROM = 20
_THREADS = min(max((os.cpu_count() or 1) // 2, 1), 8)  # they spin while they wait, so must not compete for a core
_WIDEST_BLOCK = 3
_WIDEST_TARGET = 4  # qsim's bound for a controlled matrix


class QsimVector(StateVector):
    negligible = 1e-11
    tolerance = 1e-5
    closeness = 1e-5
    digits = 2

    def __init__(self, places: Sequence[int], tensor: Tensor) -> None:
        super().__init__(places, tensor.astype(np.complex64, copy=False))
        self._queue: list[cirq.Operation] = []

    @property
    def tensor(self) -> Tensor:
        if self._queue or self._tensor.ndim < len(self.places):
            self._run_queue()
        return self._tensor

    def allocate(self, place: int, value: bool) -> None:
        self.places.append(place)
        if value:
            self.apply(table_operator(X, (), ()), [place])

    def apply(self, operator: GateOperator, places: Sequence[int]) -> None:
        if operator.width - len(operator.controls) > _WIDEST_TARGET:
            self._tensor = self.tensor
            super().apply(operator, places)
            return
        self._queue.append(operator.qsim_gate.on(*[cirq.LineQubit(place) for place in places]))
        gates_per_call = max(_WORK_PER_CALL >> len(self.places), _SHORTEST_CALL)
        if len(self._queue) >= min(gates_per_call, _LONGEST_CALL):
            self._run_queue()

    def prepared(self, sequence: GateSequence) -> Sequence[Placed]:
        """qsim fuses gates itself, but handing one over takes as long as applying it to 18 qubits."""
        return sequence.blocks(0, _WIDEST_BLOCK)

    def _run_queue(self) -> None:
        width = len(self.places)
        initial: int | Tensor = 0
        if self._tensor.ndim:
            initial = np.zeros(1 << width, dtype=np.complex64)
            initial[:: 1 << (width - self._tensor.ndim)] = self._tensor.reshape(-1)
        qubits = [cirq.LineQubit(place) for place in self.places]
        circuit = cirq.Circuit(cirq.I.on_each(qubits), self._queue)
        simulator = qsimcirq.QSimSimulator(options_for(width), seed=0)
        _, amplitudes, _ = simulator.simulate_into_1d_array(circuit, qubit_order=qubits, initial_state=initial)
        self._tensor, self._queue = amplitudes.reshape((2,) * width), []


def options_for(width: int) -> Any:
    return qsimcirq.QSimOptions(
        max_fused_gate_size=_WIDEST_BLOCK, cpu_threads=_THREADS if width >= _THREADS_FROM else 1
    )
