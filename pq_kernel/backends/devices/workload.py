"""What a circuit asks of each qubit and pair of qubits, and so how long it takes and how likely it is to go wrong."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from pq_kernel.backends.devices.error_rates import ErrorRates
from pq_kernel.host.loader import load_cirq

Placement = Mapping[Any, Any]  # from the circuit's qubits to the device's

_GATES_IN_A_SWAP = 3
_TYPICAL_NS = {1: 25.0, 2: 32.0}  # by the number of qubits, for a gate whose duration the device does not give


class Workload:
    """Of a circuit of one- and two-qubit gates, after which `measured` are read.

    Before the circuit is in native gates, each of its two-qubit gates other than a swap stands for `natives` of them.
    """

    def __init__(self, circuit: Any, measured: Iterable[Any], device: Any, natives: int = 1) -> None:
        self.measured = set(measured)
        self.qubits = sorted(circuit.all_qubits() | self.measured)
        self.gates: Counter[Any] = Counter()
        self.partners: dict[Any, Counter[Any]] = {qubit: Counter() for qubit in self.qubits}
        self.idle_ns = dict.fromkeys(self.qubits, 0.0)
        self.duration_ns = 0.0  # a moment lasts as long as its longest gate
        self._durations = device.metadata.gate_durations or {}
        self._known_ns: dict[Any, float] = {}
        cirq = load_cirq()
        free_since: dict[Any, float] = {}  # a qubit that is still |0⟩ has nothing to lose by waiting
        for moment in circuit:
            start = self.duration_ns
            for op in moment:
                if isinstance(op.gate, cirq.IdentityGate):
                    continue
                times = 1 if len(op.qubits) == 1 else _GATES_IN_A_SWAP if op.gate == cirq.SWAP else natives
                end = start + times * self._nanoseconds(op)
                self.duration_ns = max(self.duration_ns, end)
                self._count(op.qubits, times)
                for qubit in op.qubits:
                    if not isinstance(op.gate, cirq.ResetChannel):
                        self.idle_ns[qubit] += start - free_since.get(qubit, start)
                    free_since[qubit] = end
        for qubit in self.measured & free_since.keys():
            self.idle_ns[qubit] += self.duration_ns - free_since[qubit]

    def _count(self, qubits: tuple[Any, ...], times: int) -> None:
        if len(qubits) == 1:
            self.gates[qubits[0]] += times
        else:
            first, second = qubits
            self.partners[first][second] += times
            self.partners[second][first] += times

    def _nanoseconds(self, op: Any) -> float:
        kind = type(op.gate)
        if kind not in self._known_ns:
            listed = [duration.total_nanos() for family, duration in self._durations.items() if op in family]
            self._known_ns[kind] = max(listed, default=0) or _TYPICAL_NS[len(op.qubits)]
        return self._known_ns[kind]

    def own_cost(self, qubit: Any, site: Any, rates: ErrorRates) -> float:
        """Of all but its two-qubit gates, if the qubit is put on `site`."""
        cost = self.gates[qubit] * rates.one_qubit.cost(site) + self.idle_ns[qubit] * rates.idle.cost(site)
        return cost + (rates.readout.cost(site) if qubit in self.measured else 0)

    def cost(self, place: Placement, rates: ErrorRates) -> float:
        """Minus the logarithm of the chance that nothing goes wrong. Partners must be placed side by side."""
        return sum(
            self.own_cost(qubit, place[qubit], rates)
            + sum(times * rates.two_qubit.cost(place[qubit], place[other]) for other, times in partners.items()) / 2
            for qubit, partners in self.partners.items()
        )
