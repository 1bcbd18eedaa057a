"""Probabilities and expectation values for every state of a batch, at the end of one straight circuit."""

from __future__ import annotations

from itertools import compress
from typing import TYPE_CHECKING

from pq_kernel.backends.engine.liveness import wires_read_at
from pq_kernel.backends.engine.outcome_reader import OutcomeReader
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.result_types import ExpectationValue, Probabilities
from pq_kernel.backends.simulators.gate_fusion import fuse
from pq_kernel.backends.simulators.operators import Placed, table_operator
from pq_kernel.backends.simulators.register import Register
from pq_kernel.backends.simulators.state_batch import Numbers, StateBatch
from pq_kernel.circuit.gates.gate_table import TO_Z_BASIS
from pq_kernel.circuit.pauli_sums import PauliString, PauliSum, basis_of, commuting_groups
from pq_kernel.circuit.wires import Qubit

if TYPE_CHECKING:
    from pq_kernel.backends.queries.straight_circuits import StraightCircuit

_SIMULATOR = "statevector"


class BatchProbabilities:
    def __init__(self, circuit: StraightCircuit) -> None:
        wires = wires_read_at(circuit.leaf)
        self._places = [circuit.places[wire] for wire in wires]
        reader = OutcomeReader(circuit.leaf, {wire: 1 << shift for shift, wire in enumerate(reversed(wires))})
        found = [reader.outcome(record) for record in range(1 << len(wires))]
        self._outcomes = sorted(set(found))
        # Several values of the wires may give one outcome, as they do for a parity.
        self._rows = sorted(range(len(found)), key=found.__getitem__)
        self._starts = [i for i, row in enumerate(self._rows) if not i or found[row] != found[self._rows[i - 1]]]

    def of(self, batch: StateBatch) -> list[Probabilities]:
        table = batch.probabilities(self._places).take(self._rows, axis=0)
        table[table <= Register.negligible] = 0
        if len(self._starts) < len(self._rows):
            table = np.add.reduceat(table, self._starts)
        table /= table.sum(axis=0)
        return [
            Probabilities(dict(compress(zip(self._outcomes, chances, strict=True), chances)), 0.0, _SIMULATOR)
            for chances in table.T.tolist()
        ]


class BatchExpectations:
    """Raises `IndexError` if the result has too few qubits for the observable."""

    def __init__(self, circuit: StraightCircuit, observable: PauliSum) -> None:
        self._places = [circuit.places[piece] for piece in circuit.leaf.result if isinstance(piece, Qubit)]
        self._observable = observable
        self._groups = [self._measured(group) for group in commuting_groups(observable)]

    def _measured(self, group: list[PauliString]) -> tuple[list[Placed], list[int], Numbers]:
        """The turns before a group's measurement, the places that it measures, and its value for each outcome."""
        basis = basis_of(group)
        turns = [
            (table_operator(gate.spec, gate.parameters, ()), (self._places[index],))
            for index, pauli in basis
            if (gate := TO_Z_BASIS.get(pauli))
        ]
        outcomes = np.arange(1 << len(basis))
        signs = {index: 1 - 2 * (outcomes >> shift & 1) for shift, (index, _) in enumerate(reversed(basis))}
        values = np.zeros(len(outcomes))
        for string in group:
            values += self._observable[string] * np.prod([signs[index] for index, _ in string], axis=0)
        return fuse(turns, 0), [self._places[index] for index, _ in basis], values

    def of(self, batch: StateBatch) -> list[ExpectationValue]:
        means = np.full(len(batch), self._observable.get((), 0.0))
        for turns, places, values in self._groups:
            turned = StateBatch(batch.places, batch.tensor.copy("K")) if turns else batch
            turned.apply(turns)
            table = turned.probabilities(places)
            means += values @ table / table.sum(axis=0)
        return [ExpectationValue(mean, _SIMULATOR) for mean in means.tolist()]
