"""The records of many shots: for each bit, an array with its value in every shot."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from pq_kernel.backends.engine.instructions import Forget, Guard, Permute
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition

if TYPE_CHECKING:
    from numpy.typing import NDArray

Bits: TypeAlias = "NDArray[Any]"  # a Boolean for each of some shots
ShotNumbers: TypeAlias = "NDArray[Any]"  # in increasing order, if they are all the shots


class ShotRecords:
    """A bit is known by its mask in the plan. Shots on different branches use the same arrays for different bits."""

    def __init__(self, shots: int) -> None:
        self._shots = shots
        self._rows: dict[int, Bits] = {}  # by the position of the mask; one that is missing is all 0
        self._tests: dict[Condition, list[Condition]] = {}

    def read(self, mask: int, shots: ShotNumbers) -> Bits:
        """The caller must not change the answer."""
        row = self._rows.get(mask.bit_length())
        if row is None:
            return np.zeros(len(shots), dtype=bool)
        return row if len(shots) == self._shots else row[shots]

    def write(self, mask: int, shots: ShotNumbers, values: Bits) -> None:
        """The array may be kept."""
        position = mask.bit_length()
        if len(shots) == self._shots:
            self._rows[position] = values
            return
        if position not in self._rows:
            self._rows[position] = np.zeros(self._shots, dtype=bool)
        self._rows[position][shots] = values

    def perform(self, op: Permute | Forget, shots: ShotNumbers) -> None:
        if isinstance(op, Forget):
            for mask in single_bits(op.mask):
                self.write(mask, shots, np.zeros(len(shots), dtype=bool))
            return
        holds = self.holds(op.guard, shots)
        cases = [(holds & self.holds(Guard(op.mask, value), shots), flips) for value, flips in op.flips.items()]
        for where, flips in cases:
            for mask in single_bits(flips):
                self.write(mask, shots, self.read(mask, shots) ^ where)

    def holds(self, guard: Guard, shots: ShotNumbers) -> Bits:
        holds = self._value(guard, shots)
        for mask in single_bits(guard.mask):
            holds = holds & (self.read(mask, shots) == bool(guard.value & mask))
        return holds

    def _value(self, guard: Guard, shots: ShotNumbers) -> Bits:
        """Each test of the diagram is made for all the shots at once, on an integer with a bit for each."""
        condition = guard.condition
        if condition.constant is not None:
            return np.full(len(shots), condition.constant)
        if condition.low.constant is not None and condition.high.constant is not None:
            return self.read(guard.masks[condition.top], shots) ^ condition.low.constant
        if condition not in self._tests:
            self._tests[condition] = condition.nodes()
        size = (len(shots) + 7) // 8
        known = {FALSE: 0, TRUE: (1 << 8 * size) - 1}
        top, bit = None, 0
        for test in self._tests[condition]:
            if test.top != top:
                top, bit = test.top, int.from_bytes(np.packbits(self.read(guard.masks[test.top], shots)).tobytes())
            low = known[test.low]
            known[test] = low ^ (bit & (low ^ known[test.high]))
        packed = np.frombuffer(known[condition].to_bytes(size), dtype=np.uint8)
        return np.unpackbits(packed, count=len(shots)).view(bool)


def single_bits(mask: int) -> list[int]:
    bits = []
    while mask:
        bits.append(mask & -mask)
        mask ^= bits[-1]
    return bits


def chosen(rng: np.random.Generator, among: int, chance: float) -> ShotNumbers:
    """The numbers below `among` that come up, each with that chance. The cost follows how many do."""
    count = rng.binomial(among, min(chance, 1.0))
    return rng.choice(among, count, replace=False, shuffle=False) if count else np.zeros(0, dtype=np.intp)
