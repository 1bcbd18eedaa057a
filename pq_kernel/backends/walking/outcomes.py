"""From records and measurements to the text of a result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from pq_kernel.backends.walking.instructions import Guard
from pq_kernel.backends.walking.liveness import wires_read_at
from pq_kernel.backends.walking.meter import too_many
from pq_kernel.backends.walking.walker import Arrival, Walker
from pq_kernel.backends.walking.weights import Exact
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition
from pq_kernel.circuit.trees import Leaf

_DIGITS = {"0": "0", "1": "1"}
_BOOLS = {"0": "False", "1": "True"}


class Printer:
    """Prints a leaf's result from a record. `masks` says where each wire is, and `names` stand for those it lacks."""

    def __init__(self, leaf: Leaf, masks: Mapping[int, int], names: Mapping[int, str] | None = None) -> None:
        self._width = max(masks.values(), default=0).bit_length()
        self._formulas: list[Guard] = []  # their values go in further bits, above the record's own
        self._fields: list[tuple[int, dict[str, str]]] = []  # an index into the record's digits, and their words
        template = []
        for piece in leaf.result:
            if names and not isinstance(piece, str | Condition):
                piece = names.get(piece, piece)
            if isinstance(piece, str):
                template.append(piece.replace("%", "%%"))
                continue
            template.append("%s")
            if not isinstance(piece, Condition):
                self._fields.append((-masks[piece].bit_length(), _DIGITS))
            elif piece.low is FALSE and piece.high is TRUE:
                self._fields.append((-masks[piece.top].bit_length(), _BOOLS))
            else:
                self._formulas.append(Guard(0, 0, piece, masks))
                self._fields.append((-self._width - len(self._formulas), _BOOLS))
        self._template = "".join(template)
        self._format = f"0{self._width + len(self._formulas)}b"

    def text(self, record: int) -> str:
        for position, formula in enumerate(self._formulas, self._width):
            record |= formula.holds(record) << position
        digits = format(record, self._format)
        return self._template % tuple([words[digits[position]] for position, words in self._fields])


def read_out(walker: Walker, arrival: Arrival) -> Iterator[tuple[str, float]]:
    """Measure all of a leaf's wires at once. An outcome may be given more than once."""
    leaf, layout = arrival.segment.end, arrival.layout
    assert isinstance(leaf, Leaf)
    wanted = set(wires_read_at(leaf))
    wires = [wire for wire in layout.places if wire in wanted]
    shift = layout.masks_taken.bit_length()
    printer = Printer(leaf, layout.masks | {wire: 1 << i for i, wire in enumerate(reversed(wires), shift)})
    cost = 2 + len(wanted) / 8
    for register, records in arrival.cohort.worlds:
        readout = register.readout([layout.places[wire] for wire in wires])
        if isinstance(walker.weights, Exact):
            if readout.size * len(records) > walker.most_outcomes:
                raise too_many("outcomes", walker.most_outcomes)
            walker.meter.afford(readout.size * len(records) * cost)
        for record, outcome, weight in walker.weights.spread(records, readout):
            walker.meter.spend(cost)
            yield printer.text(record | outcome << shift), weight
