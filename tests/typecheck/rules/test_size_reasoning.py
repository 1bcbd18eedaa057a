"""What comparisons, earlier arms and arithmetic teach about sizes. Every accepted program is run."""

import pytest

HEAD = "first : Vec a (S n) -> a * Vec a n\nfirst (x :: xs) = (x, xs)\n"

ACCEPTED = {
    # Earlier arms
    "the last element": (
        "unsnoc : Vec a (n + 1) -> Vec a n * a\nunsnoc [x] = ([], x)\n"
        "unsnoc (x :: ys) = let (r, l) = unsnoc ys in (x :: r, l)",
        "unsnoc [Init0 (), Init0 (), Init1 ()]",
        "([0, 0], 1)",
    ),
    "two small sizes first": (
        "ladder : Vec Qubit n -> Vec Qubit n\nladder [] = []\nladder [q] = [q]\n"
        "ladder qs = let (a, qs) = first qs; (b, qs) = first qs; (a, b) = CNOT a b in a :: ladder (b :: qs)",
        "ladder [Init1 (), Init0 (), Init0 ()]",
        "[1, 1, 1]",
    ),
    "what is left is empty": (
        "f : Vec Qubit n -> Vec Bit n\nf (q :: qs) = Meas q :: f qs\nf _ = []",
        "f [Init1 ()]",
        "[1]",
    ),
    "numbers": (
        "f : (n : Nat) -> Vec Qubit n\nf 0 = []\nf 1 = [Init1 ()]\nf n = Init0 () :: Init0 () :: f (n - 2)",
        "f 3",
        "[0, 0, 1]",
    ),
    "a size that only an argument mentions": (
        "f : (n : Nat) -> Vec Bool n -> Bool\nf 0 _ = False\nf n bs = fst (first bs)",
        "f 1 [True]",
        "True",
    ),
    "what is left is zero": ("f : (n : Nat) -> Vec Nat n\nf (S k) = k :: f k\nf n = []", "f 2", "[1, 0]"),
    "the other Boolean": (
        "f : (b : Bool) -> b {Qubit} {Bit} -> Bit\nf True x = x\nf b x = Meas x",
        "f False (Init1 ())",
        "1",
    ),
    "a Boolean that is measured": (
        "f : (b : Bool) -> b {Qubit} {Bit} -> Bit\nf True x = x\nf _ x = Meas x\n"
        "g () = let u = measure (H (Init0 ())) in f u (if u then Meas (Init1 ()) else Init1 ())",
        "g ()",
        "1",
    ),
    "a case inside a tuple": (
        "f : Vec Qubit n * Bool -> Vec Qubit n\nf p = case p of\n  ([], _) -> []\n"
        "  (qs, b) -> let (q, qs) = first qs in when b X q :: qs",
        "f (zeros 2, True)",
        "[1, 0]",
    ),
    "an inferred result": (
        "f : Vec Nat n -> Nat\nf v = let x = (case v of { [] -> 0; w -> fst (first w) }) in x + 1",
        "f [4]",
        "5",
    ),
    # Comparisons
    **{
        f"`{test}`": (
            f"f : (n : Nat) -> Vec Nat n\nf n = if {test} then [] else n :: f (n - 1)",
            "f 2",
            "[2, 1]",
        )
        for test in ("n < 1", "n <= 0", "1 > n", "0 == n", "not (n >= 1)", "not (0 < n)", "n + 1 == 1")
    },
    "guards": (
        "f : (n : Nat) -> Vec Nat n\nf n\n  | n == 0 = []\n  | n == 1 = [9]\n  | otherwise = 0 :: 0 :: f (n - 2)",
        "f 3",
        "[0, 0, 9]",
    ),
    "two sizes": (
        "pad : (n m : Nat) -> Vec Nat m -> Vec Nat n\n"
        "pad n m v = if m <= n then v ++ replicate (n - m) 0 else fst (splitAt n v)",
        "(pad 3 1 [7], pad 1 2 [7, 8])",
        "([7, 0, 0], [7])",
    ),
    "equal sizes": (
        "f : (n m : Nat) -> Vec Nat n -> Maybe (Vec Nat m)\nf n m v = if n == m then Just v else Nothing",
        "(f 1 1 [7], f 1 2 [7])",
        "(Just [7], Nothing)",
    ),
    "a conjunction": (
        "f : (n m : Nat) -> Vec Nat n -> Vec Nat m -> Nat\n"
        "f n m v w = if n > 0 && m > 0 then fst (first v) + fst (first w) else 0",
        "f 1 1 [2] [3]",
        "5",
    ),
    "a disjunction": (
        "f : Bool -> (n : Nat) -> Vec Nat n -> Nat\nf b n v = if b || n < 1 then 0 else fst (first v)",
        "f False 1 [2]",
        "2",
    ),
    "an upper bound": (
        "f : (n : Nat) -> Vec Nat n -> Nat\nf n v = if n < 2 then (case v of { [] -> 0; [x] -> x }) else 9",
        "f 1 [4]",
        "4",
    ),
    "a constant by name": (
        "few = 1\nf : (n : Nat) -> Vec Nat n -> Nat\nf n v = if n < few then 0 else fst (first v)",
        "f 1 [4]",
        "4",
    ),
    "an even size": (
        "f : (n : Nat) -> Vec Nat n\n"
        "f n = let half = replicate (div n 2) 0 in if even n then half ++ half else 1 :: half ++ half",
        "(f 2, f 3)",
        "([0, 0], [1, 0, 0])",
    ),
    "arms of an inferred type that need nothing beside one that does": (
        "f : (n : Nat) -> Vec Nat n\nf n =\n  let v = if n < 2 then range n else replicate n 5\n"
        "  in if n < 1 then [] else 0 :: snd (first v)",
        "f 2",
        "[0, 5]",
    ),
    # Arithmetic
    "a sum that is matched": (
        "f : (n m : Nat) -> Vec Nat (n + m)\nf n m = case n + m of\n  Z -> []\n  S k -> 7 :: range k",
        "f 1 2",
        "[7, 0, 1]",
    ),
    "a sum that is zero": (
        "f : (n m : Nat) -> Vec Qubit n -> Maybe (Vec Qubit n)\nf n m v = case n + m of { 0 -> Nothing; _ -> Just v }",
        "f 0 0 []",
        "Nothing",
    ),
    "a sum less one": (
        "f : (n m : Nat) -> Vec Nat (n + m)\nf n m = if n + m < 1 then [] else 7 :: range (n + m - 1)",
        "f 1 1",
        "[7, 0]",
    ),
    "a difference that is matched": (
        "f : (n m : Nat) -> Vec Nat m -> Maybe (Vec Nat n)\n"
        "f n m v = case n - m of { Z -> Nothing; S k -> Just (v ++ range (S k)) }",
        "f 2 1 [5]",
        "Just [5, 0]",
    ),
    "a power of four": (
        "f : (n : Nat) -> Vec Nat (4 ^ n)\nf n = range (2 ^ n * 2 ^ n)\n"
        "g : (n : Nat) -> Vec Nat (12 ^ n) -> Vec Nat (3 ^ n * 2 ^ (2 * n))\ng n v = v",
        "f 1",
        "[0, 1, 2, 3]",
    ),
    "a power whose exponent is inferred": (
        "f : Vec Nat (4 ^ n) -> Nat\nf v = sum v\ng : (m : Nat) -> Nat\ng m = f (range (4 ^ m))",
        "g 1",
        "6",
    ),
    "two at a time": (
        "pairs : Vec a (2 * n) -> Vec (a * a) n\npairs [] = []\npairs (x :: y :: rest) = (x, y) :: pairs rest",
        "pairs [Init1 (), Init0 (), Init0 (), Init1 ()]",
        "[(1, 0), (0, 1)]",
    ),
    "two at a time, of a sum": (
        "f : Vec Qubit (n + n) -> Vec Qubit (n + n)\nf [] = []\n"
        "f (a :: b :: rest) = let (a, b) = CNOT a b in a :: b :: f rest",
        "f [Init1 (), Init0 ()]",
        "[1, 1]",
    ),
    "three at a time, with one over": (
        "f : Vec Nat (3 * n + 1) -> Vec Nat (n + 1)\nf [x] = [x]\nf (a :: b :: c :: rest) = a + b + c :: f rest",
        "f [1, 2, 3, 4]",
        "[6, 4]",
    ),
    "two at a time, with the size at run time": (
        "f : {n : Nat} -> Vec Nat (2 * n) -> Vec Nat n\nf [] = []\nf (x :: y :: rest) = n :: f rest",
        "f [0, 0, 0, 0]",
        "[2, 1]",
    ),
    "two at a time, doubled": (
        "f : Vec Nat (2 * n) -> Vec Nat (4 * n)\nf [] = []\nf (x :: y :: rest) = x :: x :: y :: y :: (rest ++ rest)",
        "f [1, 2]",
        "[1, 1, 2, 2]",
    ),
    # Empty vectors
    "an empty argument": ("f : Vec Qubit 0 -> Nat\nf qs = 1", "f []", "1"),
    "an empty rest": ("f : Vec Qubit 1 -> Qubit\nf (q :: _) = q", "f [Init1 ()]", "1"),
    "empty in one arm": (
        "f : (n : Nat) -> Vec Qubit n -> Nat\nf n qs = if n == 0 then 0 else fromBits (map measure qs)",
        "f 1 [Init1 ()]",
        "1",
    ),
    "empty by a comparison": (
        "f : (n : Nat) -> Vec Qubit n -> Nat\nf n qs = if n < 1 then 0 else fromBits (map measure qs)",
        "(f 0 [], f 1 [Init1 ()])",
        "(0, 1)",
    ),
    "an empty half, by `fst`": ("", "fst (splitAt 2 (zeros 2))", "[0, 0]"),
    "an empty half, in a statement": ("let (qs, _) = splitAt 1 (zeros 1)", "qs", "[0]"),
    "an empty variable that is shadowed": ("let (qs, r) = splitAt 1 (zeros 1)\nlet r = Init1 ()", "r", "1"),
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_ordinary_reasoning_is_accepted(pq, name):
    program, expression, outcome = ACCEPTED[name]
    pq(HEAD + program)
    pq.gives(expression, {outcome: 1})


SIZED = "f : (n m : Nat) -> Vec Nat n -> Nat\nf n m v = "
REFUSED = {
    "an earlier arm that asks for more": "f : Bool -> Vec Nat n -> Nat\nf True [] = 0\nf b v = fst (first v)",
    "an earlier arm for another size": "f : Vec Nat n -> Nat\nf [x] = 0\nf v = fst (first v)",
    "the wrong arm": SIZED + "if n < 1 then fst (first v) else 0",
    "a bound that allows zero": SIZED + "if n >= m then fst (first v) else 0",
    "sizes that only differ": SIZED + "if n == m then 0 else fst (first v)",
    "a size that is not one": SIZED + "if n == 1 then 0 else fst (first v)",
    "a conjunction that fails": SIZED + "if n < 1 && m < 1 then 0 else fst (first v)",
    "a disjunction that holds": SIZED + "if n > 0 || m > 0 then fst (first v) else 0",
    "a sum that is positive": SIZED + "case n + m of { Z -> 0; S k -> fst (first v) }",
    "a difference that is zero": "f : (n m : Nat) -> Vec Nat n -> Maybe (Vec Nat m)\n"
    "f n m v = case n - m of { Z -> Just v; _ -> Nothing }",
    "an order of the program's own": "instance Ord Nat where\n  a < b = False\n"
    + SIZED
    + "if n < 1 then 0 else fst (first v)",
    "an operator of the program's own": "(a : Nat) < (b : Nat) = False\n"
    + SIZED
    + "if n < 1 then 0 else fst (first v)",
    "an odd size, two at a time": "f : Vec Nat (2 * n + 1) -> Vec Nat n\nf [x] = []\nf (x :: y :: r) = x :: y :: f r",
    "a size that is bounded by a part of itself": "f : Nat -> Nat -> Nat\n"
    "f n m = if m <= n && 3 * m > div n 2 then length (range (2 * div n 2) : Vec Nat n) else 0",
    "a power of another base": "f : (n : Nat) -> Vec Nat (4 ^ n)\nf n = range (2 * 2 ^ n)",
    "a vector that may not be empty": "f : (n : Nat) -> Vec Qubit n -> Unit\nf n qs = if n < 2 then () else discard qs",
    "the rest of a vector of two": "f : Vec Qubit 2 -> Qubit\nf (q :: _) = q",
    "a half that is not empty": "fst (splitAt 1 (zeros 2))",
    "a qubit beside an empty vector": "f : Vec Qubit 0 * Qubit -> Nat\nf p = 1",
    "elements of an empty vector": "d : (Parameter (Vec a 0)) => a -> a * a\nd x = (x, x)\nd (Init0 ())",
    "a type whose smallest case holds a wire": "simple T : Nat -> Type where\n  T Z = A Qubit\n  T (S n) = B\n"
    "f : T 0 -> Nat\nf t = 1",
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_does_not_follow_is_refused(pq, name):
    pq.rejects(HEAD + REFUSED[name], "type", "linearity")


def test_dropping_an_empty_vector_measures_nothing(pq):
    pq(":set affine on\nf : Vec Qubit 1 -> Qubit\nf (q :: _) = q")
    assert pq.circuit("reverse (box (Vec Qubit 1) f)").gate_counts() == {}


def test_a_missing_case_for_zero_is_suggested(pq):
    error = pq.rejects("f : (n : Nat) -> Vec Qubit n\nf n = Init0 () :: zeros (n - 1)", "type")
    assert "clause for 0" in error.hint
    assert "clause for 0" not in pq.rejects("f : (n : Nat) -> Vec Qubit n\nf n = zeros (n - 1)", "type").hint


def test_the_mistake_that_is_reported_is_the_real_one(pq):
    error = pq.rejects(
        "f : (n : Nat) -> Vec Qubit n\nf n = if n < 1 then [] else H (Meas (Init0 ())) :: f (n - 1)", "type"
    )
    assert "Bit" in error.message


@pytest.mark.parametrize("size", ["4 ^ n", "6 ^ n + 1", "3 * 8 ^ n"])
def test_a_power_is_shown_with_the_base_that_was_written(pq, size):
    assert pq.session.type_of(f"\\n -> zeros ({size})") == f"(n : Nat) -> Vec Qubit ({size})"
