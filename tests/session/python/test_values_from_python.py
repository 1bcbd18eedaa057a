"""Values from Python: a name given a new one, and numbers that are not finite."""

import math
import warnings
from decimal import Decimal
from fractions import Fraction

import cirq
import numpy as np
import pytest
import sympy

from pq_kernel import PQError

NOT_FINITE = [math.nan, math.inf, -math.inf]
a, b = cirq.LineQubit.range(2)


def warned(pq, name, value):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pq.define(name, value)
    assert all(warning.filename == __file__ for warning in caught)
    return " ".join(str(warning.message) for warning in caught)


def test_a_new_value_names_all_that_keep_the_old_one(pq):
    assert not warned(pq, "theta", 0.0)
    pq("turned () = Ry theta (Init0 ())\ndouble = 2 * theta\nflipped () = X (turned ())\nother () = Init0 ()")
    assert not warned(pq, "theta", 0.0)
    for value in (math.pi, 2.0):
        assert warned(pq, "theta", value).startswith("`turned`, `double` and `flipped` still use an earlier `theta`.")
        assert pq.value("theta") == value
        pq.gives("turned ()", {"0": 1})
    pq("turned () = Init0 ()\ndouble = 1")
    assert warned(pq, "theta", 3.0).startswith("`flipped` still uses")
    pq("flipped () = Init1 ()")
    assert not warned(pq, "theta", 4.0)


@pytest.mark.parametrize(
    ("user", "name"),
    [
        ("layer = box (Vec Qubit n) (map H)", "layer"),
        ("keep : Vec Qubit n -> Vec Qubit n\nkeep qs = qs", "keep"),
        ("data Register = Register (Vec Qubit n)", "Register"),
        ("class Sized a where\n  size : a -> Nat\ninstance Sized Bool where\n  size b = n", "Sized"),
    ],
)
def test_every_kind_of_definition_is_named(pq, user, name):
    pq.define("n", 2)
    pq(user)
    assert name in warned(pq, "n", 3)


def test_the_warning_may_be_made_an_exception(pq):
    pq("n = 2\nnext () = n + 1")
    with warnings.catch_warnings(), pytest.raises(UserWarning, match="`next`"):
        warnings.simplefilter("error")
        pq.define("n", 3)


STEPS = {
    "rx": lambda x: cirq.rx(x)(a),
    "rz": lambda x: cirq.rz(x)(a),
    "Z": lambda x: cirq.ZPowGate(exponent=x)(a),
    "X": lambda x: cirq.XPowGate(exponent=x)(a),
    "CZ": lambda x: cirq.CZPowGate(exponent=x)(a, b),
    "shift": lambda x: cirq.ZPowGate(global_shift=x)(a),
    "controlled": lambda x: cirq.ControlledGate(cirq.ry(x))(a, b),
    "subcircuit": lambda x: cirq.CircuitOperation(cirq.FrozenCircuit(cirq.ry(x)(a))),
    "FSim": lambda x: cirq.FSimGate(x, 0.1)(a, b),
    "PhasedXZ": lambda x: cirq.PhasedXZGate(x_exponent=x, z_exponent=0, axis_phase_exponent=0)(a),
    "diagonal": lambda x: cirq.DiagonalGate([0, x])(a),
    "matrix": lambda x: cirq.MatrixGate(np.diag([1, x]), unitary_check=False)(a),
}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("number", NOT_FINITE)
@pytest.mark.parametrize("step", STEPS)
def test_a_cirq_angle_must_be_finite(pq, step, number):
    with pytest.raises(PQError, match="`bad` cannot become a circuit"):
        pq.define("bad", cirq.Circuit(STEPS[step](number)))
    pq.define("good", cirq.Circuit(STEPS[step](1.0)))


@pytest.mark.parametrize(
    "value",
    [
        *NOT_FINITE,
        [0.5, math.nan],
        (1, [math.inf]),
        np.float32("nan"),
        np.array([1.0, math.inf]),
        np.diag([1, math.nan]),
        [[1j, 0], [0, math.inf]],
        Decimal("NaN"),
        Decimal("sNaN"),
        Fraction(10**400, 3),
        sympy.oo,
        sympy.nan,
        cirq.Z**1e308,
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_value_must_be_finite(pq, value):
    with pytest.raises(PQError, match="finite"):
        pq.define("bad", value)


@pytest.mark.parametrize(
    "noise",
    [
        *NOT_FINITE,
        "damp:nan",
        {"readout": math.nan},
        cirq.bit_flip(math.nan),
        cirq.amplitude_damp(math.nan),
        cirq.rx(math.inf),
        cirq.KrausChannel([np.eye(2) / 2]),
        cirq.ConstantQubitNoiseModel(cirq.phase_damp(math.nan)),
    ],
    ids=lambda noise: type(noise).__name__,
)
def test_noise_must_keep_the_total_probability(pq, noise):
    for question in (pq.probabilities, pq.run, pq.state):
        with pytest.raises(PQError, match="noise"):
            question("H (Init0 ())", noise=noise)


@pytest.mark.parametrize("number", NOT_FINITE)
def test_an_option_must_be_finite(pq, number):
    for option in ("shots", "seed", "max_gates"):
        with pytest.raises(PQError, match="whole number"):
            pq.set(**{option: number})
    with pytest.raises(PQError, match="whole number"):
        pq.circuit("H").leaves(number)
    pq.rejects(f":assert within={number} 1.0 == 2.0", "syntax")
    pq.rejects(f":assert Init0 () ~ {{0: {number}}}", "syntax", "scope", "runtime")


@pytest.mark.parametrize(
    "angle",
    [
        "1e999",
        "1e308 * 10",
        "1e308 + 1e308",
        "0 - 1e308 - 1e308",
        "1 / 1e-320",
        "0.0 / 0",
        "exp 1000",
        "log 0",
        "10.0 ^ 400",
        "toReal (10 ^ 400)",
        "1" + "0" * 400,
        "(if measure (H (Init0 ())) then 1e308 else 1.0) * 10",
    ],
    ids=lambda angle: angle[:24],
)
def test_arithmetic_never_overflows_into_an_angle(pq, angle):
    pq.rejects(f":probs Rx ({angle}) (Init0 ())", "syntax", "type", "runtime", "limit")
