"""What is worked out with no signature: types, `!`, numerals and sizes."""

import pytest


@pytest.mark.parametrize(
    ("definition", "type"),
    [
        ("f g x = g (g x)", "!(a -> a) -> a -> a"),
        ("f g x = g x", "(a -> b) -> a -> b"),
        ("f x = (x, x)", "Parameter a => a -> a * a"),
        ("f x y = x", "Parameter b => a -> b -> a"),
        ("f g h x = g x (h x)", "Parameter a => (a -> b -> c) -> (a -> b) -> a -> c"),
        ("f g = iterate 3 g", "!(a -> a) -> a -> a"),
        ("f (g, x) = g (g x)", "!(a -> a) * a -> a"),
        ("f g = box Qubit g", "Simple a => !(Qubit -> a) -> Circ(Qubit, a)"),
        ("f x y = x == y", "Eq a => a -> a -> Bool"),
        ("f x = 2 * x", "Nat -> Nat"),
        ("f x = x / 2", "Real -> Real"),
        ("f q = S (Z q)", "Qubit -> Qubit"),
        ("f n = S n", "Nat -> Nat"),
        ("f n = zeros (n + 1)", "(n : Nat) -> Vec Qubit (n + 1)"),
        ("f [a, b] = CNOT a b", "Vec Qubit 2 -> Qubit * Qubit"),
        ("f (x :: xs) = (x, xs)", "Vec a (n + 1) -> a * Vec a n"),
        ("f (qs : Vec Qubit n) = map H qs", "Vec Qubit n -> Vec Qubit n"),
        ("f Nil = Nil\nf (Cons q qs) = Cons (H q) (f qs)", "List Qubit -> List Qubit"),
        ("f [] = 0\nf (x :: xs) = 1 + f xs", "Parameter a => Vec a n -> Nat"),
        ("f [] = []\nf (q :: qs) = X q :: f qs", "Vec Qubit n -> Vec Qubit n"),
        ("f [] ys = ys\nf (x :: xs) ys = x :: f xs ys", "Vec a n -> Vec a m -> Vec a (n + m)"),
        ("f Z = []\nf (S n) = Init1 () :: f n", "(n : Nat) -> Vec Qubit n"),
        ("f g Z x = x\nf g (S n) x = f g n (g x)", "!(a -> a) -> Nat -> a -> a"),
        ("f = \\x -> x", "a -> a"),
        ("f (g : !(Qubit -> Qubit)) b = if b then g else H", "!(Qubit -> Qubit) -> Bool -> Qubit -> Qubit"),
        ("f (g : !(Qubit -> Qubit)) b = if b then g else g", "!(Qubit -> Qubit) -> Bool -> !(Qubit -> Qubit)"),
        ("f (n : !Nat) k = case k of { 0 -> 1; 1 -> n; _ -> k }", "!Nat -> Nat -> Nat"),
        ("f (n : !Nat) b = if b then n else ()", "!Nat -> (b : Bool) -> b {Unit} {!Nat}"),
    ],
)
def test_inferred_type(pq, definition, type):
    pq(definition)
    assert pq.type_of("f") == type


def test_a_recursion_whose_sizes_cannot_be_guessed_asks_for_a_signature(pq):
    error = pq.rejects("thrice [] = []\nthrice (x :: xs) = x :: x :: x :: thrice xs", "type")
    assert "needs a signature" in str(error)


def test_a_local_function_is_reusable_when_it_holds_nothing(pq):
    pq.gives("let f = \\q -> X q in (f (Init0 ()), f (Init1 ()))", {"(1, 0)": 1})
    pq.gives("let f = Ry pi in (f (Init0 ()), f (Init1 ()))", {"(1, 0)": 1})


def test_a_function_that_was_computed_is_not_quietly_computed_again(pq):
    pq("make : Unit -> Qubit -> Qubit * Qubit\nmake () = let c = H (Init0 ()) in \\t -> CNOT c t")
    pq.rejects("let f = make () in (f (Init0 ()), f (Init0 ()))", "linearity")


def test_a_global_function_can_be_duplicated(pq):
    pq("dup x = (x, x)")
    pq.gives("let (f, g) = dup X in f (g (Init1 ()))", {"1": 1})


def test_a_function_is_adapted_where_only_the_bangs_differ(pq):
    pq("both : !(!(Qubit -> Qubit) -> Qubit -> Qubit) -> Qubit\nboth h = h X (Init0 ())\nonce f x = f x")
    pq.gives("both once", {"1": 1})


def test_a_reusable_result_may_follow_a_linear_step(pq):
    pq("reading : Qubit -> !Bool\nreading q = let b = measure q in b")
    pq.gives("let r = reading (H (Init0 ())) in xor r r", {"False": 1})


def test_force_runs_a_suspended_computation_once(pq):
    pq("let q = force (lift (H (Init0 ())))")
    assert pq.context() == {"q": "Qubit"}


def test_numerals_take_the_type_that_is_needed(pq):
    assert pq.value("(2 ^ 3 * 1.5 - 1, 2 - 3, let x = 1 in x / 2)") == (11.0, 0, 0.5)
    pq("square : (Num a) => a -> a\nsquare x = 1 * x ^ 2")
    assert pq.value("(square 3, square 0.5)") == (9, 0.25)


def test_z_and_s_follow_the_argument(pq):
    assert pq.value("map S [Z, 2]") == [1, 3]
    pq.gives("map H (map Z (map H (zeros 2)))", {"[1, 1]": 1})
    pq.rejects("S True", "type")


def test_affine_mode_drops_but_never_copies(pq):
    pq(":set affine on")
    pq("keep x y = x\nreset : Bool -> Qubit -> Qubit\nreset b q = if b then Init0 () else q")
    assert pq.type_of("keep") == "a -> b -> a"
    pq.gives("(reset True (Init1 ()), reset False (Init1 ()))", {"(0, 1)": 1})
    pq.rejects("f () = reverse (box Qubit (reset True))", "effect")
    pq.rejects("copy q = (H q, q)", "linearity")
    pq("let q = Init1 ()\nlet q = Init0 ()")
    pq.gives("q", {"0": 1})


def test_a_local_recursion_over_a_vector_needs_no_signature(pq):
    pq("""
        flipAll qs = go qs
          where go [] = []
                go (q :: rest) = X q :: go rest
    """)
    assert pq.type_of("flipAll") == "Vec Qubit n -> Vec Qubit n"


def test_a_function_worked_out_from_parameters_is_reusable(pq):
    pq("both t b = let r = if b then Ry (t / 2) else id in (r (Init0 ()), r (Init0 ()))")
    pq.gives("both (2 * pi) True", {"(1, 1)": 1})


def test_a_closed_local_function_is_generalised_when_it_must_be(pq):
    pq.gives("let twice f x = f (f x) in (twice H (Init1 ()), twice not True)", {"(1, True)": 1})
    pq.gives("let same = \\x -> x in (same (Init1 ()), same 2)", {"(1, 2)": 1})
    assert pq.value("let double x = 2 * x in double 1.5") == 3.0
    pq.rejects("let dup x = (x, x) in (dup True, dup (Init0 ()))", "linearity")


def test_arms_that_differ_only_by_a_bang_are_joined(pq):
    pq.gives(
        "let f = \\x -> x + 1; n = f (f 1); g = if measure (H (Init0 ())) then f else (\\x -> x + n) in g 1",
        {"2": 0.5, "4": 0.5},
    )
    pq("pick (make : !Qubit) b = if b then Init0 () else make")
    pq.gives("(pick (Init1 ()) True, pick (Init1 ()) False)", {"(0, 1)": 1})
