"""Circuits for other tools: Cirq, Cirq's JSON, and OpenQASM 3.

The inputs are qubits 0, 1, ... in order, and the wires of the result end on qubits 0, 1, ... too.
"""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.backends.formats import cirq_export, qasm
from pq_kernel.backends.formats.lowering import lower
from pq_kernel.backends.formats.readout import Readout
from pq_kernel.circuit.trees import Tree
from pq_kernel.host.loader import load_cirq
from pq_kernel.limits import Limits

if TYPE_CHECKING:
    import cirq
    from numpy.typing import NDArray


def to_cirq(tree: Tree, limits: Limits | None = None) -> cirq.Circuit:
    return cirq_export.write(lower(tree, "open", "Cirq", limits or Limits()))


def to_json(tree: Tree, limits: Limits | None = None) -> str:
    """What `cirq.read_json` reads back as `to_cirq(tree)`."""
    return str(load_cirq().to_json(to_cirq(tree, limits)))


def to_qasm(tree: Tree, limits: Limits | None = None, measure: bool = False) -> str:
    """OpenQASM 3. With `measure`, the qubits of the result are measured at the end."""
    return qasm.write(lower(tree, "measured" if measure else "open", "OpenQASM", limits or Limits()))


class Experiment(NamedTuple):
    """A Cirq circuit that measures its result, and the way to read its samples."""

    circuit: cirq.Circuit
    keys: tuple[str, ...]  # side by side, their columns are the readout's bits
    readout: Readout

    def counts(self, result: cirq.Result, shots: int) -> Counter[str]:
        return self.readout.counts([self.table(result, shots)])

    def table(self, result: cirq.Result, shots: int) -> NDArray[Any]:
        import numpy  # a session starts without it

        columns = [result.measurements[key] for key in self.keys]
        return numpy.hstack(columns) if columns else numpy.zeros((shots, 0))


def to_experiment(tree: Tree, limits: Limits | None = None) -> Experiment:
    listing = lower(tree, "measured", "Cirq", limits or Limits())
    keys = cirq_export.measurement_keys(listing)
    return Experiment(cirq_export.write(listing), tuple(keys[bit] for bit in listing.readout.bits), listing.readout)
