"""Running a tree with noise, in the way that is estimated to be cheapest.

A density matrix gives the exact distribution, from which any number of shots are dealt, but it squares the size of the
state and needs one matrix for each value of the bits. Giving each shot errors of its own costs work for every shot.
"""

from __future__ import annotations

from pq_kernel.backends.engine.planner import PLANNING_COST
from pq_kernel.backends.engine.shot_allocation import sample
from pq_kernel.backends.engine.walker import Walker
from pq_kernel.backends.engine.weights import Shots
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.noise import Noise
from pq_kernel.backends.noisy.noisy_errors import SampledLiftUnderNoise
from pq_kernel.backends.noisy.sampling_costs import density_cost
from pq_kernel.backends.noisy.shot_walk import Postselects, ShotWalk
from pq_kernel.backends.queries.probabilities import quick_probabilities
from pq_kernel.backends.result_types import Progress, RunResult
from pq_kernel.backends.simulators.simulator_selection import Selector, check_installed, fits, gate_cost
from pq_kernel.circuit.trees import Tree
from pq_kernel.limits import Limits

_UNNOTICED = 3_000  # microseconds; a density matrix this cheap is taken whatever else there is
_WORK_PER_SHOT = 5_000  # for an exact distribution, where the only other way is to split density matrices
_NARROW = 8  # qubits; a density matrix forces a sampled lift however unlikely it is, so it is then preferred
_NOTES = {
    "boolean": "Nothing interferes in this circuit, so each shot was followed as bits, with its own errors.",
    "stim": "Each shot had its own Pauli errors.",
    "statevector": "The noise was sampled by trajectories.",
    "qsim": "The noise was sampled by trajectories.",
}


def run_with_noise(
    tree: Tree, shots: int, seed: int | None, backend: str, noise: Noise, limits: Limits, progress: Progress | None
) -> RunResult:
    weights = Shots(seed)

    def dealt(budget: float) -> RunResult | None:
        exact = quick_probabilities(tree, noise, limits, budget, progress)
        if exact is None:
            return None
        counts = weights.deal(shots, list(exact.outcomes.values()))
        return RunResult({key: n for key, n in zip(exact.outcomes, counts, strict=True) if n}, exact.backend, shots)

    if backend != "density":
        check_installed(backend)
        walk = ShotWalk(tree, shots, backend, noise, limits, WorkBudget(progress))
        allowed = max(walk.first.choice.cost, _UNNOTICED)
        if backend == "auto" and density_cost(walk.first.noisy.ops, 0) <= allowed:
            plan = walk.first.noisy.plan  # the walker counts a whole pass over the matrix for each instruction
            if result := dealt(allowed + plan.steps * (PLANNING_COST + gate_cost("density", plan.width))):
                return result
        try:
            if backend == "auto" and walk.first.noisy.plan.settled and walk.first.noisy.plan.width <= _NARROW:
                raise Postselects
            counts = walk.counts(weights.rng)
            return RunResult(counts, walk.simulator, shots, (_NOTES[walk.simulator],))
        except Postselects:
            if backend != "auto" or not fits("density", walk.first.noisy.plan.width):
                raise SampledLiftUnderNoise(walk.simulator).error() from None
    # Noise makes every branch's state differ. Only exact weights let them be mixed again, so those are tried first.
    if result := dealt(max(shots, 1000) * _WORK_PER_SHOT):
        return result
    walker = Walker(Selector("density", noise, precise=False), weights, limits, WorkBudget(progress))
    return RunResult(sample(tree, shots, walker), walker.simulator, shots)
