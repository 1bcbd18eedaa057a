"""Questions answered from a trace, against the same questions asked of a session that has seen nothing before."""

import math
import random
import re

import numpy as np
import pytest
from support.boxed_programs import boxed_program, plain_distribution

from pq_kernel import PQError, Session
from pq_kernel.backends.queries.parametric_circuits import ParametricCircuit

ANGLES = [0.0, 0.4, -1.3, math.pi, 2.2, 1e-5, 5.0, -0.2]
LAYER = """
layer : Real -> Vec Qubit n -> Vec Qubit n
layer t [] = []
layer t [q] = [Rx t q]
layer t (a :: b :: qs) = let (a, b) = CNOT (Rz (t / 3) (Ry t a)) b in a :: layer (t * t + 0.1) (b :: qs)
"""


@pytest.fixture
def traced(monkeypatch):
    """The points that a trace has answered."""
    points, states = [], ParametricCircuit.states
    monkeypatch.setattr(ParametricCircuit, "states", lambda self, some: points.extend(some) or states(self, some))
    return points


@pytest.fixture
def session():
    session = Session()
    session.execute(f'import "observables"\n{LAYER}')
    return session


def assert_close(found, truth):
    assert max(abs(found.get(key, 0) - truth.get(key, 0)) for key in {*found, *truth}) < 1e-12


def untraced(session, expression, **given):
    return session.probabilities(f"\n{expression}", backend="density", given=given)


@pytest.mark.parametrize("seed", range(4))
def test_random_circuits_agree_with_the_plain_state_vector(traced, seed):
    width, dice = 3 + seed, random.Random(seed)
    source = re.sub(r"(let |      ).*spare.*", r"\1() = ()", boxed_program(seed, width, 0))  # no ancillas
    formulas = ["(t + {})", "(t * {})", "(sin (u - t) / {})", "{}", "u"]
    source = re.sub(r"\d\.\d+", lambda angle: dice.choice(formulas).format(angle[0]), source)
    source = re.sub(r"^(f\d|b\d|main) ", r"\1 t u ", source, flags=re.MULTILINE)
    session = Session()
    session.execute(re.sub(r"(?<= )([fb]\d)\b", r"(\1 t u)", source))
    points = [{"t": t, "u": 1 - t} for t in ANGLES]
    swept = session.sweep("main t u ()", points)
    for point, together in zip(points, swept, strict=True):
        truth = plain_distribution(session.circuit("main t u ()", given=point).tree, width)
        assert_close(together, truth)
        assert_close(session.probabilities("main t u ()", given=point), truth)
    assert len(traced) == 2 * len(points)


@pytest.mark.parametrize("width", [1, 2, 5, 8])
def test_layers_of_rotations_one_point_at_a_time(session, traced, width):
    expression = f"iterate 2 (\\qs -> layer 0.4 (mapIndexed (\\i q -> S (Ry (t + toReal i) q)) qs)) (zeros {width})"
    for t in ANGLES[:4]:
        truth = abs(session.state(expression, given={"t": t}).to_numpy()) ** 2
        assert session.probabilities(expression, given={"t": t}).to_numpy() == pytest.approx(truth, abs=1e-12)
    assert len(traced) == 2


@pytest.mark.parametrize(
    "expression",
    [
        "layer t (zeros 3)",
        "map measure (layer t [Init1 (), Init0 ()])",
        "fold xor False (map measure (layer t (zeros 3)))",
        "let (a, b) = CNOT (Ry t (Init0 ())) (Init0 ()) in let () = discard a in Just (Meas b)",
        "reverse (box (Vec Qubit 2) (layer t))",
        "let (a, b) = Rxx t (H (Init0 ())) (U3 t 1 (2 * t) (Init0 ())) in CPhase (t - t + t) (H a) (Ry t b)",
    ],
)
def test_a_sweep_has_the_outcomes_of_single_questions_in_their_order(session, traced, expression):
    for t, found in zip(ANGLES, session.sweep(expression, {"t": ANGLES}), strict=True):
        truth = untraced(session, expression, t=t)
        assert_close(found, truth)
        assert [(key, key.value) for key in found if found[key] > 1e-6] == [
            (key, key.value) for key in truth if truth[key] > 1e-6
        ]
    assert len(traced) == len(ANGLES)


@pytest.mark.parametrize(
    ("expression", "from_the_trace"),
    [
        ("(if t < 0.5 then Ry t else Rx (2 * t)) (H (Init0 ()))", 3),
        ("iterate (floor t) (Ry 0.3) (Ry t (Init0 ()))", 1),
        ("(t, Ry t (Init0 ()))", 0),
        ("when (measure (Ry t (Init0 ()))) (Ry t) (Init0 ())", 0),
        ("Ry (if measure (H (Init0 ())) then t else 1) (Init0 ())", 0),
    ],
)
def test_a_program_that_looks_at_its_reals_is_still_answered_rightly(session, traced, expression, from_the_trace):
    for t, found in zip(ANGLES, session.sweep(expression, {"t": ANGLES}), strict=True):
        assert_close(found, untraced(session, expression, t=t))
    assert len(traced) == from_the_trace


@pytest.mark.parametrize("angle", ["sqrt t", "1 / (t + 1.3)", "exp (0 - 1000 * t)"])
def test_a_point_at_which_the_program_fails_is_an_error(session, angle):
    with pytest.raises(PQError, match=r"t = -1\.3"):
        session.sweep(f"Ry ({angle}) (Init0 ())", {"t": ANGLES})


def test_reals_that_are_written_out_count_as_given(session, traced):
    def ask(t):
        return session.probabilities(f"zipWith Ry [{t}, {0.5 - t}] (layer ({t}) (zeros 2)) -- 1.5")

    first = [ask(t) for t in ANGLES]
    assert len(traced) == len(ANGLES) - 2
    assert [ask(t) for t in ANGLES] == first
    for t, found in zip(ANGLES, first, strict=True):
        assert_close(found, untraced(session, "zipWith Ry [t, 0.5 - t] (layer t (zeros 2))", t=t))
    with pytest.raises(PQError, match="1e999"):
        session.probabilities("zipWith Ry [1e999, 0.5] (layer (0.5) (zeros 2)) -- 1.5")


def test_a_new_definition_ends_the_trace(session):
    session.sweep("layer t (zeros 1)", {"t": ANGLES})
    session.execute("layer t qs = map X qs")
    assert session.probabilities("layer t (zeros 1)", given={"t": 0.3}) == {"[1]": 1}


@pytest.mark.parametrize("observable", ["2 + pauliX 0 * pauliY 2 - 0.5 * pauliZ 1 * pauliZ 0 + pauliY 1", "pauliZ 2"])
def test_expectation_values_with_a_vector_of_angles(session, traced, observable):
    expression = "layer 0.7 (zipWith Rx ts (layer 0.2 (zeros 3)))"
    vectors = list(np.random.default_rng(0).normal(size=(6, 3)))
    truth = [session.expectation(expression, observable, backend="density", given={"ts": ts}) for ts in vectors]
    assert session.sweep(expression, {"ts": vectors}, observable) == pytest.approx(truth, abs=1e-12)
    assert len(traced) == len(vectors)
    assert [session.expectation(expression, observable, given={"ts": ts}) for ts in vectors] == pytest.approx(truth)


def test_an_array_that_is_changed_in_place_is_traced(session, traced):
    angles = np.array([0.1, 0.2])
    for _ in range(5):
        angles += 0.3
        found = session.expectation("zipWith Ry ts (zeros 2)", "pauliZ 1", given={"ts": angles})
        assert found == pytest.approx(np.cos(angles[1]))
    assert len(traced) == 3


def test_an_observable_may_vary_too(session):
    found = session.sweep("Ry t (Init0 ())", {"t": ANGLES}, "scale t (pauliZ 0)")
    assert found == pytest.approx([t * math.cos(t) for t in ANGLES])


@pytest.mark.parametrize("text", ["case 2.5 of {} -> Ry 0.3 (Init0 ())", "(\\{} -> Ry 0.3 (Init0 ())) 0.7"])
def test_a_real_that_is_written_as_a_pattern_is_refused_however_often_it_is_asked(session, text):
    for number in (0.1, 0.2, 0.3, 0.4):
        with pytest.raises(PQError, match="a pattern cannot match a `Real`"):
            session.probabilities(text.format(number))


def test_an_expression_of_several_lines_is_traced(session, traced):
    for t in (0.25, 0.5, 1.125, 2.0, 3e-2):
        text = f"let q = Ry {t} (Init0 ())\n    r = Ry {t} q\nin r\n"
        assert session.probabilities(text)["1"] == pytest.approx(math.sin(t) ** 2)
    assert len(traced) == 3


def test_a_block_that_a_wider_real_would_move_is_not_traced(session, traced):
    text = "Ry {} (let a = Init0 ()\n            b = a in b)"
    for t in (0.1, 0.2, 0.3, 0.4):
        assert session.probabilities(text.format(t))["1"] == pytest.approx(math.sin(t / 2) ** 2)
    assert not traced
