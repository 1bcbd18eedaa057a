"""Bringing the qubits of each gate side by side, with the swaps that are least likely to spoil the result.

Cirq's router knows nothing of errors. So it is run from several placements, and each routed circuit is priced on the
best qubits of its shape.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from pq_kernel.backends.devices.placement import Placer
from pq_kernel.backends.devices.workload import Placement, Workload
from pq_kernel.host.loader import load_cirq

_MOST_STARTS = 6
_GATES_TO_ROUTE = 600  # over all the starts; a longer circuit has just one, beside Cirq's own


class Routed(NamedTuple):
    circuit: Any  # on the device's qubits
    ends: list[Any]  # where each qubit of the first circuit is at the end

    def moved(self, place: Placement) -> Routed:
        circuit = self.circuit.transform_qubits(lambda qubit: place[qubit])
        return Routed(circuit, [place.get(qubit) for qubit in self.ends])


class Router:
    """`measured` has the numbers of the qubits that are read at the end. A CZ will take `natives` native gates."""

    def __init__(self, device: Any, graph: Any, placer: Placer, measured: Sequence[int], natives: int) -> None:
        self._device, self._graph, self._placer = device, graph, placer
        self._measured, self._natives = measured, natives

    def route(self, circuit: Any, width: int) -> Routed:
        """`circuit` is of CZs and one-qubit gates, on line qubits."""
        cirq = load_cirq()
        qubits = cirq.LineQubit.range(width)
        # The router places only the qubits that it sees.
        unplaced = Routed(cirq.Moment(cirq.I.on_each(qubits)) + circuit, qubits)
        work = self._workload(unplaced, self._natives)
        direct = self._placer.without_swaps(work)
        found = [(direct.cost, unplaced.moved(direct.place))] if direct else []
        gates = sum(partners.total() for partners in work.partners.values()) // (2 * self._natives)
        starts = [
            cirq.HardCodedInitialMapper(dict(place))
            for cost, place in self._placer.with_swaps(work)
            if direct is None or cost < 0.99 * direct.cost
        ][: min(max(_GATES_TO_ROUTE // max(gates, 1), 1), _MOST_STARTS)]
        for mapper in starts if direct else [*starts, None]:
            routed, start, moved = cirq.RouteCQC(self._graph).route_circuit(unplaced.circuit, initial_mapper=mapper)
            found.append(self.settled(Routed(routed, [moved[start[qubit]] for qubit in qubits]), self._natives))
        return min(found, key=lambda each: each[0])[1]

    def settled(self, routed: Routed, natives: int = 1) -> tuple[float, Routed]:
        """The same gates on the best qubits found for them, and their cost there."""
        work = self._workload(routed, natives)
        if not work.qubits:
            return 0.0, routed
        best = self._placer.without_swaps(work, known={qubit: qubit for qubit in work.qubits})
        assert best is not None
        return best.cost, routed.moved(best.place)

    def _workload(self, routed: Routed, natives: int) -> Workload:
        return Workload(routed.circuit, [routed.ends[qubit] for qubit in self._measured], self._device, natives)
