"""Entropy, purity and fidelity, against closed forms and Cirq."""

import math

import cirq
import numpy as np
import pytest

from pq_kernel import PQError

HALF = "let (a, b) = CNOT (Ry 1.0 (Init0 ())) (Init0 ()) in let () = discard a in b"


def test_half_of_an_entangled_pair(pq):
    p = math.sin(0.5) ** 2
    assert pq.state(HALF).entropy() == pytest.approx(-p * math.log2(p) - (1 - p) * math.log2(1 - p))
    assert pq.state(HALF).purity() == pytest.approx(p**2 + (1 - p) ** 2)
    assert "purity 0.646 and entropy 0.778 bits" in pq(f":state {HALF}")[0].text
    assert "purity 1/2 and entropy 1 bit," in pq(":state noise=bitflip:0.5 Init1 ()")[0].text
    assert "entropy" not in pq(":state H (Init0 ())")[0].text


def test_branches_are_mixed_together(pq):
    pq.use("teleport", "coin")
    sent = pq.state("teleport (Ry 1.0 (Init0 ()))")
    assert sent.entropy() == 0 and sent.fidelity(pq.state("Ry 1.0 (Init0 ())")) == pytest.approx(1)
    assert pq.state("(init (coin ()), init (coin ()))").entropy() == pytest.approx(2)


def test_mixed_states_agree_with_cirq(pq):
    first = pq.state("CNOT (Rx 1.0 (Init0 ())) (H (Init1 ()))", noise="damp:0.2")
    second = pq.state("CZ (Ry 2.0 (Init0 ())) (T (H (Init0 ())))", noise="depolarize:0.1")
    expected = cirq.fidelity(first.to_numpy(), second.to_numpy(), qid_shape=(2, 2))
    for other in (second, second.to_numpy(), second.to_cirq()):
        assert first.fidelity(other) == pytest.approx(expected, abs=1e-7)
    assert second.fidelity(first) == pytest.approx(expected, abs=1e-7) and first.fidelity(first) == pytest.approx(1)
    assert first.entropy() == pytest.approx(cirq.von_neumann_entropy(first.to_numpy(), qid_shape=(2, 2)))


def test_wide_pure_states_need_no_density_matrix(pq):
    turned = pq.state("map (Ry 0.2) (zeros 16)")
    assert turned.entropy() == 0 and turned.fidelity(pq.state("zeros 16")) == pytest.approx(math.cos(0.1) ** 32)
    assert pq.state("S (H (Init0 ()))").fidelity(np.array([1j, -1]) / np.sqrt(2)) == pytest.approx(1)


@pytest.mark.parametrize(
    "other", [[1, 0, 0, 0], [1, 1], [[1, 1], [0, 0]], [[2, 0], [0, -1]], [math.nan, 0], [], "0", None, 1, [[1, 0]]]
)
def test_what_is_not_a_state_of_that_size_is_refused(pq, other):
    with pytest.raises(PQError) as failure:
        pq.state("Init0 ()").fidelity(other)
    assert failure.value.code in ("type.value-is-not-a-state", "type.states-differ-in-size")
