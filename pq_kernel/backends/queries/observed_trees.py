"""A tree whose result is cut down to the qubits that an observable acts on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from pq_kernel.backends.queries.expectation_errors import ObservedQubitMissing
from pq_kernel.circuit.gates.gate_table import TO_Z_BASIS
from pq_kernel.circuit.ops import Apply
from pq_kernel.circuit.pauli_sums import PauliString
from pq_kernel.circuit.traversal.tree_rewriting import with_endings
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.circuit.wires import Qubit


def of_qubits(tree: Tree, indices: Sequence[int]) -> Tree:
    """Its result is the qubits at those places of the old result. Bits and Bools are not counted."""
    return measured_in(tree, tuple([(index, "Z") for index in indices]))


def measured_in(tree: Tree, basis: PauliString) -> Tree:
    """Its result is the qubits of the basis, each turned so that measuring it measures its Pauli."""

    def ending(leaf: Leaf) -> Segment:
        qubits = [piece for piece in leaf.result if isinstance(piece, Qubit)]
        if basis and basis[-1][0] >= len(qubits):
            raise ObservedQubitMissing(basis[-1][0], len(qubits)).error()
        turns = [Apply(TO_Z_BASIS[pauli], (qubits[index],)) for index, pauli in basis if pauli != "Z"]
        return Segment(turns, Leaf(tuple([qubits[index] for index, _ in basis]), leaf.names))

    def form(root: Callable[[], Segment]) -> Callable[[], Segment]:
        return cache(lambda: with_endings(root(), ending))

    return replace(tree, enumerated=form(tree.enumerated), rejoined=form(tree.rejoined))
