"""A segment with any gates and any noise, as steps for trajectories.

The shots go through each step together for as long as their states fit in a small batch. When they no longer do, one
part goes on to the end while the rest waits, so what they have in common is still simulated once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pq_kernel.backends.engine.instructions import Forget, Permute
from pq_kernel.backends.noisy.noisy_blocks import NoisyBlock, blocks_of
from pq_kernel.backends.noisy.noisy_ops import Evolve, FreshQubit, NoisyOp, Read
from pq_kernel.backends.noisy.shot_pass import ShotPass
from pq_kernel.backends.noisy.shot_records import chosen
from pq_kernel.backends.noisy.trajectories import Trajectories, collapsed, measure, shares, through_block
from pq_kernel.backends.noisy.trajectory_states import CirqStates

_MOST_REMEMBERING = 400  # steps
_FAINTEST = 1e-8  # the squared norm to which states may shrink before they are normalised


class _Reads(NamedTuple):
    """Measurements in a row, with the work on bits that comes between them."""

    ops: list[Read | Permute | Forget]


class _Normalise(NamedTuple):
    pass


_Step = FreshQubit | NoisyBlock | _Reads | _Normalise
_Parts = Iterator[tuple[Trajectories, bool]]  # each with whether it is the last


class TrajectoryProgram:
    """The states after a program that `is_last` are not wanted."""

    def __init__(self, ops: Sequence[NoisyOp], kind: type[CirqStates], is_last: bool) -> None:
        self._widest, self._is_last = kind.widest_block, is_last
        self._steps: list[_Step] = []
        self._floor = 1.0
        gates: list[Evolve] = []  # are yet to be fused; a qubit that starts meanwhile starts before them
        for op in ops:
            if isinstance(op, FreshQubit):
                self._steps.append(op)
                continue
            if gates and (op.guard != gates[0].guard if isinstance(op, Evolve) else _ends(op, gates[0])):
                self._fuse(gates)
            if isinstance(op, Evolve):
                gates.append(op)
            elif self._steps and isinstance(self._steps[-1], _Reads):
                self._steps[-1].ops.append(op)
            else:
                self._steps.append(_Reads([op]))
        self._fuse(gates)
        if self._floor < 1 and not is_last:
            self._steps.append(_Normalise())

    def _fuse(self, gates: list[Evolve]) -> None:
        for block in blocks_of(gates, self._widest):
            self._steps.append(block)
            block.remembers = len(self._steps) < _MOST_REMEMBERING
            self._floor *= block.floor
            if self._floor < _FAINTEST:
                self._steps.append(_Normalise())
                self._floor = 1.0
        gates.clear()

    def run(self, cohorts: Iterable[Trajectories], shared: ShotPass) -> Iterator[Trajectories]:
        steps = self._steps
        # Each entry gives the parts that are ready for a step, and holds that many bytes meanwhile.
        waiting: list[tuple[_Parts, int, int]] = [(((each, False) for each in _gathered(cohorts)), 0, 0)]
        while waiting:
            parts, index, _ = waiting[-1]
            cohort, no_more = next(parts, (None, True))
            if no_more:
                waiting.pop()
            if cohort is None:
                continue
            if index == len(steps):
                yield cohort
                continue
            size = cohort.bytes
            shared.check_memory(sum([held for _, _, held in waiting]) + 4 * size, len(cohort.states.places))
            shared.report(50 + size / 400, len(cohort.shots) / len(steps) * self._is_last)
            waiting.append((self._perform(index, cohort, shared), index + 1, size))

    def _perform(self, index: int, cohort: Trajectories, shared: ShotPass) -> _Parts:
        step, most = self._steps[index], cohort.states.most(len(cohort.states.places))
        if isinstance(step, NoisyBlock):
            fires = None if step.guard.always else shared.records.holds(step.guard, cohort.shots)
            if fires is None or fires.any():
                return through_block(cohort, step, None if fires is None or fires.all() else fires, most, shared.rng)
        elif isinstance(step, FreshQubit):
            return _started(cohort, step.place, max(1, most // 2))
        elif isinstance(step, _Reads):
            cohort = _read(cohort, step, shared, self._is_last and index + 1 == len(self._steps))
        else:
            cohort.states.normalise()
        return iter([(cohort, True)])


def _ends(op: Read | Permute | Forget, gate: Evolve) -> bool:
    """Whether the gates that wait to be fused must come before this."""
    return isinstance(op, Read) or not gate.guard.always


def _gathered(cohorts: Iterable[Trajectories]) -> Iterator[Trajectories]:
    """Small cohorts that have come by different branches go on as one."""
    together = None
    for cohort in cohorts:
        if together is None:
            together = cohort
        elif together.states.places == cohort.states.places and (
            len(together.states) + len(cohort.states) <= cohort.states.most(len(cohort.states.places))
        ):
            together = together.joined(cohort)
        else:
            yield together
            together = cohort
    if together is not None:
        yield together


def _started(cohort: Trajectories, place: int, most: int) -> _Parts:
    parts = shares(cohort.owners, len(cohort.states), most) if len(cohort.states) > most else [(None, True)]
    for where, is_last in parts:
        part = cohort if where is None else cohort.part(where)
        part.states.allocate(place)
        yield part, is_last


def _read(cohort: Trajectories, step: _Reads, shared: ShotPass, is_last: bool) -> Trajectories:
    places = [op.place for op in step.ops if isinstance(op, Read) and (op.mask or not is_last)]
    outcomes = measure(cohort, places, shared.rng) if places else cohort.owners
    shift = len(places)
    for op in step.ops:
        if not isinstance(op, Read):
            shared.records.perform(op, cohort.shots)
        elif op.mask or not is_last:
            shift -= 1
            values = (outcomes >> shift & 1).astype(bool)
            if op.flip:
                values[chosen(shared.rng, len(values), op.flip)] ^= True
            if op.mask:
                shared.records.write(op.mask, cohort.shots, values)
    return collapsed(cohort, places, outcomes) if places and not is_last else cohort
