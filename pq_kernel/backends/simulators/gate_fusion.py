"""Gate fusion: multiplying neighbouring gates together, so that a simulator gets a few blocks in place of many gates.

On a narrow state the cost of a gate is the call, and on a wide one it is the pass over memory. Either way, a block of
four or five qubits costs little more than one gate. The blocks have exactly the gates' product, global phase included.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.operators import GateOperator, Placed

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pq_kernel.backends.result_types import Amplitudes

# A gate on one qubit is kept as its four entries, row by row: Python multiplies those sooner than NumPy is called.
_Entries = tuple[complex, complex, complex, complex]
_Factor = tuple[GateOperator, tuple[int, ...]] | tuple[_Entries, int]  # with its axes in the block

_WIDER_FROM = 1 << 11  # amplitudes
_MEMORY_BOUND_FROM = 1 << 15


def fuse(gates: Iterable[Placed], amplitudes: int, widest: int | None = None) -> list[Placed]:
    """The same unitary in fewer operators, made to suit a state or a batch of that many amplitudes.

    A gate on more than `widest` qubits, such as one with many controls, stays as it is.
    """
    grouping = _Grouping(widest or (4 if amplitudes < _WIDER_FROM else 5))
    grouping.add_all(gates)
    fused: list[Placed] = []
    known: dict[tuple[_Factor, ...], GateOperator] = {}  # a loop gives the same blocks again and again
    for block in grouping.blocks:
        factors, places = tuple(block.factors), tuple(block.places)
        if len(factors) == 1 or (amplitudes >= _MEMORY_BOUND_FROM and not widest and _passes(factors) < 1):
            fused += [_alone(factor, places) for factor in factors]
            continue
        operator = known.get(factors)
        if operator is None:
            operator = known[factors] = GateOperator(_product(factors, len(places)))
        fused.append((operator, places))
    return fused


class _Block:
    __slots__ = ("factors", "number", "places")

    def __init__(self, number: int) -> None:
        self.number = number
        self.places: dict[int, int] = {}  # each with its axis
        self.factors: list[_Factor] = []


class _Grouping:
    """Each gate joins the last block that touches any of its qubits, or else the newest, if there is room.

    Gates on one qubit wait, multiplied together, for the next gate that joins that qubit to another.
    """

    def __init__(self, widest: int) -> None:
        self.blocks: list[_Block] = []
        self._widest = widest
        self._last: dict[int, _Block] = {}
        self._waiting: dict[int, _Entries] = {}

    def add_all(self, gates: Iterable[Placed]) -> None:
        waiting = self._waiting
        for operator, places in gates:
            if len(places) > 1:
                self._add(operator, places)
                continue
            (a, b), (c, d) = operator.entries
            place = places[0]
            if place in waiting:
                e, f, g, h = waiting[place]
                waiting[place] = a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
            else:
                waiting[place] = a, b, c, d
        self._settle(list(waiting))

    def _add(self, operator: GateOperator, places: tuple[int, ...]) -> None:
        if len(places) > self._widest:
            self._settle(places)
        block = self._block_for(places)
        axes, waiting = block.places, self._waiting
        for place in places:
            if place in waiting:
                block.factors.append((waiting.pop(place), axes[place]))
        block.factors.append((operator, tuple([axes[place] for place in places])))

    def _settle(self, places: Iterable[int]) -> None:
        for place in places:
            if place in self._waiting:
                block = self._block_for((place,))
                block.factors.append((self._waiting.pop(place), block.places[place]))

    def _block_for(self, places: tuple[int, ...]) -> _Block:
        last, blocks = self._last, self.blocks
        block = None
        for place in places:
            other = last.get(place)
            if other is not None and (block is None or other.number > block.number):
                block = other
        if block is None or len({*block.places, *places}) > self._widest:
            block = blocks[-1] if blocks else None
            if block is None or len({*block.places, *places}) > self._widest:
                block = _Block(len(blocks))
                blocks.append(block)
        axes = block.places
        for place in places:
            last[place] = block
            if place not in axes:
                axes[place] = len(axes)
        return block


def _passes(factors: Iterable[_Factor]) -> float:
    """What the gates would cost one by one on a large state, where a block costs 1. Each control halves the work."""
    return sum(
        (0.25 if gate.only_shifts_phases else 1.25) / (1 << len(gate.controls)) if isinstance(gate, GateOperator) else 1
        for gate, _ in factors
    )


def _alone(factor: Any, places: tuple[int, ...]) -> Placed:
    gate, axes = factor
    if isinstance(gate, GateOperator):
        return gate, tuple([places[axis] for axis in axes])
    return GateOperator((gate[:2], gate[2:])), (places[axes],)


def _product(factors: Iterable[Any], width: int) -> Amplitudes:
    size = 1 << width
    product = _identity(size)
    for gate, axes in factors:
        if type(gate) is tuple:
            matrix = np.array(gate, dtype=np.complex128).reshape(2, 2)
            product = (matrix @ product.reshape(1 << axes, 2, -1)).reshape(size, size)
            continue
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
