"""Bringing output `i` of a circuit to qubit `i`."""

from __future__ import annotations

from collections.abc import Iterator


def renumbering(outputs: list[int], inputs: int, width: int) -> dict[int, int] | None:
    """New numbers for all the qubits, if they put any more outputs in place. Inputs keep theirs."""
    number = {qubit: place for place, qubit in enumerate(outputs) if min(place, qubit) >= inputs}
    if all(qubit == place for qubit, place in number.items()):
        return None
    free = iter(sorted(set(range(width)) - set(number.values())))
    return number | {qubit: next(free) for qubit in range(width) if qubit not in number}


def swaps(outputs: list[int]) -> Iterator[tuple[int, int]]:
    """The pairs of qubits to exchange, in order, so that output `i` ends on qubit `i`."""
    qubit_of = list(outputs)
    output_on = {qubit: output for output, qubit in enumerate(outputs)}
    for place in range(len(outputs)):
        qubit = qubit_of[place]
        if qubit == place:
            continue
        yield place, qubit
        del output_on[qubit]
        if place in output_on:
            displaced = output_on.pop(place)
            output_on[qubit], qubit_of[displaced] = displaced, qubit
