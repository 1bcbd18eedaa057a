"""A claim about sizes that both checkers accept under some conditions is true wherever those conditions hold."""

import itertools
import random

from pq_kernel import PQError, Session

SIZES = {
    "n": lambda n, m: n,
    "m": lambda n, m: m,
    "1": lambda n, m: 1,
    "2": lambda n, m: 2,
    "n + m": lambda n, m: n + m,
    "2 * n": lambda n, m: 2 * n,
    "n + 1": lambda n, m: n + 1,
    "n - m": lambda n, m: max(n - m, 0),
    "3 * m": lambda n, m: 3 * m,
    "mod n 2": lambda n, m: n % 2,
    "div n 2": lambda n, m: n // 2,
}
RELATIONS = {"<": int.__lt__, "<=": int.__le__, ">": int.__gt__, ">=": int.__ge__, "==": int.__eq__, "/=": int.__ne__}
POINTS = list(itertools.product(range(9), repeat=2))


def condition(rng):
    (a, left), (b, right) = rng.sample(list(SIZES.items()), 2)
    symbol = rng.choice(list(RELATIONS))
    return f"{a} {symbol} {b}", lambda n, m: RELATIONS[symbol](left(n, m), right(n, m))


def claim(rng):
    (a, left), (b, right) = rng.sample(list(SIZES.items()), 2)
    return rng.choice(
        [
            (a, b, lambda n, m: left(n, m) == right(n, m)),
            (f"({a}) - ({b}) + ({b})", a, lambda n, m: left(n, m) >= right(n, m)),
            (f"2 * div ({a}) 2", a, lambda n, m: left(n, m) % 2 == 0),
        ]
    )


def test_only_true_claims_are_accepted():
    rng, session, accepted = random.Random(1), Session(), 0
    for _ in range(200):
        (first, p), (second, q), (found, wanted, holds) = condition(rng), condition(rng), claim(rng)
        use = f"length (range ({found}) : Vec Nat ({wanted}))"
        body = f"if not ({first}) then 0 else if {second} then 0 else {use}"
        try:
            session.execute(f"f : Nat -> Nat -> Nat\nf n m = {body}")
        except PQError as error:
            assert error.kind == "type", body
            continue
        accepted += 1
        assert all(holds(n, m) for n, m in POINTS if p(n, m) and not q(n, m)), body
    assert accepted > 25
