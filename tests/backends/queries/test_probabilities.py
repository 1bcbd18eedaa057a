import math

import pytest
from support.simulation import FAN_OUT, FLIPS, RETRY, assert_sampled_from, tree

from pq_kernel import PQError
from pq_kernel.backends.queries.probabilities import probabilities, quick_probabilities
from pq_kernel.backends.queries.sample import run
from pq_kernel.circuit.transforms.branch_selection import select
from pq_kernel.limits import Limits

ONE = math.sin(0.5) ** 2  # the chance that `Ry 1.0` turns |0⟩ into |1⟩


def test_an_endless_tree_converges_and_says_what_is_left(pq):
    pq(RETRY)
    found = probabilities(tree(pq, "retry 1.0 (Init0 ())"))
    assert found.outcomes == pytest.approx({"0": 1 / (2 - ONE), "1": (1 - ONE) / (2 - ONE)}, abs=1e-9)
    assert 0 < found.unexplored < 1e-9
    assert sum(found.outcomes.values()) + found.unexplored == pytest.approx(1, abs=1e-13)


def test_a_limit_is_an_error_unless_a_partial_answer_will_do(pq):
    pq(RETRY)
    built = tree(pq, "retry (pi / 2) (Init0 ())")
    for limits in (Limits(max_lifts=8), Limits(max_branches=16)):
        with pytest.raises(PQError) as failure:
            probabilities(built, limits=limits)
        found = probabilities(built, limits=limits, partial=True)
        assert (failure.value.kind, failure.value.message) == ("limit", found.stopped)
        assert 2**-10 <= found.unexplored <= 2**-7
        assert sum(found.outcomes.values()) + found.unexplored == pytest.approx(1)


def test_a_partial_answer_has_the_unlikely_leaves_beside_a_likely_branch_that_is_too_long(pq):
    pq(RETRY)
    found = probabilities(tree(pq, "retry 0.1 (Init0 ())"), limits=Limits(max_lifts=20), partial=True)
    assert found.unexplored == pytest.approx(math.cos(0.05) ** (2 * 20))
    assert sum(found.outcomes.values()) == pytest.approx(1 - found.unexplored)


def test_a_program_that_never_ends_has_no_partial_answer(pq):
    pq(RETRY)
    with pytest.raises(PQError, match="50"):
        probabilities(tree(pq, "retry 0.0 (Init0 ())"), limits=Limits(max_lifts=50), partial=True)


@pytest.mark.parametrize("backend", ["auto", "statevector", "density"])
def test_a_branch_of_probability_zero_is_never_built(pq, backend):
    pq(RETRY)
    built = tree(pq, "if measure (Ry (-1.0) (Ry 1.0 (Init0 ()))) then retry 0.0 (Init0 ()) else Init1 ()")
    found = probabilities(built, backend, limits=Limits(max_lifts=5))
    assert (found.outcomes, found.unexplored) == (pytest.approx({"1": 1}), 0)


def test_a_wide_clifford_circuit_with_few_outcomes(pq):
    pq(FAN_OUT)
    assert pq.probabilities("fanOut (H (Init0 ())) (zeros 299)") == {str([0] * 300): 0.5, str([1] * 300): 0.5}


def test_too_many_outcomes_are_refused(pq):
    pq(FLIPS)
    for expression in ("map H (zeros 100)", "flips (Ry 1.0) 100"):
        with pytest.raises(PQError, match="more than 6,400 outcomes"):
            probabilities(tree(pq, expression), limits=Limits(max_branches=100))


def test_teleportations_before_a_fork_do_not_keep_their_bits_apart(pq):
    pq.use("teleport")
    pq(RETRY)
    one = 2 / 3 * ONE + 1 / 3 * (1 - ONE)
    pq.gives("retry (pi / 2) (iterate 20 teleport (Ry 1.0 (Init0 ())))", {"0": 1 - one, "1": one})


def test_an_old_bit_that_is_read_after_a_fork_is_kept_after_all(pq):
    pq.use("teleport")
    pq(RETRY)
    expression = """
        let u = measure (Ry 1.0 (Init0 ()))
            q = retry (pi / 2) (iterate 10 teleport (Init0 ()))
        in (u, q)
    """
    truth = {
        "(False, 0)": (1 - ONE) * 2 / 3,
        "(False, 1)": (1 - ONE) / 3,
        "(True, 0)": ONE * 2 / 3,
        "(True, 1)": ONE / 3,
    }
    assert probabilities(tree(pq, expression)).outcomes == pytest.approx(truth)


def test_many_discards_become_one_density_matrix(pq):
    # Each round shrinks x and y by cos 0.3, and then turns the Bloch vector by 0.4 about y.
    pq("""
        leak : Qubit -> Qubit
        leak q =
          let (q, a) = control (box Qubit (Ry 0.6)) (q, Init0 ())
              () = discard (H a)
          in Ry 0.4 q
    """)
    x, z = 0.0, 1.0
    for _ in range(40):
        x *= math.cos(0.3)
        x, z = x * math.cos(0.4) + z * math.sin(0.4), z * math.cos(0.4) - x * math.sin(0.4)
    found = probabilities(tree(pq, "iterate 40 leak (Init0 ())"))
    assert (found.outcomes, found.backend) == (pytest.approx({"0": (1 + z) / 2, "1": (1 - z) / 2}), "density")


def test_the_quick_variant_answers_or_gives_up(pq):
    assert quick_probabilities(tree(pq, "H (Init0 ())")).outcomes == {"0": 0.5, "1": 0.5}
    for expression in ("map H (zeros 18)", "map (Ry 1.0) (zeros 24)", "map (Ry 1.0) (zeros 90)", "Term0 (Init1 ())"):
        assert quick_probabilities(tree(pq, expression)) is None


@pytest.mark.parametrize("backend", ["auto", "statevector", "density"])
def test_a_postselected_lift_reweighs_what_was_measured_before_it(pq, backend):
    expression = """
        let (a, b) = CNOT (Ry 1.0 (Init0 ())) (Init0 ())
            m = measure a
            u = measure (if m then H b else Ry 1.0 b)
        in m
    """
    chosen = select(tree(pq, expression), {"u": True})
    true = ONE / 2 / (ONE / 2 + (1 - ONE) * ONE)
    truth = {"False": 1 - true, "True": true}
    assert probabilities(chosen, backend).outcomes == pytest.approx(truth)
    counts = run(chosen, 20_000, 1, backend).counts
    assert sum(counts.values()) == 20_000
    assert_sampled_from(counts, truth)


def test_an_impossible_outcome_cannot_be_postselected(pq):
    with pytest.raises(PQError, match="u = 1 cannot happen"):
        probabilities(select(tree(pq, "let u = measure (Init0 ()) in u"), {"u": True}))


@pytest.mark.parametrize("use", ["if u then X q else q", "if u then init (measure (X q)) else q"])
def test_discarded_qubits_do_not_branch_when_another_bit_is_read(pq, use):
    pq("""
        spy : Qubit -> Vec Qubit n -> Qubit * Vec Qubit n
        spy q [] = (q, [])
        spy q (r :: rs) =
          let (q, r) = CZ (Ry 0.3 q) (H r)
              (q, rs) = spy q rs
          in (q, r :: rs)
    """)
    expression = f"""
        let (a, spies) = spy (Init0 ()) (zeros 10)
            (q, b) = CNOT (H (Init0 ())) (Init0 ())
            (a, spies) = (Meas a, map Meas spies)
            () = discard (a, spies)
            u = measure b
        in {use}
    """
    assert probabilities(tree(pq, expression), limits=Limits(max_branches=8)).outcomes == pytest.approx({"0": 1})
