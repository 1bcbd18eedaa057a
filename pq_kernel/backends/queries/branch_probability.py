"""The probability of one branch, for the leaves of a picture."""

from __future__ import annotations

from collections.abc import Sequence

from pq_kernel.backends.engine.walker import PendingSegment, begin, exact_walker
from pq_kernel.backends.engine.work_budget import QUICK, OverBudget, WorkBudget
from pq_kernel.circuit.trees import Fork, Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

Answers = tuple[bool, ...]


class BranchProbability:
    """The probabilities of branches of the enumerated form, from inputs of all zeros, within one small budget."""

    def __init__(self, tree: Tree, limits: Limits | None = None) -> None:
        self._walker = exact_walker(limits, WorkBudget(budget=QUICK))
        self._chances: dict[Answers, float] = {(): 1.0}
        self._unwalked: dict[Answers, list[PendingSegment]] = {
            (): [begin(tree.enumerated, dict.fromkeys(tree.inputs, False))]
        }

    def of(self, answers: Sequence[bool]) -> float | None:
        """The probability that the forks are answered so, or None if it cannot be had cheaply."""
        answers = tuple(answers)
        for length in range(len(answers)):
            if answers[:length] in self._unwalked:
                self._walk(answers[:length])
            if self._chances.get(answers[: length + 1]) == 0:
                return 0.0
        return self._chances.get(answers)

    def _walk(self, answers: Answers) -> None:
        later: list[PendingSegment] = []
        try:
            for branch in self._unwalked.pop(answers):
                for arrival in self._walker.advance(branch, self._walker.build(branch)):
                    if not isinstance(arrival.segment.end, Fork):
                        return
                    later += self._walker.branches(arrival)
        except (OverBudget, PQError):
            return
        for child in ((*answers, False), (*answers, True)):
            self._unwalked[child] = [branch for branch in later if branch.answers == child]
            self._chances[child] = sum(branch.ensemble.weight for branch in self._unwalked[child])
