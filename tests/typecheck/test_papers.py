"""Programs that the five calculi accept, each beside one that they refuse."""

import pytest

ONE_WAY = "oneWay : Qubit -> Qubit -> u {Qubit} {Bit}\noneWay q a = if measure q then Meas a else a\n"
CHANNEL = "look = boxChan Qubit peek\n"
PLUS = "(H (Init0 ()))"

ACCEPTED = {
    # Subtyping
    "in a pair": ("f : !a * !b -> a * b\nf x = x", "f (Init1 (), 2)", {"(1, 2)": 1}),
    "in a sum": (
        "f : Either (!a) b -> Either a b\nf x = x",
        "f (Left (Init1 ()) : Either (!Qubit) Nat)",
        {"Left 1": 1},
    ),
    "in a list": ("f : List (!a) -> List a\nf x = x", "f (Cons (Init1 ()) Nil)", {"[1]": 1}),
    "in a vector": ("f : Vec (!a) n -> Vec a n\nf x = x", "f [Init1 (), Init0 ()]", {"[1, 0]": 1}),
    "deep, and against the arrow": (
        "f : (Maybe (a * b) -> List (!c)) -> Maybe (!a * b) -> List c\nf g = g",
        "f (\\m -> case m of { Just (n, k) -> Cons (lift (n + k)) Nil; Nothing -> Nil }) (Just (1, 2))",
        {"[3]": 1},
    ),
    "under a bang": (
        "f : !(!a * b) -> !(a * b)\nf x = x",
        "force (f (lift (Init1 ()), Init0 ()))",
        {"(1, 0)": 1},
    ),
    "a measurement as !Bool": (
        "meas : Qubit -> !Bool\nmeas q = measure q",
        f"let b = meas {PLUS} in (force b, force b)",
        {"(False, False)": 0.5, "(True, True)": 0.5},
    ),
    "`measure` itself at !Bool": (
        "meas : Qubit -> !Bool\nmeas = measure",
        f"let b = meas {PLUS} in xor b b",
        {"False": 1},
    ),
    # Inference
    "functions in a pair": ("", "let (f, g) = (H, X) in f (f (g (Init0 ())))", {"1": 1}),
    "a function in a sum": ("", "case Just not of Just f -> f (f True); Nothing -> False", {"True": 1}),
    "a numeral of numerals": ("", "let two = \\f x -> f (f x) in two two X (Init1 ())", {"1": 1}),
    "functions in a list": (
        "each gs q = case gs of { Nil -> q; Cons g rest -> each rest (g (g (g q))) }",
        "each (Cons X (Cons Z Nil)) (Init0 ())",
        {"1": 1},
    ),
    "a rotation beside a closure": (
        "f q = let (r, k) = (Rx (pi / 2), \\() -> q) in r (r (k ()))",
        "f (Init0 ())",
        {"1": 1},
    ),
    "a pair of functions, given to `map`": ("", "let (f, g) = (X, Z) in map f (map g (zeros 2))", {"[1, 1]": 1}),
    "a function chosen by a coin, once": (
        "",
        f"let (f, g) = (if measure {PLUS} then (X, H) else (Z, H)) in (f (Init0 ()), f (g (g (Init0 ()))))",
        {"(0, 0)": 0.5, "(1, 1)": 0.5},
    ),
    "a function that is made by a coin, once": (
        "",
        f"let make = \\() -> (if measure {PLUS} then X else Z, 1); (f, n) = make () in (f (Init0 ()), f (Init0 ()))",
        {"(0, 0)": 0.5, "(1, 1)": 0.5},
    ),
    "a reusable function meets a linear one": (
        "f b q = let (g, h) = (X, \\p -> let () = discard q in p); k = (if b then g else g) in g (k (h (Init0 ())))",
        "f True (Init0 ())",
        {"0": 1},
    ),
    "under a signature with sizes": (
        "f : (n : Nat) -> Vec Qubit n\nf n = let (g, k) = (X, 1) in map g (map g (zeros n))",
        "f 1",
        {"[0]": 1},
    ),
    "a function that is dropped by `snd`": ("", "let p = (\\q -> H q, 1) in snd p", {"1": 1}),
    # Gates, circuits and channels
    "a gate is applied": ("", "apply (CNOT, (apply (X, apply (Init0, ())), Init0 ()))", {"(1, 1)": 1}),
    "a gate is reversed and controlled": ("", "control (reverse (Rx pi)) (Init1 (), Init0 ())", {"(1, 1)": 1}),
    "`Z` and `S` are circuits": (
        "c : Vec (Circ(Qubit, Qubit)) 3\nc = [S, S, Z]",
        f"H (fold (\\q g -> g q) {PLUS} c)",
        {"0": 1},
    ),
    "a gate under another name": ("flip = X", "let turn = H in apply (flip, turn (apply (turn, Init0 ())))", {"1": 1}),
    "a gate is unboxed": ("", "unbox Meas (Init1 ())", {"1": 1}),
    "a gate's parameter is worked out once": (
        "",
        f"let c : Circ(Qubit, Qubit) = Rx (if measure {PLUS} then pi else 0) in (c (Init0 ()), c (Init0 ()))",
        {"(0, 0)": 0.5, "(1, 1)": 0.5},
    ),
    "a channel is applied": (CHANNEL, "apply (look, Init1 ())", {"(True, 1)": 1}),
    "a channel is applied in a pair": (CHANNEL, "let p = (look, Init1 ()) in apply p", {"(True, 1)": 1}),
    "channels and circuits are unboxed by `map`": (
        CHANNEL,
        "let [f] = map unbox [look]; [g] = map unbox [box Qubit X] in f (g (Init0 ()))",
        {"(True, 1)": 1},
    ),
    "a channel is piped": (CHANNEL, "(look |> unbox) (Init1 ())", {"(True, 1)": 1}),
    # Lifted types
    "flattening through a let": (
        ONE_WAY + "f : Qubit -> u {Qubit * Nat} {Bit * Nat}\nf q = let (v, x) = oneWay q (Init1 ()) in (x, 7)",
        f"f {PLUS}",
        {"(False, (1, 7))": 0.5, "(True, (1, 7))": 0.5},
    ),
    "flattening through a pair": (
        ONE_WAY + "f : Qubit -> u {Nat * Qubit} {Nat * Bit}\nf q = (7, oneWay q (Init1 ()))",
        "f (Init1 ())",
        {"(True, (7, 1))": 1},
    ),
    "flattening two lifts": (
        ONE_WAY + "f : Qubit -> Qubit -> u {s {Qubit * Qubit} {Bit * Qubit}} {s {Qubit * Bit} {Bit * Bit}}\n"
        "f a b = let x = oneWay a (Init0 ()); y = oneWay b (Init1 ()) in (x, y)",
        "f (Init0 ()) (Init1 ())",
        {"(True, (False, (0, 1)))": 1},
    ),
    "flattening an inferred type": (
        ONE_WAY
        + "g q = let (v, x) = oneWay q (Init1 ()) in (x, 7)\nf : Qubit -> u {Qubit * Nat} {Bit * Nat}\nf q = g q",
        "f (Init0 ())",
        {"(False, (1, 7))": 1},
    ),
    "flattening, and back, on a variable in scope": (
        "f : (u : Bool) -> u {Qubit} {Bit} * Nat -> u {Qubit * Nat} {Bit * Nat}\nf u p = p\n"
        "g : (u : Bool) -> u {Qubit * Nat} {Bit * Nat} -> u {Qubit} {Bit} * Nat\ng u p = p",
        "g False (f False (Init1 (), 2))",
        {"(1, 2)": 1},
    ),
    "a circuit with a tree of results": (
        ONE_WAY + "c : Circ(Qubit * Qubit, u {Qubit} {Bit})\nc = box (Qubit * Qubit) (uncurry oneWay)",
        f"apply (c, ({PLUS}, Init1 ()))",
        {"(False, 1)": 0.5, "(True, 1)": 0.5},
    ),
    "such a circuit, inferred": (
        ONE_WAY,
        "box (Qubit * Qubit) (uncurry oneWay) (Init1 (), Init0 ())",
        {"(True, 0)": 1},
    ),
    "a lifted term": (
        "f : Qubit -> Qubit -> u {Qubit} {Bit}\nf q a = let u = measure q in u {X a} {Meas a}",
        f"f {PLUS} (Init0 ())",
        {"(False, 1)": 0.5, "(True, 0)": 0.5},
    ),
    "a lifted term, inferred": ("let u = measure (Init1 ())\nlet s = False", "u {1} {s {2} {3}}", {"2": 1}),
    # Proto-Quipper-D
    "a written lift with a dependent type": (
        "size : List Unit -> Nat\nsize Nil = 0\nsize (Cons x xs) = S (size xs)\n"
        "conv : !((x : List Qubit) -> Vec Qubit (size x))\n"
        "conv = lift (\\x -> case x of { Nil -> VNil; Cons y ys -> VCons y (force conv ys) })",
        "conv (Cons (Init1 ()) Nil)",
        {"[1]": 1},
    ),
    "`Vec` again, below a use": (
        "two : Vec Qubit 2\ntwo = zeros 2\nsimple Vec a : Nat -> Type where\n  Vec a Z = VNil\n"
        "  Vec a (S n) = VCons a (Vec a n)\nhead : Vec a 2 -> a * a\nhead (VCons x (VCons y VNil)) = (x, y)",
        "head two",
        {"(0, 0)": 1},
    ),
    "another `Vec`, below a use": (
        "two : Vec Qubit 2\ntwo = zeros 2\nsimple Vec a : Nat -> Type where\n  Vec a Z = None\n"
        "  Vec a (S n) = More a (Vec a n)\none : Vec Nat 1\none = More 1 None",
        "(two, one)",
        {"([0, 0], More 1 None)": 1},
    ),
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_what_a_paper_accepts_runs(pq, name):
    program, expression, outcomes = ACCEPTED[name]
    pq(program)
    pq.gives(expression, outcomes)


REFUSED = {
    "gaining a bang in a list": "f : List a -> List (!a)\nf x = x",
    "gaining a bang in a pair": "f : Qubit * Qubit -> !Qubit * Qubit\nf x = x",
    "gaining a bang against the arrow": "f : (!a * b -> c) -> a * b -> c\nf g = g",
    "a qubit as reusable": "f : Qubit -> !Qubit\nf q = H q",
    "a measurement for each element": "f q = replicate 2 (measure q)",
    "a closure in a pair": "f q = let (g, h) = (\\() -> H q, X) in (g (), h (g ()))",
    "a closure behind a closure": "f q = let (g, h) = (\\() -> H q, X); (k, n) = (\\() -> g (), 1) in (k (), h (k ()))",
    "a chosen closure": "f b q = let (g, n) = (if b then (CNOT q, 1) else (CZ q, 2)) in (g (Init0 ()), g (Init0 ()))",
    "a written linear type": "let (f : Qubit -> Qubit, n) = (H, 1) in f (f (Init0 ()))",
    "an annotated linear type": "let (f, n) = ((H, 1) : (Qubit -> Qubit) * Nat) in f (f (Init0 ()))",
    "a linear argument by signature": "f : (Qubit -> Qubit) * Nat -> Qubit\nf (g, n) = g (g (Init0 ()))",
    "a qubit in a pair": "f p = let (a, b) = p in (H a, H a, b)",
    "a vector, in a function that is never called": "let c = \\x -> (map H x, x) in 1",
    "a qubit in a sum": "f x = (x, case x of { Just q -> H q; Nothing -> Init0 () })",
    "a function that is no gate, as a circuit": "reverse (\\q -> H q)",
    "a gate on other wires": "apply (CNOT, Init0 ())",
    "a measurement, reversed": "reverse Meas",
    "a tree, reversed": ONE_WAY + "reverse (box (Qubit * Qubit) (uncurry oneWay))",
    "branches the wrong way round": ONE_WAY
    + "f : Qubit -> u {Bit * Nat} {Qubit * Nat}\nf q = (oneWay q (Init1 ()), 7)",
    "a lifted term on nothing": "f q = u {X q} {q} : Qubit",
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_it_refuses_is_refused(pq, name):
    pq.rejects(REFUSED[name], "type", "linearity", "effect", "scope")


def test_an_inferred_type_shows_where_a_bang_is_needed(pq):
    pq("both p q = let (f, g) = p in f (f (g q))")
    assert pq.type_of("both") == "!(a -> a) * (b -> a) -> b -> a"


def test_the_function_that_cannot_be_reused_is_the_one_that_is_blamed(pq):
    error = pq.rejects("f q = let (g, h) = (\\() -> H q, \\() -> Init0 ()) in (h (), h (), g (), g ())", "linearity")
    assert "`g`" in error.message
    assert "qubit `q`" in pq.rejects("f q = let (g, n) = (H, 1) in (g (g q), q)", "linearity").message
