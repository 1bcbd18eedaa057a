"""What measuring several qubits at once would give. An outcome is a number whose top bit is the first qubit's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Protocol

from pq_kernel.backends.loaded_numpy import np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ROW = 64


class JointMeasurement(Protocol):
    @property
    def size(self) -> int:
        """How many outcomes are possible."""

    def chances(self) -> tuple[list[int], NDArray[np.float64]]:
        """Every possible outcome, and the probability of each."""

    def draw(self, shots: int, rng: np.random.Generator) -> list[int]:
        """Independent outcomes."""

    def mean_sign(self, mask: int) -> float:
        """The mean of +1 for the outcomes with an even number of the mask's bits set, and -1 for the others."""


class TableMeasurement:
    """A probability for every outcome. Those up to `negligible` are rounding errors."""

    def __init__(self, table: NDArray[np.floating], negligible: float) -> None:
        self._table = table.reshape(-1)
        self._possible = self._table > negligible
        self._row_starts: NDArray[np.float64] | None = None
        self.size = int(np.count_nonzero(self._possible))

    def chances(self) -> tuple[list[int], NDArray[np.float64]]:
        outcomes = np.flatnonzero(self._possible)
        chances = self._table[outcomes].astype(np.float64)
        return outcomes.tolist(), chances / chances.sum()

    def draw(self, shots: int, rng: np.random.Generator) -> list[int]:
        """A row of the table first, and then a place in it: a running total of all of it would cost ten gates."""
        rows = self._table.reshape(-1, min(_ROW, len(self._table)))
        if self._row_starts is None:
            self._row_starts = np.concatenate(([0], np.cumsum(rows.sum(axis=1, dtype=np.float64))))
        points = rng.random(shots) * self._row_starts[-1]
        chosen = np.searchsorted(self._row_starts, points, side="right") - 1
        ends = np.cumsum(rows[chosen, :-1], axis=1, dtype=np.float64)
        places = np.count_nonzero(ends <= (points - self._row_starts[chosen])[:, None], axis=1)
        outcomes: list[int] = (chosen * rows.shape[1] + places).tolist()
        return outcomes

    def mean_sign(self, mask: int) -> float:
        table = self._table.astype(np.float64, copy=False)
        while half := len(table) // 2:
            table = table[:half] - table[half:] if mask & half else table[:half] + table[half:]
        return float(table[0] / self._table.sum(dtype=np.float64))


class AffineMeasurement:
    """A stabilizer state's outcomes: `offset` xor any choice of the `flips`, all equally likely."""

    def __init__(self, offset: int, flips: list[int]) -> None:
        self._offset = offset
        self._basis = _independent(flips)
        self.size: int = 1 << len(self._basis)

    def chances(self) -> tuple[list[int], NDArray[np.float64]]:
        return _span(self._offset, self._basis), np.full(self.size, 1 / self.size)

    def draw(self, shots: int, rng: np.random.Generator) -> list[int]:
        outcomes = [self._offset] * shots
        at_once = min(8, shots.bit_length())
        for start in range(0, len(self._basis), at_once):
            flips = _span(0, self._basis[start : start + at_once])
            picks = rng.integers(len(flips), size=shots).tolist()
            outcomes = [outcome ^ flips[pick] for outcome, pick in zip(outcomes, picks, strict=True)]
        return outcomes

    def mean_sign(self, mask: int) -> float:
        if any((flip & mask).bit_count() % 2 for flip in self._basis):
            return 0.0
        return -1.0 if (self._offset & mask).bit_count() % 2 else 1.0


def _independent(vectors: list[int]) -> list[int]:
    by_top_bit: dict[int, int] = {}
    for vector in vectors:
        while vector and vector.bit_length() in by_top_bit:
            vector ^= by_top_bit[vector.bit_length()]
        if vector:
            by_top_bit[vector.bit_length()] = vector
    return list(by_top_bit.values())


def _span(offset: int, basis: list[int]) -> list[int]:
    points = [offset]
    for vector in basis:
        points += [point ^ vector for point in points]
    return points


def count_outcomes(measurement: JointMeasurement, shots: int, rng: np.random.Generator) -> Mapping[int, int]:
    """How often each outcome comes up. The cost follows the shots or the outcomes, whichever are fewer."""
    if measurement.size > shots:
        return Counter(measurement.draw(shots, rng))
    outcomes, chances = measurement.chances()
    counts = rng.multinomial(shots, chances).tolist()
    return {outcome: count for outcome, count in zip(outcomes, counts, strict=True) if count}
