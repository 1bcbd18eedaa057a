"""Gate fusion: multiplying neighbouring gates together, so that a simulator gets a few blocks in place of many gates.

On a narrow state the cost of a gate is the call, and on a wide one it is the pass over memory. Either way, a block of
four or five qubits costs little more than one gate. The blocks have exactly the gates' product, global phase included.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.block_layout import BlockLayout
from pq_kernel.backends.simulators.operators import GateOperator, Placed

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pq_kernel.backends.result_types import Amplitudes

# A gate on one qubit is kept as its four entries, row by row: Python multiplies those sooner than NumPy is called.
Entries = tuple[complex, complex, complex, complex]
_Factor = tuple[GateOperator | Entries, tuple[int, ...]]  # with its places
_IDENTITY = (1, 0, 0, 1)

_WIDER_FROM = 1 << 10  # amplitudes
_MEMORY_BOUND_FROM = 1 << 15


class GateSequence:
    """Gates in a row. Blocks take far more memory than gates, so they are kept only once they are asked for again."""

    def __init__(self, gates: list[Placed]) -> None:
        self.gates = gates
        self._blocks: dict[tuple[int, int | None], list[Placed] | None] = {}

    def blocks(self, amplitudes: int, widest: int | None = None) -> list[Placed]:
        if len(self.gates) == 1:
            return self.gates
        key = bisect((_WIDER_FROM, _MEMORY_BOUND_FROM), amplitudes), widest
        blocks = self._blocks.get(key) or fuse(self.gates, amplitudes, widest)
        self._blocks[key] = blocks if key in self._blocks else None
        return blocks


def fuse(gates: Iterable[Placed], amplitudes: int, widest: int | None = None) -> list[Placed]:
    """The same unitary in fewer operators, made to suit a state or a batch of that many amplitudes.

    A gate on more than `widest` qubits, such as one with many controls, stays as it is.
    """
    grouping = _Grouping(widest or block_width(amplitudes))
    grouping.add_all(gates)
    fused: list[Placed] = []
    known: dict[tuple[_Factor, ...], GateOperator] = {}  # a loop gives the same blocks again and again
    for block in grouping.layout.finished():
        if len(block.factors) == 1 or (amplitudes >= _MEMORY_BOUND_FROM and not widest and _passes(block.factors) < 1):
            fused += [(_as_operator(gate), places) for gate, places in block.factors]
            continue
        factors, places = tuple(block.factors), tuple(sorted(block.places))
        operator = known.get(factors)
        if operator is None:
            operator = known[factors] = GateOperator(product_of(factors, places))
        fused.append((operator, places))
    return fused


def block_width(amplitudes: int) -> int:
    return 4 if amplitudes < _WIDER_FROM else 5


class _Grouping:
    """Gates on one qubit wait, multiplied together, for the next gate that joins that qubit to another."""

    def __init__(self, widest: int) -> None:
        self.layout = BlockLayout[_Factor](widest)
        self._waiting: dict[int, Entries] = {}

    def add_all(self, gates: Iterable[Placed]) -> None:
        waiting, layout = self._waiting, self.layout
        for operator, places in gates:
            if len(places) == 1:
                (a, b), (c, d) = operator.entries
                place = places[0]
                if place in waiting:
                    e, f, g, h = waiting[place]
                    waiting[place] = a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
                else:
                    waiting[place] = a, b, c, d
                continue
            if len(places) > layout.widest:
                self._add_wide(operator, places)
                continue
            factors = layout.factors_for(places)
            for place in places:
                if place in waiting:
                    factors.append((waiting.pop(place), (place,)))
            factors.append((operator, places))
        self._settle(list(waiting))

    def _add_wide(self, operator: GateOperator, places: tuple[int, ...]) -> None:
        """A waiting gate that only flips a control or shifts its phase can go on waiting: oracles need no X gates."""
        controls, unsettled = list(operator.controls), list(places[len(operator.controls) :])
        for position, place in enumerate(places[: len(controls)]):
            a, b, c, d = self._waiting.get(place, _IDENTITY)
            if a == d == 0:
                controls[position] = not controls[position]
            elif b or c:
                unsettled.append(place)
        if tuple(controls) != operator.controls:
            operator = GateOperator(operator.entries, tuple(controls), operator.base)
        if len(unsettled) == 1 and len(operator.entries) == 2 and unsettled[0] in self._waiting:
            operator = _conjugated(operator, self._waiting[unsettled.pop()])
        self._settle(unsettled)
        self.layout.factors_for(places).append((operator, places))

    def _settle(self, places: Iterable[int]) -> None:
        for place in places:
            entries = self._waiting.pop(place, _IDENTITY)
            if entries != _IDENTITY:
                self.layout.factors_for((place,)).append((entries, (place,)))


def _conjugated(operator: GateOperator, entries: Entries) -> GateOperator:
    """What to apply before a gate on its one target, for the effect of the operator after that gate."""
    gate = np.reshape(entries, (2, 2))
    return GateOperator(gate.conj().T @ operator.target_matrix @ gate, operator.controls)


def _passes(factors: Iterable[_Factor]) -> float:
    """What the gates would cost one by one on a large state, where a block costs 1. Each control halves the work."""
    return sum(
        (0.25 if gate.only_shifts_phases else 1.25) / (1 << len(gate.controls)) if isinstance(gate, GateOperator) else 1
        for gate, _ in factors
    )


def _as_operator(gate: GateOperator | Entries) -> GateOperator:
    return gate if isinstance(gate, GateOperator) else GateOperator((gate[:2], gate[2:]))


def product_of(factors: Iterable[_Factor], places: tuple[int, ...]) -> Amplitudes:
    """The matrix of gates in turn, on all those places."""
    width, size, axis_of = len(places), 1 << len(places), places.index
    product, flat = _identity(size), np.empty(4, dtype=np.complex128)
    square = flat.reshape(2, 2)
    for gate, on in factors:
        if isinstance(gate, tuple):
            flat[:] = gate
            product = (square @ product.reshape(1 << axis_of(on[0]), 2, -1)).reshape(size, size)
            continue
        axes = tuple(map(axis_of, on))
        embedded = gate.embeddings.get((axes, width))
        if embedded is None:
            embedded = _embedded(gate, axes, width)
        product = product.take(embedded, 0) if embedded.ndim == 1 else embedded @ product
    return product


def _embedded(operator: GateOperator, axes: tuple[int, ...], width: int) -> NDArray[Any]:
    """The operator's matrix on the whole block. If that only reorders the rows, it is their new order."""
    matrix: NDArray[Any] = np.append(operator.matrix, 0).take(_entry_positions(axes, width))
    if operator.base is None or operator.base.parameters:  # there may be thousands of those, each used once
        return matrix
    if np.count_nonzero(matrix) == np.count_nonzero(matrix == 1):
        matrix = matrix.real.argmax(axis=1)
    operator.embeddings[axes, width] = matrix
    return matrix


@cache
def _identity(size: int) -> Amplitudes:
    return np.eye(size, dtype=np.complex128)


@cache
def _entry_positions(axes: tuple[int, ...], width: int) -> NDArray[np.intp]:
    """For each entry of the block's matrix, which entry of a gate on `axes` goes there, or -1 for a zero."""
    states = np.arange(1 << width)
    own, rest = np.zeros_like(states), states
    for axis in axes:
        bit = 1 << (width - 1 - axis)
        own, rest = 2 * own + (states & bit > 0), rest & ~bit
    return np.where(rest[:, None] == rest, (own[:, None] << len(axes)) + own, -1)
