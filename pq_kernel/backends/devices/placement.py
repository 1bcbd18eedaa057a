"""Choosing the device's qubits for a circuit's, by their errors.

The best choice is a hard problem, so qubits are placed one at a time and only the cheapest partial placements are
kept: a beam search. A circuit that only just fits can defeat that, and is left to a search that backtracks.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from pq_kernel.backends.devices.error_rates import ErrorRates
from pq_kernel.backends.devices.workload import Placement, Workload
from pq_kernel.host.loader import load

_KEPT_IN_ALL, _FEWEST_KEPT = 4000, 60  # partial placements, over all the qubits and for each
_SITES_FOR_A_LONER = 3
_MOST_TRIES = 20_000  # backtracking is exponential where there is no placement


class Priced(NamedTuple):
    cost: float
    place: Placement


class Placer:
    """`graph` is connected. Its nodes are called sites here, and go by their numbers."""

    def __init__(self, graph: Any, rates: ErrorRates) -> None:
        self.rates = rates
        self._sites = sorted(graph)
        number = {site: index for index, site in enumerate(self._sites)}
        self._networkx = load("networkx")
        self._graph = self._networkx.Graph()
        self._graph.add_nodes_from(range(len(self._sites)))
        self._graph.add_weighted_edges_from(
            sorted((number[one], number[other], rates.two_qubit.cost(one, other)) for one, other in graph.edges)
        )
        self._couplers = [{other: edge["weight"] for other, edge in self._graph[site].items()} for site in self._graph]

    def without_swaps(self, work: Workload, known: Placement | None = None) -> Priced | None:
        """The cheapest placement found that has all partners side by side. `known` is one, to be bettered."""
        if known is None and self._networkx.is_bipartite(self._graph) and not self._is_bipartite(work):
            return None
        found = [priced.place for priced in self._search(work, swaps=False)[:1]]
        if known is not None:
            found.append(known)
        elif not found:
            found += self._backtrack(work)
        priced = [Priced(work.cost(place, self.rates), place) for place in found]
        return min(priced, key=lambda each: each.cost, default=None)

    def with_swaps(self, work: Workload) -> list[Priced]:
        """Connected placements to start routing from, cheapest first. Their costs are guesses."""
        return self._search(work, swaps=True)

    def _is_bipartite(self, work: Workload) -> bool:
        return bool(self._networkx.is_bipartite(self._networkx.Graph({q: list(p) for q, p in work.partners.items()})))

    @cached_property
    def _distant(self) -> list[dict[int, float]]:
        """The cost of a gate between any two sites: a swap of three gates on each coupler of the way but one."""
        return [
            {other: cost * (3 - 2 / max(len(paths[other]) - 1, 1)) for other, cost in costs.items()}
            for _, (costs, paths) in self._networkx.all_pairs_dijkstra(self._graph)
        ]

    def _search(self, work: Workload, swaps: bool) -> list[Priced]:
        order = _most_attached_first(work)
        position = {qubit: index for index, qubit in enumerate(order)}
        last_needed = [max((position[other] for other in work.partners[qubit]), default=0) for qubit in order]
        between = self._distant if swaps else self._couplers
        best_coupler = [min(couplers.values(), default=0.0) for couplers in self._couplers]
        beam: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
        for index, qubit in enumerate(order):
            partners = [(position[other], times) for other, times in work.partners[qubit].items()]
            placed = [(other, times) for other, times in partners if other < index]
            to_come = [times for other, times in partners if other > index]
            # Gates with partners still to come are charged at the site's best coupler, and corrected later.
            own = [
                work.own_cost(qubit, site, self.rates) + sum(to_come) * best
                for site, best in zip(self._sites, best_coupler, strict=True)
            ]
            ranked = sorted(self._graph, key=own.__getitem__)
            still_open = [other for other in range(index + 1) if last_needed[other] > index]
            cheapest: dict[object, tuple[float, tuple[int, ...]]] = {}
            for cost, sites in beam:
                taken = frozenset(sites)
                if swaps:
                    free = self._around(taken) if taken else ranked
                else:
                    free = self._beside([sites[other] for other, _ in placed], ranked, taken, len(to_come))
                for site in free if partners or swaps else free[:_SITES_FOR_A_LONER]:
                    more = sum(n * (between[sites[other]][site] - best_coupler[sites[other]]) for other, n in placed)
                    grown = cost + own[site] + more, (*sites, site)
                    future = taken | {site}, tuple([grown[1][other] for other in still_open])
                    cheapest[future] = min(grown, cheapest.get(future, grown))
            beam = heapq.nsmallest(max(_KEPT_IN_ALL // len(order), _FEWEST_KEPT), cheapest.values())
        return [Priced(cost, self._named(order, sites)) for cost, sites in beam]

    def _named(self, order: list[Any], sites: tuple[int, ...]) -> Placement:
        return {qubit: self._sites[site] for qubit, site in zip(order, sites, strict=True)}

    def _around(self, taken: frozenset[int]) -> list[int]:
        return sorted({other for site in taken for other in self._couplers[site]} - taken)

    def _beside(self, partners: list[int], ranked: list[int], taken: frozenset[int], room: int) -> list[int]:
        """The free sites that touch all these partners, and have `room` for more."""
        couplers = self._couplers
        return [
            site
            for site in (couplers[partners[0]] if partners else ranked)
            if site not in taken
            and all(site in couplers[partner] for partner in partners)
            and len(couplers[site].keys() - taken) >= room
        ]

    def _backtrack(self, work: Workload) -> list[Placement]:
        """Any one placement without swaps, if it is found soon. It keeps to the middle, which leaves no holes."""
        wanted = self._networkx.Graph({qubit: list(partners) for qubit, partners in work.partners.items()})
        order = list(self._networkx.dfs_preorder_nodes(wanted))
        distance = self._networkx.shortest_path_length(self._graph, min(self._networkx.center(self._graph)))
        place: dict[Any, int] = {}

        def candidates(qubit: Any) -> Iterator[int]:
            partners = [place[other] for other in wanted[qubit] if other in place]
            free = self._beside(partners, list(self._graph), frozenset(place.values()), 0)
            return iter(sorted(free, key=lambda site: (distance[site], site)))

        choices = [candidates(order[0])]
        for _ in range(_MOST_TRIES):
            qubit = order[len(choices) - 1]
            place.pop(qubit, None)
            site = next(choices[-1], None)
            if site is None:
                choices.pop()
                if not choices:
                    break
                continue
            place[qubit] = site
            if len(place) == len(order):
                return [self._named(order, tuple(place[each] for each in order))]
            choices.append(candidates(order[len(place)]))
        return []


def _most_attached_first(work: Workload) -> list[Any]:
    """Each qubit is the one with the most partners before it, since that leaves it the fewest sites to try."""
    attached = dict.fromkeys(work.qubits, 0)
    order = []
    while attached:
        qubit = max(attached, key=lambda q: (attached[q], len(work.partners[q]), work.partners[q].total()))
        del attached[qubit]
        order.append(qubit)
        for other in work.partners[qubit].keys() & attached.keys():
            attached[other] += 1
    return order
