"""Trajectories on qsim. Blocks wait in a queue until the states are looked at or copied.

A batch is one state to qsim, whose leading qubits number the trajectories, so an error in one of them is a gate under
those controls. qsim is given its own circuits: making and translating a Cirq circuit takes longer than running it.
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
_GATE_COST, _CALL_COST = 512, 50_000  # in amplitudes that Cirq would have dealt with meanwhile
_ENTRIES: WeakKeyDictionary[GateOperator, list[float]] = WeakKeyDictionary()


class QsimStates(CirqStates):
    """A single state is never changed in place, so trajectories that part share it until each has run on."""

    precision = np.complex64
    negligible = 1e-7
    widest_block = 4

    def __init__(self, places: Sequence[int], tensor: Tensor) -> None:
        self._queue: list[tuple[GateOperator, Sequence[int], int | None]] = []  # for one state, or for all
        super().__init__(places, tensor)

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
        if len(self) == len(states) == 1:
            return self.like(self.places, self.tensor)
        return self.like(self.places, _last(_first(self.tensor)[states]))

    def allocate(self, place: int, values: bool | Numbers = False) -> None:
        if values is False:
            self.places.append(place)
        else:
            super().allocate(place, values)

    def apply(self, gates: Iterable[Placed], states: Numbers | None = None) -> None:
        # Cirq is quicker at picking out many narrow states than qsim is at taking a gate for each.
        are_few = states is None or len(states) * (_GATE_COST - (1 << len(self.places))) < _CALL_COST
        for operator, places in gates:
            if are_few and operator.width - len(operator.controls) <= _WIDEST_TARGET:
                self._queue += [(operator, places, state) for state in ([None] if states is None else states.tolist())]
            else:
                self.tensor = self.tensor.copy() if len(self) == 1 else self.tensor
                super().apply([(operator, places)], states)
        if len(self._queue) >= min(_LONGEST_CALL, max(4, _WORK_PER_CALL >> len(self.places))):
            self._run_queue()

    def probabilities(self, places: Sequence[int]) -> Tensor:
        parts = np.ascontiguousarray(_first(self.tensor)).reshape(len(self), -1).view(np.float32)
        if not places:
            return np.einsum("si,si->s", parts, parts, dtype=np.float64)[None]  # type: ignore[no-any-return]
        squares = np.square(parts)
        table = (squares[:, ::2] + squares[:, 1::2]).reshape(len(self), *[2] * len(self.places))
        axes = [1 + self.places.index(place) for place in places]
        table = np.moveaxis(table, axes, range(1, len(axes) + 1)).reshape(len(self), 1 << len(axes), -1)
        return (table[:, :, 0] if table.shape[2] == 1 else np.ascontiguousarray(table).sum(axis=2)).T

    def normalise(self) -> None:
        self.tensor = self.tensor * (self.probabilities(())[0] ** -0.5).astype(np.float32)

    def _run_queue(self) -> None:
        count, width, known = len(self), len(self.places), self._tensor.ndim - 1
        leading = (count - 1).bit_length()
        states = _first(self._tensor).reshape(count, -1)
        if known < width or count < 1 << leading:
            states, earlier = np.zeros((1 << leading, 1 << width), dtype=np.complex64), states
            states[:count, :: 1 << (width - known)] = earlier
        if self._queue:
            options = options_for(width).as_dict() | {"c": self._circuit(leading), "s": 0, "f": self.widest_block}
            parts = np.ascontiguousarray(states).reshape(-1).view(np.float32)
            states = qsimcirq.qsim.qsim_simulate_fullstate(options, parts).view(np.complex64)
        self._tensor, self._queue = _last(states.reshape(-1, *[2] * width)[:count]), []

    def _circuit(self, leading: int) -> object:
        qsim, width = qsimcirq.qsim, len(self.places)
        circuit = qsim.Circuit()
        circuit.num_qubits = width + leading
        index = {place: width - 1 - axis for axis, place in enumerate(self.places)}
        for time, (operator, places, state) in enumerate(self._queue):
            qubits, values = [index[place] for place in places], list(map(int, operator.controls))
            controls = qubits[: len(values)]
            qsim.add_matrix_gate(time, qubits[len(values) :], _entries(operator), circuit)
            if state is not None:
                controls += range(width, width + leading)
                values += [state >> bit & 1 for bit in range(leading)]
            if controls:
                qsim.control_last_gate(controls, values, circuit)
        return circuit


def _first(tensor: Tensor) -> Tensor:
    """With the states' axis first, as it is in memory."""
    return tensor.transpose(-1, *range(tensor.ndim - 1))


def _last(tensor: Tensor) -> Tensor:
    return tensor.transpose(*range(1, tensor.ndim), 0)


def _entries(operator: GateOperator) -> list[float]:
    """The real and imaginary parts of its matrix, row by row. A block is handed over once for each trajectory."""
    if operator not in _ENTRIES:
        _ENTRIES[operator] = operator.target_matrix.ravel().view(np.float64).tolist()
    return _ENTRIES[operator]
