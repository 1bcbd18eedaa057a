"""A circuit whose angles are still to be given, simulated at many points at once.

It must be narrow and straight: gates, and then at most measurements. That is what a sweep or an optimiser nearly always
runs, and for it building the circuit again at each point would cost far more than simulating it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.block_layout import Block, BlockLayout
from pq_kernel.backends.simulators.gate_fusion import Entries, block_width, fuse, product_of
from pq_kernel.backends.simulators.operators import GateOperator, OperatorCache, Placed
from pq_kernel.backends.simulators.state_batch import StateBatch
from pq_kernel.circuit.gates.gate_table import Gate, X
from pq_kernel.circuit.real_tape import RealTape, TracedReal

if TYPE_CHECKING:
    from collections.abc import Callable

    from pq_kernel.backends.queries.straight_circuits import StraightCircuit
    from pq_kernel.backends.simulators.tensor_action import Tensor
    from pq_kernel.circuit.gates.gate_spec import Matrix

Replayed = Sequence[Any]  # the entries of the tape at one point

_BATCH_FROM = 4  # points; fewer are quicker one by one, since their gates can then be fused
_AMPLITUDES_IN_A_BATCH = 1 << 14  # so that it stays in the processor's cache


class _VaryingGate(NamedTuple):
    matrix: Callable[..., Matrix]
    parameters: tuple[int, ...]  # where they are on the tape
    controls: tuple[bool, ...]

    def at(self, point: Replayed) -> GateOperator:
        return GateOperator(self.matrix(*[point[index] for index in self.parameters]), self.controls)

    def at_each(self, points: Sequence[Replayed]) -> Tensor:
        """With a last axis for the points."""
        matrices = list(map(self.matrix, *[[point[index] for point in points] for index in self.parameters]))
        size = len(matrices[0])
        flat = np.fromiter(chain.from_iterable(chain.from_iterable(matrices)), np.complex128, len(points) * size**2)
        return flat.reshape(-1, size, size).transpose(1, 2, 0).copy()


_AnyGate = GateOperator | _VaryingGate
_Factor = tuple[_AnyGate | list[_AnyGate], tuple[int, ...]]  # a list is of gates in a row on one qubit


def _in_turn(gates: list[_AnyGate], point: Replayed) -> Entries:
    e, f, g, h = None, 0j, 0j, 0j
    for gate in gates:
        if isinstance(gate, GateOperator):
            (a, b), (c, d) = gate.entries
        elif len(gate.parameters) == 1:
            (a, b), (c, d) = gate.matrix(point[gate.parameters[0]])
        else:
            (a, b), (c, d) = gate.at(point).entries
        e, f, g, h = (a, b, c, d) if e is None else (a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h)
    assert e is not None
    return e, f, g, h


def _at(gate: _AnyGate, point: Replayed) -> GateOperator:
    return gate if isinstance(gate, GateOperator) else gate.at(point)


class ParametricCircuit:
    def __init__(self, circuit: StraightCircuit, tape: RealTape) -> None:
        self.width = len(circuit.places)
        self.points_at_once = max(_AMPLITUDES_IN_A_BATCH >> self.width, 2 * _BATCH_FROM)
        operators = OperatorCache()
        self._gates: list[tuple[_AnyGate, tuple[int, ...]]] = [
            (operators.of(Gate(X), ()), (place,)) for place in circuit.ones
        ]
        for base, controls, places in circuit.gates:
            assert base.spec.matrix is not None
            if TracedReal in map(type, base.parameters):
                varying = _VaryingGate(base.spec.matrix, tuple(map(tape.index, base.parameters)), controls)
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
    def _blocks(self) -> list[Block[_Factor]]:
        """Which gates are fused is the same at every point."""
        layout = BlockLayout[_Factor](block_width(1 << self.width))
        waiting: dict[int, list[_AnyGate]] = {}
        for gate, places in self._gates:
            if len(places) == 1:
                waiting.setdefault(places[0], []).append(gate)
                continue
            before: list[_Factor] = [(waiting.pop(place), (place,)) for place in places if place in waiting]
            while before and len(places) > layout.widest:
                layout.factors_for(before[-1][1]).append(before.pop())
            layout.factors_for(places).extend([*before, (gate, places)])
        for place, gates in waiting.items():
            layout.factors_for((place,)).append((gates, (place,)))
        return layout.finished()

    def _alone(self, point: Replayed) -> StateBatch:
        batch = self._zeros(1)
        for block in self._blocks:
            factors = [
                (_in_turn(gate, point) if isinstance(gate, list) else _at(gate, point), on)
                for gate, on in block.factors
            ]
            first, on = factors[0]
            if len(factors) == 1 and isinstance(first, GateOperator):
                batch.apply([(first, on)])
            else:
                places = tuple(block.places)
                batch.multiply(product_of(factors, places), places)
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
