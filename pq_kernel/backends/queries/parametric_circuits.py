"""A circuit whose angles are still to be given, simulated at many points at once.

It must be narrow and straight: gates, and then at most measurements. That is what a sweep or an optimiser nearly always
runs, and for it building the circuit again at each point would cost far more than simulating it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.queries.parametric_blocks import ParametricBlocks
from pq_kernel.backends.queries.varying_gates import PlacedGate, Replayed, VaryingGate
from pq_kernel.backends.simulators.gate_fusion import fuse
from pq_kernel.backends.simulators.operators import GateOperator, OperatorCache, Placed
from pq_kernel.backends.simulators.state_batch import StateBatch
from pq_kernel.circuit.gates.gate_table import Gate, X
from pq_kernel.circuit.real_tape import RealTape, TracedReal

if TYPE_CHECKING:
    from pq_kernel.backends.queries.straight_circuits import StraightCircuit
    from pq_kernel.backends.simulators.tensor_action import Tensor

_BATCH_FROM = 4  # points; fewer are quicker one by one, since their gates can then be fused
_AMPLITUDES_IN_A_BATCH = 1 << 16  # so that it stays in the processor's cache
_GATES_IN_A_BATCH = 1 << 18  # so that progress is reported often enough


class ParametricCircuit:
    def __init__(self, circuit: StraightCircuit, tape: RealTape) -> None:
        self.width = len(circuit.places)
        self.points_at_once = max(min(_AMPLITUDES_IN_A_BATCH >> self.width, _GATES_IN_A_BATCH // len(circuit.gates)), 1)
        operators = OperatorCache()
        self._gates: list[PlacedGate] = [(operators.of(Gate(X), ()), (place,)) for place in circuit.ones]
        for base, controls, places in circuit.gates:
            assert base.spec.matrix is not None
            if TracedReal in map(type, base.parameters):
                varying = VaryingGate(base.spec.matrix, tuple(map(tape.index, base.parameters)), controls)
                self._gates.append((varying, places))
            else:
                self._gates.append((operators.of(base, controls), places))

    def states(self, points: Sequence[Replayed]) -> StateBatch:
        """The final state at each point."""
        if len(points) >= _BATCH_FROM:
            return self._together(points)
        batch, *others = map(self._alone, points)
        for other in others:
            batch = batch.joined(other)
        return batch

    def _zeros(self, states: int) -> StateBatch:
        tensor = np.zeros((1 << self.width, states), dtype=np.complex128)
        tensor[0] = 1
        return StateBatch(range(self.width), tensor.reshape(*(2,) * self.width, states))

    @cached_property
    def _blocks(self) -> ParametricBlocks:
        return ParametricBlocks(self._gates, self.width)

    def _alone(self, point: Replayed) -> StateBatch:
        batch = self._zeros(1)
        self._blocks.apply(point, batch)
        return batch

    def _together(self, points: Sequence[Replayed]) -> StateBatch:
        """Fixed gates are fused. Varying ones on one qubit wait, multiplied together, until the qubit meets another."""
        batch = self._zeros(len(points))
        fixed: list[Placed] = []
        waiting: dict[int, Tensor] = {}

        def apply_fixed() -> None:
            batch.apply(fuse(fixed, batch.tensor.size))
            fixed.clear()

        def settle(places: Iterable[int]) -> None:
            if not waiting.keys().isdisjoint(places):
                apply_fixed()
                while waiting:  # all of them, so that the gates which follow can be fused
                    place, matrices = waiting.popitem()
                    batch.multiply_each(matrices, place)

        for gate, places in self._gates:
            is_fixed = isinstance(gate, GateOperator)
            if len(places) == 1 and (not is_fixed or places[0] in waiting):
                later = gate.matrix[..., None] if isinstance(gate, GateOperator) else gate.at_each(points)
                earlier = waiting.get(places[0])
                waiting[places[0]] = later if earlier is None else later[:, :1] * earlier[0] + later[:, 1:] * earlier[1]
                continue
            settle(places)
            if isinstance(gate, GateOperator):
                fixed.append((gate, places))
            else:
                apply_fixed()
                batch.apply_each(gate.at_each(points), gate.controls, places)
        settle(list(waiting))
        apply_fixed()
        return batch
