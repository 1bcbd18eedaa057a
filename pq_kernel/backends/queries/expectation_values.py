"""Exact expectation values. The circuit is simulated once, however many terms the observable has."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from pq_kernel.backends.engine.best_first_search import BestFirstSearch, with_speculative_forgetting
from pq_kernel.backends.engine.walker import Arrival, Walker, begin
from pq_kernel.backends.engine.weights import Exact
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.noise import parse_noise
from pq_kernel.backends.queries.observed_trees import of_qubits
from pq_kernel.backends.result_types import ExpectationValue, Progress
from pq_kernel.backends.simulators.operators import table_operator
from pq_kernel.backends.simulators.register import Register
from pq_kernel.backends.simulators.simulator_selection import Selector, gate_cost
from pq_kernel.circuit.gates.gate_table import TO_Z_BASIS
from pq_kernel.circuit.pauli_sums import PauliString, PauliSum, basis_of, bit_mask, commuting_groups, support
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.circuit.wires import Qubit
from pq_kernel.limits import Limits


def expectation(
    tree: Tree,
    observable: PauliSum,
    backend: object = "auto",
    noise: object = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
) -> ExpectationValue:
    """The mean of the observable on the result's qubits, over every branch, from inputs of all zeros.

    It is the limit of the estimates from more and more shots, so it includes the noise of reading a qubit out.
    """
    selector = Selector(backend, parse_noise(noise), precise=True)
    walker = Walker(selector, Exact(), limits or Limits(), WorkBudget(progress), reads_out=False)
    indices, groups = support(observable), commuting_groups(observable)
    observed = of_qubits(tree, indices)

    def walk() -> ExpectationValue:
        search = BestFirstSearch(walker, begin(observed.rejoined, dict.fromkeys(tree.inputs, False)))
        parts = [_share(walker, arrival, indices, groups, observable) for arrival in search.leaves()]
        if search.stopped is not None:
            raise search.stopped
        return ExpectationValue(math.fsum([observable.get((), 0.0), *parts]), walker.simulator)

    return with_speculative_forgetting(walker, walk)


def _share(
    walker: Walker, arrival: Arrival, indices: list[int], groups: list[list[PauliString]], observable: PauliSum
) -> float:
    """What one leaf adds to the mean. A qubit there is in the register, or else is a definite bit of the record."""
    leaf, allocation = arrival.segment.end, arrival.allocation
    assert isinstance(leaf, Leaf)
    wires = dict(zip(indices, [piece for piece in leaf.result if isinstance(piece, Qubit)], strict=True))
    places = {index: allocation.places[wire] for index, wire in wires.items() if wire in allocation.places}
    total = 0.0
    for register, records in arrival.ensemble.members:
        for group in groups:
            # X and Y have the mean 0 on a definite bit.
            strings = [each for each in group if all(index in places or pauli == "Z" for index, pauli in each)]
            in_register = [tuple([factor for factor in each if factor[0] in places]) for each in strings]
            for string, mean in zip(strings, _means(register, places, in_register), strict=True):
                mask = sum(allocation.masks[wires[index]] for index, _ in string if index not in places)
                signed = sum(-chance if (bits & mask).bit_count() % 2 else chance for bits, chance in records.items())
                total += observable[string] * mean * signed
            walker.budget.spend(len(group) * gate_cost(arrival.ensemble.simulator, len(register.places)))
    return total


def _means(register: Register, places: Mapping[int, int], group: Sequence[PauliString]) -> list[float]:
    basis = basis_of(group)
    if not basis:
        return [1.0] * len(group)
    turned = register.copy()
    for index, pauli in basis:
        if gate := TO_Z_BASIS.get(pauli):
            turned.apply_without_noise(table_operator(gate.spec, gate.parameters, ()), [places[index]])
        turned.misread(places[index])
    indices = [index for index, _ in basis]
    measurement = turned.joint_measurement([places[index] for index in indices])
    return [measurement.mean_sign(bit_mask(string, indices)) for string in group]
