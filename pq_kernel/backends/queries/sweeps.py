"""One question, asked at every point of a sweep. The points come together, so that they can share work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pq_kernel.backends.queries.expectation_values import expectation
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.result_types import ExpectationValue, Probabilities, Progress
from pq_kernel.circuit.pauli_sums import PauliSum
from pq_kernel.circuit.trees import Tree
from pq_kernel.limits import Limits


class SweepPoint(NamedTuple):
    """Usually the points differ only in their angles, but their gates, widths, noise and observables may differ too."""

    tree: Tree
    noise: object = None
    observable: PauliSum | None = None  # None asks for the probability of each outcome


def sweep(
    points: Iterable[SweepPoint],
    backend: object = "auto",
    limits: Limits | None = None,
    progress: Progress | None = None,
) -> Iterator[Probabilities | ExpectationValue]:
    """The exact answer at each point, in order. Points are made as they are taken, so they need not all fit in memory.

    A failure is raised after the answers of the points before it, which tells the caller where it was.
    """
    for tree, noise, observable in points:
        if observable is None:
            yield probabilities(tree, backend, noise, limits, progress)
        else:
            yield expectation(tree, observable, backend, noise, limits, progress)
