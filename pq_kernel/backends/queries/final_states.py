"""The quantum state at the end of each branch."""

from __future__ import annotations

from collections.abc import Mapping

from pq_kernel.backends.engine.likely_leaves import LeafFinder
from pq_kernel.backends.engine.mixtures import Mixture, gather, likeliest, name_wires, result_wires
from pq_kernel.backends.engine.timed_branches import with_timed_branches
from pq_kernel.backends.engine.walker import exact_walker
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.noise import parse_noise
from pq_kernel.backends.result_types import Progress, State, States
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.limits import Limits


def states(
    tree: Tree,
    branch: Mapping[str, bool] | None = None,
    most: int = 16,
    noise: object = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
) -> States:
    """The state of the result's qubits, from inputs of all zeros, on the likelier branches that agree with `branch`.

    Any other qubit is traced out. A bit in the result that was never lifted gives one state for each of its values.
    """
    model = parse_noise(noise)
    if model is not None and model.idles:
        tree, model = with_timed_branches(tree, limits or Limits()), model.already_timed()
    walker = exact_walker(limits, WorkBudget(progress), model, amplitudes=True)
    finder = LeafFinder(walker, tree, branch or {})
    found: list[State] = []
    omitted = 0.0
    for arrivals, route in finder.leaves():
        leaf = route.segments[-1].end
        assert isinstance(leaf, Leaf)
        names = name_wires(result_wires(leaf), {**tree.input_names, **leaf.names})
        mixtures: dict[str, Mixture] = {}
        for arrival in arrivals:
            gather(arrival, names, mixtures)
        for mixture in likeliest(mixtures, most - len(found)):
            found.append(mixtures.pop(mixture.value).state(route.lifted))
        omitted += sum(mixture.probability for mixture in mixtures.values())
        if len(found) >= most:
            break
    found.sort(key=lambda state: (len(state.lifted), list(state.lifted.values())))
    return States(tuple(found), omitted + finder.unexplored)
