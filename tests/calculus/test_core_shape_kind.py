"""`:core`, `:shape`, `:kind` and `:type view=tree`."""

import pytest


def said(pq, cell):
    return " ".join(pq(cell)[-1].text.split())


@pytest.mark.parametrize(
    ("term", "core"),
    [
        (
            "let f = \\q -> H q in f (f (Init0 ()))",
            "let f = lift (\\(q : Qubit) -> H q) in force f (force f (Init0 ()))",
        ),
        ("\\(c : Circ(Qubit, Bit)) -> c (Init0 ())", "force (unbox @Qubit @Bit c) (Init0 ())"),
        ("max 1.5 2", "max @Real {Ord Real}"),
        ("fst (1, True)", "fst @Bool @Nat @(Parameter Bool) (1, True)"),
        ("size (zeros 2)", "size {2} (zeros 2)"),
        ("size", "size = \\{n : Nat} (v : Vec Qubit n) -> (n, v)"),
        ("types=off map H", "map (lift H)"),
        ("\\(a : Nat) b c -> a - (b - c) * 2", "a -{Num Nat} (b -{Num Nat} c) *{Num Nat} 2"),
    ],
)
def test_core_shows_what_was_inserted(pq, term, core):
    pq("size : {n : Nat} -> Vec Qubit n -> Nat * Vec Qubit n\nsize v = (n, v)")
    assert core in said(pq, f":core {term}")


def test_core_is_text_that_a_notebook_can_select(pq):
    assert "lift" in pq(":core map H")[0].mimebundle()["text/html"]


@pytest.mark.parametrize(
    ("type", "shape"),
    [
        ("Qubit * Bit", "Unit * Unit"),
        ("(n : Nat) -> Vec Qubit n -> Maybe Bit", "(n : Nat) -> Vec Unit n -> Maybe Unit"),
        ("!(Qubit -> Qubit) * Circ(Qubit, Bit)", "!(Qubit -> Qubit) * Circ(Qubit, Bit)"),
        ("u {Qubit} {Bit * Nat}", "u {Unit} {Unit * Nat}"),
        ("List a", "List Sh(a)"),
        ("Register 3", "Vec Unit 3 * Unit"),
        ("Held Bit", "Sh(Held Bit) where Sh(Held) has the constructors Held Unit (List Sh(a)) | Empty"),
    ],
)
def test_shapes(pq, type, shape):
    pq("data Held a = Held Qubit (List a) | Empty\nRegister : Nat -> Type\nRegister n = Vec Qubit n * Bit")
    assert said(pq, f":shape {type}") == f"Sh({type}) = {shape}"


@pytest.mark.parametrize(
    ("type", "kind"),
    [
        ("Vec Qubit", "Nat -> Type"),
        ("Qubit * Bit", "Type -- linear, and simple"),
        ("List Qubit", "Type -- linear, and not simple"),
        ("Nat -> Nat", "Type -- linear, and not simple"),
        ("!(Nat -> Qubit)", "Type -- a parameter type:"),
        ("Unit", "Type -- a parameter type, and simple"),
        ("Vec Qubit n", "Type -- linear, and simple"),
    ],
)
def test_kinds(pq, type, kind):
    pq("let n = if measure (H (Init0 ())) then 1 else 2")
    assert said(pq, f":kind {type}").startswith(f"{type} : {kind}")


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (":kind H", "term of type"),
        (":shape Vec", "not yet a type"),
        (":shape Qbit", "`Qbit`"),
        (":kind", "needs a type"),
    ],
)
def test_what_is_no_type_is_refused(pq, cell, words):
    assert words in pq.rejects(cell, "type", "scope", "syntax").message


@pytest.mark.parametrize(
    ("term", "judgment"),
    [
        ("H (Init0 ())", "⊢ᵗ H (Init0 ()) : {Qubit} where t = ε"),
        ("uneven", "⊸ₜ u {s {Qubit} {Bit}} {Qubit ⊗ Qubit} where t = u {s {ε} {ε}} {ε}"),
        ("boxChan Qubit peek", "QChanₜ(Qubit, lift_1 {Bool ⊗ Qubit} {Bool ⊗ Qubit})"),
        ("lift (let b = measure (Init0 ()) in b)", "!(b {Bool} {Bool}) where t = b {ε} {ε}"),
        ("branches=2 retry", "t = u {u_2 {…} {ε}} {ε} The tree goes on"),
    ],
)
def test_lifting_trees(pq, term, judgment):
    pq("""
        uneven : Qubit * Qubit * Qubit -> u {s {Qubit} {Bit}} {Qubit * Qubit}
        uneven (a, b, c) =
          let u = measure a
          in if u then (b, c) else let s = measure b in if s then Meas c else c
        retry q = let u = measure (H (Init0 ())) in if u then q else retry (H q)
    """)
    assert judgment in said(pq, f":type view=tree {term}")


def test_a_tree_that_depends_on_an_argument_is_refused(pq):
    pq.rejects(":type view=tree \\n -> replicate n (measure (Init0 ()))", "type")
