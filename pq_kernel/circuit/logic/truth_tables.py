"""Functions of a few bits as truth tables, and a table as an exclusive sum of products.

A table is an integer. Its bit number `r` is the value in row `r`, where input `i` of the table is bit `i` of `r`.
"""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.circuit.conditions import Literals
from pq_kernel.circuit.logic.logic_network import TRUE, LogicNetwork, Signal, nodes_in

MOST_INPUTS = 20
_MOST_BITS = 2**30  # in all the tables of one network


class TooManySubfunctions(Exception):
    pass


def tables_of(network: LogicNetwork, signals: Sequence[Signal]) -> tuple[list[int], list[int]] | None:
    """The indices of the inputs that the signals read, and the table of each over those, unless that is too large."""
    cone = network.cone(signals)
    inputs = [node for node in cone if node <= network.inputs]
    rows = 1 << len(inputs)
    if len(inputs) > MOST_INPUTS or len(cone) * rows > _MOST_BITS:
        return None
    tables = {node: _input_table(place, rows) for place, node in enumerate(inputs)}

    def table(signal: Signal) -> int:
        found = (1 << rows) - 1 if signal & TRUE else 0
        for node in nodes_in(signal):
            found ^= tables[node]
        return found

    for node in cone[len(inputs) :]:
        left, right, offset = network.nodes[node]
        tables[node] = (table(left) & table(right)) ^ table(offset)
    return [node - 1 for node in inputs], [table(signal) for signal in signals]


def _input_table(place: int, rows: int) -> int:
    run = 1 << place
    table, filled = ((1 << run) - 1) << run, 2 * run
    while filled < rows:
        table |= table << filled
        filled *= 2
    return table


class ProductSums:
    """Finds the shortest pseudo-Kronecker expansion of a table.

    With `f0` and `f1` for the function where its last input `x` is 0 and 1, and `d` for their xor, the function is
    `f0 ^ x d`, and `f1 ^ (not x) d`, and `(not x) f0 ^ x f1`. Each subfunction takes whichever is shortest.
    """

    def __init__(self, inputs: Sequence[int], most_subfunctions: int) -> None:
        self._inputs = inputs
        self._room = most_subfunctions
        # For each number of inputs, and each table: its products and literals, and the expansion that gives them.
        self._best: list[dict[int, tuple[int, int, int]]] = [{0: (0, 0, 0)} for _ in range(len(inputs) + 1)]
        self._best[0][1] = 1, 0, 0

    def size(self, table: int) -> tuple[int, int]:
        """The numbers of products and of literals."""
        return self._shortest(table, len(self._inputs))[:2]

    def _shortest(self, table: int, width: int) -> tuple[int, int, int]:
        if (best := self._best[width].get(table)) is None:
            self._room -= 1
            if self._room < 0:
                raise TooManySubfunctions
            (p0, l0, _), (p1, l1, _), (pd, ld, _) = [self._shortest(part, width - 1) for part in _parts(table, width)]
            options = (p0 + pd, l0 + ld + pd, 0), (p1 + pd, l1 + ld + pd, 1), (p0 + p1, l0 + l1 + p0 + p1, 2)
            best = self._best[width][table] = min(options)
        return best

    def products(self, table: int) -> list[Literals]:
        """Conjunctions of inputs, whose xor is the function."""
        found = []
        pending: list[tuple[int, int, Literals]] = [(table, len(self._inputs), ())]
        while pending:
            table, width, literals = pending.pop()
            if table and not width:
                found.append(literals)
            elif table:
                low, high, difference = _parts(table, width)
                off, on = (((self._inputs[width - 1], value), *literals) for value in (False, True))
                expansions = (
                    ((difference, on), (low, literals)),
                    ((difference, off), (high, literals)),
                    ((high, on), (low, off)),
                )
                pending += [(part, width - 1, longer) for part, longer in expansions[self._shortest(table, width)[2]]]
        return found


def _parts(table: int, width: int) -> tuple[int, int, int]:
    half = 1 << (width - 1)
    low, high = table & ((1 << half) - 1), table >> half
    return low, high, low ^ high
