import math

import numpy as np
import pytest
from support.simulation import RETRY, tree

from pq_kernel import PQError
from pq_kernel.backends.queries.final_states import states
from pq_kernel.backends.queries.state_trace import state_trace

HALF = math.sqrt(0.5)
BELL = "let (a, b) = CNOT (H (Init0 ())) (Init0 ()) in "
TURNED = [math.cos(0.5), math.sin(0.5)]


def test_a_ket_keeps_its_phase_and_the_results_order(pq):
    (state,) = states(tree(pq, "let (a, b) = (S (H (Init0 ())), Y (Init0 ())) in (b, a)")).branches
    assert (state.qubits, state.value) == (("b", "a"), "(b, a)")
    assert state.ket == pytest.approx([0, 0, 1j * HALF, -HALF])
    assert np.allclose(state.bloch, [(0, 0, -1), (0, 1, 0)])


def test_a_qubit_entangled_with_something_discarded_is_mixed(pq):
    (state,) = states(tree(pq, BELL + "let () = discard a in b")).branches
    assert state.ket is None
    assert np.allclose(state.density, np.eye(2) / 2)
    assert np.allclose(state.bloch, 0)


def test_a_qubit_beside_something_discarded_stays_pure(pq):
    (state,) = states(tree(pq, "let () = discard (H (Init0 ())) in Ry 1.0 (Init0 ())")).branches
    assert abs(np.vdot(state.ket, TURNED)) == pytest.approx(1)


def test_a_qubit_left_out_of_the_result_is_traced_out(pq):
    pq("let (a, b) = CNOT (Ry 1.0 (Init0 ())) (Init0 ())\nlet c = H (Init0 ())")
    assert np.allclose(pq.state("b").branches[0].density, np.diag(TURNED) ** 2)
    assert np.allclose(pq.state("(S c, b)").branches[0].bloch, [(0, 1, 0), (0, 0, math.cos(1))])
    assert pq.state("c").branches[0].ket == pytest.approx([HALF, HALF])


def test_an_unlifted_bit_gives_a_state_for_each_value(pq):
    pq("let (a, b) = CNOT (H (Init0 ())) (Init0 ())\nlet m = Meas a")
    zero, one = pq.state("(m, b)").branches
    assert (zero.condition, zero.value, one.condition) == ("m = 0", "(0, b)", "m = 1")
    assert np.allclose([zero.ket, one.ket], np.eye(2))
    assert one.probability == pytest.approx(0.5)


def test_each_branch_of_teleportation_has_the_message(pq):
    pq.use("teleport")
    built = tree(pq, "teleport (Ry 1.0 (Init0 ()))")
    found = states(built)
    assert [state.condition for state in found.branches] == [f"z = {z}, x = {x}" for z in "01" for x in "01"]
    for state in found.branches:
        assert (state.probability, abs(np.vdot(state.ket, TURNED))) == pytest.approx((0.25, 1))
    chosen = states(built, {"x": True})
    assert [state.condition for state in chosen.branches] == ["z = 0, x = 1", "z = 1, x = 1"]
    assert found.omitted == chosen.omitted == 0


def test_an_endless_tree_shows_its_likeliest_branches(pq):
    pq(RETRY)
    found = states(tree(pq, "retry (pi / 2) (Init0 ())"), most=4)
    assert [state.probability for state in found.branches] == pytest.approx([1 / 2, 1 / 4, 1 / 8, 1 / 16])
    assert found.omitted == pytest.approx(1 / 16)


def test_a_huge_tree_shows_a_few_branches(pq):
    pq.use("teleport")
    found = states(tree(pq, "iterate 12 teleport (Init1 ())"), most=3)
    assert [state.probability * 4**12 for state in found.branches] == pytest.approx([1, 1, 1])
    assert found.omitted == pytest.approx(1 - 3 / 4**12, abs=1e-12)


@pytest.mark.parametrize(("branch", "reason"), [({"u": True}, "cannot happen"), ({"v": True}, "no lift named `v`")])
@pytest.mark.parametrize("view", [states, state_trace])
def test_a_branch_that_is_not_there_is_refused(pq, view, branch, reason):
    with pytest.raises(PQError, match=reason):
        view(tree(pq, "let u = measure (Init0 ()) in u"), branch)
