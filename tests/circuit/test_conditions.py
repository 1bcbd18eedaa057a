import gc
import random
import weakref
from functools import reduce
from itertools import product
from operator import and_, xor

import pytest

from pq_kernel.circuit.condition_text import condition_text
from pq_kernel.circuit.conditions import FALSE, TRUE, ite, variable

a, b, c = map(variable, range(3))
ROWS = [dict(enumerate(row)) for row in product((False, True), repeat=4)]


def random_formula(rng, depth):
    """A condition, and its truth table worked out separately."""
    if not depth:
        bit = rng.randrange(4)
        return variable(bit), [row[bit] for row in ROWS]
    (f, fs), (g, gs), (h, hs) = (random_formula(rng, rng.randrange(depth)) for _ in range(3))
    rows = list(zip(fs, gs, hs, strict=True))
    return rng.choice(
        [
            (~f, [not x for x in fs]),
            (f & g, [x and y for x, y, _ in rows]),
            (f | g, [x or y for x, y, _ in rows]),
            (f ^ g, [x != y for x, y, _ in rows]),
            (ite(f, g, h), [y if x else z for x, y, z in rows]),
        ]
    )


def test_conditions_follow_their_truth_tables_and_equal_ones_are_identical():
    rng, by_table = random.Random(1), {}
    for _ in range(400):
        condition, table = random_formula(rng, 4)
        assert by_table.setdefault(tuple(table), condition) is condition
        for row, expected in zip(ROWS, table, strict=True):
            assert condition.evaluate(row) == expected
            assert condition.restrict({1: row[1], 3: row[3]}).restrict({0: row[0], 2: row[2]}).constant == expected
            assert sum(all(row[bit] == on for bit, on in cube) for cube in condition.cubes()) == expected
    assert len(by_table) > 50


def test_substitution_is_simultaneous():
    assert (a & ~b).substitute({0: b, 1: a}) is b & ~a


def test_a_long_parity_stays_small_and_is_recognised():
    parity = reduce(xor, map(variable, range(50)))
    assert len(parity.nodes()) == 99 and parity.cube_count() == 2**49
    assert parity.as_parity() == (tuple(range(50)), True)
    assert (~parity).as_parity() == (tuple(range(50)), False)
    assert (parity & a).as_parity() is None


def test_deep_conditions_need_no_stack():
    deep = reduce(and_, map(variable, range(1, 5_001)))
    assert len((deep & a).as_cube()) == 5_001
    assert deep | ~deep is TRUE and deep.restrict({1: False}) is FALSE


def test_a_condition_that_nobody_holds_is_freed():
    held = weakref.ref(variable(901) ^ variable(902))
    gc.collect()
    assert held() is None


@pytest.mark.parametrize(
    ("condition", "text"),
    [
        (~a, "not u"),
        (a & ~b, "u && not s"),
        (a | ~c, "u || not t"),
        (a ^ b ^ c, "u xor s xor t"),
        (~(a ^ b), "not (u xor s)"),
        (a & b | c, "u && s || t"),
        (TRUE, "True"),
    ],
)
def test_descriptions(condition, text):
    assert condition_text(condition, {0: "u", 1: "s", 2: "t"}) == text
