"""Programs without circuits: what they compute, at any size."""

import math

import pytest

from pq_kernel import PQError
from pq_kernel.evaluate.values.interop import Data


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2 + 3 * 4 ^ 2", 50),
        ("(3 - 5, 5 - 3, 7 `div` 2, 7 `mod` 2)", (0, 2, 3, 1)),
        ("(0 ^ 0, 0 ^ 5, 1 ^ (10 ^ 100))", (1, 0, 1)),
        ("(1 < 2, 2 < 2, 2 <= 2, 3 > 2, 2 >= 3, 2 == 2, 2 /= 2)", (True, False, True, True, False, True, False)),
        ("(1.5 + 2, 1.5 - 2, 1.5 * 2, 1.5 / 2, 1.5 ^ 2, (-1.0) ^ (10 ^ 400 + 1))", (3.5, -0.5, 3.0, 0.75, 2.25, -1.0)),
        ("(1.5 < 2.5, 1.5 == 2.5, floor 2.7, floor (-2.7))", (True, False, 2, 0)),
        ("(sqrt 2, acos (-1), log (exp 1), toReal 3)", (math.sqrt(2), math.pi, 1.0, 3.0)),
        ("map S [1, 2]", [2, 3]),
        ("zipWith div [7, 9] [2, 3]", [3, 3]),
        ("(Just (1, 2), ((), Cons 1 Nil))", (Data("Just", ((1, 2),)), ((), [1]))),
    ],
)
def test_values(pq, expression, value):
    assert pq.value(expression) == value


def test_nested_patterns_take_the_first_arm_that_fits(pq):
    pq("""
        pick : Maybe (Nat * Bool) -> Nat -> Nat
        pick (Just (0, True)) _ = 100
        pick (Just (S (S n), False)) 7 = n
        pick (Just (n, _)) (S m) = n + m
        pick _ m = 1000 + m
    """)
    calls = ["Just (0, True)", "Just (5, False)", "Just (1, False)", "Just (5, True)", "Nothing"]
    assert pq.value(f"[{', '.join(f'pick ({call}) 7' for call in calls)}]") == [100, 3, 7, 11, 1007]
    assert pq.value("pick (Just (5, False)) 0") == 1000


def test_a_closure_made_in_a_loop_keeps_that_turn_s_values(pq):
    pq("""
        adders : Nat -> (Nat -> Nat) -> Nat -> Nat
        adders Z f = f
        adders (S n) f = adders n (\\x -> f (10 * x + n))
    """)
    assert pq.value("adders 4 (\\x -> x) 9") == 90123


def test_a_tail_call_passes_its_arguments_all_at_once_and_needs_no_stack(pq):
    pq("fib : Nat -> Nat -> Nat -> Nat\nfib Z a b = a\nfib (S n) a b = fib n b ((a + b) `mod` 1000)")
    pq(":set max_depth 50")
    assert pq.value("fib 15010 0 1") == 55  # the last three digits have period 1,500


def test_local_recursion_sees_the_variables_around_it(pq):
    pq("""
        powers : Nat -> Nat -> Nat * Nat
        powers base n = (go n 1, twice 3)
          where
            go : Nat -> Nat -> Nat
            go Z total = total
            go (S k) total = go k (total * base)
            twice : Nat -> Nat
            twice k = let f = \\start -> go k start in f 2
    """)
    assert pq.value("powers 3 4") == (81, 54)


def test_mutual_recursion(pq):
    pq("""
        isEven : Nat -> Bool
        isEven Z = True
        isEven (S n) = isOdd n
        isOdd : Nat -> Bool
        isOdd Z = False
        isOdd (S n) = isEven n
    """)
    assert pq.value("(isEven 50001, isOdd 50001)") == (False, True)


def test_methods_with_and_without_a_known_instance(pq):
    pq("""
        class Size a where
          size : a -> Nat
        instance Size Nat where
          size n = n
        instance (Size a, Size b) => Size (a * b) where
          size (x, y) = size x + size y
        doubled : (Size a) => a -> Nat
        doubled x = 2 * size x
    """)
    assert pq.value("(size (3 : Nat), doubled ((1, 2, 3) : Nat * Nat * Nat))") == (3, 12)


def test_names_that_mean_something_to_python_are_only_names(pq):
    pq("lambda del' = del'\nf : Nat -> Nat -> Nat\nf v1 k0 = let def = v1; turn = k0 in lambda def + turn")
    assert pq.value("f 1 2") == 3


def test_long_programs_compile(pq):
    assert pq.value(str(list(range(2000)))) == list(range(2000))
    assert pq.value("let x = 0\n" + "    (x, y) = (x + 1, x)\n" * 400 + "in x") == 400
    pq("table : Nat -> Nat\n" + "".join(f"table {n} = {n * n}\n" for n in range(200)) + "table n = 1")
    assert pq.value("[table 3, table 199, table 200]") == [9, 199 * 199, 1]


def test_deeply_nested_programs_compile(pq):
    pq("chain : Nat -> Nat\nchain n = " + "".join(f"if n == {k} then {2 * k} else " for k in range(150)) + "1")
    assert pq.value("[chain 0, chain 149, chain 150]") == [0, 298, 1]
    pq("pass : Nat -> (Nat -> Nat) -> Nat\npass x f = f (x + 1)")
    nested = "".join(f"pass x{k} (\\x{k + 1} -> " for k in range(120)) + "x0 + x120" + ")" * 120
    assert pq.value(f"let x0 = 5 in {nested}") == 130


def test_deep_values_are_built_printed_and_converted(pq):
    pq("data Chain = End | Link Chain\nchain : Nat -> Chain\nchain Z = End\nchain (S n) = Link (chain n)")
    (outcome,) = pq.probabilities("chain 30000")
    assert outcome == "Link (" * 29999 + "Link End" + ")" * 29999
    assert len(pq("chain 30000")[-1].text) < 3000
    assert pq.value("chain 30000").constructor == "Link"


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("((1, 2), (3, 4))", "(1, 2, (3, 4))"),
        (
            "(Just (Just 1), Just [1], Just (-1.5), Just (1, ()))",
            "(Just (Just 1), Just [1], Just (-1.5), Just (1, ()))",
        ),
        ("Cons (Init1 ()) (Cons (Init0 ()) Nil)", "[1, 0]"),
        ("10 ^ 5000 + 7", "1" + "0" * 4999 + "7"),
    ],
    ids=["tuples", "constructors", "wires", "long number"],
)
def test_outcomes_are_the_printed_value(pq, expression, text):
    pq.gives(expression, {text: 1})


def test_a_huge_number_is_shown_cut_short(pq):
    text = pq("2 ^ 100000")[-1].text
    assert "99900209301438450794" in text and "30,103 digits" in text and len(text) < 200


def test_values_without_a_python_form_are_refused(pq):
    pq("let u = measure (H (Init0 ()))")
    for expression, words in [("Init0 ()", "holds qubits"), ("not u", "depends on a lift"), ("not", "function")]:
        with pytest.raises(PQError, match=words):
            pq.value(expression)
    assert pq.value("u || not u") is True


def test_an_affine_statement_discards_its_wildcards(pq):
    pq(":set affine on")
    pq("let (_, kept) = CNOT (Init1 ()) (Init0 ())")
    pq.gives("kept", {"1": 1})
    assert pq.status().qubits == 1
