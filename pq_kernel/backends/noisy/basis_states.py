"""Noisy shots as plain bits, for a circuit in which nothing interferes, such as an adder of Toffoli gates.

Most of its gates and errors take basis states to basis states, one to one. Any other, such as H, must act on qubits
that are sure to be in a basis state. Two paths then never meet again, so measuring shows only the chance of each, and
a shot may as well draw one path as it goes.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.noise_channel import Channel
from pq_kernel.backends.noisy.noisy_ops import Evolve, FreshQubit, NoisyOp, Read, runs
from pq_kernel.backends.noisy.shot_pass import ShotPass
from pq_kernel.backends.noisy.shot_records import Bits, ShotNumbers, chosen
from pq_kernel.backends.simulators.operators import GateOperator

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pq_kernel.backends.result_types import Amplitudes

_ROUNDING = 1e-13


class Transitions:
    """What a gate or a channel does to each basis state of its targets.

    It gives the `usual` one, but for an event of probability `rate`, which draws from a row of running totals.
    """

    def __init__(self, action: GateOperator | Channel) -> None:
        self.controls = () if isinstance(action, Channel) else action.controls
        sizes = abs(np.array(action.kraus if isinstance(action, Channel) else [action.target_matrix]))
        present = sizes > _ROUNDING
        self.superposes = bool(present.sum(axis=1).max() > 1 or present.sum(axis=2).max() > 1)
        chances = (sizes**2 * present).sum(axis=0).T
        states = np.arange(len(chances))
        self.usual = chances.argmax(axis=1)
        self.usually_moves = bool((self.usual != states).any())
        chances[states, self.usual] = 0
        self.rate = float(chances.sum(axis=1).max())
        chances[states, self.usual] = self.rate - chances.sum(axis=1)
        self.totals = np.cumsum(chances, axis=1)


class TransitionCache(dict[GateOperator | Channel, Transitions]):
    def __missing__(self, action: GateOperator | Channel) -> Transitions:
        self[action] = found = Transitions(action)
        return found


def superposed_after(ops: Sequence[NoisyOp], known: TransitionCache) -> set[int] | None:
    """The places that may end in superposition, if none starts so. None if paths may interfere."""
    superposed: set[int] = set()
    for op in ops:
        if type(op) is Read:
            superposed.discard(op.place)
        elif type(op) is Evolve:
            transitions = known[op.action]
            targets = op.places[len(transitions.controls) :]
            if transitions.superposes and not superposed.isdisjoint(targets):
                return None
            moves = transitions.usually_moves or transitions.rate
            if transitions.superposes or (moves and not superposed.isdisjoint(op.places)):
                superposed.update(targets)
    return superposed


class BasisStates(NamedTuple):
    shots: ShotNumbers
    values: dict[int, Bits]  # for each place

    @property
    def bytes(self) -> int:
        return len(self.shots) * (8 + len(self.values))

    def part(self, where: Bits) -> BasisStates:
        return BasisStates(self.shots[where], {place: bits[where] for place, bits in self.values.items()})

    def kets(self, places: Sequence[int]) -> Iterator[tuple[ShotNumbers, Amplitudes]]:
        """Each distinct state of those places, with its shots."""
        numbers = self._numbers(places, np.arange(len(self.shots)))
        for number in np.unique(numbers).tolist():
            ket = np.zeros(1 << len(places), dtype=np.complex128)
            ket[number] = 1
            yield self.shots[numbers == number], ket

    def _numbers(self, places: Sequence[int], some: ShotNumbers) -> NDArray[np.intp]:
        numbers = np.zeros(len(some), dtype=np.intp)
        for place in places:
            numbers = 2 * numbers + self.values[place][some]
        return numbers

    def _write(self, places: Sequence[int], some: ShotNumbers, numbers: NDArray[np.intp]) -> None:
        for shift, place in enumerate(reversed(places)):
            self.values[place][some] = numbers >> shift & 1

    def evolve(self, step: Transitions, places: Sequence[int], where: Bits | None, rng: np.random.Generator) -> None:
        """`where` marks the shots that it acts on, unless it acts on all."""
        targets, count = places[len(step.controls) :], len(self.shots)
        for place, value in zip(places, step.controls, strict=False):
            holds = self.values[place] == value
            where = holds if where is None else where & holds
        struck = chosen(rng, count, step.rate) if step.rate else np.zeros(0, dtype=np.intp)
        struck = struck if where is None else struck[where[struck]]
        before = self._numbers(targets, struck) if len(struck) else None
        if step.usual.tolist() == [1, 0]:
            self.values[targets[0]] ^= True if where is None else where
        elif step.usually_moves:
            some = np.arange(count) if where is None else np.flatnonzero(where)
            self._write(targets, some, step.usual[self._numbers(targets, some)])
        if before is not None:
            totals = step.totals[before]
            self._write(targets, struck, (totals[:, :-1] <= rng.random((len(struck), 1)) * totals[:, -1:]).sum(axis=1))


def run_on_bits(
    ops: Sequence[NoisyOp], cohorts: Sequence[BasisStates], known: TransitionCache, shared: ShotPass, is_last: bool
) -> BasisStates:
    shots = np.concatenate([cohort.shots for cohort in cohorts])
    order = shots.argsort(kind="stable")
    values = {place: np.concatenate([each.values[place] for each in cohorts])[order] for place in cohorts[0].values}
    states = BasisStates(shots := shots[order], values)
    for guard, run in runs(ops):
        where = None if guard.always else shared.records.holds(guard, shots)
        for op in run:
            if isinstance(op, Evolve):
                states.evolve(known[op.action], op.places, where, shared.rng)
            elif isinstance(op, FreshQubit):
                values[op.place] = np.zeros(len(shots), dtype=bool)
            elif not isinstance(op, Read):
                shared.records.perform(op, shots)
            elif op.mask:
                found = values.pop(op.place)
                found[chosen(shared.rng, len(shots), op.flip)] ^= True
                shared.records.write(op.mask, shots, found)
            else:
                del values[op.place]
        shared.report(len(run) * (8 + len(shots) / 5000), len(shots) * len(run) / len(ops) * is_last)
    return states
