"""Wide trajectories on qsim, one at a time. Blocks wait in a queue until the state is looked at or shared.

So a shot that has left the others runs to its end in one call. qsim is given its own circuits, since making and
translating a Cirq circuit would take ten times as long as running it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Self
from weakref import WeakKeyDictionary

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.trajectory_states import CirqStates
from pq_kernel.backends.simulators.operators import GateOperator, Placed
from pq_kernel.backends.simulators.qsim import options_for, qsimcirq
from pq_kernel.backends.simulators.state_batch import Numbers
from pq_kernel.backends.simulators.tensor_action import Tensor

_WORK_PER_CALL = 1 << 30  # blocks times amplitudes; qsim does not see an interrupt
_LONGEST_CALL = 1024
_WIDEST_TARGET = 4  # qsim's bound for a controlled matrix
_ENTRIES: WeakKeyDictionary[GateOperator, list[float]] = WeakKeyDictionary()


class QsimStates(CirqStates):
    """A tensor is never changed in place, so trajectories that part share it until each has run on."""

    precision = np.complex64
    negligible = 1e-7
    widest_block = 4

    def __init__(self, places: Sequence[int], tensor: Tensor) -> None:
        self._queue: list[Placed] = []
        super().__init__(places, tensor)

    @classmethod
    def most(cls, width: int) -> int:
        return 1 if width > 8 else super().most(width)

    @property
    def tensor(self) -> Tensor:
        if self._queue or self._tensor.ndim <= len(self.places):
            self._run_queue()
        return self._tensor

    @tensor.setter
    def tensor(self, tensor: Tensor) -> None:
        self._tensor = tensor

    def __len__(self) -> int:
        return int(self._tensor.shape[-1])

    def take(self, states: Numbers) -> Self:
        return self.like(self.places, self.tensor) if len(self) == len(states) == 1 else super().take(states)

    def handed_on(self, states: Numbers) -> Self:
        return self if len(self) == len(states) == 1 else self.take(states)

    def allocate(self, place: int, values: bool | Numbers = False) -> None:
        if len(self) == 1 and values is False:
            self.places.append(place)
        else:
            super().allocate(place, values)

    def apply(self, gates: Iterable[Placed], states: Numbers | None = None) -> None:
        for operator, places in gates:
            if len(self) == 1 and operator.width - len(operator.controls) <= _WIDEST_TARGET:
                self._queue.append((operator, places))
            else:
                self.tensor = self.tensor.copy() if len(self) == 1 else self.tensor
                super().apply([(operator, places)], states)
        if len(self._queue) >= min(_LONGEST_CALL, max(4, _WORK_PER_CALL >> len(self.places))):
            self._run_queue()

    def normalise(self) -> None:
        self.tensor = self.tensor * (self.probabilities(())[0] ** -0.5).astype(np.float32)

    def _run_queue(self) -> None:
        qsim, width, known = qsimcirq.qsim, len(self.places), self._tensor.ndim - 1
        initial = np.ascontiguousarray(self._tensor).reshape(-1)
        if known < width:
            initial, earlier = np.zeros(1 << width, dtype=np.complex64), initial
            initial[:: 1 << (width - known)] = earlier
        if self._queue:
            circuit = qsim.Circuit()
            circuit.num_qubits = width
            index = {place: width - 1 - axis for axis, place in enumerate(self.places)}
            for time, (operator, places) in enumerate(self._queue):
                qubits, controls = [index[place] for place in places], len(operator.controls)
                qsim.add_matrix_gate(time, qubits[controls:], _entries(operator), circuit)
                if controls:
                    qsim.control_last_gate(qubits[:controls], list(map(int, operator.controls)), circuit)
            options = options_for(width).as_dict() | {"c": circuit, "s": 0, "f": self.widest_block}
            initial = qsim.qsim_simulate_fullstate(options, initial.view(np.float32)).view(np.complex64)
        self._tensor, self._queue = initial.reshape(*[2] * width, 1), []


def _entries(operator: GateOperator) -> list[float]:
    """The real and imaginary parts of its matrix, row by row. A block is handed over once for each trajectory."""
    if operator not in _ENTRIES:
        _ENTRIES[operator] = operator.target_matrix.ravel().view(np.float64).tolist()
    return _ENTRIES[operator]
