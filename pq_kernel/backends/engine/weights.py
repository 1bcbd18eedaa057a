"""The one difference between exact probabilities and sampling: how a weight is shared between outcomes."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Protocol

from pq_kernel.backends.engine.ensemble_member import Member, Records
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.simulators.joint_measurement import JointMeasurement, count_outcomes

if TYPE_CHECKING:
    from pq_kernel.backends.simulators.state_batch import Numbers

_DRAWS_AT_ONCE = 1 << 16


class Weights(Protocol):
    def split(self, records: Records, chances: tuple[float, float]) -> tuple[Records, Records]:
        """The records that measure 0, and those that measure 1."""

    def split_each(self, weights: Numbers, chances: Numbers) -> tuple[Numbers, Numbers]:
        """The part of each weight that measures 0, and the part that measures 1. `chances` has a row for each."""

    def spread(self, records: Records, measurement: JointMeasurement) -> Iterator[tuple[int, int, float]]:
        """Each record with an outcome of the joint measurement, and the weight of the two together."""


class Exact:
    def split(self, records: Records, chances: tuple[float, float]) -> tuple[Records, Records]:
        zero, one = (
            {record: share for record, weight in records.items() if (share := weight * chance)} for chance in chances
        )
        return zero, one

    def split_each(self, weights: Numbers, chances: Numbers) -> tuple[Numbers, Numbers]:
        return weights * chances[0], weights * chances[1]

    def spread(self, records: Records, measurement: JointMeasurement) -> Iterator[tuple[int, int, float]]:
        outcomes, chances = measurement.chances()
        for record, weight in records.items():
            for outcome, share in zip(outcomes, (chances * weight).tolist(), strict=True):
                yield record, outcome, share


class Shots:
    def __init__(self, seed: int | None) -> None:
        self.rng = np.random.default_rng(seed)

    def split(self, records: Records, chances: tuple[float, float]) -> tuple[Records, Records]:
        if len(records) == 1:  # as at most forks; making an array would take ten times as long
            (shots,) = records.values()
            ones = [self.rng.binomial(int(shots), chances[1])]
        else:
            ones = self.rng.binomial(np.array(list(records.values()), dtype=np.int64), chances[1]).tolist()
        shares = list(zip(records.items(), ones, strict=True))
        zero = {record: shots - count for (record, shots), count in shares if count < shots}
        return zero, {record: count for (record, _), count in shares if count}

    def split_each(self, weights: Numbers, chances: Numbers) -> tuple[Numbers, Numbers]:
        ones = self.rng.binomial(weights.astype(np.int64), chances[1]).astype(float)
        return weights - ones, ones

    def draw_each(self, table: Numbers, columns: Numbers) -> Numbers:
        """A row of the table for each of `columns`, drawn with the probabilities in that column."""
        totals = np.cumsum(table, axis=0)
        points = self.rng.random(len(columns)) * totals[-1, columns]
        rows, step = np.zeros_like(columns), len(table)
        while step := step // 2:  # a binary search in every column at once
            rows += step * (totals[rows + step - 1, columns] <= points)
        return rows

    def spread(self, records: Records, measurement: JointMeasurement) -> Iterator[tuple[int, int, float]]:
        total = int(sum(records.values()))
        if measurement.size * len(records) <= total:
            for record, shots in records.items():
                for outcome, count in count_outcomes(measurement, int(shots), self.rng).items():
                    yield record, outcome, count
            return
        draws = self._draws(measurement, total)
        for record, shots in records.items():
            for outcome in islice(draws, int(shots)):
                yield record, outcome, 1

    def _draws(self, measurement: JointMeasurement, total: int) -> Iterator[int]:
        for start in range(0, total, _DRAWS_AT_ONCE):
            yield from measurement.draw(min(_DRAWS_AT_ONCE, total - start), self.rng)

    def deal(self, shots: int, chances: list[float]) -> list[int]:
        """Share shots out in proportion to exact weights."""
        counts: list[int] = self.rng.multinomial(shots, np.array(chances) / sum(chances)).tolist()
        return counts

    def deal_members(self, shots: int, members: list[Member]) -> list[Member]:
        counts = iter(self.deal(shots, [weight for member in members for weight in member.records.values()]))
        dealt = [
            Member(register, {record: count for record in records if (count := next(counts))})
            for register, records in members
        ]
        return [member for member in dealt if member.records]
