"""The primitives behind `evolve`, which only refuse what has no Trotter circuit."""

from __future__ import annotations

from pq_kernel.circuit import pauli_sums
from pq_kernel.evaluate.branching.symbolic_nats import SYMBOLIC_NUMBERS
from pq_kernel.evaluate.errors.observable_errors import FactorsOutOfOrder, NoTrotterSteps
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.values.observable_values import pauli_terms
from pq_kernel.evaluate.values.representation import Value, map_atoms


def pauli_sum_of(observable: Value) -> pauli_sums.PauliSum:
    terms = pauli_terms(observable)
    if terms is None:
        raise FactorsOutOfOrder().error()
    return pauli_sums.hermitian(terms)


def hermitian(machine: Machine, observable: Value) -> Value:
    known = map_atoms(observable, lambda atom: machine.concrete(atom) if type(atom) in SYMBOLIC_NUMBERS else atom)
    pauli_sum_of(known)
    return known


def trotter_steps(machine: Machine, steps: int) -> int:
    if not steps:
        raise NoTrotterSteps().error()
    return steps
