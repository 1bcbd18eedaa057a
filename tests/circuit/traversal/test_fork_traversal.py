from itertools import product

import pytest
from support.wellformed import check_tree

from pq_kernel import PQError
from pq_kernel.circuit.analysis.counts import Range, count
from pq_kernel.circuit.transforms.branch_selection import parse_branch, select
from pq_kernel.circuit.traversal.fork_traversal import leaves

RETRY = "retry : Unit -> Qubit\nretry () = if measure (H (Init0 ())) then Init1 () else retry ()"


def test_leaves_come_shortest_first_and_false_first(pq):
    pq.use("coin")
    pq("f () = let u = coin () in if u then 0 else let s = coin () in if s then 1 else 2")
    assert pq.circuit("f ()").leaves() == [{"u": True}, {"u": False, "s": False}, {"u": False, "s": True}]
    assert pq.circuit("box Qubit H").leaves() == [{}]


def test_the_first_leaves_of_a_huge_tree_are_in_order(pq):
    pq.use("teleport")
    found = pq.circuit("box Qubit (iterate 20 teleport)").leaves(limit=64)
    assert [tuple(leaf.values()) for leaf in found] == [(False,) * 34 + end for end in product((False, True), repeat=6)]


def test_an_endless_branch_below_a_wide_level_does_not_hide_the_leaves(pq):
    pq.use("teleport")
    pq(RETRY)
    assert len(pq.circuit("(iterate 6 teleport (Init0 ()), retry ())").leaves(limit=20)) == 20


def test_endless_trees_meet_a_limit(pq):
    pq.use("coin")
    pq(":set max_lifts 40")
    pq(RETRY + "\nforever : Unit -> Unit\nforever () = let u = coin () in forever ()")
    assert len(pq.circuit("retry ()").leaves()) == 39
    for question in (pq.circuit("retry ()").gate_counts, pq.circuit("box Unit forever").leaves):
        with pytest.raises(PQError, match="never stop lifting|max_lifts") as caught:
            question()
        assert caught.value.kind == "limit"
    assert "The tree goes on" in pq(":count retry ()")[0].text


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


def test_selecting_a_branch(pq):
    pq.use("teleport")
    tree = pq.circuit("box Qubit teleport").tree
    half = select(tree, parse_branch("x:1"))
    check_tree(half)
    assert leaves(half) == [{"z": False, "x": True}, {"z": True, "x": True}]
    assert count(select(tree, parse_branch("x:1, z:False"))).total == Range(9, 9)
    with pytest.raises(PQError, match="Its lifts are `z`, `x`"):
        select(tree, {"y": True})


@pytest.mark.parametrize("text", ["", "u", "u:2", ":1", "u:1,u:0"])
def test_a_badly_written_branch_is_refused(text):
    with pytest.raises(PQError, match="does not choose a branch|cannot be both"):
        parse_branch(text)
