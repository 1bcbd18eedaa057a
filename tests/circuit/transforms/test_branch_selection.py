import pytest
from support.circuits import op, qubits
from support.wellformed import check_tree

from pq_kernel import PQError
from pq_kernel.circuit.analysis.counts import Range, count
from pq_kernel.circuit.conditions import variable
from pq_kernel.circuit.ops import Conditional, DynLift
from pq_kernel.circuit.transforms.branch_selection import parse_branch, select
from pq_kernel.circuit.traversal.branch_listing import leaves
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit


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


def test_the_highlight_stays_before_the_same_gate():
    old = [op("Init0", 0), op("Meas", 0), DynLift(Bit(0), "u"), Conditional(variable(0), [op("X", 1)])]
    root = Segment([*old, op("H", 1)], Leaf(()), new_from=len(old))
    for outcome in (False, True):
        segment = select(Tree(qubits(1), lambda: root, lambda: root), {"u": outcome}).rejoined()
        assert [each.gate.name for each in segment.ops[segment.new_from :]] == ["H"]
