"""Nats that go into a list, and whose forks wait until they are used."""

from collections import Counter
from itertools import product
from math import comb, cos, prod, sin

import pytest

from pq_kernel import Session
from pq_kernel.errors import PQError

DEFINITIONS = """
import "oracles"
import "observables"
toNat b = if b then 1 else 0
toss t = measure (Ry t (Init0 ()))
tosses n = map (\\i -> toss (0.9 + 0.3 * toReal i)) (range n)
fair n = replicate n (measure (H (Init0 ())))

total : Vec Nat n -> Nat
total [] = 0
total (x :: xs) = x + total xs

majority bits = 2 * countTrue bits > length bits

late : Vec Nat 4 -> Nat
late ns = 5 + (if at 0 ns + 0 == 1 then at 1 ns else at 2 ns)

sign : Nat -> Nat
sign Z = 7
sign (S k) = k
"""


@pytest.fixture(scope="module")
def session():
    session = Session(max_branches=3000)
    session.execute(DEFINITIONS)
    return session


def exactly(function, count):
    found = Counter()
    for bits in product((0, 1), repeat=count):
        halves = [(0.9 + 0.3 * index) / 2 for index in range(count)]
        found[str(function(list(bits)))] += prod((sin if b else cos)(t) ** 2 for b, t in zip(bits, halves, strict=True))
    return dict(found)


USES = {
    "ns": lambda n: n,
    "sum ns": sum,
    "total ns": sum,
    "(sum ns, ns)": lambda n: (sum(n), n),
    "fold max 0 ns": max,
    "sum (map (\\n -> n + 2) ns)": lambda n: sum(n) + 8,
    "sum (zipWith (*) (range 4) ns)": lambda n: n[1] + 2 * n[2] + 3 * n[3],
    "sum (zipWith (+) ns (reverseVec ns))": lambda n: 2 * sum(n),
    "late ns": lambda n: 5 + (n[1] if n[0] else n[2]),
    "2 * sum ns + length ns": lambda n: 2 * sum(n) + 4,
    "(sum ns + length ns, at 1 ns)": lambda n: (sum(n) + 4, n[1]),
}
# Each is tried as the first use, and after arithmetic on another element has let the postponing stand.
OF_ONE = {
    "n": lambda n: n,
    "S n": lambda n: n + 1,
    "sign n": lambda n: 0 if n else 7,
    "(n - 1, 1 - n, div 5 (n + 1), mod 5 (S n), n * n)": lambda n: (0, 1 - n, 5 // (n + 1), 5 % (n + 1), n),
    "(n == 1, n < 1, 0 < n)": lambda n: (n == 1, n < 1, n > 0),
    "(n ^ 2, 3 ^ n, floor (2.0 ^ n + toReal n))": lambda n: (n, 3**n, 2**n + n),
    "at n [4, 6]": lambda n: 4 + 2 * n,
    "on1 n X (zeros 2)": lambda n: [1 - n, n],
    "iterate n X (Init0 ())": lambda n: n,
    "let (a, b) = CR n (Init1 ()) (H (Init0 ())) in (a, H b)": lambda n: (1, n),
    "countTrue (map measure (box (Vec Qubit n) (map X) (zeros n)))": lambda n: n,
    "oracleOf 1 (\\b -> fromBits b + n == 1) (zeros 1, Init0 ())": lambda n: ([0], n),
    "evolve (pauliX n) (pi / 2) 1 (zeros 2)": lambda n: [1 - n, n],
}
for text, function in OF_ONE.items():
    USES[f"let [_, _, n, _] = ns in {text}"] = lambda n, f=function: f(n[2])
    USES[f"let [m, _, n, _] = ns in (m + 1, {text})"] = lambda n, f=function: (n[0] + 1, f(n[2]))


@pytest.mark.parametrize("use", USES)
def test_every_use_gives_the_distribution_of_the_plain_numbers(session, use):
    text = f"(\\(ns : Vec Nat 4) -> {use}) (map toNat (tosses 4))"
    assert dict(session.probabilities(text)) == pytest.approx(exactly(USES[use], 4))


@pytest.mark.parametrize(
    "count",
    [
        "sum (map toNat (fair 16))",
        "total (map (\\q -> if measure (H q) then 1 else 0) (zeros 16))",
        "floor (sum (map (\\b -> if b then 1.0 else 0.0) (fair 16)))",
    ],
)
def test_a_sum_has_far_fewer_branches_than_patterns(session, count):
    assert dict(session.probabilities(count)) == pytest.approx({str(k): comb(16, k) / 2**16 for k in range(17)})


def test_a_vector_that_is_kept_for_its_length_keeps_no_branches_apart(session):
    assert session.probabilities("majority (fair 17)")["True"] == pytest.approx(0.5)


def test_a_later_statement_adds_them_up():
    session = Session(max_branches=3000)
    session.execute(f"{DEFINITIONS}\nlet ns = map toNat (fair 16)")
    assert session.probabilities("sum ns")["8"] == pytest.approx(comb(16, 8) / 2**16)
    assert dict(session.probabilities("at 3 ns")) == pytest.approx({"0": 0.5, "1": 0.5})


def test_a_failure_on_one_branch_is_still_reported(session):
    with pytest.raises(PQError, match="zero"):
        session.probabilities("sum (map (div 1) (map toNat (tosses 3)))")
