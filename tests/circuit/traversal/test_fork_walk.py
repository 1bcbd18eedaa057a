"""The walk over forks, and the lazy rewriting of trees, on a tree whose leaves spell the way to them."""

from itertools import islice

import pytest

from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.traversal.fork_walk import BreadthFirst, DepthFirst, LevelByLevel, walk, walk_to_leaves
from pq_kernel.circuit.traversal.tree_rewriting import grafted, only_path
from pq_kernel.circuit.trees import Fork, Leaf, Segment


def spelling(depth, built, way=""):
    built.append(way)
    if len(way) == depth:
        return Segment((), Leaf((way,)))
    return Segment((), Fork(variable(len(way)), lambda answer: spelling(depth, built, way + "01"[answer])))


def build(pending):
    return pending[1]()


def sides(pending, segment, fork):
    return [(pending[0] + "01"[answer], lambda answer=answer: fork.branch(answer)) for answer in (False, True)]


def results(root):
    return [leaf.result for _, _, leaf in walk_to_leaves(BreadthFirst(("", lambda: root)), build, sides)]


@pytest.mark.parametrize(
    ("frontier", "order"),
    [(DepthFirst, ",1,11,10,0,01,00"), (BreadthFirst, ",0,1,00,01,10,11"), (LevelByLevel, ",0,1,00,01,10,11")],
)
def test_the_frontier_chooses_the_order(frontier, order):
    built = []
    visited = [way for (way, _), _ in walk(frontier(("", lambda: spelling(2, built))), build, sides)]
    assert visited == built == order.split(",")


def test_an_endless_tree_is_built_only_as_far_as_it_is_walked_and_needs_no_stack():
    built = []
    assert len(list(islice(walk(DepthFirst(("", lambda: spelling(None, built))), build, sides), 5_000))) == 5_000
    assert (len(built), built[-1]) == (5_000, "1" * 4_999)


def test_a_branch_can_be_passed_over_and_a_walk_can_be_stopped():
    def without_0(pending):
        return None if pending[0] == "0" else build(pending)

    built = []
    list(walk(BreadthFirst(("", lambda: spelling(3, built))), without_0, sides, until=lambda: len(built) == 4))
    assert built == ["", "1", "10", "11"]


def test_only_one_path_is_kept():
    built = []
    assert results(only_path(spelling(2, built), (True, False))) == [(), ("10",), ()]
    assert built == ["", "1", "10"]


def test_a_graft_knows_the_way_to_its_leaf():
    def at_leaf(ones, leaf):
        return Segment((), Leaf((*leaf.result, str(ones))))

    tree = grafted(spelling(2, []), 0, lambda ones, segment, answer: ones + answer, at_leaf)
    assert results(tree) == [("00", "0"), ("01", "1"), ("10", "1"), ("11", "2")]
