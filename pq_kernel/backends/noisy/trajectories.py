"""Shots on state vectors. Shots that have had the same errors and outcomes so far share one state."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.noisy_blocks import Events, NoisyBlock
from pq_kernel.backends.noisy.shot_records import Bits, ShotNumbers
from pq_kernel.backends.noisy.trajectory_states import CirqStates
from pq_kernel.backends.simulators.operators import GateOperator
from pq_kernel.backends.simulators.state_batch import Numbers


class Trajectories(NamedTuple):
    """`owners` says which of the states each shot is in. The states are not kept normalised."""

    shots: ShotNumbers
    owners: Numbers
    states: CirqStates

    @property
    def bytes(self) -> int:
        return self.states.bytes + 16 * len(self.shots)

    def part(self, where: Bits) -> Trajectories:
        used, owners = np.unique(self.owners[where], return_inverse=True)
        return Trajectories(self.shots[where], owners, self.states.take(used))

    def joined(self, other: Trajectories) -> Trajectories:
        shots = np.concatenate((self.shots, other.shots))
        owners, order = np.concatenate((self.owners, other.owners + len(self.states))), shots.argsort(kind="stable")
        return Trajectories(shots[order], owners[order], self.states.joined(other.states))


def shares(labels: Numbers, count: int, most: int) -> Iterator[tuple[Bits, bool]]:
    """Shots with `count` labels, in parts of at most `most` labels. The part with most shots is last, and says so.

    So whatever a part waits for has at most half of the shots, and few states ever wait at once.
    """
    parts = -(-count // most)
    numbers = labels * parts // count
    for position, number in enumerate(np.bincount(numbers).argsort(kind="stable").tolist(), 1):
        yield numbers == number, position == parts


def through_block(
    cohort: Trajectories, block: NoisyBlock, fires: Bits | None, most: int, rng: np.random.Generator
) -> Iterator[tuple[Trajectories, bool]]:
    """The shots after the block, in parts of at most `most` states, each with whether it is the last.

    `fires` marks the shots for which the block's guard holds, unless all do.
    """
    events = block.draw(len(cohort.shots), rng)
    if events is not None and fires is not None:
        events = _among(events, fires)
    if events is None and fires is None and len(cohort.states) <= most:
        _usual(cohort.states, block, None)
        yield cohort, True
        return
    labels = cohort.owners
    if len(cohort.states) < len(cohort.shots):
        labels = _labels(labels if fires is None else 2 * labels + fires, events, len(block.sites))
    count = int(labels.max()) + 1
    if count <= most:
        if count > len(cohort.states):
            cohort = Trajectories(cohort.shots, labels, cohort.states.take(_parents(cohort.owners, labels)))
        _perform(cohort, block, events, fires, rng)
        yield cohort, True
        return
    for where, is_last in shares(labels, count, most):
        own = events and _among(events, where)
        own = own and own._replace(shots=(np.cumsum(where) - 1)[own.shots])
        numbers = labels[where]
        numbers -= numbers.min()
        part = Trajectories(cohort.shots[where], numbers, cohort.states.take(_parents(cohort.owners[where], numbers)))
        _perform(part, block, own, None if fires is None else fires[where], rng)
        yield part, is_last


def _among(events: Events, where: Bits) -> Events | None:
    kept = where[events.shots]
    return Events(events.shots[kept], events.sites[kept], events.choices[kept]) if kept.any() else None


def _labels(before: Numbers, events: Events | None, sites: int) -> Numbers:
    """Numbers from 0, equal for shots that were alike `before` and have the same errors now."""
    labels = before.copy()
    if events is not None:
        unknown = events.choices < 0
        codes = np.where(unknown, -1 - events.shots, events.choices * sites + events.sites)
        codes -= codes.min()
        ranks = np.arange(len(codes)) - events.shots.searchsorted(events.shots)
        for rank in range(int(ranks.max()) + 1):
            shots = events.shots[ranks == rank]
            pairs = labels[shots] * (codes.max() + 1) + codes[ranks == rank]
            labels[shots] = labels.max() + 1 + _dense(pairs)
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def _dense(numbers: Numbers) -> Numbers:
    return np.unique(numbers, return_inverse=True)[1] if len(numbers) > 1 else np.zeros(1, dtype=np.intp)


def _parents(owners: Numbers, labels: Numbers) -> Numbers:
    """The state that the shots with each label come from."""
    parents = np.empty(int(labels.max()) + 1, dtype=np.intp)
    parents[labels] = owners
    return parents


def _perform(
    cohort: Trajectories, block: NoisyBlock, events: Events | None, fires: Bits | None, rng: np.random.Generator
) -> None:
    """The shots of each state have the same events, and the guard holds for all of them or for none."""
    _, labels, states = cohort
    if events is not None:
        _correct(states, block, labels, events, rng)
    if fires is None or fires.any():
        _usual(states, block, None if fires is None or fires.all() else np.unique(labels[fires]))


def _usual(states: CirqStates, block: NoisyBlock, which: Numbers | None) -> None:
    if block.operator is not None:
        states.apply([(block.operator, tuple(block.places))], which)


def _correct(states: CirqStates, block: NoisyBlock, labels: Numbers, events: Events, rng: np.random.Generator) -> None:
    struck: dict[int, dict[int, set[int]]] = {}  # the states, by site and then by choice
    for site, choice, state in zip(
        *(a.tolist() for a in (events.sites, events.choices, labels[events.shots])), strict=True
    ):
        struck.setdefault(site, {}).setdefault(choice, set()).add(state)
    is_uneven = False  # whether one scale has had to do for several states
    for number in sorted(struck):
        by_choice = {choice: (np.array(sorted(which)), 1.0) for choice, which in struck[number].items()}
        if -1 in by_choice:
            by_choice = _jumps(states, by_choice[-1][0], block, number, rng)
        for choice, (which, scale) in by_choice.items():
            operator, places = block.correction(number, choice)
            if scale != 1:
                operator = GateOperator(operator.matrix * scale)
            states.apply([(operator, places)], which if len(which) < len(states) else None)
            is_uneven |= scale != 1 and len(which) > 1
    if is_uneven:
        states.normalise()


def _jumps(
    states: CirqStates, which: Numbers, block: NoisyBlock, number: int, rng: np.random.Generator
) -> dict[int, tuple[Numbers, float]]:
    """Draw a Kraus operator for each of those states, with what is left of its probability, but for the usual."""
    channel = block.sites[number].channel
    weights = (states.reduced(list(block.places), which).reshape(len(which), -1) @ block.effects(number)).real
    chances = weights / weights.sum(axis=1, keepdims=True)
    chances[:, 0] -= channel.floor
    totals = np.cumsum(np.where(chances > states.negligible, chances, 0), axis=1)
    choices = (totals[:, :-1] <= rng.random((len(which), 1)) * totals[:, -1:]).sum(axis=1)
    choices[totals[:, -1] == 0] = 0
    return {
        choice: (which[choices == choice], float(weights[choices == choice, choice].mean()) ** -0.5)
        for choice in np.unique(choices).tolist()
        if choice or channel.usual is None
    }


def measure(cohort: Trajectories, places: Sequence[int], rng: np.random.Generator) -> Numbers:
    """An outcome for each shot, with the first place the most significant."""
    totals = np.cumsum(cohort.states.probabilities(places), axis=0, dtype=np.float64)
    points = rng.random(len(cohort.shots)) * totals[-1, cohort.owners]
    if totals.shape[1] == 1:
        return np.asarray(totals[:-1, 0].searchsorted(points, side="right"))
    outcomes, step = np.zeros_like(cohort.owners), len(totals)
    while step := step // 2:  # a binary search in every column at once
        outcomes += step * (totals[outcomes + step - 1, cohort.owners] <= points)
    return outcomes


def collapsed(cohort: Trajectories, places: Sequence[int], outcomes: Numbers) -> Trajectories:
    states = cohort.states
    if len(places) == len(states.places):
        return Trajectories(cohort.shots, np.zeros_like(outcomes), states.like((), np.ones(1)))
    pairs, owners = np.unique(cohort.owners << len(places) | outcomes, return_inverse=True)
    rest = [place for place in states.places if place not in places]
    moved = states.tensor.transpose([*map(states.places.index, (*rest, *places)), -1])
    digits = [pairs >> shift & 1 for shift in reversed(range(len(places)))]
    after = states.like(rest, moved[(..., *digits, pairs >> len(places))])
    after.normalise()
    return Trajectories(cohort.shots, owners, after)
