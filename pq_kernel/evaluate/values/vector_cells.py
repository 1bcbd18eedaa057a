"""Reaching into a vector by index, without walking it each time.

A vector is a chain of cells `(VCons, element, rest)`, so a gate at an index would cost a walk and a new chain. But a
gate gives back the very wires that it took, and then the vector has not changed. So the cells of the last few vectors
are kept in lists, and a chain is rebuilt only where an element is new.
"""

from __future__ import annotations

from pq_kernel.evaluate.values.representation import Value

_VECTORS_KEPT = 8


class GappedVector:
    """A vector whose elements at `indices` have been taken out. Its cells still show them, but it does not own them."""

    __slots__ = ("cells", "indices")
    cells: list[Value]
    indices: list[int]

    def remainder(self) -> tuple[Value, ...]:
        """The elements that it owns, with None for each gap."""
        found: list[Value] = []
        cell = self.cells[0]
        while len(cell) == 3:
            _, element, cell = cell
            found.append(element)
        for index in self.indices:
            found[index] = None
        return tuple(found)


class CellCache(dict[int, list[Value]]):
    """Lists of cells, by the identity of the first. A list holds that cell, so its identity cannot pass to another."""

    def cells(self, vector: Value, index: int) -> list[Value]:
        """From the first cell to the one after `index`, or to the empty one if the vector is too short."""
        if (cells := self.get(id(vector))) is None:
            self.keep(cells := [vector])
        cell = cells[-1]
        while len(cells) <= index + 1 and len(cell) == 3:
            cells.append(cell := cell[2])
        return cells

    def keep(self, cells: list[Value]) -> None:
        self[id(cells[0])] = cells
        if len(self) > _VECTORS_KEPT:
            del self[next(iter(self))]
