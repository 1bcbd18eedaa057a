"""The figures of `:count` are the program's own: those of its enumerated branches, visited one by one."""

from collections import Counter

import pytest
from support.lifting_programs import HELPERS, Adaptive, Generator
from support.programs import random_program
from support.prompt import Prompt

from pq_kernel.circuit.analysis import costs
from pq_kernel.circuit.analysis.counts import Range, count
from pq_kernel.circuit.ops import Apply, DynLift
from pq_kernel.circuit.transforms.branch_selection import select
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Leaf
from pq_kernel.circuit.wires import Qubit
from pq_kernel.evaluate.program import lazy_tree

REMEASURE = "iterate {} (\\q -> if coin () then init (measure q) else q) (Init0 ())"


def branches_of(segment, before=()):
    steps = (*before, *flatten(segment.ops))
    if isinstance(segment.end, Leaf):
        return [steps]
    return [branch for answer in (False, True) for branch in branches_of(segment.end.branch(answer), steps)]


def figures(steps, alive):
    """Depth comes twice: as if no gate waited for a lift, and as if every gate waited for all the lifts before it."""
    gates = [step for step in steps if isinstance(step, Apply)]
    found = Counter(gate.gate.name for gate in gates)
    found["total"], found["t_count"], found["width"] = len(gates), found["T"] + found["Tdg"], alive
    for gate in gates:
        alive += gate.gate.spec.outputs.count("qubit") - gate.gate.spec.inputs.count("qubit")
        found["width"] = max(found["width"], alive)
    for figure in ("eager", "patient"):
        times, earliest = Counter(), 0
        for step in steps:
            if isinstance(step, DynLift) and figure == "patient":
                earliest = max(earliest, times[step.bit])
            elif isinstance(step, Apply) and step.gate.spec.role in ("unitary", "measure"):
                end = 1 + max(earliest, *(times[wire] for wire in step.wires))
                dict.update(times, dict.fromkeys(step.wires, end))
        found[figure] = max(times.values(), default=0)
    return found


def assert_describes(tree, exact=True):
    each = [figures(steps, sum(type(w) is Qubit for w in tree.inputs)) for steps in branches_of(tree.enumerated())]
    true = {name: Range(min(one[name] for one in each), max(one[name] for one in each)) for name in set().union(*each)}
    eager, patient = true.pop("eager"), true.pop("patient")
    found = count(tree)
    given = {**found.gates, "total": found.total, "t_count": found.t_count, "width": found.width}
    assert found.complete and found.branches == len(each) and (found.exact or not exact)
    if found.exact:
        assert given == true
        assert eager.high <= found.depth.high <= patient.high
    if found.exact_depth:
        assert eager.low <= found.depth.low <= patient.low
    assert all(given[name].low <= low and high <= given[name].high for name, (low, high) in true.items())
    return found


@pytest.fixture(scope="module")
def helped():
    pq = Prompt()
    pq.use("coin")
    pq(HELPERS)
    return pq


def generated(seed):
    if seed % 3 == 2:
        return random_program(seed, length=30).source
    source = (Generator, Adaptive)[seed % 3](seed).program()
    return source.replace("retry ", "H ")  # which has no end


@pytest.mark.parametrize("seed", range(60))
def test_generated_programs_are_counted_as_their_branches_are(helped, monkeypatch, seed):
    monkeypatch.setattr(lazy_tree, "_FEW_GUARDED_LIFTS", 3 * (seed % 4 == 0))
    circuit = helped.circuit(generated(seed))
    exact = assert_describes(circuit.tree)
    written = circuit.gate_counts()
    assert written.keys() == exact.gates.keys() and all(written[name] >= exact.gates[name].high for name in written)
    for name in ("FEW_BRANCHES", "_FEW_CASES", "_FEW_CLOCKS"):
        monkeypatch.setattr(costs, name, 1)
    bounds = assert_describes(circuit.tree, exact=False)
    assert bounds.depth.low <= exact.depth.low and exact.depth.high <= bounds.depth.high
    assert bounds.depth == exact.depth or not bounds.exact_depth


@pytest.mark.parametrize("rounds", [1, 4, 6])
def test_the_operations_that_if_conversion_adds_are_not_counted(helped, rounds):
    circuit = helped.circuit(REMEASURE.format(rounds))
    assert assert_describes(circuit.tree).total == Range(1 + 3 * rounds, 1 + 5 * rounds)
    assert circuit.gate_counts() == {"Init0": 1 + 2 * rounds, "Init1": rounds, "H": rounds, "Meas": 2 * rounds}


def test_the_figures_are_exact_however_many_branches_there_are(helped):
    found = count(helped.circuit(REMEASURE.format(600)).tree)
    assert (found.total, found.width, found.branches) == (Range(1801, 3001), Range(2, 2), 3**600)
    # Every coin is tossed at once, at depth 2. Each measurement of the qubit then waits for the one before.
    assert (found.depth, found.exact, found.exact_depth) == (Range(2, 602), True, True)
    assert "19 to 31" in helped(":count " + REMEASURE.format(6))[0].text


def test_a_choice_of_wires_takes_no_gate_but_is_waited_for(helped):
    swap = "\\(a, b) -> let (a, b) = if coin () then (b, a) else (a, b) in (T a, b)"
    found = count(helped.circuit(f"box (Qubit * Qubit) (iterate 10 ({swap}))").tree)
    assert (found.total, found.t_count, found.width) == (Range(40, 40), Range(10, 10), Range(3, 3))
    assert found.depth == Range(2 + 5, 2 + 10)  # the T gates fall evenly on the two wires, or all on one


def test_a_bit_that_is_read_twice_has_one_value(helped):
    both = "\\q -> let u = coin (); q = if u then T q else q in if u then q else T (T q)"
    found = count(helped.circuit(f"box Qubit (iterate 30 ({both}))").tree)
    assert (found.t_count, found.depth, found.exact) == (Range(30, 60), Range(32, 62), True)


def test_forks_with_one_continuation_key_are_counted_together(helped):
    assert_describes(helped.circuit("iterate (heads 9) T (Init0 ())").tree)
    helped("tally : Nat -> Nat -> Nat\ntally Z k = k\ntally (S n) k = tally n (if coin () then k + 1 else k)")
    found = count(helped.circuit("iterate (tally 30 0) T (Init0 ())").tree)
    assert (found.t_count, found.branches, found.complete, found.exact) == (Range(0, 30), 2**30, True, True)


def test_a_chosen_branch_has_only_the_programs_gates(helped):
    source = "iterate 5 (\\q -> let u = coin () in if u then init (measure q) else q) (Init0 ())"
    for choices in ({"u": True}, {"u": False, "u_3": True}):
        assert_describes(select(helped.circuit(source).tree, choices))


def test_bounds_say_that_they_are_bounds(helped):
    tosses = "; ".join(f"u{i} = coin ()" for i in range(12))
    turns = [f"q = if {test}u{i} then T q else q" for test in ("", "not ") for i in range(12)]
    source = f"let {tosses}; q = Init0 (); {'; '.join(turns)} in q"
    found = count(helped.circuit(source).tree)
    assert not found.exact and found.t_count.low <= 12 <= found.t_count.high
    assert "These are bounds over 4,096 branches" in helped(f":count {source}")[0].text


def test_a_tree_is_counted_over_its_branches(pq):
    pq.use("teleport")
    found = count(pq.circuit("box Qubit teleport").tree)
    assert (found.total, found.gates["X"], found.width) == (Range(8, 10), Range(0, 1), Range(3, 3))
    # H, CNOT, CNOT, H and Meas come first, and Z waits for that measurement.
    assert (found.depth, found.branches, found.complete, found.exact) == (Range(5, 6), 4, True, True)


def test_twenty_teleportations_are_counted_without_visiting_their_branches(pq):
    pq.use("teleport")
    circuit = pq.circuit("box Qubit (iterate 20 teleport)")
    assert circuit.gate_counts() == {"Init0": 40, "H": 40, "CNOT": 40, "Meas": 40, "X": 20, "Z": 20}
    found = count(circuit.tree)
    assert (found.total, found.branches, found.exact) == (Range(160, 200), 4**20, True)
