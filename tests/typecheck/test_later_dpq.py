"""What later versions of Proto-Quipper-D write, and the hints that a .dpq file gets."""

import pytest

from pq_kernel import PQError

HEAD = """module Later where
data Bool = True | False
object Qubit
object Bit
gate Init0 : Unit -> Qubit
gate Init1 : Unit -> Qubit
gate H : Qubit -> Qubit
gate CNot : Qubit -> Qubit -> Qubit * Qubit
gate Mea : Qubit -> Bit
gate Discard : Bit -> Unit
"""
IDIOMS = """
data M a = M a
pure : ! forall a -> a -> M a
pure x = M x
join : ! forall a -> M (M a) -> M a
join m = case m of
           M x -> x
ap : ! forall a b -> M (a -> b) -> M a -> M b
ap f m = case f of
           M g -> case m of
                    M x -> M (g x)
infixl 13 ==>
(==>) : !(Bool -> Bool -> M Bool)
(==>) a b = if a then M b else M True
infixl 20 >>=
(>>=) : ! forall a b -> M a -> (a -> M b) -> M b
(>>=) m f = case m of
              M x -> f x
"""


@pytest.fixture
def load(pq, tmp_path):
    def load(text):
        (tmp_path / "Later.dpq").write_text(HEAD + text + "\n")
        pq.run_file(tmp_path / "Later.dpq")

    return load


@pytest.mark.parametrize(
    "term, value",
    [
        ("[| pure True ==> pure False |]", "M False"),
        ("[| pure False ==> pure True |]", "M True"),
        ("[| [| pure True ==> pure False |] ==> pure False |]", "M True"),
        ("[| pure True >>= pure |]", "M True"),
        ("[| True ==> False |]", "M False"),
    ],
)
def test_an_operator_in_idiom_brackets(pq, load, term, value):
    load(f"{IDIOMS}answer : M Bool\nanswer = {term}")
    pq.gives("answer", {value: 1})


def test_a_value_that_lifts_keeps_its_gates_and_others_drop_theirs(pq, load):
    load(
        "coin : Bool\ncoin = dynlift (Mea (H (Init0 ())))\nagain = if coin then False else True\n"
        "quiet : !(Qubit -> Bool) * Unit\nquiet = (\\q -> dynlift (Mea q), Discard (Mea (Init0 ())))"
    )
    for name in ("coin", "again"):
        pq.gives(name, {"True": 0.5, "False": 0.5})
    assert not pq.circuit("snd quiet").tree.rejoined().ops


def test_annotations_in_a_list(pq, load):
    load("class Make b a where\n  #Boxable, #Reversible,\n  #Controllable\n  make : b -> a\nyes = True")
    pq.gives("yes", {"True": 1})


@pytest.mark.parametrize(
    "text, hint",
    [
        ("f : !(Qubit -> Qubit * Qubit)\nf q = (q, q)", "`CNot (Init0 ()) q`"),
        ("f : !(Qubit -> Unit)\nf q = ()", "`Discard (Mea q)`"),
        ("f : !(Qubit -> Bit)\nf q = q", "`Mea q`"),
        ("f : !(Qubit -> Bool)\nf q = q", "`dynlift (Mea q)`"),
        ("f : !(Qubit -> Qubit * Qubit)\nf q = CNOT q (Init0 ())", "`CNot t c`"),
        ("f : !(Qubit -> Qubit)\nf q = X q", "`QNot`"),
        ("f : !(Qubit -> Qubit)\nf q = qft q", "no prelude"),
    ],
)
def test_hints_name_the_dialects_gates(load, text, hint):
    with pytest.raises(PQError) as failure:
        load(text)
    assert hint in failure.value.hint
    assert not any(name in failure.value.hint for name in ("CNOT", "`measure", "discard ", "Meas "))
