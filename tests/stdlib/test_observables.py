"""The algebra of observables against Cirq's, and `evolve` against SciPy's matrix exponential."""

from functools import reduce
from random import Random

import cirq
import numpy as np
import pytest
from scipy.linalg import block_diag, expm
from support.prompt import Prompt

from pq_kernel import Session


@pytest.fixture(scope="module")
def pq():
    prompt = Prompt()
    prompt('import "observables"')
    return prompt


def pauli(word):
    return reduce(np.kron, [cirq.unitary(getattr(cirq, letter)) for letter in word])


def random_operator(source, depth):
    """As text, and as a matrix."""
    if not depth:
        letter, index = source.choice("XYZ"), source.randrange(3)
        return f"pauli{letter} {index}", pauli("I" * index + letter + "I" * (2 - index))
    (left, a), (right, b) = random_operator(source, depth - 1), random_operator(source, depth - 1)
    return source.choice(
        [
            (f"({left}) + ({right})", a + b),
            (f"({left}) - scale 0.3 ({right})", a - 0.3 * b),
            (f"({left}) * (2 + {right})", a @ (2 * np.eye(8) + b)),
            (f"({left}) * ({right})", a @ b),
            (f"({left}) ^ 2 + ({right})", a @ a + b),
        ]
    )


def matrix_of(value):
    total = np.zeros((8, 8), complex)
    for term in value.fields[0]:
        real, imaginary, factors = term.fields
        letters = {index: each.constructor[-1] for index, each in factors}
        total += complex(real, imaginary) * pauli([letters.get(index, "I") for index in range(3)])
    return total


def test_arithmetic_is_that_of_matrices(pq):
    for seed in range(12):
        text, matrix = random_operator(Random(seed), 4)
        assert np.allclose(matrix_of(pq.value(text)), matrix), text


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("-1.05 + 0.4 * pauliZ 0 - pauliX 1 / 2", "-1.05 + 0.4 Z0 - 0.5 X1 : Observable"),
        ("-pauliZ 0 * pauliZ 1", "-Z0 Z1 : Observable"),
        ("let j = 0.5 in (j + 1) / 3 * sqrt 4 * pauliY 0 * j", "0.5 Y0 : Observable"),
        ("let z = pauliZ 0 in 0.5 * z", "0.5 Z0 : Observable"),
        ("0.5 * sum (map (\\i -> -pauliX i) [0, 1])", "-0.5 X0 - 0.5 X1 : Observable"),
        ("(1 / 4 : Observable)", "0.25 : Observable"),
        ("(-1.5 + 1 / 2, 1 - 3)", "(-1.0, 0) : Real * Nat"),
        ("let z = pauliZ 0 in 0.5 * sum (map (\\z -> z * 2) [1.5])", "1.5 : Real"),
    ],
)
def test_reals_mix_with_observables_and_otherwise_stay_reals(pq, written, shown):
    assert pq(written)[0].text == shown


def test_nothing_divides_by_an_observable_or_makes_it_a_real(pq):
    for written in ("1 / pauliZ 0", "Ry (2 * pauliZ 0)", "pauliZ 0 ^ 0.5", "Init0 () * pauliZ 0"):
        pq.rejects(written, "type")


def test_equal_operators_are_equal_values(pq):
    pq("""
        :assert pauliX 0 * pauliX 0 == 1
        :assert pauliZ 1 * pauliZ 0 + pauliX 2 == pauliX 2 + pauliZ 0 * pauliZ 1
        :assert pauliX 0 * pauliZ 0 + pauliZ 0 * pauliX 0 == 0
        :assert scale 0.1 (pauliZ 0) + scale 0.2 (pauliZ 0) - scale 0.3 (pauliZ 0) == 0
    """)
    assert pq.value("(pauliX 0 == pauliX 1, pauliX 0 * pauliY 1 == pauliY 1 * pauliX 0)") == (False, True)


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("scale 0.5 (1 - pauliZ 1 * pauliZ 0) + pauliX 2", "0.5 + X2 - 0.5 Z0 Z1 : Observable"),
        ("pauliZ 0 - pauliZ 0", "0 : Observable"),
        ("(1 + pauliX 0) * (pauliZ 0 + pauliY 0)", "(1 - i) Y0 + (1 + i) Z0 : Observable"),
        ("[Just (pauliX 0 * pauliZ 0), Just (pauliZ 1)]", "[Just (-i Y0), Just Z1] : Vec (Maybe Observable) 2"),
    ],
)
def test_an_observable_prints_as_a_formula(pq, written, shown):
    assert pq(written)[0].text == shown


@pytest.mark.parametrize("word", ["XII", "IYI", "IIZ", "XIX", "YYI", "IZZ", "XIY", "ZYI", "YZX", "III"])
def test_one_term_evolves_exactly_with_its_phase_under_control(pq, word):
    term = " * ".join(["1", *(f"pauli{letter} {index}" for index, letter in enumerate(word) if letter != "I")])
    found = pq.session.unitary(f"control (box (Vec Qubit 3) (evolve (scale 0.7 ({term}) + 2) 0.9 3))")
    assert np.allclose(found, block_diag(np.eye(8), expm(-0.9j * (0.7 * pauli(word) + 2 * np.eye(8)))))


def test_the_phase_needs_no_qubit(pq):
    found = pq.session.unitary("control (box (Vec Qubit 0) (evolve 2 0.4 1))")
    assert np.allclose(found, np.diag([1, np.exp(-0.8j)]))


def test_steps_follow_the_printed_order_and_the_error_falls_with_their_number(pq):
    pq("h = pauliZ 0 * pauliY 1 + pauliX 0 - 1")
    single, double = pauli("XI"), pauli("ZY")

    def circuit(steps):
        return pq.session.unitary(f"box (Vec Qubit 2) (evolve h (-1.5) {steps})")

    assert np.allclose(circuit(1), np.exp(-1.5j) * expm(1.5j * double) @ expm(1.5j * single))
    errors = [np.linalg.norm(circuit(steps) - expm(1.5j * (single + double - np.eye(4)))) for steps in (40, 80)]
    assert errors[0] < 0.05 and errors[0] / errors[1] == pytest.approx(2, rel=0.02)


def test_evolution_can_be_reversed_and_can_depend_on_a_lift(pq):
    pq.use("coin")
    pq("step = box (Vec Qubit 2) (evolve (1 + pauliX 0 * pauliY 1 + pauliZ 0) 0.8 2)")
    assert np.allclose(pq.session.unitary("reverse step") @ pq.session.unitary("step"), np.eye(4))
    either = "evolve (scale (if coin () then 0.3 else 0.9) (pauliX 0)) 1 1 (zeros 1)"
    assert pq.expectation(either, "pauliZ 0") == pytest.approx((np.cos(0.6) + np.cos(1.8)) / 2)


@pytest.mark.parametrize(
    ("call", "code"),
    [
        ("evolve (pauliX 0 * pauliZ 0) 1 1", "runtime.not-hermitian"),
        ("evolve (pauliX 0) 1 0", "runtime.no-trotter-steps"),
        ("evolve (pauliX 0 * pauliY 2) 1 1", "runtime.index-out-of-range"),
    ],
)
def test_a_mistake_is_an_error_at_the_call(pq, call, code):
    error = pq.rejects(f":probs {call} (zeros 2)", "runtime")
    assert error.code == code and error.labels[0].span.text.startswith("evolve")


def test_an_observable_survives_saving(tmp_path):
    Session(tmp_path).execute('import "observables"\nh = pauliZ 0 + 2\n:save today.pq')
    later = Session(tmp_path)
    later.execute(":load today.pq")
    assert later.expectation("Init1 ()", "h") == 1


@pytest.mark.parametrize("cell", ["sum (map pauliZ (range 2000))", "-sum terms + 1", "(sum terms : Observable)"])
def test_a_long_sum_does_not_take_quadratic_work(cell):
    session = Session(max_steps=400_000)
    session.execute(f'import "observables"\nterms = map pauliZ (range 2000)\nh = {cell}')
    assert session.value("h == h + pauliZ 0") is False


@pytest.mark.parametrize(("weight", "value"), [("at 1 ws", 0.25), ("sum ws", 0.75), ("max (at 0 ws) 0.1", 0.5)])
def test_a_real_from_a_general_function_can_weigh_a_term(pq, weight, value):
    assert pq.session.expectation("Init1 ()", f"let ws = [0.5, 0.25] in {weight} * pauliZ 0") == pytest.approx(-value)


def test_the_order_of_a_trotter_step_is_chosen_by_evolving_each_part(pq):
    z, x = np.diag([1, -1]), np.array([[0, 1], [1, 0]])
    whole = pq.session.unitary("box (Vec Qubit 1) (evolve (pauliZ 0 + pauliX 0) 1 1)")
    parts = pq.session.unitary("box (Vec Qubit 1) (\\qs -> qs |> evolve (pauliZ 0) 1 1 |> evolve (pauliX 0) 1 1)")
    assert np.allclose(whole, expm(-1j * z) @ expm(-1j * x)) and np.allclose(parts, expm(-1j * x) @ expm(-1j * z))
