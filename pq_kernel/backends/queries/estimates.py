"""Expectation values as an experiment finds them: from shots, on a simulator or a device."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat
from random import Random

from pq_kernel.backends.queries.observed_trees import measured_in
from pq_kernel.backends.queries.sample import run
from pq_kernel.backends.result_types import ExpectationValue, Progress
from pq_kernel.circuit.outcomes.outcome_keys import Outcome
from pq_kernel.circuit.pauli_sums import PauliString, PauliSum, basis_of, bit_mask, commuting_groups
from pq_kernel.circuit.trees import Tree
from pq_kernel.limits import Limits


def independent_seeds(seed: int | None) -> Iterator[int | None]:
    """Runs that shared a seed would share their luck, and their errors would not add as the error bar assumes."""
    if seed is None:
        return repeat(None)
    source = Random(seed)
    return iter(lambda: source.getrandbits(31), None)


def estimate(
    tree: Tree,
    observable: PauliSum,
    shots: int = 1000,
    seed: int | None = None,
    backend: object = "auto",
    noise: object = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
    config: str = "",
) -> ExpectationValue:
    """Each group of terms that can be measured together is run `shots` times."""
    groups = commuting_groups(observable)
    if not groups:  # a constant needs no shots, but a program that fails must still say so
        run(measured_in(tree, ()), 1, seed, limits=limits, progress=progress)
        return ExpectationValue(observable.get((), 0.0), "auto")
    value, error, runs = observable.get((), 0.0), 0.0, []
    for group, own_seed in zip(groups, independent_seeds(seed), strict=False):
        runs.append(run(measured_in(tree, basis_of(group)), shots, own_seed, backend, noise, limits, progress, config))
        mean, own_error = _mean_and_error(runs[-1].counts, group, observable)
        value, error = value + mean, math.hypot(error, own_error)
    notes = tuple(dict.fromkeys(note for each in runs for note in each.notes))
    fidelity = min((each.fidelity for each in runs if each.fidelity is not None), default=None)
    return ExpectationValue(value, runs[-1].backend, error, shots, len(groups), notes, fidelity)


def _mean_and_error(
    counts: Mapping[str, int], group: Sequence[PauliString], observable: PauliSum
) -> tuple[float, float]:
    """The group is added up shot by shot, so that the error takes in how its terms vary together."""
    indices = [index for index, _ in basis_of(group)]
    terms = [(bit_mask(string, indices), observable[string]) for string in group]
    readings = []
    for outcome, times in counts.items():
        assert isinstance(outcome, Outcome)
        bits = outcome.filling
        readings.append((sum(-weight if (bits & mask).bit_count() % 2 else weight for mask, weight in terms), times))
    shots = sum(counts.values())
    mean = math.fsum(reading * (times / shots) for reading, times in readings)
    if shots == 1:  # one shot shows no spread, so this is the most that there could be
        return mean, sum(abs(weight) for _, weight in terms)
    spread = math.hypot(*[(reading - mean) * math.sqrt(times) for reading, times in readings])
    return mean, spread / math.sqrt((shots - 1) * shots)
