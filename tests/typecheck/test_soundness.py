"""Programs that would copy or lose a qubit, or confuse two lifts, by a side door."""

import pytest

CONFUSES_U_AND_V = """
      x : u {Qubit} {Unit}
      x = if u then discard q else q
      y : v {Qubit} {Unit}
      y = x
  in if v then y else discard y
"""
FAMILY = "F : Nat -> Type\nF Z = Unit\nF (S _) = Qubit\n"


@pytest.mark.parametrize(
    "program",
    [
        pytest.param(
            "data P (q : Qubit) = MkP\nsteal : {q : Qubit} -> P q -> Qubit\nsteal q MkP = q\n"
            "clone (q : Qubit) = CNOT (steal (MkP : P q)) q",
            id="an implicit argument that is a wire",
        ),
        pytest.param(
            FAMILY + "data T (n : Nat) = A (F n) | B (T (S n))\ndup (x : T 0) = (x, x)", id="recursion at another size"
        ),
        pytest.param(
            "data Holder a = Hold Qubit\ndata T (f : Type -> Type) = A (f Unit) | B (T Holder)\n"
            "dup (x : T Maybe) = (x, x)",
            id="recursion at another type constructor",
        ),
        pytest.param(
            "data T a b = A a | B (T b a)\ndup (x : T Nat Qubit) = (x, x)", id="recursion with parameters exchanged"
        ),
        pytest.param(
            "lose : a -> Unit\nlose x = ()\n  where g : (Parameter a) => !(Unit -> a)\n        g = \\() -> x",
            id="a constraint that is never shown",
        ),
        pytest.param(
            FAMILY + "lose : (n : Nat) -> F n -> Unit\n"
            "lose n x = let g = (\\v -> case v of [] -> x) : !(Vec Void n -> Unit) in ()",
            id="a refinement that is never reached",
        ),
        pytest.param(
            "lose q = let g = \\() -> (let () = discard (H q) in Unit) in ()", id="a function to types holds a qubit"
        ),
    ],
)
def test_no_qubit_is_copied_or_lost(pq, program):
    pq.rejects(program, "linearity")


@pytest.mark.parametrize(
    "program",
    [
        pytest.param(
            "hold : a -> Qubit -> Unit -> a\nhold x q () = let () = discard q in x\nlose q = let g = hold Unit q in ()",
            id="a type variable stands for Type",
        ),
        pytest.param(
            "dup x = (x, x)\nbad q =\n  let f : (Parameter Qubit) => Unit\n      f = discard (dup (H q))\n  in ()",
            id="code runs under false evidence",
        ),
        pytest.param(
            "call (f, x) = f x\nbad (f : !(Unit -> Bool)) (q : Qubit) =\n"
            "  let u = call (\\() -> f (), ())\n      v = call (\\() -> f (), ())" + CONFUSES_U_AND_V,
            id="a lift inside a pair",
        ),
        pytest.param(
            "run : List (List (!Bool)) -> Bool\nrun (Cons (Cons f _) _) = f\nrun _ = False\n"
            "bad (fs : List (List (!Bool))) (q : Qubit) =\n  let u = run fs\n      v = run fs" + CONFUSES_U_AND_V,
            id="a lift inside nested lists",
        ),
        pytest.param(
            "class C a where\n  c : a -> Bool\nbad : (C a, Parameter a) => a -> Qubit -> Unit\nbad z q =\n"
            "  let u = c z\n      v = c z" + CONFUSES_U_AND_V,
            id="a lift inside a method",
        ),
        pytest.param(
            "data P (g : !(Unit -> Qubit)) = P\nget : {g : !(Unit -> Qubit)} -> P g -> Qubit\nget g P = g ()\n"
            "clone (q : Qubit) = CNOT (get (P : P (\\() -> q))) q",
            id="an implicit argument that is code",
        ),
        pytest.param(
            "t : forall (n : Nat) -> Nat -> Maybe (Vec Unit n) -> Type\nt Z _ = !(Vec Nat n)\nt (S _) _ = Unit",
            id="an erased variable decides a result",
        ),
        pytest.param(
            "hold : (b : Bool) -> b {Unit} {Type} -> Qubit -> Unit -> b {Unit} {Type}\n"
            "hold b x q () = let () = discard q in x",
            id="a branch stands for Type",
        ),
        pytest.param("class C a where\n  c : a -> Nat\ninstance C Type where\n  c _ = 0", id="an instance for Type"),
    ],
)
def test_no_type_is_forged(pq, program):
    pq.rejects(program, "type")
