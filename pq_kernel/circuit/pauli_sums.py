"""Observables as plain data: weighted sums of products of Pauli operators."""

from __future__ import annotations

import cmath
from collections.abc import Iterable, Mapping, Sequence

from pq_kernel.circuit.pauli_errors import NotHermitian, WeightNotFinite

PauliString = tuple[tuple[int, str], ...]  # qubits in rising order, each with "X", "Y" or "Z"; empty for the identity
PauliSum = Mapping[PauliString, float]  # Hermitian, since the weights are real

_ROUNDING = 1e-12  # of the largest weight


def hermitian(terms: Mapping[PauliString, complex]) -> PauliSum:
    """The operator with real weights. Pauli strings are Hermitian and independent, so no other sum of them is."""
    if not all(map(cmath.isfinite, terms.values())):
        raise WeightNotFinite().error()
    largest = max((abs(weight) for string, weight in terms.items() if string), default=0.0)
    for string, weight in terms.items():
        if abs(weight.imag) > _ROUNDING * (largest if string else max(largest, abs(weight))):
            raise NotHermitian(sum_text({string: weight})).error()
    return {string: weight.real for string, weight in terms.items() if weight.real}


def support(strings: Iterable[PauliString]) -> list[int]:
    """The qubits that any of them acts on, in rising order."""
    return sorted({qubit for string in strings for qubit, _ in string})


def commuting_groups(observable: PauliSum) -> list[list[PauliString]]:
    """The terms other than the constant, in groups that ask the same Pauli of each qubit, and so can share their shots.

    Finding the fewest groups is graph colouring. Taking the heaviest terms first keeps the variance low.
    """
    groups: list[tuple[dict[int, str], list[PauliString]]] = []
    for string in sorted(filter(None, observable), key=lambda string: (-abs(observable[string]), -len(string))):
        for basis, members in groups:
            if all(basis.get(qubit, pauli) == pauli for qubit, pauli in string):
                basis.update(string)
                members.append(string)
                break
        else:
            groups.append((dict(string), [string]))
    return [members for _, members in groups]


def basis_of(group: Sequence[PauliString]) -> PauliString:
    """The Pauli that a group measures on each of its qubits."""
    return tuple(sorted({factor for string in group for factor in string}))


def bit_mask(string: PauliString, qubits: Sequence[int]) -> int:
    """The bits whose parity gives a string's sign, in an outcome of `qubits` that has the first as its top bit."""
    own = dict(string)
    return sum(1 << shift for shift, qubit in enumerate(reversed(qubits)) if qubit in own)


def sum_text(terms: Mapping[PauliString, complex]) -> str:
    """As in a textbook: `2 - 0.5 Z0 Z1 + i Y2`."""
    text = ""
    for string, weight in terms.items():
        is_negative = (weight.real or weight.imag) < 0
        number = _number_text(-weight if is_negative else weight)
        factors = [number] * (number != "1" or not string) + [f"{pauli}{qubit}" for qubit, pauli in string]
        text += (" - " if is_negative else " + ") if text else "-" * is_negative
        text += " ".join(factors)
    return text or "0"


def _number_text(number: complex) -> str:
    real, size = f"{number.real:.12g}", f"{abs(number.imag):.12g}"
    imaginary = "i" if size == "1" else f"{size}i"
    if not number.imag:
        return real
    return f"({real} {'-' if number.imag < 0 else '+'} {imaginary})" if number.real else imaginary
