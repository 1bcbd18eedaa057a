import pytest
from support.surface_text import PRELUDE_FIXITIES, fixities_of, parsed, show

from pq_kernel.errors import PQError
from pq_kernel.source import Source, Span
from pq_kernel.syntax.fixity import resolve
from pq_kernel.syntax.parser.top_level import parse_expression

OPERATORS = {
    "1 + 2 * 3 - 4": "((1 + (2 * 3)) - 4)",
    "2 ^ 3 ^ 4": "(2 ^ (3 ^ 4))",
    "a :: b :: xs ++ ys": "(a :: (b :: (xs ++ ys)))",
    "f x `div` 2 + 1": "(((f x) div 2) + 1)",
    "a <+> b * c <+> d": "((a <+> b) * (c <+> d))",
    "-pi / 2": "Negate((pi / 2))",
    "-a + b": "(Negate(a) + b)",
    "2 * -x + 1": "((2 * Negate(x)) + 1)",
    "a / -b / c": "((a / Negate(b)) / c)",
    "2 * -x ^ 2": "(2 * Negate((x ^ 2)))",
    "a - -b - c": "((a - Negate(b)) - c)",
    "2*-x": "(2 * Negate(x))",
    "x>-1": "(x > Negate(1))",
    "xs !! n /\\m": "((xs !! n) /\\ m)",
    "n -1": "(n - 1)",
    "Ry (-1.0) q": "(Ry Negate(1.0) q)",
    "f $ g x : T": "Annotated((f $ (g x)), T)",
    "(+)": "+",
    "(-) a b": "(- a b)",
    "(+ 1)": "Section([x], (x + 1))",
    "(2 *)": "Section([x], (2 * x))",
    "(x + 1 :: )": "Section([x'], ((x + 1) :: x'))",
    "(`div` 2)": "Section([x], (x div 2))",
}
TYPES = {
    "A * B * C -> D -> E": "(((A * B) * C) -> (D -> E))",
    "!Vec a n * B -> C": "((Bang((Vec a n)) * B) -> C)",
    "a ⟶ b": "(a -> b)",
    "a->!b": "(a -> Bang(b))",
    "a ->! b": "(a -> Bang(b))",
    "!!a": "Bang(Bang(a))",
    "(x y : A) -> B": "Quantified([x:A, y:A], B)",
    "(a : Type) {n : Nat} -> B": "Quantified([a:Type, implicit n:Nat], B)",
    "forall a (n : Nat) -> B -> C": "Quantified([forall a:-, forall n:Nat], (B -> C))",
    "∀a. a ⊸ a ⊗ a": "Quantified([forall a:-], (a -> (a * a)))",
    "Simple a => B": "Quantified([constraint _:(Simple a)], B)",
    "A -> (C a, D b) => B": "(A -> Quantified([constraint _:(C a), constraint _:(D b)], B))",
    "((n : t) -> Simple (p n)) => B": "Quantified([constraint _:Quantified([n:t], (Simple (p n)))], B)",
    "!(n : Nat) -> A -> B": "Bang(Quantified([n:Nat], (A -> B)))",
    "(n : Nat) * A * B -> C": "(DependentPair(n:Nat, (A * B)) -> C)",
    "(x : Real) * 2": "(Annotated(x, Real) * 2)",
    "f (x : A) -> B": "((f Annotated(x, A)) -> B)",
    "Maybe u {s {A} {B}} {C}": "(Maybe LiftedType(u, LiftedType(s, A, B), C))",
    "List Circ(A * B, C)": "(List (Circ (A * B) C))",
    "QChan (A, B)": "(QChan A B)",
    "Circ (f (A, B)) C": "(Circ (f (A, B)) C)",
}
TERMS = {
    "H(q)": "(H q)",
    "Init0()": "(Init0 ())",
    "[1.5e-3, 0x1_0, 0b1_1, 1_000, 2e3, 007,]": "[0.0015, 16, 3, 1000, 2000.0, 7]",
    "f ?goal _": "(f Hole(goal) _)",
    "(?, f ?)": "(Hole(), (f Hole()))",
    "λθ → θ * π": "Lambda([θ], (θ * pi))",
    "\\x (a, _) (y z : T) -> x": "Lambda([x, (a, _), TypedPattern(y, T), TypedPattern(z, T)], x)",
    "box Qubit \\q -> H q": "(box Qubit Lambda([q], (H q)))",
    "f $\\q -> q": "(f $ Lambda([q], q))",
    "1 + if a then b else c + 2": "(1 + If(a, b, (c + 2)))",
    "if a then b else if c then d else e": "If(a, b, If(c, d, e))",
    "let a = 1 in let rec f x = a in f": "let([a = 1], rec([Definition(f, -, [x => a], [])], f))",
    "let rec = 1 in rec": "let([rec = 1], rec)",
    "case v of [] -> 0; [a] -> 1; S n :: b :: r -> 2": (
        "Case(v, [VectorPattern([], -) => 0, VectorPattern([a], -) => 1, VectorPattern([<S n>, b], r) => 2])"
    ),
    "case n of m | m < 2 -> a | otherwise -> b": "Case(n, [m => If((m < 2), a, b)])",
    "do (a, b) <- m; n; let c = a; return c": "Bind((a, b), m, Bind(-, n, let([c = a], (return c))))",
    "do { x <- m; let { y = x }; y }": "Bind(x, m, let([y = x], y))",
    "let { x = case a of A -> 1; y = 2; } in y": "let([x = Case(a, [<A> => 1]), y = 2], y)",
    "[| f a b |]": "Idiom(f, [a, b])",
    "a {- one {- two -} -} b -- three": "(a b)",
    "a +-- a comment\n b": "(a + b)",
}


@pytest.mark.parametrize(("source", "tree"), (OPERATORS | TYPES | TERMS).items())
def test_expression(source, tree):
    assert parsed(source) == [tree]


def test_spans_cover_what_was_written():
    whole = resolve(parse_expression(Source("(a + b) * f (g x)", "cell").whole), {}, "pq")
    assert [node.span.text for node in (whole, whole.left, whole.right)] == ["(a + b) * f (g x)", "(a + b)", "f (g x)"]


def test_a_commands_argument_keeps_its_place_and_its_layout():
    text = "x = 1\n:run let a = 1\n         b = 2\n  in a )"
    source = Source(text, "cell")
    assert show(parse_expression(Span(source, 11, len(text) - 1)), {}) == "let([a = 1, b = 2], a)"
    with pytest.raises(PQError) as failure:
        parse_expression(Span(source, 11, len(text)))
    assert (failure.value.line, failure.value.column) == (4, 8)


def test_operators_of_a_dpq_file_keep_their_order_at_the_prompt():
    loaded = fixities_of("infixl 9 @\ninfixl 10 +\ninfixl 12 ==\ninfixl 13 ||\ninfixr 30 $", "dpq")
    chain = parse_expression(Source("f $ a + b @ c :: d == e || g : T", "cell").whole)
    assert show(chain, fixities_of(PRELUDE_FIXITIES) | loaded) == (
        "Annotated((f $ ((((a + (b @ c)) :: d) == e) || g)), T)"
    )


def test_a_python_operator_is_free_once_declared():
    assert parsed("infixr 8 **\na ** b ** c") == ["(a ** (b ** c))"]
