"""Whatever is waiting at a fork goes on afterwards, and only branches with the same work left are merged."""

import random
import re

import pytest
from support.replaying import assert_close, enumerated_distribution

from pq_kernel.backends.queries.probabilities import probabilities

DEFINITIONS = """
    chance : Real -> Bool
    chance angle = measure (Ry angle (Init0 ()))
    pick : Unit -> Nat
    pick () = if measure (H (Init0 ())) then 1 else 2
    twice : !(a -> a) -> a -> a
    twice f x = f (f x)
    last : Nat -> Nat -> Nat
    last k total = let n = pick () in if k == 0 then total + n else last (k - 1) (total + n + n)
"""


@pytest.fixture
def pq(pq):
    pq(DEFINITIONS)
    return pq


@pytest.mark.parametrize(
    ("expression", "distribution"),
    [
        ("let n = pick () in n + n", {"2": 0.5, "4": 0.5}),
        ("let n = pick (); m = n + 1 in m + n", {"3": 0.5, "5": 0.5}),
        ("let n = pick (); m = n + 1; k = m + 1 in k + m", {"5": 0.5, "7": 0.5}),
        ("last 1 0", {"3": 0.25, "4": 0.25, "5": 0.25, "6": 0.25}),
    ],
)
def test_a_sum_may_use_the_result_of_a_fork_more_than_once(pq, expression, distribution):
    pq.gives(expression, distribution)


@pytest.mark.parametrize("use", ["c", "c (Init0 ())"])
def test_a_channel_may_lift_before_it_takes_its_argument(pq, use):
    pq("c = boxChan Qubit (iterate (pick ()) X)")
    tree = pq.circuit(use).tree
    assert probabilities(tree).outcomes == pytest.approx({"0": 0.5, "1": 0.5})
    assert [tree.enumerated().end.branch(answer).end.type for answer in (False, True)] == ["Qubit"] * 2


class Generator:
    """Writes bindings whose Nats, Reals, functions and circuits depend on lifts, and so fork in all sorts of places."""

    # By the type that they have: Nat, Bool, Real, Maybe Nat, function or channel. `{N}` is a hole for a Nat.
    FORMS = {
        "N": [
            "pick ()", "pick ()", "last 1 {N}", "{N} + {N}", "{N} + {N}", "S {N}", "{N} * 2", "mod {N} 2", "{F} {N}",
            "if {B} then {N} else {N}", "if {B} then {N} else {N}", "let k = {N} in k + {N} + k", "floor {R}",
            "case {N} of { Z -> {N}; S k -> k + {N} }", "case {M} of { Nothing -> {N}; Just k -> k }",
        ],
        "B": [
            "chance 1.1", "chance {R}", "xor {B} {B}", "{B} && {B}", "{B} || {B}", "{N} < {N}", "{R} < {R}",
            "if {B} then {B} else {B}", "measure ({C} (Init0 ()))", "if {B} then chance 2.0 else chance 0.7",
        ],
        "R": ["toReal {N}", "{R} + {R}", "if {B} then {R} else {R}", "if {B} then 0.4 else 1.9"],
        "M": ["if {B} then Just {N} else Nothing", "Just {N}"],
        "F": ["\\x -> x + {N}", "\\x -> if {B} then x else {N}", "if {B} then {F} else {F}", "twice {F}"],
        "C": [
            "boxChan Qubit (Ry {R})", "boxChan Qubit (iterate (mod {N} 3) (Rx 0.8))", "if {B} then {C} else {C}",
            "boxChan Qubit (\\q -> if {B} then X q else H q)", "boxChan Qubit (\\q -> {C} ({C} q))",
        ],
    }  # fmt: skip
    QUANTUM = [
        "a = {C} a", "b = Ry {R} b", "(a, b) = CNOT a b", "(a, b) = if {B} then (b, a) else (a, H b)",
        "(a, b) = if {N} == 1 then (b, a) else (a, b)", "(u, a) = peek a", "(s, b) = if {B} then peek b else ({B}, b)",
        "a = if {N} == 2 then (let () = discard a in init {B}) else a",
        "b = let bit = Meas b; k = {N} in init (xor (dynlift bit) (k == 1))",
    ]  # fmt: skip
    NAMES = {"N": ["n", "m"], "B": ["u", "s"], "R": ["r"], "M": ["o"], "F": ["f"], "C": ["c"]}
    START = [
        "n = 1", "m = pick ()", "u = chance 1.0", "s = chance 2.0", "r = 0.5", "o = Just n", "f = \\x -> x + m",
        "c = boxChan Qubit (Ry 0.3)", "a = H (Init0 ())", "b = Init0 ()",
    ]  # fmt: skip

    def __init__(self, seed):
        self.random = random.Random(seed)

    def filled(self, form, depth):
        return re.sub(r"\{([A-Z])\}", lambda hole: self.expression(hole[1], depth), form)

    def expression(self, kind, depth):
        if not depth or self.random.random() < 0.35:
            return self.random.choice(self.NAMES[kind])
        return f"({self.filled(self.random.choice(self.FORMS[kind]), depth - 1)})"

    def binding(self):
        if self.random.random() < 0.4:
            return self.filled(self.random.choice(self.QUANTUM), 1)
        kind = self.random.choice("NNNBBRMFC")
        return f"{self.random.choice(self.NAMES[kind])} = {self.expression(kind, 2)}"

    def program(self, length):
        bindings = self.START + [self.binding() for _ in range(length)]
        return bindings, self.filled("({N}, {B}, a, b)", 1)


@pytest.mark.parametrize("as_statements", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_resuming_and_merging_agree_with_replaying(pq, seed, as_statements):
    bindings, result = Generator(seed).program(4)
    expression = f"let {'; '.join(bindings)} in {result}"
    expected = enumerated_distribution(pq.circuit(expression).tree)
    if as_statements:
        pq("\n".join(f"let {binding}" for binding in bindings))
    assert_close(pq.probabilities(result if as_statements else expression), expected, expression)
