"""Sizes, refinement by matching, computed types and `simple` declarations."""

import pytest


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("n + 1", "S n"),
        ("n + m", "m + n"),
        ("(n + m) * k", "k * m + n * k"),
        ("2 * n", "n + n"),
        ("(n + 1) * (n + 1)", "n * n + 2 * n + 1"),
        ("2 ^ (n + 1)", "2 ^ n + 2 ^ n"),
        ("2 ^ (n + m)", "2 ^ m * 2 ^ n"),
        ("n + 3 - 1", "n + 2"),
        ("div (2 * n + 1) 2", "n"),
        ("if n < n + 1 then m else k", "m"),
    ],
)
def test_equal_sizes(pq, left, right):
    pq(f"f : forall (n m k : Nat) -> Vec Qubit ({left}) -> Vec Qubit ({right})\nf qs = qs")
    assert pq.type_of("f").startswith("Vec Qubit")


@pytest.mark.parametrize(
    ("left", "right"), [("n + 1", "n"), ("n * m", "n + m"), ("n - 1 + 1", "n"), ("2 * div n 2", "n"), ("n", "m")]
)
def test_unequal_sizes(pq, left, right):
    pq.rejects(f"f : forall (n m : Nat) -> Vec Qubit ({left}) -> Vec Qubit ({right})\nf qs = qs", "type")


def test_a_match_on_a_sum_keeps_the_equation(pq):
    pq("""
        rotate : Vec a n -> Vec a m -> Vec a (m + n)
        rotate front back = case front ++ back of
          [] -> []
          x :: xs -> xs ++ [x]
    """)
    assert pq.value("rotate [1, 2] [3]") == [2, 3, 1]


def test_impossible_cases_need_no_arm(pq):
    pq("second : Vec Nat (n + 2) -> Nat\nsecond (_ :: y :: _) = y")
    assert pq.value("second [4, 5, 6]") == 5
    pq.rejects("second [4]", "type")


@pytest.mark.parametrize(
    ("clauses", "case"),
    [
        ("f : Nat -> Bool -> Nat\nf 0 True = 1\nf (S n) _ = 2", "0 False"),
        ("f : Nat -> Nat\nf 0 = 1\nf 1 = 1", "S (S _)"),
        ("f : Vec Nat n -> Nat\nf [] = 0\nf (_ :: _ :: _) = 2", "[_]"),
        ("f : Maybe (Bool * Bool) -> Nat\nf Nothing = 0\nf (Just (True, _)) = 1", "Just (False, _)"),
    ],
)
def test_a_missing_case_is_named(pq, clauses, case):
    assert f"`{case}`" in pq.rejects(clauses, "type").message


def test_a_type_can_be_computed(pq):
    pq("""
        Nary : Nat -> Type
        Nary Z = Nat
        Nary (S n) = Nat -> Nary n

        total : (n : Nat) -> Nat -> Nary n
        total Z sofar = sofar
        total (S n) sofar = \\x -> total n (sofar + x)
    """)
    assert pq.value("total 3 0 1 2 3") == 6


def test_a_capitalised_name_can_be_defined(pq):
    pq("N = 2\nReg n = Vec Qubit n")
    assert pq.circuit("box (Reg N) (map H)").gate_counts() == {"H": 2}


def test_an_implicit_argument_is_there_at_run_time(pq):
    pq("""
        triangle : {n : Nat} -> Vec Qubit n -> Nat * Vec Qubit n
        triangle [] = (0, [])
        triangle (q :: qs) = let (t, qs) = triangle qs in (t + n, q :: qs)

        width : {n : Nat} -> Vec Unit n -> Nat
        width k units = k
    """)
    pq.gives("triangle (zeros 3)", {"(6, [0, 0, 0])": 1})
    assert pq.value("width [(), ()]") == 2
    pq.rejects("lost : Vec Unit n -> Nat\nlost units = width units", "type")


def test_a_shape_builds_nothing(pq):
    pq("""
        size : List Unit -> Nat
        size Nil = 0
        size (Cons _ rest) = 1 + size rest
    """)
    assert pq.circuit("box (Vec Qubit (size (Cons (H (Init0 ())) Nil))) (map X)").gate_counts() == {"X": 1}
    assert pq.circuit().gate_counts() == {}


def test_dependent_pairs(pq):
    pq("""
        pack : List Qubit -> (n : Nat) * Vec Qubit n
        pack Nil = (0, [])
        pack (Cons q qs) = let (n, v) = pack qs in (n + 1, q :: v)
    """)
    pq("let (n, qs) = pack (Cons (Init1 ()) Nil)")
    assert pq.context() == {"n": "Nat", "qs": "Vec Qubit n"}
    pq.rejects("((2, zeros 1) : (n : Nat) * Vec Qubit n)", "type")


def test_an_annotated_dependent_lambda_cannot_clone(pq):
    pq.rejects("\\(n : Nat) (qs : Vec Qubit n) -> (qs, qs)", "linearity")


def test_an_endless_type_meets_its_budget(pq):
    pq("spin : Nat -> Nat\nspin n = spin (n + 1)")
    assert "max_type_steps" in str(pq.rejects("(zeros 1 : Vec Qubit (spin 0))", "limit"))


def test_a_long_computation_is_not_run_by_the_checker_just_for_a_match(pq):
    pq("count : Nat -> Nat\ncount Z = 0\ncount (S n) = 1 + count n")
    assert pq.value("let n = count 50000 in case n of { Z -> 0; S k -> k }") == 49999


@pytest.mark.parametrize(
    "clauses",
    [
        "Bad a Z = One a",
        "Bad a Z = One a\n  Bad a n = Two a a",
        "Bad a Z = One a\n  Bad a (S n) = More (Bad a (n + 2))",
        "Bad a Z = One (List a)\n  Bad a (S n) = More (Bad a n)",
        "Bad a Z = One Bool\n  Bad a (S n) = More (Bad a n)",
    ],
)
def test_a_simple_type_has_one_shape(pq, clauses):
    pq.rejects(f"simple Bad a : Nat -> Type where\n  {clauses}", "type")


def test_a_clause_of_a_simple_type_names_the_parameters_for_itself(pq):
    header = "simple Two a b : Nat -> Type where\n  Two x y Z = First x\n  "
    pq(header + "Two y x (S n) = Second x")
    assert pq.type_of("Second") == "b -> Two a b (n + 1)"
    assert "`x` is not defined" in pq.rejects(header + "Two u v (S n) = Second x", "scope").message
    for clause in "Two u u (S n) = Second u", "Two n v (S n) = Second v":
        assert "bound twice" in pq.rejects(header + clause, "scope").message


def test_a_simple_type_over_booleans(pq):
    pq("""
        simple Wire : Bool -> Type where
          Wire False = Quantum Qubit
          Wire True = Classical Bit

        read : Wire b -> Bit
        read (Quantum q) = Meas q
        read (Classical c) = c
    """)
    assert pq.circuit("box (Wire False * Wire True) (\\(a, b) -> (read a, read b))").gate_counts() == {"Meas": 1}


@pytest.mark.parametrize(
    "clauses",
    [
        "ones n = if n == 0 then [] else Init1 () :: ones (n - 1)",
        "ones n = if n > 0 then Init1 () :: ones (n - 1) else []",
        "ones 0 = []\nones n = Init1 () :: ones (n - 1)",
    ],
)
@pytest.mark.parametrize("signature", ["", "ones : (n : Nat) -> Vec Qubit n\n"])
def test_a_test_for_zero_refines_like_a_match(pq, signature, clauses):
    pq(signature + clauses)
    pq.gives("(ones 2 : Vec Qubit 2)", {"[1, 1]": 1})


def test_a_test_for_zero_does_not_forbid_a_full_match(pq):
    pq("f : (n : Nat) -> Vec Nat n -> Nat\nf n xs = if n == 0 then (case xs of { [] -> 0; y :: _ -> y }) else 1")
    assert pq.value("(f 0 [], f 1 [5])") == (0, 1)


def test_the_shape_of_a_wire_is_a_parameter(pq):
    pq("pad : (x : Qubit * Nat) -> Qubit * Vec Qubit (snd x)\npad (q, n) = (q, zeros n)")
    pq.gives("(pad (Init1 (), 2) : Qubit * Vec Qubit 2)", {"(1, [0, 0])": 1})


def test_a_simple_type_variable_is_passed_when_it_is_boxed_at(pq):
    pq("invert : (Simple a, Simple b) => !(a -> b) -> b -> a\ninvert f = reverse (box a f)")
    assert pq.type_of("invert") == "{a : Type} -> (Simple a, Simple b) => !(a -> b) -> b -> a"
    pq.gives("invert (map (Ry 1)) (map (Ry 1) (zeros 2))", {"[0, 0]": 1})
    pq.rejects("wire : forall a -> (Simple a) => Circ(a, a)\nwire = box a id", "type")
