"""Choosing qubits on which a circuit needs no swaps. Cirq's own choice needs some even for a chain of CNOTs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

_MOST_TRIES = 20_000  # the search is exponential where there is no such placement


def without_swaps(circuit: Any, device: Any) -> dict[Any, Any] | None:
    """A node of the graph `device` for each qubit, with those that interact side by side, if one is found soon."""
    import networkx  # a session starts without it

    wanted = networkx.Graph()
    wanted.add_nodes_from(sorted(circuit.all_qubits()))
    wanted.add_edges_from(operation.qubits for operation in circuit.all_operations() if len(operation.qubits) == 2)
    if networkx.is_bipartite(device) and not networkx.is_bipartite(wanted):
        return None
    order = list(networkx.dfs_preorder_nodes(wanted))
    distance = networkx.single_source_shortest_path_length(device, min(networkx.center(device)))
    place: dict[Any, Any] = {}

    def candidates(qubit: Any) -> Iterator[Any]:
        free = set(device) - set(place.values())
        beside = [set(device[place[other]]) for other in wanted[qubit] if other in place]
        # The router needs the chosen qubits to be connected, even those that never interact.
        near = beside or ([{node for taken in place.values() for node in device[taken]}] if place else [])
        return iter(sorted(free.intersection(*near), key=lambda node: (distance[node], node)))

    choices = [candidates(order[0])]
    for _ in range(_MOST_TRIES):
        qubit = order[len(choices) - 1]
        place.pop(qubit, None)
        node = next(choices[-1], None)
        if node is None:
            choices.pop()
            if not choices:
                break
            continue
        place[qubit] = node
        if len(place) == len(order):
            return place
        choices.append(candidates(order[len(place)]))
    return None
