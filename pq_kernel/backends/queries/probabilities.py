"""Exact probabilities."""

from __future__ import annotations

from pq_kernel.backends.engine.best_first_search import BestFirstSearch, with_speculative_forgetting
from pq_kernel.backends.engine.outcome_reader import read_out
from pq_kernel.backends.engine.simulation_errors import ExactAnswerTooLarge
from pq_kernel.backends.engine.walker import Walker, begin, exact_walker
from pq_kernel.backends.engine.work_budget import QUICK, OverBudget, WorkBudget
from pq_kernel.backends.noise import parse_noise
from pq_kernel.backends.outcome_tally import OutcomeTally
from pq_kernel.backends.result_types import Probabilities, Progress
from pq_kernel.circuit.trees import Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits


def probabilities(
    tree: Tree,
    backend: object = "auto",
    noise: object = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
    partial: bool = False,
) -> Probabilities:
    """The distribution of the tree's result, from inputs of all zeros.

    A limit that leaves more than 1e-9 unexplored is an error, unless a `partial` answer will do and there is one.
    """
    return _probabilities(tree, exact_walker(limits, WorkBudget(progress), parse_noise(noise), backend), partial)


def quick_probabilities(
    tree: Tree,
    noise: object = None,
    limits: Limits | None = None,
    budget: float = QUICK,
    progress: Progress | None = None,
) -> Probabilities | None:
    """The distribution if it takes little work (about a quarter of a second, by default), and otherwise None."""
    try:
        walker = exact_walker(limits, WorkBudget(progress, budget), parse_noise(noise))
        walker.charges_comparing = True
        return _probabilities(tree, walker, partial=False)
    except (OverBudget, PQError):
        return None


def _probabilities(tree: Tree, walker: Walker, partial: bool) -> Probabilities:
    def walk() -> Probabilities:
        search = BestFirstSearch(walker, begin(tree.rejoined, dict.fromkeys(tree.inputs, False)), partial)
        found = OutcomeTally[float]()
        for arrival in search.leaves():
            for outcome, chance in read_out(walker, arrival):
                found.add(outcome, chance)
            if found.size > walker.most_outcomes:
                raise ExactAnswerTooLarge("outcomes", walker.most_outcomes).error()
        if search.stopped is not None and not (partial and found.size):
            raise search.stopped
        outcomes = {outcome: min(chance, 1.0) for outcome, chance in found.totals().items()}
        stopped = search.stopped.message if search.stopped else ""
        return Probabilities(outcomes, search.unexplored, walker.simulator, stopped)

    return with_speculative_forgetting(walker, walk)
