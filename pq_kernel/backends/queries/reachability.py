"""Whether a run can get to a branch that fails as it is built."""

from __future__ import annotations

from collections.abc import Callable

from pq_kernel.backends.engine.best_first_search import BestFirstSearch, with_speculative_forgetting
from pq_kernel.backends.engine.walker import PendingSegment, Walker, begin
from pq_kernel.backends.engine.weights import Exact
from pq_kernel.backends.engine.work_budget import QUICK, OverBudget, WorkBudget
from pq_kernel.backends.noise import parse_noise
from pq_kernel.backends.simulators.simulator_selection import Selector
from pq_kernel.circuit.trees import Segment
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.limits import Limits

_BUDGET = 20 * QUICK  # an error is waiting to be shown


class _BranchFailed(Exception):
    """Keeps a branch's own failure apart from those of the simulation."""

    def __init__(self, failure: PQError) -> None:
        self.failure = failure


class _Builder(Walker):
    def build(self, pending: PendingSegment) -> Segment:
        try:
            return super().build(pending)
        except PQError as failure:
            raise _BranchFailed(failure) from None


def never_fails(root: Callable[[], Segment], branches: int, limits: Limits, noise: object = None) -> bool:
    """Builds the branches that can happen, and raises the failure of any. False if they cannot be simulated.

    The first `branches` of them are built however unlikely they are, and the rest as far as an exact answer needs.
    """
    walker = _Builder(Selector("auto", parse_noise(noise), precise=True), Exact(), limits, WorkBudget(budget=_BUDGET))

    def walk() -> bool:
        search = BestFirstSearch(walker, begin(root, {}), at_least=branches)
        return bool(sum(1 for _ in search.leaves())) and search.stopped is None

    try:
        return with_speculative_forgetting(walker, walk)
    except _BranchFailed as failed:
        raise failed.failure from None
    except InternalFault:
        raise
    except (OverBudget, PQError):
        return False
