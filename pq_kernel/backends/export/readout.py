"""Turning measured bits back into the values that a program prints."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.circuit.conditions import FALSE, TRUE, Condition, Literals, ite, variable

if TYPE_CHECKING:
    from numpy.typing import NDArray

Piece = str | int | Condition  # text, a bit shown as 0 or 1, or a Boolean of bits


class Ending(NamedTuple):
    """The result of the branch that is taken when the bits have the values in `guard`."""

    guard: Literals
    pieces: tuple[Piece, ...]


class Readout:
    """Exactly one ending fits any values of the bits, even values that only noise could give."""

    def __init__(self, endings: Sequence[Ending]) -> None:
        self.endings = endings
        needed = {bit for ending in endings for bit, _ in ending.guard}
        for piece in (piece for ending in endings for piece in ending.pieces):
            if not isinstance(piece, str):
                needed.update(piece.variables if isinstance(piece, Condition) else (piece,))
        self.bits = tuple(sorted(needed))

    def outcome(self, values: Mapping[int, int]) -> str:
        ending = next(ending for ending in self.endings if all(values[bit] == on for bit, on in ending.guard))
        return "".join(_shown(piece, values) for piece in ending.pieces)

    def counts(self, samples: NDArray[Any]) -> Counter[str]:
        """The outcomes of a table with a row for each shot and a column for each of `bits`."""
        counts: Counter[str] = Counter()
        for row, shots in Counter(map(bytes, samples.astype("uint8", order="C"))).items():
            counts[self.outcome(dict(zip(self.bits, row, strict=True)))] += shots
        return counts

    def to_json(self) -> str:
        endings = [[guard, [_encoded(piece) for piece in pieces]] for guard, pieces in self.endings]
        return json.dumps(endings, separators=(",", ":"))

    @staticmethod
    def from_json(text: str) -> Readout:
        return Readout([Ending(guard, tuple(map(_decoded, pieces))) for guard, pieces in json.loads(text)])


def _shown(piece: Piece, values: Mapping[int, int]) -> str:
    if isinstance(piece, Condition):
        return str(piece.evaluate(values))
    return piece if isinstance(piece, str) else str(int(values[piece]))


def _encoded(piece: Piece) -> object:
    """A condition is a list of tests. Each refers to False (0), True (1), or earlier tests (from 2)."""
    if not isinstance(piece, Condition):
        return piece
    if piece.constant is not None:
        return str(piece.constant)
    nodes = piece.nodes()
    number = {node: index for index, node in enumerate([FALSE, TRUE, *nodes])}
    return [[node.top, number[node.low], number[node.high]] for node in nodes]


def _decoded(data: Any) -> Piece:
    if isinstance(data, str | int):
        return data
    nodes = [FALSE, TRUE]
    for bit, low, high in data:
        nodes.append(ite(variable(bit), nodes[high], nodes[low]))
    return nodes[-1]
