"""Steps from one fork to the next that hold no qubit at either end, and so need simulating only once.

A random walk comes back to each of its continuations hundreds of times. If it brings only a classical record, all that
differs from the last time is the weight, and exact probabilities are in proportion to that.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from pq_kernel.backends.engine.ensemble import Ensemble
from pq_kernel.backends.engine.ensemble_member import Member
from pq_kernel.backends.engine.walker import PendingSegment, Walker
from pq_kernel.circuit.trees import Fork, Segment

_STEP_COST = 30  # see `WorkBudget`
_LEAST_WEIGHT = 1e-100  # to learn from: far below it, an unlikely branch would be rounded away


class ClassicalSteps:
    def __init__(self, walker: Walker) -> None:
        self._walker = walker
        self._seen: set[Hashable] = set()
        self._known: dict[Hashable, list[PendingSegment]] = {}  # the branches that a weight of 1 gives

    def follow(self, pending: PendingSegment, segment: Segment, fork: Fork) -> Iterable[PendingSegment]:
        """What `Walker.follow` gives."""
        ensemble = pending.ensemble
        if pending.shared is None or not _is_classical(ensemble) or ensemble.record_count != 1:
            return self._walker.follow(pending, segment, fork)
        [(record, weight)] = ensemble.members[0].records.items()
        key = pending.shared, record
        if (known := self._known.get(key)) is not None:
            self._walker.budget.spend(_STEP_COST)
            return [_scaled(branch, weight, (*pending.answers, *branch.answers)) for branch in known]
        branches = list(self._walker.follow(pending, segment, fork))
        is_repeatable = all([branch.shared and _is_classical(branch.ensemble) for branch in branches])
        if key in self._seen and is_repeatable and weight > _LEAST_WEIGHT:
            self._known[key] = [_scaled(branch, 1 / weight, branch.answers[-1:]) for branch in branches]
        self._seen.add(key)
        return branches


def _is_classical(ensemble: Ensemble) -> bool:
    return ensemble.size == 1 and ensemble.width == 0


def _scaled(branch: PendingSegment, factor: float, answers: tuple[bool, ...]) -> PendingSegment:
    [(register, records)] = branch.ensemble.members
    member = Member(register.copy(), {record: weight * factor for record, weight in records.items()})
    ensemble = Ensemble([member], branch.ensemble.simulator)
    return PendingSegment(branch.build, branch.allocation, ensemble, answers, branch.shared)
