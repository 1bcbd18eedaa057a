"""A rule that elaborates a part on trial must not double the work at each level of nesting."""

from contextlib import nullcontext

import pytest

from pq_kernel import PQError
from pq_kernel.typecheck.rules.elaborator import Elaborator

DEPTH = 10


@pytest.mark.parametrize(
    ("layer", "innermost", "is_right"),
    [
        ("run (id (%s))", "True", True),
        ("run (id (%s))", "H True", False),
        ("run (not $ %s)", "True", True),
        ("apply (box Qubit (\\q -> %s), q)", "q", True),
        ("box Qubit (\\q -> %s) q", "maybeMeasure q", True),
    ],
)
def test_nesting_costs_at_most_its_square(pq, monkeypatch, layer, innermost, is_right):
    pq.use("coin")
    pq("run : !Bool -> Bool\nrun t = force t")
    pq("maybeMeasure : Qubit -> u {Qubit} {Bit}\nmaybeMeasure a = if coin () then Meas a else a")
    body, visits, by_rule = innermost, [], Elaborator.by_rule
    for _ in range(DEPTH):
        body = layer % body

    def counting(el, expr, expected):
        visits.append(expr)
        return by_rule(el, expr, expected)

    monkeypatch.setattr(Elaborator, "by_rule", counting)
    with nullcontext() if is_right else pytest.raises(PQError):
        pq(f"f q = {body}")
    assert DEPTH < len(visits) < 10 * DEPTH**2
