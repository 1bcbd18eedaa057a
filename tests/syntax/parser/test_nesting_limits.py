import sys

import pytest

from pq_kernel.errors import PQError
from pq_kernel.limits import Limits
from pq_kernel.source import Source
from pq_kernel.syntax import surface as s
from pq_kernel.syntax.fixity import resolve
from pq_kernel.syntax.parser.top_level import parse

NESTED = {
    "parentheses": lambda n: "(" * n + "1" + ")" * n,
    "arguments": lambda n: "f [" * n + "1" + "]" * n,
    "sections": lambda n: "(+ " * n + "1" + ")" * n,
    "patterns": lambda n: "f " + "(S " * n + "Z" + ")" * n + " = 1",
    "lambdas": lambda n: "f \\x -> " * n + "1",
    "conditions": lambda n: "if " * n + "a" + " then b else c" * n,
    "lets": lambda n: "f let x = " * n + "1" + " in x" * n,
    "cases": lambda n: "f case x of y | a -> " * n + "1" + " | otherwise -> 1" * n,
    "dos": lambda n: "f do let x = " * n + "1" + " in x" * n,
    "wheres": lambda n: "x = y where " * n + "y = 1",
    "binders": lambda n: "(x : A) -> " * n + "B",
    "constraints": lambda n: "C => " * n + "B",
}
FLAT = {
    "bindings": lambda n: "f =\n let\n" + "  x = x\n" * n + " in x",
    "bindings on a line": lambda n: "let " + "x = x; " * n + "in x",
    "in let": lambda n: "let x = x in " * n + "x",
    "else if": lambda n: "if a then b else " * n + "c",
    "steps": lambda n: "do\n" + " x <- m\n" * n + " x",
    "elements": lambda n: "[" + "1, " * n + "]",
    "clauses": lambda n: "f 1 = 1\n" * n,
    "commands": lambda n: ":t x\n" * n,
    "comments": lambda n: "-- note\n" * n + "{- " * n + "-} " * n + "x",
}


def items(text, **limits):
    return parse(Source(text, "cell"), limits=Limits(**limits))


@pytest.fixture(autouse=True)
def little_room_to_recurse():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(400)
    yield
    after = sys.getrecursionlimit()
    sys.setrecursionlimit(before)
    assert after == 400


@pytest.mark.parametrize("make", NESTED.values(), ids=NESTED)
def test_nesting_is_allowed_up_to_the_limit(make):
    assert len(items(make(1_000))) == 1
    with pytest.raises(PQError, match="max_nesting") as failure:
        items(make(1_002))
    assert failure.value.kind == "limit"
    assert len(items(make(1_002), max_nesting=10**12)) == 1


@pytest.mark.parametrize("make", FLAT.values(), ids=FLAT)
def test_length_is_not_nesting(make):
    assert items(make(3_000), max_nesting=5)


@pytest.mark.parametrize(("operator", "side"), [(" * ", "left"), (" :: ", "right")])
def test_a_long_chain_is_resolved_without_recursion(operator, side):
    [item] = items(operator.join(["x"] * 10_000))
    tree, depth = resolve(item.value, {}, "pq"), 0
    while isinstance(tree, s.Binary):
        tree, depth = getattr(tree, side), depth + 1
    assert depth == 9_999


@pytest.mark.parametrize("text", ["(" * 100_000, "9" * 5_000, "0x" + "f" * 5_000, "x" * 200_000], ids=len)
def test_huge_input_is_refused_briefly(text):
    with pytest.raises(PQError) as failure:
        items(text, max_source=150_000)
    assert failure.value.kind == "limit"
    assert len(str(failure.value)) < 500
