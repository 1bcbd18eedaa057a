"""Placement by calibration, against trying every placement and against the noisy simulation."""

import math
from itertools import permutations

import cirq
import networkx
import pytest
from networkx.algorithms.isomorphism import GraphMatcher

from pq_kernel.backends.backend_names import MACHINES
from pq_kernel.backends.devices import virtual_machines
from pq_kernel.backends.devices.error_rates import ErrorRates, rate
from pq_kernel.backends.devices.placement import Placer
from pq_kernel.backends.devices.routing import Router
from pq_kernel.backends.devices.workload import Workload
from pq_kernel.session.fidelity_wording import fidelity_text

LINE = cirq.LineQubit.range(60)
SHAPES = {"chain": networkx.path_graph(5), "star": networkx.star_graph(3), "square": networkx.cycle_graph(4)}
# Each has one right answer, with as many ones as zeros.
CERTAIN = [
    "(CNOT (Init1 ()) (Init1 ()), CNOT (Init0 ()) (Init1 ()))",
    "(CCX (Init1 ()) (Init1 ()) (Init1 ()), Init0 ())",
    "let (a, b) = CNOT (Init1 ()) (Init0 ()) in let (b, c) = CNOT b (Init1 ()) in (a, b, CNOT c (Init0 ()))",
]


def czs(pairs):
    return cirq.Circuit(cirq.CZ(LINE[one], LINE[other]) for one, other in pairs)


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("shape", SHAPES)
def test_a_small_circuit_gets_the_best_of_all_placements(machine, shape):
    target, wanted = virtual_machines.target(f"qvm:{machine}"), SHAPES[shape]
    graph, circuit = target.device.metadata.nx_graph, czs(wanted.edges) + cirq.X.on_each(LINE[:2])
    work = Workload(circuit, LINE[1 : len(wanted)], target.device)
    every = GraphMatcher(graph, wanted).subgraph_monomorphisms_iter()
    best = min(work.cost({LINE[qubit]: site for site, qubit in each.items()}, target.rates) for each in every)
    assert Placer(graph, target.rates).without_swaps(work).cost == pytest.approx(best)


@pytest.mark.parametrize("kind", ["readout", "one_qubit", "two_qubit", "idle"])
def test_each_kind_of_error_decides_a_placement(kind):
    device, sites = virtual_machines.target("qvm:weber").device, cirq.GridQubit.rect(1, 4)
    graph = networkx.path_graph(sites)
    work = Workload(czs([(0, 1)]) + cirq.X(LINE[0]), LINE[:2], device)
    for good in map(set, graph.edges):
        places = graph.edges if kind == "two_qubit" else permutations(sites, 1)
        errors = rate({frozenset(place): 0.0001 if good >= set(place) else 0.001 for place in places}, 0)
        place = Placer(graph, ErrorRates(**{kind: errors})).without_swaps(work).place
        exposed = {"one_qubit": LINE[:1], "idle": LINE[1:2]}.get(kind, LINE[:2])
        assert {place[qubit] for qubit in exposed} <= good


@pytest.mark.parametrize(("error", "has_swaps"), [(0.002, False), (0.25, True)])
def test_swaps_are_taken_only_to_avoid_something_worse(error, has_swaps):
    device, graph = virtual_machines.target("qvm:weber").device, networkx.grid_2d_graph(2, 3)
    graph = networkx.relabel_nodes(graph, {node: cirq.q(*node) for node in graph})
    middle = frozenset(cirq.GridQubit.rect(2, 1, left=1))  # on both of the squares
    errors = rate({frozenset(pair): 0.001 for pair in graph.edges} | {middle: error}, 0)
    router = Router(device, graph, Placer(graph, ErrorRates(two_qubit=errors)), range(4), 1)
    routed = router.route(czs(SHAPES["square"].edges), 4).circuit
    assert any(op.gate == cirq.SWAP for op in routed.all_operations()) == has_swaps


def test_a_long_chain_needs_no_swaps():
    target = virtual_machines.target("qvm:willow_pink")
    graph, work = target.device.metadata.nx_graph, Workload(czs(networkx.path_graph(60).edges), LINE, target.device)
    place = Placer(graph, target.rates).without_swaps(work).place
    assert len(set(place.values())) == 60 and networkx.is_path(graph, [place[qubit] for qubit in LINE])


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("program", CERTAIN)
def test_the_expected_fidelity_is_about_the_share_of_right_answers(pq, machine, program):
    [right] = pq.probabilities(program)
    run = pq.run(program, shots=20_000, seed=1, backend=f"qvm:{machine}")
    share = run.counts[right] / run.shots
    assert share > 0.6 and 0.6 < math.log(share) / math.log(run.fidelity) < 1.3


def test_the_fidelity_is_shown_alike_by_every_command(pq):
    pq('import "observables"')
    pair = "backend=qvm:weber CNOT (Init1 ()) (Init0 ())"
    fidelity = pq.run("CNOT (Init1 ()) (Init0 ())", backend="qvm:weber").fidelity
    for command in (":run", ":count", ":draw"):
        assert f"xpected fidelity {fidelity_text(fidelity)}" in " ".join(pq(f"{command} {pair}")[0].text.split())
    found = pq.expectation("CNOT (Init1 ()) (Init0 ())", "pauliZ 0 * pauliZ 1", backend="qvm:weber", shots=100)
    assert found.fidelity == pytest.approx(fidelity) and "xpected fidelity" not in pq(":run H (Init0 ())")[0].text
