"""A leaf that holds a result together with what surrounds it, so that two results can be compared in context."""

from __future__ import annotations

from dataclasses import dataclass

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.trees import Leaf
from pq_kernel.circuit.wires import Wire

Pieces = tuple[str | Wire | Condition, ...]


@dataclass(frozen=True, eq=False)
class Observation(Leaf):
    """`result` has the pieces of the value, then those of each `known` value, then the `shared` and the `spare` qubits.

    `template` is that of the value alone, and has a `Tree` as the label of each circuit. The known values are
    classical, and say which branch this is. Shared qubits are compared along with the value, and spare ones are not.
    """

    known: tuple[tuple[str, int], ...] = ()  # each one's name, and its number of pieces
    shared: int = 0
    spare: int = 0


def parts_of(leaf: Leaf) -> tuple[Pieces, list[tuple[str, Pieces]], Pieces, Pieces]:
    """The value, the known values, the shared qubits and the spare ones. A plain leaf has only the first."""
    if not isinstance(leaf, Observation):
        return leaf.result, [], (), ()
    sizes = [*(size for _, size in leaf.known), leaf.shared, leaf.spare]
    parts, start = [], 0
    for size in (len(leaf.result) - sum(sizes), *sizes):
        parts.append(leaf.result[start : start + size])
        start += size
    value, *known, shared, spare = parts
    return value, [(name, part) for (name, _), part in zip(leaf.known, known, strict=True)], shared, spare
