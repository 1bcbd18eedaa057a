"""A small program for each mistake that shows at run time, with the code that it gets."""

import pytest

from pq_kernel import PQError

DEFINITIONS = """
    spin : Nat -> Nat
    spin n = spin (n + 1)
    deep : Nat -> Nat
    deep n = 1 + deep n
    hoard : List Nat -> Nat
    hoard xs = hoard (Cons 1 xs)
    forever : Qubit -> Qubit
    forever q = let u = coin () in forever (if u then X q else q)
    tally : Nat -> Nat
    tally n = if coin () then tally (n + 1) else tally (n + 2)
"""
CELLS = [
    ("limit.loop-too-long", ":set max_steps 1000\nspin 0"),
    ("limit.recursion-too-deep", ":set max_depth 2000\ndeep 0"),
    ("limit.evaluation-too-large", ":set max_memory 1\nhoard Nil"),
    ("limit.too-many-digits-computed", ":set max_digits 1000\n10 ^ 2000"),
    ("limit.too-many-gates-recorded", ":set max_gates 1000\niterate 2000 H (Init0 ())"),
    ("limit.too-many-wires", ":set max_gates 1000\nbox (Vec Qubit 2000) (\\qs -> qs)"),
    ("limit.too-many-lifts", ":set max_joined_lifts 1000\nforever (Init0 ())"),
    ("limit.too-many-forks-on-path", ":set max_lifts 5\ntally 0"),
    ("limit.value-too-large-to-print", ":set max_memory 1\n:probs replicate 20000 1"),
    ("runtime.division-by-zero", "div 1 0"),
    ("runtime.real-overflow", "exp 1000.0"),
    ("runtime.outside-domain", "sqrt (0.0 - 1.0)"),
    ("runtime.outside-domain", "log 0.0"),
    ("runtime.outside-domain", "asin 2.0"),
    ("runtime.outside-domain", "acos 2.0"),
    ("type.function-not-comparable", ":equiv (1, Rz) == (1, Rx)"),
    ("type.type-not-comparable", ":equiv (Init0 (), Nat) == (Init0 (), Real)"),
    (
        "type.lifted-part-not-comparable",
        ":equiv (let u = coin () in (1, lift (if u then Init0 () else Init1 ()))) == (1, lift (Init0 ()))",
    ),
]
CALLS = [
    ("runtime.differs-by-branch", "value", ["coin ()"]),
    ("type.wires-have-no-python-value", "value", ["Init0 ()"]),
    ("type.no-python-value", "value", ["not"]),
    ("type.no-python-value", "value", ["(1, box Qubit H)"]),
    ("type.real-not-finite", "define", ["x", float("inf")]),
    ("type.mixed-python-list", "define", ["x", [True, 2]]),
    ("type.unusable-python-value", "define", ["x", {1}]),
]


@pytest.mark.parametrize(("code", "cell"), CELLS)
def test_a_cell(pq, code, cell):
    pq.use("coin")
    pq(DEFINITIONS)
    assert pq.rejects(cell, code.partition(".")[0]).code == code


@pytest.mark.parametrize(("code", "method", "arguments"), CALLS)
def test_a_call_from_python(pq, code, method, arguments):
    pq.use("coin")
    with pytest.raises(PQError) as failure:
        getattr(pq, method)(*arguments)
    assert failure.value.code == code
