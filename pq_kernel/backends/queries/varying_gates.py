"""Gates whose angles are entries of a tape, and their matrices at given points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.operators import GateOperator

if TYPE_CHECKING:
    from pq_kernel.backends.simulators.gate_fusion import Entries
    from pq_kernel.backends.simulators.tensor_action import Tensor
    from pq_kernel.circuit.gates.gate_spec import Matrix

Replayed = Sequence[Any]  # the entries of the tape at one point


class VaryingGate(NamedTuple):
    matrix: Callable[..., Matrix]
    parameters: tuple[int, ...]  # where they are on the tape
    controls: tuple[bool, ...]

    def at_each(self, points: Sequence[Replayed]) -> Tensor:
        """The matrix on the targets, with a last axis for the points."""
        matrices = list(map(self.matrix, *[[point[index] for point in points] for index in self.parameters]))
        size = len(matrices[0])
        flat = np.fromiter(chain.from_iterable(chain.from_iterable(matrices)), np.complex128, len(points) * size**2)
        return flat.reshape(-1, size, size).transpose(1, 2, 0).copy()


AnyGate = GateOperator | VaryingGate
PlacedGate = tuple[AnyGate, tuple[int, ...]]


def operator_at(gate: AnyGate, point: Replayed) -> GateOperator:
    if isinstance(gate, GateOperator):
        return gate
    return GateOperator(gate.matrix(*[point[index] for index in gate.parameters]), gate.controls)


def entries_at(gates: Sequence[AnyGate], point: Replayed) -> Entries:
    """The product of gates in a row on one qubit."""
    e, f, g, h = None, 0j, 0j, 0j
    for gate in gates:
        if type(gate) is VaryingGate and len(gate.parameters) == 1:
            (a, b), (c, d) = gate.matrix(point[gate.parameters[0]])
        else:
            (a, b), (c, d) = operator_at(gate, point).entries
        e, f, g, h = (a, b, c, d) if e is None else (a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h)
    assert e is not None
    return e, f, g, h
