"""Reading the values of the library's type `Observable`."""

from __future__ import annotations

from pq_kernel.circuit.pauli_sums import PauliString
from pq_kernel.evaluate.values.representation import Value, elements, is_data


def is_observable(value: Value) -> bool:
    return type(value) is tuple and is_data(value) and value[0].library and value[0].data.name == "Observable"


def pauli_terms(observable: Value) -> dict[PauliString, complex] | None:
    """None if it was put together from the bare constructors, with the qubits of a term repeated or out of order."""
    terms: dict[PauliString, complex] = {}
    for _, real, imaginary, factors in elements(observable[1]) or ():
        string = tuple([(qubit, pauli[0].name[-1]) for qubit, pauli in elements(factors) or ()])
        if any(before[0] >= after[0] for before, after in zip(string, string[1:], strict=False)):
            return None
        terms[string] = terms.get(string, 0) + complex(real, imaginary)
    return terms
