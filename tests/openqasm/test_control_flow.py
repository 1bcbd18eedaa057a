"""Programs whose distributions are known, and random ones against an interpreter of coin tosses."""

import itertools
import random
from collections import Counter

import pytest

TOSS = "qubit coin; def toss(qubit q) -> bit { reset q; h q; return measure q; } "
PROGRAMS = {
    "qubit q; bit[3] c; h q; c[0] = measure q; c[2] = measure q;": {"000": 0.5, "101": 0.5},
    "qubit q; bit[2] c; h q; c[0] = measure q; h q; c[1] = measure q; c[0] = 0;": {"00": 0.5, "01": 0.5},
    "qubit[2] q; bit c; h q[0]; cx q[0], q[1]; reset q[0]; c = measure q[0];": {"0": 1},
    "qubit q; bit c; h q; measure q; h q; c = measure q;": {"0": 0.5, "1": 0.5},
    "qubit[2] a; bit[2] c; qubit b; x b; cx b, a[1];": {"011": 1},
    "qubit a; qubit[2] b; qubit[2] c; x a; cx a, b; x b[0]; cx b, c;": {"10101": 1},
    "qubit[5] q; let r = q[3:-2:0] ++ q[{4}]; x r[1:]; x q[-5];": {"11001": 1},
    "bit[2] c; x $7; cx $7, $2; x $7; c[0] = measure $2; c[1] = measure $7;": {"10": 1},
    "def f() { x $1; } f(); id $0;": {"01": 1},
    "qubit[3] q; bit[3] c; let d = c[1:2]; x q[0]; d = measure q[0:1];": {"010": 1},
    "qubit[4] q; for int i in {3, 0} x q[i]; for uint i in [3:-2:0] x q[i]; for int i in [1:0] x q;": {"1100": 1},
    "qubit[3] q; array[int, 2, 2] a = {{0, 1}, {2, 0}}; a[0] = a[1]; for int i in a[0] x q[i];": {"101": 1},
    "qubit q; int k; for int i in [1:10001] { k += i; } for int i in [1:k % 10] x q;": {"1": 1},
    "qubit[2] q; const int n = 1; def f(qubit[n + 1] r, int k) { x r[k]; } { int n = 0; f(q, n); }": {"10": 1},
    "def f(mutable array[int, #dim = 1] a) { a[0] = sizeof(a); } array[int, 3] a; f(a[1:2]); qubit[3] q; x q[a[1]];": {
        "001": 1
    },
    "def f(int n) -> int { if (n < 2) return 1; return n * f(n - 1); } qubit[7] q; x q[f(3)];": {"0000001": 1},
    TOSS + "bit c; while (!c) c = toss(coin);": {"1": 1},
    TOSS + "output uint n; while (n < 2 && toss(coin)) n += 1;": {"0": 0.5, "1": 0.25, "2": 0.25},
    TOSS + "qubit[2] q; int k = toss(coin); x q[k]; bit[3] c; c[k + 1] = measure q[k];": {"010": 0.5, "001": 0.5},
    TOSS + "bit c = toss(coin); if (c) end; x coin; bit d = measure coin;": {"10": 0.5, "01": 0.5},
    TOSS + "def stop(bit b) { if (b) end; } bit c = toss(coin); stop(c); bit d = 1;": {"10": 0.5, "01": 0.5},
    TOSS + "qubit[2] q; bit c = toss(coin); x q[0]; ctrl @ U(c * pi, 0, 0) q[0], q[1]; bit d = measure q[1];": {
        "00": 0.5,
        "11": 0.5,
    },
    TOSS + "qubit q; int k = toss(coin); pow(-2 * k) @ sx q; bit c = measure q; c ^= k;": {"0": 1},
    TOSS + "bit[2] c; c[0] = toss(coin); c <<= 1; for bit b in c { c[1] = 0; c[0] = b; }": {"00": 0.5, "10": 0.5},
    'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[2]; creg d[1]; x q[1]; measure q[0] -> c[0];'
    "measure q[1] -> c[1]; if (c == 1) x q[2]; if (c == 6) x q[2]; if (c == 2) measure q[1] -> d[0];": {"011": 1},
}


def distribution(pq, expression="main ()"):
    def digits(outcome):
        return "".join(filter(str.isdigit, outcome.replace("True", "1").replace("False", "0")))

    return {digits(outcome): chance for outcome, chance in pq.probabilities(expression).items()}


@pytest.mark.parametrize("text", PROGRAMS, ids=range(len(PROGRAMS)))
def test_known_distributions(pq, load, text):
    load(text)
    assert distribution(pq) == pytest.approx(PROGRAMS[text], abs=1e-6)


def random_block(rng, depth, in_loop, names):
    """The same statements in OpenQASM and in Python."""
    qasm, python = "", []
    for _ in range(rng.randint(1, 3)):
        i, j = rng.sample(range(3), 2)
        test = rng.choice([f"c[{i}]", f"c[{i}] != c[{j}]", "n > 1", f"c[n % 3] == {i % 2}"])
        kind = rng.choice(
            ["toss", "toss", "flip", "read", "count", "jump", *["if", "for", "while", "switch"] * (depth > 0)]
        )
        if kind in ("if", "switch"):
            (a, b), (x, y) = (random_block(rng, depth - 1, in_loop, names) for _ in range(2))
            if kind == "if":
                qasm += f"if ({test}) {{ {a} }} else {{ {x} }}\n"
            else:
                qasm, test = qasm + f"switch (n) {{ case 0, 2 {{ {a} }} default {{ {x} }} }}\n", "n in (0, 2)"
            python += [f"if {test}:", *b, "else:", *y]
        elif kind in ("for", "while"):
            (a, b), k = random_block(rng, depth - 1, True, names), f"k{next(names)}"
            head = f"for int {k} in [1:2] {{" if kind == "for" else f"int {k}; while ({k} < 2) {{ {k} += 1;"
            qasm, python = f"{qasm}{head} {a} }}\n", [*python, f"for {k} in (1, 2):", *b]
        else:
            jump = rng.choice(["break", "continue"]) if in_loop else "end"
            one, other = {
                "toss": (f"c[{i}] = toss(coin);", f"c[{i}] = toss()"),
                "flip": (f"x q[(n + {i}) % 3];", f"q[(n + {i}) % 3] ^= 1"),
                "read": (f"c[{i}] = measure q[{j}];", f"c[{i}] = q[{j}]"),
                "count": (f"n += c[{i}] + 1;", f"n = (n + c[{i}] + 1) % 4"),
                "jump": (f"if ({test}) {jump};", f"if {test}: {jump.replace('end', 'return c, n')}"),
            }[kind]
            qasm, python = f"{qasm}{one}\n", [*python, other]
    return qasm, [f" {line}" for line in python]


def interpreted(python):
    scope, found, pending = {}, Counter(), [()]
    exec("\n".join(["def run(toss):", " c, q, n = [toss(), 0, 0], [0] * 3, 0", *python, " return c, n"]), scope)
    while pending:
        tosses = pending.pop()
        try:
            c, n = scope["run"](iter(tosses).__next__)
            found["".join(map(str, [*c, n]))] += 0.5 ** len(tosses)
        except StopIteration:
            pending += [(*tosses, 0), (*tosses, 1)]
    return dict(found)


@pytest.mark.parametrize("seed", range(20))
def test_random_programs(pq, load, seed):
    qasm, python = random_block(random.Random(seed), 2, False, itertools.count())
    load(f"{TOSS} qubit[3] q; output bit[3] c; output uint[2] n; c[0] = toss(coin); {qasm}")
    assert distribution(pq) == pytest.approx(interpreted(python))


def test_final_measurements_do_not_fork(pq, load):
    load("qubit[100] q; bit[100] c; h q; c = measure q;")
    assert len(pq.session.run("main ()", shots=20, seed=1).counts) == 20
    assert pq.session.circuit("main ()").to_qasm().count("measure") == 100
