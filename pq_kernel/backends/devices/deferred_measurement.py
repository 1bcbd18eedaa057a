"""Moving every measurement to the end, for machines that cannot act on an outcome.

A measured qubit is left alone and controls the gates that depend on it. That gives the same distribution and takes no
ancilla, for forks as well: both sides are applied, under opposite controls.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.backends.formats.export import Experiment
from pq_kernel.backends.formats.listing import FlatOp, Listing
from pq_kernel.backends.formats.lowering import lower
from pq_kernel.circuit.trees import Tree
from pq_kernel.host.loader import load_cirq
from pq_kernel.limits import Limits

if TYPE_CHECKING:
    import cirq

KEY = "result"


class Deferred(NamedTuple):
    listing: Listing  # gates and resets, with no guards
    measured: tuple[int, ...]  # a qubit for each of the readout's bits

    def experiment(self, circuit: cirq.Circuit, places: Sequence[cirq.Qid]) -> Experiment:
        """The circuit, which leaves qubit `n` of the listing on `places[n]`, and then the measurements."""
        if not self.measured:
            return Experiment(circuit, (), self.listing.readout)
        measurement = load_cirq().measure([places[qubit] for qubit in self.measured], key=KEY)
        return Experiment(circuit + load_cirq().Moment(measurement), (KEY,), self.listing.readout)


def defer(tree: Tree, target: str, limits: Limits, reset_above: int | None) -> Deferred:
    """A circuit of more than `reset_above` qubits resets and reuses those that it has finished with."""
    listing = lower(tree, "deferred", target, limits)
    ops = [op._replace(guard=(), controls=op.guard + op.controls) for op in listing.ops]
    read = listing.readout.bits
    last_use = {qubit: index for index, op in enumerate(ops) for qubit in op.operands}
    last_use.update(dict.fromkeys(read, len(ops)))
    reuse = reset_above is not None and len(last_use) > reset_above

    packer = _Packer()
    for index, op in enumerate(ops):
        packer.add(op)
        if reuse:
            packer.release([qubit for qubit in op.operands if last_use[qubit] == index])
    measured = tuple(map(packer.place, read))
    return Deferred(Listing(packer.ops, packer.width, {}, listing.readout), measured)


class _Packer:
    """Numbers qubits as they are first met. The number of one that is released goes to a later one, after a reset."""

    def __init__(self) -> None:
        self.ops: list[FlatOp] = []
        self.width = 0
        self._number: dict[int, int] = {}
        self._released: deque[int] = deque()

    def place(self, qubit: int) -> int:
        if qubit not in self._number:
            if self._released:
                self._number[qubit] = self._released.popleft()
                self.ops.append(FlatOp("reset", (self._number[qubit],)))
            else:
                self._number[qubit] = self.width
                self.width += 1
        return self._number[qubit]

    def add(self, op: FlatOp) -> None:
        number = {qubit: self.place(qubit) for qubit in op.operands}
        self.ops.append(op.renumbered(number))

    def release(self, qubits: list[int]) -> None:
        self._released.extend(self._number[qubit] for qubit in qubits)
