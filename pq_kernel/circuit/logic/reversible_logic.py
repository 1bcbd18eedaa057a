"""Clean reversible circuits for Boolean functions: each output is xored into its target, and nothing else changes.

Lines are numbered: the inputs from 0, then the targets, then the ancillas, which start and end at 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.circuit.conditions import Literals
from pq_kernel.circuit.logic.logic_network import FALSE, TRUE, LogicNetwork, Signal, nodes_in
from pq_kernel.circuit.logic.truth_tables import MOST_INPUTS, ProductSums, TooManySubfunctions, tables_of

_COMFORTABLE_WIDTH = 12  # so few qubits are quick to simulate, even for a whole unitary
_MOST_PRODUCTS = 20_000
_MOST_SUBFUNCTIONS = 250_000
_ALWAYS_COMPARED = 8  # with more inputs, a circuit that has no ancilla is not worth improving on


class Flip(NamedTuple):
    """A NOT of one line, where each of the controls has its value."""

    target: int
    controls: Literals


class ReversibleLogic(NamedTuple):
    flips: list[Flip]
    ancillas: int = 0


def from_tables(inputs: int, tables: Sequence[int]) -> ReversibleLogic:
    return _from_products(inputs, ProductSums(range(inputs), len(tables) * 3**inputs), tables)


def _from_products(inputs: int, sums: ProductSums, tables: Sequence[int]) -> ReversibleLogic:
    targets = enumerate(tables, inputs)
    return ReversibleLogic([Flip(target, product) for target, table in targets for product in sums.products(table)])


def from_network(network: LogicNetwork, outputs: Sequence[Signal]) -> ReversibleLogic:
    """The circuit that follows the network, or an exclusive sum of products, which has no ancilla, if that is cheaper.

    The cost is the number of wires that the gates touch. Where a simulator could hold the inputs, each ancilla beyond
    a comfortable width doubles it, as it does the time to simulate.
    """
    logic = _NetworkCircuit(network, outputs).logic
    if not logic.ancillas and network.inputs > _ALWAYS_COMPARED:
        return logic
    if (tabulated := tables_of(network, outputs)) is None:
        return logic
    cost = sum(1 + len(flip.controls) for flip in logic.flips)
    if network.inputs <= MOST_INPUTS:
        cost <<= max(logic.ancillas - max(_COMFORTABLE_WIDTH - network.inputs - len(outputs), 0), 0)
    sums = ProductSums(tabulated[0], _MOST_SUBFUNCTIONS)
    try:
        sizes = [sums.size(table) for table in tabulated[1]]
    except TooManySubfunctions:
        return logic
    if sum(products for products, _ in sizes) > _MOST_PRODUCTS or sum(map(sum, sizes)) > cost:
        return logic
    return _from_products(network.inputs, sums, tabulated[1])


class _NetworkCircuit:
    """Bennett's construction: compute the nodes on ancillas, xor the outputs into the targets, and uncompute.

    Three things spare ancillas. A nest of ANDs is one gate. An xor is formed in place on one of its own lines, and
    undone. And a node that only an output reads goes straight into the target.
    """

    def __init__(self, network: LogicNetwork, outputs: Sequence[Signal]) -> None:
        self._network = network
        self._lines = {index + 1: index for index in range(network.inputs)}
        stored, direct, remainders = self._plan(outputs)
        first_ancilla = network.inputs + len(outputs)
        compute: list[Flip] = []
        for line, (node, factors) in enumerate(reversed(stored), first_ancilla):
            self._lines[node] = line
            compute += self._product(line, factors) + self._sum(line, network.nodes[node].offset)
        use = [flip for output, factors in reversed(direct) for flip in self._product(network.inputs + output, factors)]
        use += [flip for target, rest in enumerate(remainders, network.inputs) for flip in self._sum(target, rest)]
        self.logic = ReversibleLogic(_cancelled(compute + use + compute[::-1]), len(stored))

    def _plan(
        self, outputs: Sequence[Signal]
    ) -> tuple[list[tuple[int, list[Signal]]], list[tuple[int, list[Signal]]], list[Signal]]:
        """The factors of each node that needs an ancilla, and of each that goes straight into an output, latest first.

        Then what is left of each output.
        """
        stored, direct, remainders, read = [], [], list(outputs), FALSE
        for number, node in reversed(self._network.nodes.items()):
            own = 1 << number
            users = [output for output, rest in enumerate(remainders) if rest & own]
            if not users and not read & own:
                continue
            factors = self._factors(number)
            if read & own or len(users) > 1:
                stored.append((number, factors))
                read |= node.offset
            else:
                direct.append((users[0], factors))
                remainders[users[0]] ^= own ^ node.offset
            for factor in factors:
                read |= factor
        return stored, direct, remainders

    def _factors(self, number: int) -> list[Signal]:
        nodes, factors, seen = self._network.nodes, [], set()
        pending = list(nodes[number][:2])
        while pending:
            signal = pending.pop()
            inner = nodes.get(signal.bit_length() - 1) if signal.bit_count() == 1 else None
            if inner is None or inner.offset != FALSE:
                factors.append(signal)
            elif signal.bit_length() not in seen:
                seen.add(signal.bit_length())
                pending += inner[:2]
        return factors

    def _sum(self, target: int, signal: Signal) -> list[Flip]:
        flips = [Flip(target, ((line, True),)) for line in sorted(self._lines[node] for node in nodes_in(signal))]
        return [*flips, Flip(target, ())] if signal & TRUE else flips

    def _product(self, target: int, factors: list[Signal]) -> list[Flip]:
        """Each factor is an equation, and Gaussian elimination by CNOTs leaves each on a line of its own."""
        equations = [({self._lines[node] for node in nodes_in(factor)}, not factor & TRUE) for factor in factors]
        equations.sort(key=lambda equation: len(equation[0]))
        controls: dict[int, bool] = {}
        forming: list[Flip] = []
        for position, (lines, value) in enumerate(equations):
            for line in [line for line in lines if line in controls]:
                lines.remove(line)
                value ^= controls[line]
            if not lines:
                if value:
                    return []  # the factors contradict each other
                continue
            lines.remove(pivot := max(lines))
            controls[pivot] = value
            forming += [Flip(pivot, ((line, True),)) for line in sorted(lines)]
            for later, _ in equations[position + 1 :] if lines else ():
                if pivot in later:
                    later ^= lines
        return [*forming, Flip(target, tuple(sorted(controls.items()))), *forming[::-1]]


def _cancelled(flips: list[Flip]) -> list[Flip]:
    kept: list[Flip] = []
    for flip in flips:
        if kept and kept[-1] == flip:
            kept.pop()
        else:
            kept.append(flip)
    return kept
