"""`given=` and `Session.sweep`."""

import math
from fractions import Fraction

import numpy as np
import pytest

from pq_kernel import PQError
from pq_kernel.typecheck import typechecker


def code_of(ask):
    with pytest.raises(PQError) as failure:
        ask()
    return failure.value.code


def test_every_query_takes_given_values(pq):
    given, turned = {"t": 0.6}, "Ry t (Init0 ())"
    ket = [math.cos(0.3), math.sin(0.3)]
    assert pq.type_of("t", given=given) == "Real"
    assert pq.value("2 * t", given=given) == 1.2
    assert pq.circuit(turned, given=given).gate_counts()["Ry"] == 1
    assert pq.probabilities(turned, given=given)["1"] == pytest.approx(ket[1] ** 2)
    assert pq.state(turned, given=given).to_numpy() == pytest.approx(ket)
    assert pq.session.unitary("Ry t", given=given)[:, 0] == pytest.approx(ket)
    assert pq.run(turned, shots=10, given={"t": math.pi}).counts == {"1": 10}
    assert pq.context() == {} and code_of(lambda: pq.value("t")).startswith("scope")


def test_a_whole_number_is_a_nat_or_a_real_as_the_expression_needs(pq):
    assert pq.value("(div n 2, t / 2, w)", given={"n": 5, "t": 5, "w": [(1, True)]}) == (2, 2.5, [(1, True)])
    assert pq.value("map sqrt xs", given={"xs": np.array([4, 9])}) == [2.0, 3.0]
    assert pq.value("x + y", given={"x": Fraction(1, 2), "y": -1}) == -0.5


def test_a_nat_is_a_size_even_where_only_some_sizes_fit(pq):
    for n in (1, 3, 2):
        assert len(pq.state("map H (zeros n)", given={"n": n}).qubits) == n
        assert pq.session.unitary("box (Vec Qubit n) (map X)", given={"n": n}).shape == (2**n, 2**n)
        first = "let (q :: qs) = zeros n in X q :: qs"
        assert pq.probabilities(first, given={"n": n}) == {str([1] + [0] * (n - 1)): 1}
    assert code_of(lambda: pq.probabilities(first, given={"n": 0})).startswith("type")


def test_given_values_meet_the_session_and_its_lifts(pq):
    pq("let q = Init0 ()\nlet t = H (Init0 ())\nlet k = if measure (H (Init0 ())) then 1 else 2")
    for t in (0.0, 1.0):  # it hides the live qubit `t`
        found = pq.probabilities("(k, if measure (H (Init0 ())) then (1, Ry t q) else (2, q))", given={"t": t})
        assert found.get("(2, (1, 1))", 0) == pytest.approx(math.sin(t / 2) ** 2 / 4)
    assert pq.value("t", given={"t": 2.5}) == 2.5 and pq.context()["t"] == "Qubit"
    assert code_of(lambda: pq.probabilities("(Ry t q, q)", given={"t": 0.1})).startswith("linearity")


def test_the_expression_is_checked_once_until_the_session_changes(pq, monkeypatch):
    checks, check = [], typechecker.check_expression
    monkeypatch.setattr(typechecker, "check_expression", lambda *given: checks.append(1) or check(*given))
    pq("f : Real -> Real\nf x = x + 1")
    assert [pq.value("f t", given={"t": t}) for t in (0.5, 1.5, 2.5)] == [1.5, 2.5, 3.5] and len(checks) == 1
    pq("f : Real -> Real\nf x = x + 2")
    assert pq.value("f t", given={"t": 0.5}) == 2.5 and len(checks) == 2
    pq(":undo")
    assert pq.value("f t", given={"t": 0.5}) == 1.5
    pq.sweep("zeros n", {"n": range(5)})
    assert len(checks) == 4


def test_a_sweep_gives_distributions_counts_or_means(pq):
    pq('import "observables"')
    angles = np.linspace(0.1, 3, 5)
    found = pq.sweep("Ry t (Init0 ())", {"t": angles})
    assert [each["1"] for each in found] == pytest.approx(np.sin(angles / 2) ** 2)
    assert pq.sweep("Ry t (Init0 ())", {"t": angles}, "pauliZ 0") == pytest.approx(np.cos(angles))
    assert pq.sweep("Ry t (Init0 ())", {"t": [0, 1]}, "scale t (pauliZ 0)") == pytest.approx([0, math.cos(1)])
    assert [run.counts for run in pq.sweep("init (odd n)", {"n": [0, 1]}, shots=7)] == [{"0": 7}, {"1": 7}]
    assert pq.sweep("Ry t (Init0 ())", {"t": []}) == []


def test_several_variables_make_a_grid_and_dictionaries_make_points(pq):
    pq('import "observables"')
    turned, a, b = "Rz b (Ry (a * k) (Init0 ()))", [0.2, 0.9], [0, 0.5, 2]
    found = pq.sweep(turned, {"a": a, "b": b}, "pauliX 0", given={"k": 2})
    assert np.array(found) == pytest.approx(np.outer(np.sin(2 * np.array(a)), np.cos(b)))
    points = [{"a": 0.9, "b": 2.0, "k": 2.0}, {"a": 0.2, "b": 0.5, "k": 2.0}]
    assert pq.sweep(turned, points, "pauliX 0") == pytest.approx([found[1][2], found[0][1]])


def test_seeded_points_repeat_but_do_not_share_their_luck(pq):
    def counts():
        return [run.counts["1"] for run in pq.sweep("Ry t (Init0 ())", {"t": [1.5] * 6}, shots=500, seed=1)]

    assert counts() == counts() and len(set(counts())) > 2


def test_mistakes(pq):
    pq("angle = 0.5\nturned = box Qubit (Ry angle)")
    turned = "Ry t (Init0 ())"
    assert code_of(lambda: pq.probabilities("turned", given={"angle": 1.0})) == "scope.variable-not-used"
    assert code_of(lambda: pq.sweep("turned", {"t": [1.0]})) == "scope.variable-not-used"
    assert code_of(lambda: pq.sweep(turned, {"t": 1.0})) == "type.swept-values-are-not-sequence"
    assert code_of(lambda: pq.sweep(turned, [1.0])) == "type.given-is-not-mapping"
    assert code_of(lambda: pq.sweep(turned, {"t": [1.0]}, given={"t": 1.0})) == "scope.variable-given-twice"
    assert code_of(lambda: pq.value("1", given=[1])) == "type.given-is-not-mapping"
    assert code_of(lambda: pq.value("1", given={"not a name": 1})) == "syntax.invalid-constant-name"
    for value in (math.nan, math.inf, "1", 1j, None, True):
        assert "internal" not in code_of(lambda value=value: pq.probabilities(turned, given={"t": value}))
    with pytest.raises(PQError, match=r"at n = 2\b"):
        pq.sweep("on1 n X (zeros 2)", {"n": [0, 1, 2, 3]})
