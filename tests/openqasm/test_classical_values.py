"""Each expression has one value, whether its variables are constants, inputs or measured bits."""

import math
import random

import pytest

SPECIFIED = {  # with `a` a uint[4] that is 11, `b` an int[4] that is -3, and `c` a bit[4] that is "0110"
    "a / 2 + a % 4": 8,
    "b / 2": -1,
    "b % 2": -1,
    "-a ** 2": -121,
    "a / 2.0": 5.5,
    "2.0 ** b": 0.125,
    "uint[4](a + 6)": 1,
    "int[4](a)": -5,
    "uint[4](b)": 13,
    "int(c) + int[2](c[0:1])": 4,
    "(a + 5 == 16) + 2 * (uint[32](a) - uint[32](12) > 0) + 4 * (int[32](b) > uint[32](a))": 7,
    "~a": 4,
    "a << 1": 6,
    "b >> 1": -2,
    "a & b | 4 ^ 1": 13,
    'c << 2 == "1000"': 1,
    "uint[4](rotl(c, 2)) + 16 * uint[4](rotr(a, 1))": 217,
    "uint(c[{1, 0}]) + uint(c[2:-1:0]) + c[-2]": 5,
    "uint(c[1:2] ++ c[0:1])": 11,
    "popcount(c) + popcount(a)": 5,
    "(c < 7) + 2 * (c > 6) + 4 * (int[3](c[0:2]) < -1) + 8 * (c[0:1] <= c[2:3])": 5,
    "a in {1, 11} && !(b in {3})": 1,
    "c[0] && 1 / c[0] == 1 || a[1]": 1,
    "int(b * 0.9) + floor(b / 2.0) + ceiling(a / 2.0)": 2,
    "mod(b * 1.5, 2) + sqrt(a + 5) + a ** 0.5": 3.5 + 11**0.5,
    "angle[4](c)": 6 * math.pi / 8,
    "angle[4](c) * a": 2 * math.pi / 8,
    "-angle[4](c) / 4": 2 * math.pi / 8,
    "angle[2](angle[4](c))": math.pi / 2,
    "angle[4](b * pi / 8) + angle[4](c)": 3 * math.pi / 8,
    "angle(b * 1.0)": math.tau - 3,
    "angle[4](c) / angle[4](pi / 4)": 3,
}
SOURCES = {
    "constants": 'uint[4] a = 11; int[4] b = -3; bit[4] c = "0110";',
    "inputs": "input uint[4] a; input int[4] b; input bit[4] c;",
    "measured": """qubit[4] q; x q[{1, 2}]; bit[4] c = measure q; x q[{0, 2, 3}]; uint[4] a = measure q;
        x q[1:2]; int[4] b = measure q;""",
}


def values(pq, load, source, expressions):
    outputs = "".join(f"output float v{k}; v{k} = {text};\n" for k, text in enumerate(expressions))
    load(SOURCES[source] + outputs)
    [outcome] = pq.probabilities("main 11 (-3) [False, True, True, False]" if source == "inputs" else "main ()")
    return [float(number) for number in outcome.strip("()").split(",")]


@pytest.mark.parametrize("source", SOURCES)
def test_what_the_specification_says(pq, load, source):
    assert dict(zip(SPECIFIED, values(pq, load, source, SPECIFIED), strict=True)) == pytest.approx(SPECIFIED, rel=1e-4)


def random_expression(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "c[1]", "c[0:2]", "int[2](c[0:1])", "a[3]", "3", "-2"])
    one, other = random_expression(rng, depth - 1), random_expression(rng, rng.randrange(depth))
    operator = rng.choice(["+", "-", "*", "&", "|", "^", "<", "<=", "==", "!=", "&&", "||"])
    forms = ["~{}", "-{}", "({} >> 1)", "({} << 2)", "({} / 3)", "({} % 3)", "int[3]({})", "uint[5]({})"]
    return rng.choice([f"({one} {operator} {other})", rng.choice(forms).format(f"({one})")])


def test_loading_and_running_agree_on_random_expressions(pq, load):
    rng = random.Random(1)
    expressions = [f"int[16]({random_expression(rng, 3)})" for _ in range(60)]
    wanted = dict(zip(expressions, values(pq, load, "constants", expressions), strict=True))
    assert len(set(wanted.values())) > 8
    assert dict(zip(expressions, values(pq, load, "inputs", expressions), strict=True)) == wanted


def test_version_2_has_only_real_arithmetic(pq, load):
    load("OPENQASM 2.0; qreg q[1]; U(1/2 * 2^3 * -2^2 / -16 * ln(exp(1)), 0, 0) q;")
    pq.gives("main ()", {"[0]": math.cos(0.5) ** 2, "[1]": math.sin(0.5) ** 2})


def test_likely_slips_get_a_note(pq, load):
    outputs = load("qubit[2] q; bit[2] c; x q; c = measure q; rx(1 / 2) q;\nif (int[2](c) == 3) x q; c = measure q;")
    notes = [output.text for output in outputs if output.kind == "note"]
    assert "line 1: `1 / 2` divides whole numbers, and is 0" in notes[0]
    assert "line 2: `int[2](c) == 3` is never true" in notes[1]
    pq.gives("main ()", {"[True, True]": 1})
