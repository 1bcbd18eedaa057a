"""Clean reversible circuits for Boolean functions: each output is xored into its target, and nothing else changes.

Lines are numbered: the inputs from 0, then the targets, then the ancillas, which start and end at 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.circuit.conditions import Literals
from pq_kernel.circuit.logic.line_reuse import lines_in, lines_to_flip
from pq_kernel.circuit.logic.logic_network import FALSE, TRUE, LogicNetwork, Signal, nodes_in
from pq_kernel.circuit.logic.truth_tables import ProductSums, TooManySubfunctions, tables_of

_COMFORTABLE_WIDTH = 12  # so few qubits are quick to simulate, even for a whole unitary
_SIMULABLE_WIDTH = 22  # and a state of so many takes seconds
_MOST_DOUBLINGS = (
    2  # of the gates that a circuit may gain by doing without ancillas, where it could be simulated anyway
)
_MOST_REUSED = 400  # ancillas; the search for lines to reuse takes quadratic time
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

    The cost is the number of wires that the gates touch. The sum may be exponentially long, so it is allowed to cost
    much more only where the ancillas alone would put the circuit out of a simulator's reach.
    """
    logic, width = _NetworkCircuit(network, outputs, reuses=False).logic, network.inputs + len(outputs)
    if 0 < logic.ancillas <= _MOST_REUSED:
        narrow = _NetworkCircuit(network, outputs, reuses=True).logic
        if len(narrow.flips) <= len(logic.flips) or width + narrow.ancillas <= _SIMULABLE_WIDTH:
            logic = narrow
    if not logic.ancillas and network.inputs > _ALWAYS_COMPARED:
        return logic
    if (tabulated := tables_of(network, outputs)) is None:
        return logic
    cost = sum(1 + len(flip.controls) for flip in logic.flips)
    doublings = max(logic.ancillas - max(_COMFORTABLE_WIDTH - width, 0), 0)
    out_of_reach = max(width + logic.ancillas - _SIMULABLE_WIDTH, 0) if width <= _SIMULABLE_WIDTH else 0
    cost <<= min(doublings, _MOST_DOUBLINGS + 2 * out_of_reach)
    sums = ProductSums(tabulated[0], _MOST_SUBFUNCTIONS)
    try:
        sizes = [sums.size(table) for table in tabulated[1]]
    except TooManySubfunctions:
        return logic
    if sum(products for products, _ in sizes) > _MOST_PRODUCTS or sum(map(sum, sizes)) > cost:
        return logic
    return _from_products(network.inputs, sums, tabulated[1])


class _Step(NamedTuple):
    """A node to compute. It is stored on a line, unless its product goes straight into an `output`."""

    node: int
    factors: list[Signal]
    offset: Signal
    output: int | None = None


class _NetworkCircuit:
    """Bennett's construction: compute the nodes on ancillas, xor the outputs into the targets, and uncompute.

    Four things spare ancillas. A nest of ANDs is one gate. An xor is formed in place on one of its own lines, and
    undone. A node that only an output reads goes straight into the target. And if it `reuses` lines, a node
    overwrites its own offset where that is not read again.
    """

    def __init__(self, network: LogicNetwork, outputs: Sequence[Signal], reuses: bool) -> None:
        self._network = network
        self._lines = {index + 1: 1 << index for index in range(network.inputs)}  # those whose xor is each node
        self._unused = first_ancilla = network.inputs + len(outputs)
        steps, remainders = self._plan(outputs)
        to_be_read = [*remainders, *[signal for step in steps for signal in (*step.factors, step.offset)]]  # a stack
        forwards: list[Flip] = []
        compute: list[Flip] = []
        for node, factors, offset, output in reversed(steps):
            to_be_read.pop()
            if output is not None:
                flips = self._product(network.inputs + output, factors)
            elif reuses:
                flips = self._in_place(node, factors, offset, to_be_read)
            else:
                flips = self._on_ancilla(node, factors, offset)
            forwards += flips
            compute += flips if output is None else ()
            del to_be_read[len(to_be_read) - len(factors) :]
        use = [flip for target, rest in enumerate(remainders, network.inputs) for flip in self._sum(target, rest)]
        self.logic = ReversibleLogic(_cancelled(forwards + use + compute[::-1]), self._unused - first_ancilla)

    def _on_ancilla(self, node: int, factors: list[Signal], offset: Signal) -> list[Flip]:
        line, self._unused = self._unused, self._unused + 1
        self._lines[node] = 1 << line
        return self._product(line, factors) + self._sum(line, offset)

    def _in_place(self, node: int, factors: list[Signal], offset: Signal, to_be_read: list[Signal]) -> list[Flip]:
        """Or else on an ancilla. The factors are among what is to be read."""
        earlier = (1 << node) - 1
        kept = [self._lines_of(signal) for signal in {signal & earlier for signal in to_be_read}]
        if not (flipped := lines_to_flip(self._lines_of(offset), kept)):
            if FALSE not in factors:
                return self._on_ancilla(node, factors, offset)
            self._lines[node] = self._lines_of(offset)  # a plain xor, which is formed wherever it is read
            return []
        # Once the other flipped lines are xored with one of them, only the offset reads that one.
        target, *others = lines_in(flipped)
        flips = [self._cnot(target, other) for other in others] + self._product(target, factors)
        self._lines[node] = self._lines_of(offset)
        return flips + [self._cnot(line, target) for line in lines_in(self._lines[node]) if line != target]

    def _cnot(self, control: int, target: int) -> Flip:
        """One that is not undone until the end, so each node is now found on other lines."""
        for node, lines in self._lines.items():
            self._lines[node] = lines ^ (lines >> target & 1) << control
        return Flip(target, ((control, True),))

    def _lines_of(self, signal: Signal) -> int:
        lines = 0
        for node in nodes_in(signal):
            lines ^= self._lines[node]
        return lines

    def _plan(self, outputs: Sequence[Signal]) -> tuple[list[_Step], list[Signal]]:
        """The steps, latest first, and then what is left of each output."""
        steps, remainders, read = [], list(outputs), FALSE
        for number, node in reversed(self._network.nodes.items()):
            own = 1 << number
            users = [output for output, rest in enumerate(remainders) if rest & own]
            if not users and not read & own:
                continue
            factors = self._factors(number)
            if read & own or len(users) > 1:
                steps.append(_Step(number, factors, node.offset))
                read |= node.offset
            else:
                steps.append(_Step(number, factors, FALSE, users[0]))
                remainders[users[0]] ^= own ^ node.offset
            for factor in factors:
                read |= factor
        return steps, remainders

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
        flips = [Flip(target, ((line, True),)) for line in lines_in(self._lines_of(signal))]
        return [*flips, Flip(target, ())] if signal & TRUE else flips

    def _product(self, target: int, factors: list[Signal]) -> list[Flip]:
        """Each factor is an equation, and Gaussian elimination by CNOTs leaves each on a line of its own."""
        equations = [(set(lines_in(self._lines_of(factor))), not factor & TRUE) for factor in factors]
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
