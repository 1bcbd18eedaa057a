"""What may cross between types and run time, and what an assumption gives. Each refusal has a sound neighbour."""

import pytest

TAG = """
data Tag (g : !Qubit) = Tag
get : {g : !Qubit} -> Tag g -> Qubit
get t = force g
"""
ANY_TAG = """
data Tag a (g : a) = Tag
get : (Parameter a) => {g : a} -> Tag a g -> a
get t = g
"""
WIRE_TAG = "data Tag (q : Qubit) = MkTag\n"
HOLD = WIRE_TAG + "hold : (a : Type) -> (Qubit -> a) -> Qubit -> a\nhold a g q = g q\n"
DUP = "dup x = (x, x)\n"
CYCLE = "dup : (D a) => a -> a * a\ndup x = (x, x)\nclone () = dup (Init0 ())"
FREE = "data Free (f : Type -> Type) a = Pure a | Wrap (f (Free f a))\n"

REFUSED = {
    # Inferred arguments
    "a qubit under an inferred lift": TAG + "clone (q : Qubit) = (q, get (Tag : Tag q))",
    "a gate on a qubit under an inferred lift": TAG + "clone (q : Qubit) = (q, get (Tag : Tag (H q)))",
    "a bit taken for a qubit": TAG + "forged () = get (Tag : Tag (Meas (Init0 ())))",
    "a unit taken for a qubit": TAG + "forged () = get (Tag : Tag ())",
    "a qubit behind a type variable": ANY_TAG + "clone (q : Qubit) = (q, force (get (Tag : Tag (!Qubit) q)))",
    "a qubit inside data": ANY_TAG + "clone (q : Qubit) = (q, get (Tag : Tag (Maybe (!Qubit)) (Just q)))",
    "a function that is called in generic code": ANY_TAG
    + "steal : (Parameter a) => !(!Qubit -> a) -> Qubit -> Qubit * a\nsteal k q = (q, get (Tag : Tag a (k q)))",
    "a linear function made reusable": ANY_TAG
    + "twice (f : Unit -> Qubit) = (f (), get (Tag : Tag (!(Unit -> Qubit)) f) ())",
    "a generic value": "data Tag a (g : !a) = Tag\nget : {g : !a} -> Tag a g -> a\nget t = force g\n"
    "clone : a -> a * a\nclone x = (x, get (Tag : Tag a x))",
    "copying code": ANY_TAG + DUP + "clone = get (Tag : Tag (!(Qubit -> Qubit * Qubit)) dup)",
    "a boxed copier": ANY_TAG + "clone = get (Tag : Tag (Circ(Qubit, Qubit * Qubit)) (box Qubit (\\q -> (q, q))))",
    "an index that a match has shown": "simple T : !Qubit -> Type where\n  T g = MkT\n"
    "get : {g : !Qubit} -> T g -> Qubit\nget t = force g\n"
    "clone (q : Qubit) = case (MkT : T q) of MkT -> (q, get (MkT : T q))",
    "a placeholder": "data Tag (g : !Qubit) = Tag\nget : (g : !Qubit) -> Tag g -> Qubit\nget g t = force g\n"
    "clone (q : Qubit) = (q, get _ (Tag : Tag q))",
    "a statement variable": TAG + "let q = Init0 ()\nlet r = get (Tag : Tag q)",
    "a qubit behind a changed parameter": "data T (b : Bool) = A (b {Unit} {!Qubit}) | B (T True)\n"
    + ANY_TAG
    + "clone (q : Qubit) = (q, get (Tag : Tag (T False) (B (A q))))",
    "a default for an erased argument": TAG + "forged () = let t = Tag in get t",
    "a closure that passes for a family": "data Fn a = Fn (Unit -> a)\nmk : a -> Qubit -> Fn a\n"
    "mk x q = Fn (\\() -> let () = discard q in x)\ndata Tag (g : Fn Type) = Tag\n"
    "get : {g : Fn Type} -> Tag g -> Fn Type\nget t = g\nclone (q : Qubit) = (get (Tag : Tag (mk Unit q)), q)",
    "a match on a wire": ANY_TAG + "f (q : Qubit) = (get (Tag : Tag (!Nat) (case (q : Unit) of () -> lift 3)), q)",
    "an erased index": "simple T : forall (n : Nat) -> Vec Unit n -> Type where\n  T n v = A",
    "a call under an inferred lift": TAG + "f () = get (Tag : Tag (X (Init0 ())))",
    "a closure that a late constraint would copy": ANY_TAG
    + "f : (x : a) -> a * ((Parameter a) => Tag a x -> a)\nf x = (x, get)",
    "a size that is a type": "len : {n : Nat} -> p n -> Nat * p n\nlen x = (n, x)\n"
    "f : Unit -> Nat * Maybe Bool\nf () = len (Just True)",
    "an argument that fits in one arm only": "data TV (n : Nat) (v : Vec Bool n) = TV\n"
    "mk : (n : Nat) -> {v : Vec Bool n} -> Vec Bool n * TV n v\nmk n = (v, TV)\nf : (n : Nat) -> Vec Bool n\n"
    "f n = let (v, t) = mk n in if n == 0 then (let u = (t : TV 0 []) in v) else v",
    "two circuits of one shape": "cast : forall (p : Circ(Qubit, Qubit) -> Type) "
    "-> p (box Qubit X) -> p (box Qubit id)\ncast v = v",
    "two orders of wires": "cast : forall (p : !(Qubit * Qubit -> Qubit * Qubit) -> Type) -> p swap -> p id\n"
    "cast v = v",
    "a method whose evidence is taken for a result": "class C where\n"
    "  m : (b : Bool) -> (Parameter (b {Unit} {Qubit})) => Unit\n"
    "at : forall (p : Bool -> Type) -> ((b : Bool) -> p b) -> p True\nat f = f True\n"
    "leak : (C) => Unit -> Unit\nleak () = let r = at m in ()",
    "a size that is a number in one arm only": "zs : {n : Nat} -> Unit -> Vec Qubit n\nzs () = zeros n\n"
    "f (b : Bool) (x : b {Bool} {Nat}) = let v : Vec Qubit _ = if b then zeros x else zs () in v",
    "a family with an inferred argument holds a qubit": "lose (q : Qubit) =\n"
    "  let g : {n : Nat} -> Nat -> Type = (let () = discard q in Vec Qubit) in ()",
    "a numeral for a qubit": "data N = Z | S Qubit\nforged = (1 : N)",
    "evidence that a synonym hides": "P : Bool -> Type\nP b = (Parameter (b {Unit} {Qubit})) => Unit\n"
    "bad : (b : Bool) -> P b\nbad b = let x : b {Unit} {Qubit} = if b then Init0 () else () in ()",
    "a comparison that a caller decides": "f : (Ord Nat) => Qubit -> Qubit\nf q = let g = when (1 < 2) X in g (g q)",
    "a size of one arm, inside another match": "f (b : Bool) (c : Bool) (x : b {Bool} {Nat}) =\n"
    "  case (b, ()) of\n    (True, _) -> Just (if c then zeros x else ())\n    _ -> Nothing",
    "a type that needs a variable of its arm": "F : Nat * Nat -> Type\nF (a, b) = Vec Bool a\n"
    "data T (n : Nat) (v : Vec Bool n) = T\nf (p : Nat * Nat) (x : F p) = let (a, b) = p in (T : T a x)",
    # Derivations
    "two arms that hold different things": "bad : (b : Bool) -> (Parameter (b {List c} {List a})) => a -> Unit\n"
    "bad b x = ()",
    "two fields taken for one": "data D (f : Nat -> Type) = D (n : Nat) (f n)\n"
    "G : Nat -> Nat -> Type\nG x y = if x == y then Unit else Qubit\ndup (d : D (\\x -> D (G x))) = (d, d)",
    "an argument that no field holds": "data T b = A | B (T (List b))\nd : (Parameter (T b)) => b -> Unit\nd x = ()",
    "an argument that a family may ignore": "data T (f : Type -> Type) a = A (f a) | B (T f (List a))\n"
    "d : (Parameter (T f a)) => T f a -> a -> Unit\nd t x = ()",
    "an arm of a field": "data D (b : Bool) a = D (if b then a else Unit)\n"
    "d : (Parameter (D b a)) => D b a -> a -> Unit\nd t x = ()",
    "a function field at Type": "data T a = A (Qubit -> a) | B (T Unit)\ndup (t : T Type) = (t, t)",
    "code behind a changed parameter": "data T (b : Bool) = A (b {Unit} {!Bool}) | B (T True)\n"
    "pick : T False -> Qubit -> Qubit\npick (B (A g)) = if force g then X else id\npick _ = id\n"
    "f (t : T False) = let g = pick t in g (g (Init0 ()))",
    # Assumptions
    "one arm of a conditional": "bad : (b : Bool) -> (Parameter (b {Unit} {Qubit})) => Qubit -> Qubit * Qubit\n"
    "bad b q = (q, q)",
    "one arm of a family": "F : Bool -> Type -> Type\nF True a = a\nF False a = Unit\n"
    "bad : (b : Bool) -> (Parameter (F b a)) => a -> Unit\nbad b x = ()",
    "one arm inside data": "bad : (b : Bool) -> (Parameter (Nat * List (b {Unit} {a}))) => a -> a * a\n"
    "bad b x = (x, x)",
    "one arm by way of Eq": "bad : (b : Bool) -> (Eq (b {Unit} {Qubit})) => Qubit -> Unit\nbad b q = ()",
    "one arm that is simple": "bad : (b : Bool) -> (Simple (b {Qubit} {a})) => a -> Unit\nbad b x = discard x",
    "the other arm": "bad : (b : Bool) -> (Parameter (b {Unit} {a})) => b {a} {Unit} -> Unit\nbad b x = ()",
    "an arm for another condition": "bad : (b c : Bool) -> (Parameter (b {Unit} {a})) => c {Unit} {a} -> Unit\n"
    "bad b c x = ()",
    "an arm that cannot be reached": "bad : (Parameter ((b : Bool) * b {b {Unit} {a}} {Unit})) => a -> Unit\n"
    "bad x = ()",
    "an instance that assumes one arm": "data W (b : Bool) a = W a\nclass (Parameter a) => P a\n"
    "instance (Parameter (if b then a else Unit)) => P (W b a)",
    "evidence under another name": DUP + "P a = Parameter a\nbad q =\n  let f : (P Qubit) => Unit\n"
    "      f = discard (dup (H q))\n  in ()",
    "evidence assumed by a statement": DUP + "let f : (Parameter Qubit) => Unit = discard (dup (Init0 ()))",
    "evidence assumed by an expression": DUP + "(dup (Init0 ()) : (Parameter Qubit) => Qubit * Qubit)",
    "evidence taken for a result": "bad : (b : Bool) -> (Parameter (b {Unit} {Qubit})) => Unit\n"
    "bad b = let x : b {Unit} {Qubit} = if b then Init0 () else () in ()\n"
    "at : forall (p : Bool -> Type) -> ((b : Bool) -> p b) -> p True\nat f = f True\n"
    "leak () = let r = at bad in ()",
    # Superclasses
    "a cycle of superclasses": "class (Parameter a) => C a\nclass (C a) => D a\ninstance (D a) => C a\n"
    "instance D Qubit\n" + CYCLE,
    "a longer cycle": "class (Parameter a) => B a\nclass (B a) => C a\nclass (C a) => D a\ninstance (D a) => B a\n"
    "instance (D a) => C a\ninstance D Qubit\n" + CYCLE,
    "a cycle through Eq": "class (Eq a) => D a\ninstance (D a) => Eq a where\n  x == y = True\ninstance D Qubit\n"
    + CYCLE,
    "a cycle that proves Simple": "class (Simple a) => C a\nclass (C a) => D a\ninstance (D a) => C a\n"
    "instance D (List Qubit)",
    "a class that is its own superclass": "class (id (C a)) => C a",
    # Functions to types
    "a qubit given to a family": "lose : (Qubit -> Type) -> Qubit -> Unit\nlose g q = let t = g q in ()",
    "a qubit given to a longer family": "lose : (Qubit -> Nat -> Type) -> Qubit -> Unit\nlose g q = let t = g q in ()",
    "a generic value given to a family": "lose : (a -> Type) -> a -> Unit\nlose g x = let t = g x in ()",
    "a family that is known late": WIRE_TAG + "leak (q : Qubit) = let lose = \\g x -> let t = g x in () in lose Tag q",
    "a family by another name": WIRE_TAG + "leak (q : Qubit) = let t = Tag in let u = t q in ()",
    "a method that is a family": "class C a where\n  t : a -> Type\nlose : (C a) => a -> Unit\n"
    "lose x = let u = t x in ()",
    "a family that is matched on": "lose : (Qubit -> Type) -> Qubit -> Unit\nlose g q = case g q of t -> ()",
    "a family in a pair": "lose (g : Qubit -> Type) (q : Qubit) = (g q, 1)",
    "a family that really uses its argument": "g q = let () = discard (H q) in Unit",
    "Type by a local name": "hold : (a : Type) -> (Qubit -> a) -> Qubit -> a\nhold a g q = g q\n"
    + WIRE_TAG
    + "leak (q : Qubit) = let k = Type in let t = hold k Tag q in ()",
    "Type by a definition": "K = Type\nhold : (a : Type) -> (Qubit -> a) -> Qubit -> a\nhold a g q = g q\n"
    + WIRE_TAG
    + "leak (q : Qubit) = let t = hold K Tag q in ()",
    "Type as a result": HOLD + "K () = Type\nleak (q : Qubit) = let t = hold (K ()) Tag q in ()",
    "Type out of a pair": HOLD + "leak (q : Qubit) = let (k, n) = (Type, 1) in let t = hold k Tag q in ()",
    "Type out of a local function": HOLD + "leak (q : Qubit) = let k () = Type in let t = hold (k ()) Tag q in ()",
    "Type out of a statement": "let (q, k) = (Init0 (), Type)",
    "Type behind a signature": "K : Unit -> Type * Nat\nK () = let p = (Type, 1) in p",
    "an erased argument decides a type": "data P a = P\n"
    "data Tag (f : forall a -> P a -> Type) = Tag\n"
    "t = (Tag : Tag (let g : forall a -> P a -> Type\n                    g p = a\n                in g))",
    # What is known in one place only
    "a let that is plain data in one arm": "run : (b : Bool) -> b {Bool} {!Bool} -> Bool\n"
    "run b x = if b then force x else x\n"
    "bad : (b : Bool) -> b {Bool} {!Bool} -> Qubit -> Unit\nbad b x q =\n"
    "  let u = run b x\n      v = run b x\n      w : u {Qubit} {Unit} = if u then discard q else q\n"
    "      y : v {Qubit} {Unit} = case b of\n            False -> w\n            True -> w\n"
    "  in if v then y else discard y",
    "a free monad that holds qubits": FREE + "bad (x : Free Maybe Qubit) = (x, x)",
    "a free monad over a functor that holds qubits": FREE + "data F a = F Qubit a\nbad (x : Free F Nat) = (x, x)",
}


@pytest.mark.parametrize("name", REFUSED)
def test_an_unsound_program_is_refused(pq, name):
    assert pq.rejects(REFUSED[name], "type", "linearity").labels


ACCEPTED = {
    "a definition out of a type": (TAG + "fresh : Qubit\nfresh = Init1 ()", "get (Tag : Tag fresh)", "1"),
    "a parameter out of a type": (TAG + "f (g : !Qubit) = get (Tag : Tag g)", "f (Init1 ())", "1"),
    "generic code out of a type": (
        ANY_TAG + "f : (Parameter a) => !(a -> a) -> a -> a\nf k x = get (Tag : Tag a (k x))",
        "f not False",
        "True",
    ),
    "generic values that a shape decides": (
        ANY_TAG + "size : List Unit -> Nat\nsize Nil = 0\nsize (Cons _ r) = 1 + size r\n"
        "f : (Num a) => a -> List Qubit -> a * List Qubit\n"
        "f y qs = (get (Tag : Tag a (if size qs == 0 then y else fromNat (size qs))), qs)",
        "f (7 : Nat) (Cons (Init0 ()) Nil)",
        "(1, [0])",
    ),
    "an argument that reaches a field by turns": (
        "data U a b c d e = A a | B (U b c d e a)\nk : (Parameter (U a b c d e)) => U a b c d e -> e -> Nat\nk t x = 1",
        "k (A ()) ()",
        "1",
    ),
    "a wire that passes for Unit on its way into code": (
        ANY_TAG + "keep : Unit -> !Unit\nkeep u = lift (discard u)\n"
        "f (q : Qubit) = let () = force (get (Tag : Tag (!Unit) (keep q))) in H q",
        "f (H (Init0 ()))",
        "0",
    ),
    "a box that loses a wire inside a type": (
        "k : Circ(Qubit, Unit) -> Nat\nk c = 1",
        "box (Vec Qubit (k (box Qubit (\\q -> ())))) id [Init1 ()]",
        "[1]",
    ),
    "a type that recurs in three ways, assumed": (
        "data Tm a = V a | A (Tm (Maybe a)) | B (Tm (Either Bool a)) | C (Tm (Either Nat a))\n"
        "d : (Parameter (Tm a)) => Tm a -> Nat\nd t = 1",
        "d (V ())",
        "1",
    ),
    "both arms of a field that decides itself": (
        "data U a b = U (u : Bool) (u {a} {b})\nd : (Parameter (U a b)) => U a b -> b -> b * b\nd u x = (x, x)",
        "d (U False () : U Unit Bool) True",
        "(True, True)",
    ),
    "an inferred index": (
        "simple T : {n : Nat} -> Vec Unit n -> Type where\n  T Z v = A\n  T (S n) v = B Qubit",
        "box (T [()]) id (B (Init1 ()))",
        "B 1",
    ),
    "a vector for a type constructor": ("keep : f a -> f a\nkeep x = x", "keep (zeros 2)", "[0, 0]"),
    "one circuit written twice": (
        "data P (c : Circ(Qubit, Qubit)) = P\n"
        "f : P (box Qubit (\\q -> H (X q))) -> P (box Qubit (compose H X))\nf p = p",
        "f P",
        "P",
    ),
    "the instance for the very wire, inside a type": (
        "data P a = P\nclass Width a where\n  width : P a -> Nat\ninstance Width Qubit where\n  width p = 2\n"
        "instance Width Bit where\n  width p = 1",
        "box (Vec Qubit (width (P : P Qubit))) id (zeros 2)",
        "[0, 0]",
    ),
    "arms whose types hold in one arm each": (
        "f (b : Bool) (x : b {Bool} {Nat}) = if b then Just (zeros x) else (Nothing : Maybe Unit)",
        "f True 1",
        "Just [0]",
    ),
    "a recursive function that only names a wire": (
        WIRE_TAG + "f (q : Qubit) = let rec r n = (let t = Tag q in n + 1) in (r, X q)\nlet (r, q) = f (Init0 ())",
        "(r 1, q)",
        "(2, 1)",
    ),
    "a function chosen by a comparison": (
        "k x = let f = when (x == 2) X in (f (Init0 ()), f (Init0 ()))",
        "k 2",
        "(1, 1)",
    ),
    "the type that was assumed": (
        "f : (b : Bool) -> (Parameter (b {Unit} {a})) => b {Unit} {a} -> Nat\nf b x = 1",
        "f True (3 : Nat)",
        "1",
    ),
    "the arm that a match has shown": (
        "f : (b : Bool) -> (Parameter (b {Unit} {a})) => a -> List a\n"
        "f b x = if b then Cons x (Cons x Nil) else Cons x Nil",
        "f False (Init1 ())",
        "[1]",
    ),
    "the same arm of another type": (
        "f : (b : Bool) -> (Parameter (b {Unit} {a})) => b {Nat} {a} -> Nat\nf b x = 1",
        "f True (3 : Nat)",
        "1",
    ),
    "what both arms of an assumption hold": (
        "f : (b : Bool) -> (Parameter (b {a} {List a})) => a -> a * a\nf b x = (x, x)",
        "f True 1",
        "(1, 1)",
    ),
    "both arms of a lifted type": ("f : (Parameter (u {Unit} {a})) => a -> a * a\nf x = (x, x)", "f 2", "(2, 2)"),
    "a superclass by an instance": (
        "class (Parameter a) => C a\nclass (C a) => D a\ninstance (Parameter a) => C a\ninstance D Nat\n"
        "dup : (D a) => a -> a * a\ndup x = (x, x)",
        "dup 2",
        "(2, 2)",
    ),
    "a qubit that a family has seen": (
        WIRE_TAG + "keep : (Qubit -> Type) -> Qubit -> Qubit\nkeep g q = let t = g (X q) in q",
        "keep Tag (Init1 ())",
        "1",
    ),
    "a family that is adapted": (
        WIRE_TAG + "keep : (Nat -> Qubit -> Type) -> Qubit -> Qubit\nkeep g q = let t = g (1 + 1) q in q",
        "keep (\\n -> Tag) (Init1 ())",
        "1",
    ),
    "a local family": (
        "k : Qubit -> Qubit\nk q = let fam : !(Nat -> Type) = \\n -> Vec Qubit n in let t = fam 1 in q",
        "k (Init1 ())",
        "1",
    ),
    "a family of a lifted value": (
        "k (fam : Bool -> Type) q = let (b, q) = peek q in let t = fam (b && measure (Init1 ())) in q",
        "k (\\b -> Unit) (Init1 ())",
        "1",
    ),
    "data with a dependent field, assumed": (
        "data D (f : Nat -> Type) = D (n : Nat) (f n)\nf : (Parameter (D p)) => D p -> Nat\nf d = 1",
        "f (D 0 () : D (\\n -> Unit))",
        "1",
    ),
    "a closure that holds the shape of generic data": (
        "f : (Parameter a) => (b : Bool) -> b {List a} {Qubit} -> b {List a} {Qubit} * (Unit -> List a)\n"
        "f b x = (x, \\() -> if b then Nil else x)",
        "let (x, g) = f False (Cons (1 : Nat) Nil) in g ()",
        "[1]",
    ),
    "Type by a definition, as a kind": ("K = Type\ndata B (a : K) = B a", "B 1", "B 1"),
    "Type by a local name": ("f q = let k = Type in let g (a : k) (x : a) = x in g Qubit q", "f (Init1 ())", "1"),
    "Type in a pair": ("f : Nat -> Nat\nf m = let (k, n) = (Type, m) in n", "zeros (f 1)", "[0]"),
    "Type beside a declared number": ("(k, n) = (Type, 1)", "n + 1", "2"),
    "Type that is worked out and left": ("K () = Type\nf () = let t = K () in 1", "zeros (f ())", "[0]"),
    "Type as a result, as a kind": ("K () = Type\nf (a : K ()) (x : a) = x", "f Nat 1", "1"),
    "a size that is a number in the one arm": (
        "F : Bool * Bool -> Type\nF (a, c) = Nat\nf (p : Bool * Bool) (x : F p) = map X (let (a, c) = p in zeros x)",
        "f (True, False) 2",
        "[1, 1]",
    ),
    "a size that is a number in every arm": (
        "data T = A | B | C\nF : T -> Type\nF A = Nat\nF B = Nat\nF C = Nat\n"
        "f (t : T) (x : F t) = case t of { A -> zeros x; B -> map X (zeros x); C -> zeros x }",
        "f B 2",
        "[1, 1]",
    ),
    "a free monad": (FREE + "let m : Free Maybe Nat = Wrap (Just (Pure 1))", "fst (2, (m, m))", "2"),
    "a free monad in a statement": (
        FREE + "let m : Free Maybe Qubit = Wrap (Just (Pure (Init1 ())))",
        "m",
        "Wrap (Just (Pure 1))",
    ),
    "a free monad of free monads": (FREE + "f (x : Free (Free List) (Free Maybe Nat)) = 1", "f (Pure (Pure 0))", "1"),
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_a_sound_program_runs(pq, name):
    program, expression, outcome = ACCEPTED[name]
    pq(program)
    pq.gives(expression, {outcome: 1})


def test_a_wire_that_is_a_field_of_its_own_is_not_run_on_booleans(pq, tmp_path):
    (tmp_path / "R.dpq").write_text(
        "module R where\nobject Qubit\ndata Nat = Z | S Nat\ndata Bool = False | True\n"
        "simple R : Nat -> Type where\n  R Z = R0 Qubit\n  R (S n) = R1 (R n)\n"
        "f : !(Bool -> R Z)\nf b = runCirc (box Qubit (\\q -> R0 q)) b\n"
    )
    assert "SimpParam" in pq.rejects(f'import "{(tmp_path / "R.dpq").as_posix()}"', "type").message


def test_a_long_chain_of_data_types_is_looked_at_once(pq):
    pq("data D0 = C0 Nat\n" + "".join(f"data D{i + 1} = C{i + 1} D{i} D{i}\n" for i in range(60)))
    pq("f (x : D60) = (x, x)")
    assert pq.type_of("f") == "D60 -> D60 * D60"


def test_a_type_that_grows_for_ever_is_linear(pq):
    pq("data Nest (f : Type -> Type) a = Nest a (f (Nest f (List a)))\nsame (x : Nest Maybe Nat) = x")


@pytest.mark.parametrize(
    "closure", ["\\() -> if b then () else x", "\\() -> let g = \\() -> if b then () else x in g ()"]
)
@pytest.mark.parametrize("when", ["before", "after"])
def test_dropping_a_closure_leaves_a_wire_that_it_would_not_use(pq, closure, when):
    definition = (
        f"f : (b : Bool) -> b {{Unit}} {{Qubit}} -> b {{Unit}} {{Qubit}} * (Unit -> Unit)\nf b x = (x, {closure})"
    )
    for cell in [":set affine on", definition][:: 1 if when == "before" else -1]:
        pq(cell)
    pq("keep : Qubit -> Qubit\nkeep q = let (q, g) = f True q in q")
    pq.gives("H (Tdg (T (keep (H (Init0 ())))))", {"0": 1})
    assert pq.circuit("box Qubit keep").gate_counts() == {}
    pq.gives("let (u, g) = f False () in (u, g ())", {"((), ())": 1})


NOISY = "f : Nat -> Nat\nf n = let () = discard (Init0 ()) in n\n"


def test_a_field_type_adds_no_gates(pq):
    pq(NOISY + "simple W : Nat -> Type where\n  W n = MkW (Vec Qubit (f n))")
    circuit = pq.circuit("box (W 2) id")
    assert circuit.gate_counts() == {}
    pq.gives("box (W 2) id (MkW (zeros 2))", {"MkW [0, 0]": 1})


def test_a_field_type_cannot_lift(pq):
    pq("simple W (g : !Nat) : Nat -> Type where\n  W g n = MkW (Vec Qubit (force g))")
    pq.rejects("box (W (if measure (Init0 ()) then 1 else 2) 0) id", "effect")


def test_an_inferred_family_adds_no_gates(pq):
    pq(
        NOISY + "data Tag (p : Nat -> Type) = Tag\n"
        "use : {p : Nat -> Type} -> Tag p -> Qubit -> Qubit\nuse t q = let a = p 1 in q"
    )
    assert pq.circuit("box Qubit (use (Tag : Tag (\\n -> Vec Qubit (f n))))").gate_counts() == {}


def test_a_statement_that_tosses_a_coin_deep_in_a_recursion_tosses_it_once(pq):
    pq.use("coin")
    pq("""
        pair : Nat -> !(Unit -> Bool) * !(Unit -> Bool)
        pair Z = (\\() -> True, coin)
        pair (S n) = let (f, g) = pair n in (g, f)
        let b = fst (pair 1) ()
    """)
    pq.gives("(b, b)", {"(False, False)": 0.5, "(True, True)": 0.5})


def test_a_statement_that_uses_the_last_of_many_circuits_is_not_a_declaration(pq):
    pq("""
        last : Vec (Circ(Unit, Qubit)) 6 -> Qubit
        last [a, b, c, d, e, f] = f ()
        let q = last (replicate 6 (box Unit (\\() -> H (Init0 ()))))
    """)
    pq.rejects("(q, q)", "linearity")


@pytest.mark.parametrize(
    "toss",
    [
        "let (t, c) = existsBox Unit (\\(t : !Bool) -> Unit) (\\() -> (lift (coin ()), ())) in force t",
        "force (get (Tag : Tag (!Bool) (spare ())))",
    ],
)
def test_a_statement_tosses_once_whichever_way_the_coin_reaches_it(pq, toss):
    pq.use("coin")
    pq(ANY_TAG + "spare : Unit -> !Bool\nspare () = snd (withComputed (box Unit id) id ((), lift (coin ())))")
    pq(f"let b = ({toss})")
    pq.gives("(b, b)", {"(False, False)": 0.5, "(True, True)": 0.5})


@pytest.mark.parametrize(
    "program",
    [
        "mk : (Parameter a) => (x : List a) -> Vec Qubit (size x)\nmk x = zeros (size x)",
        "mk : (Eq a) => (x : List a) -> Vec Qubit (size (Cons (x, 1) Nil))\nmk x = zeros (size (Cons (x, 1) Nil))",
        "data R a = R (x : List (!a)) (Vec Qubit (size x))\n"
        "mk (x : List Nat) = case R Nil (zeros 1) of R _ v -> (v : Vec Qubit 1)",
        "mk (y : List Nat) = own y\n  where\n    own : (Parameter a) => (x : List a) -> Vec Qubit (size x)\n"
        "    own x = zeros (size x)",
    ],
)
def test_a_type_may_call_a_method_on_a_type_variable(pq, program):
    pq("class Sized a where\n  size : a -> Nat\ninstance (Parameter a) => Sized (List a) where\n  size u = 1")
    pq(program)
    pq.gives("mk (Cons (1 : Nat) Nil)", {"[0]": 1})


def test_a_size_cannot_come_from_a_toss_that_is_inferred_later(pq):
    pq.use("coin")
    pq("rnd : Nat\nrnd = if coin () then 1 else 2\ndata Tg (g : !Nat) = Tg")
    pq("size : {g : !Nat} -> Tg g -> Nat\nsize t = force g")
    pq.rejects("let t = Tg in ([zeros (size t), zeros (size t)], (t : Tg rnd))", "effect")


@pytest.mark.parametrize(("wanted", "test"), [("Eq", "=="), ("Eq", "/="), ("Ord", ">")])
def test_a_test_for_zero_uses_the_instance_in_scope(pq, wanted, test):
    method = {"Eq": "a == b = True", "Ord": "a < b = False"}[wanted]
    pq(f"instance {wanted} Nat where\n  {method}")
    pq(f"f : Nat -> Bool * Bool\nf n = (n {test} 0, if n {test} 0 then True else False)")
    assert pq.value("f 2") == (test == "==",) * 2


def test_a_test_for_zero_uses_an_instance_that_is_passed_in(pq):
    pq("f : (Eq Nat) => Nat -> Bool\nf n = if n == 0 then True else False")
    pq("instance Eq Nat where\n  a == b = True")
    assert pq.value("f 2") is True
