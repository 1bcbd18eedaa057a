"""The probability of one branch, for the leaves of a picture."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.backends.engine.walker import PendingSegment, Walker, begin
from pq_kernel.backends.engine.weights import Exact
from pq_kernel.backends.engine.work_budget import QUICK, OverBudget, WorkBudget
from pq_kernel.backends.simulators.simulator_selection import Selector
from pq_kernel.circuit.trees import Fork, Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

Path = tuple[bool, ...]


class BranchProbability:
    """The probabilities of paths through the enumerated form, from inputs of all zeros, within one small budget."""

    def __init__(self, tree: Tree, limits: Limits | None = None) -> None:
        self._walker = Walker(
            Selector("auto", None, precise=True), Exact(), limits or Limits(), WorkBudget(budget=QUICK)
        )
        self._chances: dict[Path, float] = {(): 1.0}
        self._unwalked: dict[Path, list[PendingSegment]] = {
            (): [begin(tree.enumerated, dict.fromkeys(tree.inputs, False))]
        }

    def of(self, path: Sequence[bool]) -> float | None:
        """The probability that the forks are answered so, or None if it cannot be had cheaply."""
        path = tuple(path)
        for length in range(len(path)):
            if path[:length] in self._unwalked:
                self._walk(path[:length])
            if self._chances.get(path[: length + 1]) == 0:
                return 0.0
        return self._chances.get(path)

    def _walk(self, path: Path) -> None:
        later: list[PendingSegment] = []
        try:
            for branch in self._unwalked.pop(path):
                for arrival in self._walker.advance(branch, self._walker.build(branch)):
                    if not isinstance(arrival.segment.end, Fork):
                        return
                    later += self._walker.branches(arrival)
        except (OverBudget, PQError):
            return
        for child in ((*path, False), (*path, True)):
            self._unwalked[child] = [branch for branch in later if branch.path == child]
            self._chances[child] = sum(branch.cohort.weight for branch in self._unwalked[child])
