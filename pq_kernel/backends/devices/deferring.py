"""Moving every measurement to the end, for machines that cannot act on an outcome.

A measured qubit is left alone and controls the gates that depend on it. That gives the same distribution and takes no
ancilla, for forks as well: both sides are applied, under opposite controls.
"""

from __future__ import annotations

from typing import NamedTuple

from pq_kernel.backends.export.listing import Listing, Step, lower, renumbered
from pq_kernel.backends.export.readout import Readout
from pq_kernel.circuit.trees import Tree
from pq_kernel.limits import Limits

KEY = "result"


class Deferred(NamedTuple):
    listing: Listing  # gates and resets, with no guards
    measured: tuple[int, ...]  # a qubit for each of the readout's bits

    @property
    def readout(self) -> Readout:
        return self.listing.readout


def defer(tree: Tree, target: str, limits: Limits, reset_above: int | None) -> Deferred:
    """A circuit of more than `reset_above` qubits resets and reuses those that it has finished with."""
    listing = lower(tree, "deferred", target, limits)
    steps = [step._replace(guard=(), controls=step.guard + step.controls) for step in listing.steps]
    read = listing.readout.bits
    last_use = {qubit: index for index, step in enumerate(steps) for qubit in _qubits(step)}
    last_use.update(dict.fromkeys(read, len(steps)))
    reuse = reset_above is not None and len(last_use) > reset_above

    number: dict[int, int] = {}
    finished: list[int] = []
    packed: list[Step] = []
    width = 0
    for index, qubits in enumerate([*map(_qubits, steps), read]):
        for qubit in qubits:
            if qubit not in number and finished:
                number[qubit] = finished.pop(0)
                packed.append(Step("reset", (number[qubit],)))
            elif qubit not in number:
                number[qubit] = width
                width += 1
        if index < len(steps):
            packed.append(renumbered(steps[index], number))
            finished += [number[qubit] for qubit in qubits if reuse and last_use[qubit] == index]
    return Deferred(Listing(packed, width, {}, listing.readout), tuple(number[qubit] for qubit in read))


def _qubits(step: Step) -> tuple[int, ...]:
    return (*(qubit for qubit, _ in step.controls), *step.qubits)
