from itertools import product

import pytest

from pq_kernel import PQError
from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.traversal.branch_listing import segments
from pq_kernel.circuit.trees import Fork, Leaf, Segment
from pq_kernel.limits import Limits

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


def test_a_tree_with_too_many_branches_is_not_listed():
    def full(depth):
        return Segment((), Fork(variable(depth), lambda _: full(depth - 1)) if depth else Leaf(()))

    assert len(list(segments(full(3), Limits(max_branches=8)))) == 15
    with pytest.raises(PQError, match="more than 7 different branches"):
        list(segments(full(3), Limits(max_branches=7)))
