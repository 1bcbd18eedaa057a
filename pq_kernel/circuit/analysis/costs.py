"""The least and the most that the branches of one segment cost, without visiting each.

Branches are kept apart only by what is known of the lifted bits that are still to be read. Once a bit has been read
for the last time, the cases that differ in it alone become one, which holds the extremes of both.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import reduce
from typing import NamedTuple

from pq_kernel.circuit.analysis.depth import Clock
from pq_kernel.circuit.analysis.gate_tally import GateTally
from pq_kernel.circuit.analysis.source_ops import split_at_matches
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition
from pq_kernel.circuit.ops import Apply, Arms, Call, Op
from pq_kernel.circuit.scratch_wires import Scratch
from pq_kernel.circuit.traversal.flattening import gates_and_lifts
from pq_kernel.circuit.traversal.op_wires import wires_in_and_out

FEW_BRANCHES = 256  # up to this many, every figure is exact whatever it takes
TOTAL, T_COUNT = "all gates", "T gates"  # counted beside the gates, whose names have no spaces

_PATIENCE = 10_000  # cases taken through a match, after which only a few are kept apart
_FEW_CASES = 4
_FEW_CLOCKS = 16
_OPS_IN_A_MATCH = 40  # this many operations take about as long to cost as one match


class Costs:
    """The extremes over some branches, each of which some branch reaches.

    The greatest depth follows from the latest time of each wire. The least does not follow from the earliest times,
    which may be on different branches, so `quickest` has a clock for each branch that no other beats on every wire.
    """

    def __init__(self, qubits: int) -> None:
        self.low: Counter[str] = Counter()
        self.high: Counter[str] = Counter()
        self.alive = qubits
        self.width = qubits, qubits
        self.slowest = Clock()
        self.quickest = [self.slowest]

    def clocks(self) -> list[Clock]:
        return list(dict.fromkeys([self.slowest, *self.quickest]))

    def copy(self) -> Costs:
        costs, clocks = copy(self), {clock: clock.copy() for clock in self.clocks()}
        costs.low, costs.high = self.low.copy(), self.high.copy()
        costs.slowest, costs.quickest = clocks[self.slowest], [clocks[clock] for clock in self.quickest]
        return costs

    def add(self, tally: GateTally) -> None:
        for counts in (self.low, self.high):
            counts.update(tally.gates)
            counts[TOTAL] += tally.gates.total()
            counts[T_COUNT] += tally.t_count
        peak = self.alive + tally.width
        self.alive, self.width = self.alive + tally.alive, (max(self.width[0], peak), max(self.width[1], peak))

    def include(self, other: Costs) -> None:
        self.low &= other.low
        self.high |= other.high
        self.width = min(self.width[0], other.width[0]), max(self.width[1], other.width[1])
        self.slowest = self.slowest.combined(other.slowest, max)
        for clock in other.quickest:
            if not any(kept.is_no_later_than(clock) for kept in self.quickest):
                self.quickest = [*[kept for kept in self.quickest if not clock.is_no_later_than(kept)], clock]

    def keep_wires(self, numbers: Mapping[int, int]) -> None:
        """Forgets the times of all other wires, and gives these their new numbers."""
        for clock in self.clocks():
            clock.times = {numbers[wire]: time for wire, time in clock.times.items() if wire in numbers}


Cases = dict[Condition, Costs]  # by what is known of the bits that are still to be read


def split(cases: Cases, condition: Condition) -> dict[bool, Cases]:
    sides: dict[bool, Cases] = {False: {}, True: {}}
    for known, costs in cases.items():
        possible = {False: known & ~condition, True: known & condition}
        for answer, narrower in possible.items():
            if narrower is not FALSE:
                own = costs if answer or possible[True] is FALSE else costs.copy()
                if sides[answer].setdefault(narrower, own) is not own:
                    sides[answer][narrower].include(own)
    return sides


class _Match(NamedTuple):
    arms: Arms
    sides: dict[bool, list[_Match | Sequence[Op]]]
    reads: set[int]  # the bits that it and the matches inside it test
    last: int  # the number of the last match inside it, in the order in which they are met


class Coster:
    """Takes cases along segments. Where there are too many to keep apart it merges them, and is left with bounds."""

    def __init__(self, new_tally: Callable[[], GateTally] = GateTally) -> None:
        self._new_tally = new_tally
        self.exact = self.exact_depth = True
        self._spent = 0
        self._is_few = True

    def along(
        self, ops: Sequence[Op], cases: Cases, chosen: Mapping[int, bool], later: set[int] | None, branches: int | None
    ) -> Cases:
        """`chosen` lifts have given outcomes. `later` has the bits that later segments may read, or is None for all."""
        self._chosen, self._later = chosen, later
        self._is_few = branches is not None and branches <= FEW_BRANCHES
        self._last_read: dict[int, int] = {}
        self._matches = 0
        parts = self._parts(ops, set())
        self._may_split = bool(self._matches) or later != set()
        return self._through(parts, cases, ())

    def _parts(self, ops: Sequence[Op], reads: set[int]) -> list[_Match | Sequence[Op]]:
        parts: list[_Match | Sequence[Op]] = []
        for arms, run in split_at_matches(ops):
            if arms is None:
                parts.append(run)
                continue
            self._matches += 1
            own = set(arms.condition.variables)
            self._last_read.update(dict.fromkeys(own, self._matches))
            sides = {True: self._parts(arms.then, own), False: self._parts(arms.otherwise, own)}
            parts.append(_Match(arms, sides, own, self._matches))
            reads |= own
        return parts

    def _is_read_after(self, bit: int, match: int) -> bool:
        return self._later is None or bit in self._later or self._last_read.get(bit, 0) > match

    def _through(self, parts: list[_Match | Sequence[Op]], cases: Cases, waits_for: tuple[int, ...]) -> Cases:
        for part in parts if cases else ():
            if isinstance(part, _Match):
                cases = self._match(part, cases, waits_for)
            else:
                self._run(part, cases, waits_for)
        return cases

    def _run(self, ops: Sequence[Op], cases: Cases, waits_for: tuple[int, ...]) -> None:
        gates, lifts = gates_and_lifts(ops)
        ended = _ended(gates) if self._may_split else []  # their times would keep clocks from being compared
        tally = self._new_tally()
        tally.visit_all(gates)
        tally.visit_all(lifts)
        for costs in cases.values():
            costs.add(tally)
            for clock in costs.clocks():
                self._spent += len(gates) // _OPS_IN_A_MATCH
                clock.add(gates, clock.known(waits_for))
                for lift in lifts:
                    time = clock.times.pop(lift.source, 0)
                    if self._is_read_after(lift.bit, 0):
                        clock.times[lift.bit] = time
                for wire in ended:
                    clock.times.pop(wire, None)

    def _match(self, match: _Match, cases: Cases, waits_for: tuple[int, ...]) -> Cases:
        condition, pairs = match.arms.condition, match.arms.pairs
        # The clocks keep the time at which the arm is known under a number that is no wire's.
        decided = waits_for[0] - 1 if waits_for else Scratch.ARM_DECISIONS.number(0)
        for costs in cases.values():
            for clock in costs.clocks():
                self._spent += 1 + len(clock.times) // _OPS_IN_A_MATCH
                clock.times[decided] = clock.known((*waits_for, *condition.variables))
        done = [decided, *[bit for bit in match.reads if not self._is_read_after(bit, match.last)]]
        after: Cases = {}
        for answer, side in split(cases, condition.restrict(self._chosen) if self._chosen else condition).items():
            for known, costs in self._through(match.sides[answer], side, (decided,)).items():
                for clock in costs.clocks():
                    _arrive(clock.times, pairs, answer, clock.times[decided])
                    for wire in done:
                        clock.times.pop(wire, None)
                live = {bit for bit in known.variables if self._is_read_after(bit, match.last)}
                self.gather(after, known.about(live), costs)
        if not self._is_few and len(after) > (FEW_BRANCHES if self._spent < _PATIENCE else _FEW_CASES):
            self.exact = False
            cases, after = after, {}
            for costs in cases.values():
                self.gather(after, TRUE, costs)
        return after

    def gather(self, cases: Cases, known: Condition, costs: Costs) -> None:
        kept = cases.setdefault(known, costs)
        if kept is not costs:
            kept.include(costs)
            if not self._is_few and len(kept.quickest) > (_FEW_CLOCKS if self._spent < _PATIENCE else _FEW_CASES):
                self.exact_depth = False
                kept.quickest = [reduce(lambda one, other: one.combined(other, min), kept.quickest)]


def _arrive(times: dict[int, int], pairs: Sequence[tuple[int, int]], answer: bool, decided: int) -> None:
    """Gives an arm's wires the numbers that are used later. One that depends on the arm is not ready before it."""
    moved = [(then if answer else otherwise, otherwise) for then, otherwise in pairs if then != otherwise]
    times.update({new: max(decided, times.pop(old, 0)) for old, new in moved})


def _ended(ops: Sequence[Apply | Call]) -> list[int]:
    return [wire for taken, given in map(wires_in_and_out, ops) if taken for wire in set(taken).difference(given)]
