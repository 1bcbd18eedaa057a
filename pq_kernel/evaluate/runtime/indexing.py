"""The primitives behind `at`, `on1`, `on2`, `on3` and `onMany`. None calls back, so a fork can resume across them."""

from __future__ import annotations

from itertools import pairwise

from pq_kernel.evaluate.errors.computation_errors import IndexOutOfRange, IndexRepeated
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.evaluate.values.vector_cells import GappedVector


def _cells(machine: Machine, vector: Value, index: int) -> list[Value]:
    cells = machine.vector_cells.cells(vector, index)
    if len(cells) <= index + 1:
        raise IndexOutOfRange(index, len(cells) - 1).error()
    return cells


def element_at(machine: Machine, index: int, vector: Value) -> Value:
    index = int(index)  # it may be a `TracedNat`
    return _cells(machine, vector, index)[index][1]


def take_out(machine: Machine, wanted: Value, vector: Value) -> Value:
    """The elements at a vector of indices, and the rest."""
    cells, indices = machine.vector_cells.get(id(vector)) or [vector], []
    while len(wanted) == 3:
        link, index, wanted = wanted
        if type(index) is not int or index + 1 >= len(cells):
            cells = _cells(machine, vector, index := int(index))
        indices.append(index)
    if len(indices) > 1 and len(set(indices)) < len(indices):
        raise IndexRepeated(next(low for low, high in pairwise(sorted(indices)) if low == high)).error()
    taken = wanted  # which is the empty vector by now
    for index in indices[::-1]:
        taken = (link, cells[index][1], taken)
    gapped = GappedVector()  # it has no `__init__`, which would cost as much as the gate
    gapped.cells, gapped.indices = cells, indices
    return taken, gapped


def put_back(machine: Machine, elements: Value, gapped: GappedVector) -> Value:
    cells, changed = gapped.cells, {}
    for index in gapped.indices:
        link, element, elements = elements
        if element is not cells[index][1]:
            changed[index] = element
    if not changed:
        return cells[0]
    cells = cells.copy()  # another branch may fill the same gaps
    for index in range(max(changed), -1, -1):
        cells[index] = (link, changed.get(index, cells[index][1]), cells[index + 1])
    machine.vector_cells.keep(cells)
    return cells[0]
