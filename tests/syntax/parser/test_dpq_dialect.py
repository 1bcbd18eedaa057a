import pytest
from support.surface_text import parsed

from pq_kernel.errors import PQError

HEADER = "module Sample where\ninfixl 10 +\ninfixl 11 /\ninfixr 30 $\n"

BODIES = {
    "2 + 6 / 2": "((2 + 6) / 2)",
    "+ 1 2": "(+ 1 2)",
    "(+ 1)": "(+ 1)",
    "! Nat -> Nat": "(Bang(Nat) -> Nat)",
    "! (Simple a) => a -> a": "Bang(Quantified([constraint _:(Simple a)], (a -> a)))",
    "(n : Nat) * A * B -> C": "DependentPair(n:Nat, ((A * B) -> C))",
    "f $ y : T": "(f $ Annotated(y, T))",
    "controlled (revert c) q (box Unit g)": "(controlled (revert c) q (box Unit g))",
    "\nlet a = 1\nin\na": "let([a = 1], a)",
    "a\n+ b": "(a + b)",
    "let a =\n g\n  b in a": "let([a = (g b)], a)",
    "let a : T\n  a = 1 in a": "let([Definition(a, T, [=> 1], [])], a)",
    "do let P y = g a in\n\t h y\n       k": "Bind(-, let([<P y> = (g a)], (h y)), k)",
    "do a <- g\n             b\n       h\n       (c, _) <- k\n       [| p c |]": (
        "Bind(a, (g b), Bind(-, h, Bind((c, _), k, Idiom(p, [c]))))"
    ),
    "case a of\n\tZ -> case b of\n\t\tZ -> 1\n        S _ -> 2": "Case(a, [<Z> => Case(b, [<Z> => 1]), <S _> => 2])",
}


@pytest.mark.parametrize(("body", "tree"), BODIES.items())
def test_body(body, tree):
    assert parsed(f"{HEADER}x = {body}\nobject Q", "dpq") == [f"Definition(x, -, [=> {tree}], [])", "Object(Q)"]


def test_quantifiers_come_before_the_dot():
    assert parsed("f a (Parameter a) (n : Nat) . (x y : a) = x", "dpq") == [
        "Definition(f, -, [TypedPattern(x, a) TypedPattern(y, a) => x], "
        "[forall a:-, constraint _:(Parameter a), forall n:Nat])"
    ]


def test_a_definition_follows_its_signature_in_any_column():
    assert parsed("f : A -> B\n  f x = x", "dpq") == ["Definition(f, (A -> B), [x => x], [])"]


def test_later_forms_of_gates():
    assert parsed("gate Make : Unit -> Q : Break\n#Pure\ngate Flip : Q -> Q #Pure", "dpq") == [
        "Gate(Make, [], (Unit -> Q), False, Break)",
        "Gate(Flip, [], (Q -> Q), False, -)",
    ]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("f : A\nobject Q", "has a signature but no definition"),
        ("H q", "expected a declaration"),
        ("x = func\n  argument", "`argument` was not expected here"),
    ],
)
def test_refused(source, message):
    with pytest.raises(PQError, match=message):
        parsed(source, "dpq")
