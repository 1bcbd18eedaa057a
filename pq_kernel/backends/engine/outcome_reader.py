"""From records and measurements to the outcomes of a result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from operator import getitem, itemgetter

from pq_kernel.backends.engine.instructions import Guard
from pq_kernel.backends.engine.liveness import wires_read_at
from pq_kernel.backends.engine.simulation_errors import ExactAnswerTooLarge
from pq_kernel.backends.engine.walker import Arrival, Walker
from pq_kernel.backends.engine.weights import Exact, Shots
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition
from pq_kernel.circuit.outcomes.outcome_keys import Outcome, outcome
from pq_kernel.circuit.trees import Leaf

_FEW_SHOTS = 100  # for each state of a batch; so few are drawn one by one, but for all the states at once
_DIGITS = {"0": "0", "1": "1"}
_BOOLS = {"0": "False", "1": "True"}


class OutcomeReader:
    """Reads a leaf's result from a record. `masks` says where each wire is, and `names` stand for those it lacks."""

    def __init__(self, leaf: Leaf, masks: Mapping[int, int], names: Mapping[int, str] | None = None) -> None:
        self._template = leaf.template
        self._width = max(masks.values(), default=0).bit_length()
        self._formulas: list[Guard] = []  # their values go in further bits, above the record's own
        positions: list[int] = []  # for each hole, an index into the record's digits, of which the first is always 0
        self._words: list[dict[str, str]] = []
        for piece in leaf.result:
            if isinstance(piece, str):
                continue
            if isinstance(piece, Condition):
                self._words.append(_BOOLS)
                positions.append(self._position(piece, masks))
            elif names and piece in names:
                self._words.append({"0": names[piece]})
                positions.append(0)
            else:
                self._words.append(_DIGITS)
                positions.append(-masks[piece].bit_length())
        self._pick = itemgetter(*positions, 0, 0)  # the spare two make it give a tuple, however few the holes
        self._text = "".join([p.replace("%", "%%") if isinstance(p, str) else "%s" for p in leaf.result])
        self._format = f"0{self._width + len(self._formulas) + 1}b"

    def _position(self, condition: Condition, masks: Mapping[int, int]) -> int:
        if condition.low is FALSE and condition.high is TRUE:
            return -masks[condition.top].bit_length()
        self._formulas.append(Guard(0, 0, condition, masks))
        return -self._width - len(self._formulas)

    def outcome(self, record: int) -> Outcome:
        """A wire that has a name counts as 0."""
        record &= (1 << self._width) - 1
        for position, formula in enumerate(self._formulas, self._width):
            record |= formula.holds(record) << position
        digits = self._pick(format(record, self._format))
        text = self._text % tuple(map(getitem, self._words, digits))
        return outcome(text, self._template, int("".join(digits), 2) >> 2)


def read_out(walker: Walker, arrival: Arrival) -> Iterator[tuple[Outcome, float]]:
    """Measure all of a leaf's wires at once. An outcome may be given more than once."""
    leaf, allocation = arrival.segment.end, arrival.allocation
    assert isinstance(leaf, Leaf)
    wanted = set(wires_read_at(leaf))
    wires = [wire for wire in allocation.places if wire in wanted]
    shift = allocation.masks_taken.bit_length()
    reader = OutcomeReader(leaf, allocation.masks | {wire: 1 << i for i, wire in enumerate(reversed(wires), shift)})
    cost = 2 + len(wanted) / 8
    batch, weights = arrival.ensemble.batch, walker.weights
    if batch and isinstance(weights, Shots) and arrival.ensemble.weight <= _FEW_SHOTS * len(batch.states):
        shots = np.repeat(np.arange(len(batch.records)), batch.weights.astype(np.int64))
        table = batch.states.probabilities([allocation.places[wire] for wire in wires])
        drawn = zip(shots.tolist(), weights.draw_each(table, batch.owners[shots]).tolist(), strict=True)
        for record, count in Counter([batch.records[shot] | measured << shift for shot, measured in drawn]).items():
            walker.budget.spend(cost)
            yield reader.outcome(record), count
        return
    for register, records in arrival.ensemble.members:
        measurement = register.joint_measurement([allocation.places[wire] for wire in wires])
        if isinstance(walker.weights, Exact):
            if measurement.size * len(records) > walker.most_outcomes:
                raise ExactAnswerTooLarge("outcomes", walker.most_outcomes).error()
            walker.budget.afford(measurement.size * len(records) * cost)
        for record, measured, weight in walker.weights.spread(records, measurement):
            walker.budget.spend(cost)
            yield reader.outcome(record | measured << shift), weight
