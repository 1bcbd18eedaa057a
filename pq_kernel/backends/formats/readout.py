"""Turning measured bits back into the outcomes of a program."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.backends.formats.template_json import decoded_template, encoded_templates, recovered_template
from pq_kernel.backends.outcome_tally import OutcomeTally
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition, Literals, ite, variable
from pq_kernel.circuit.outcomes.outcome_keys import Outcome, outcome
from pq_kernel.circuit.outcomes.templates import Template

if TYPE_CHECKING:
    from numpy.typing import NDArray


class ComputedBit(NamedTuple):
    """A bit that logic makes of the measured ones. It is shown as 0 or 1, where a bare condition is a Boolean."""

    condition: Condition


Piece = str | int | Condition | ComputedBit  # an `int` is a measured bit


class Ending(NamedTuple):
    """The result of the branch that is taken when the bits have the values in `guard`."""

    guard: Literals
    pieces: tuple[Piece, ...]
    template: Template


class Readout:
    """Exactly one ending fits any values of the bits, even values that only noise could give."""

    def __init__(self, endings: Sequence[Ending]) -> None:
        self.endings = endings
        needed = {bit for ending in endings for bit, _ in ending.guard}
        for piece in (piece for ending in endings for piece in ending.pieces):
            piece = piece.condition if isinstance(piece, ComputedBit) else piece
            if not isinstance(piece, str):
                needed.update(piece.variables if isinstance(piece, Condition) else (piece,))
        self.bits = tuple(sorted(needed))

    def outcome(self, values: Mapping[int, int]) -> Outcome:
        ending = next(ending for ending in self.endings if all(values[bit] == on for bit, on in ending.guard))
        words, filling = [], 0
        for piece in ending.pieces:
            if not isinstance(piece, str):
                bit = _value(piece, values)
                piece, filling = str(bit), filling << 1 | bit
            words.append(piece)
        return outcome("".join(words), ending.template, filling)

    def counts(self, tables: Iterable[NDArray[Any]]) -> Counter[str]:
        """The outcomes of tables with a row for each shot and a column for each of `bits`."""
        tally = OutcomeTally[int]()
        rows = chain.from_iterable(table.astype("uint8", order="C") for table in tables)
        for row, shots in Counter(map(bytes, rows)).items():
            tally.add(self.outcome(dict(zip(self.bits, row, strict=True))), shots)
        return Counter(tally.totals())

    def to_json(self) -> str:
        templates = encoded_templates([ending.template for ending in self.endings])
        endings = [
            [guard, [_encoded(piece) for piece in pieces], template]
            for (guard, pieces, _), template in zip(self.endings, templates, strict=True)
        ]
        return json.dumps(endings, separators=(",", ":"))

    @staticmethod
    def from_json(text: str) -> Readout:
        """An ending may be stored without its template."""
        endings = []
        for guard, stored, *templates in json.loads(text):
            pieces = tuple(map(_decoded, stored))
            older = [piece for piece in pieces if not isinstance(piece, ComputedBit)]  # none was stored without one
            template = decoded_template(templates[0]) if templates else recovered_template(older)
            endings.append(Ending(guard, pieces, template))
        return Readout(endings)


def _value(piece: int | Condition | ComputedBit, values: Mapping[int, int]) -> int:
    if isinstance(piece, ComputedBit):
        return int(piece.condition.evaluate(values))
    return piece.evaluate(values) if isinstance(piece, Condition) else int(values[piece])


def _encoded(piece: Piece) -> object:
    """A condition is a list of tests. Each refers to False (0), True (1), or earlier tests (from 2)."""
    if isinstance(piece, ComputedBit):
        return {"bit": _encoded(piece.condition)}
    if not isinstance(piece, Condition):
        return piece
    if piece.constant is not None:
        return piece.constant
    nodes = piece.nodes()
    number = {node: index for index, node in enumerate([FALSE, TRUE, *nodes])}
    return [[node.top, number[node.low], number[node.high]] for node in nodes]


def _decoded(data: Any) -> Piece:
    if isinstance(data, dict):
        return ComputedBit(_decoded_condition(data["bit"]))
    return _decoded_condition(data) if isinstance(data, bool | list) else data


def _decoded_condition(data: Any) -> Condition:
    if isinstance(data, bool):
        return TRUE if data else FALSE
    nodes = [FALSE, TRUE]
    for bit, low, high in data:
        nodes.append(ite(variable(bit), nodes[high], nodes[low]))
    return nodes[-1]
