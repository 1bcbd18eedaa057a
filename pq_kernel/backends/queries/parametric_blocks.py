"""Gate fusion for a circuit whose angles vary, worked out once, so that little is left to do at each point.

A block of fixed gates is multiplied out at once. A layer of varying gates, one on each qubit, makes blocks that are
tensor products, all of which come from one gathering of entries. Any other block is multiplied out at each point.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.queries.varying_gates import AnyGate, PlacedGate, Replayed, VaryingGate, entries_at, operator_at
from pq_kernel.backends.simulators.block_layout import BlockLayout
from pq_kernel.backends.simulators.gate_fusion import block_width, product_of
from pq_kernel.backends.simulators.operators import GateOperator

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pq_kernel.backends.simulators.state_batch import StateBatch

_Factor = tuple[AnyGate | list[AnyGate], tuple[int, ...]]  # a list is of gates in a row on one qubit
_Block = GateOperator | slice | list[_Factor]  # a slice is of the tensor products' entries

_IN_A_PRODUCT = 3  # qubits
_NARROW = 6  # on up to so many qubits, all the fixed gates between two layers make one block


class ParametricBlocks:
    def __init__(self, gates: Iterable[PlacedGate], width: int) -> None:
        self._width = width
        self._blocks: list[tuple[_Block, tuple[int, ...]]] = []
        self._rows: list[list[AnyGate]] = []  # the gates in a row that make each factor of a tensor product
        self._gathered = 0
        self._positions: list[NDArray[np.intp]] = []
        factors: list[_Factor] = []
        waiting: dict[int, list[AnyGate]] = {}
        for gate, places in [*gates, (None, tuple(range(width)))]:
            if gate is not None and len(places) == 1:
                waiting.setdefault(places[0], []).append(gate)
                continue
            if sum(map(_varies, waiting.values())) >= max(width - 1, 2) and not waiting.keys().isdisjoint(places):
                self._add_fused(factors)
                self._add_layer(waiting)
                factors, waiting = [], {}
            factors += [(waiting.pop(place), (place,)) for place in places if place in waiting]
            factors += [] if gate is None else [(gate, places)]
        self._add_fused(factors)
        self._table = np.concatenate([np.zeros((_IN_A_PRODUCT, 0), dtype=np.intp), *self._positions], axis=1)

    def _add_layer(self, waiting: dict[int, list[AnyGate]]) -> None:
        places = sorted(waiting)
        for start in range(0, len(places), _IN_A_PRODUCT):
            some = tuple(places[start : start + _IN_A_PRODUCT])
            rows, columns = np.indices((1 << len(some),) * 2).reshape(2, -1)
            positions = np.full((_IN_A_PRODUCT, len(rows)), -1)  # the last of the entries is 1
            for shift, place in enumerate(reversed(some)):
                positions[shift] = 4 * len(self._rows) + 2 * (rows >> shift & 1) + (columns >> shift & 1)
                self._rows.append(waiting[place])
            self._positions.append(positions)
            self._blocks.append((slice(self._gathered, self._gathered + len(rows)), some))
            self._gathered += len(rows)

    def _add_fused(self, factors: list[_Factor]) -> None:
        is_one_block = self._width <= _NARROW and not any(_varies(gate) for gate, _ in factors)
        layout = BlockLayout[_Factor](_NARROW if is_one_block else block_width(1 << self._width))
        before: list[_Factor] = []  # gates on one qubit go with the gate that follows them
        for gate, places in factors:
            before.append((gate, places))
            if len(places) > 1:
                while len(before) > 1 and len(places) > layout.widest:
                    layout.factors_for(before[0][1]).append(before.pop(0))
                layout.factors_for(places).extend(before)
                before = []
        for factor in before:
            layout.factors_for(factor[1]).append(factor)
        for block in layout.finished():
            places = block.factors[0][1] if len(block.factors) == 1 else tuple(sorted(block.places))
            is_fixed = not any(_varies(gate) for gate, _ in block.factors)
            self._blocks.append((_multiplied(block.factors, places, ()) if is_fixed else block.factors, places))

    def apply(self, point: Replayed, batch: StateBatch) -> None:
        entries = np.array([*[entry for row in self._rows for entry in entries_at(row, point)], 1], dtype=np.complex128)
        products = entries.take(self._table).prod(axis=0)
        for block, places in self._blocks:
            if isinstance(block, slice):
                batch.multiply(products[block].reshape(1 << len(places), -1), places)
            else:
                batch.apply([(_multiplied(block, places, point) if isinstance(block, list) else block, places)])


def _varies(gates: AnyGate | list[AnyGate]) -> bool:
    return VaryingGate in map(type, gates if isinstance(gates, list) else [gates])


def _multiplied(factors: list[_Factor], places: tuple[int, ...], point: Replayed) -> GateOperator:
    known = [
        (entries_at(gate, point) if isinstance(gate, list) else operator_at(gate, point), on) for gate, on in factors
    ]
    only = known[0][0]
    return only if len(known) == 1 and isinstance(only, GateOperator) else GateOperator(product_of(known, places))
