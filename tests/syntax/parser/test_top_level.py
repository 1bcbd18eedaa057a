from pathlib import Path

import pytest
from support.surface_text import parsed

import pq_kernel
from pq_kernel.source import Source
from pq_kernel.syntax.parser.top_level import parse
from pq_kernel.syntax.source_files import read_source

DEFINITIONS = {
    "f : A\nf 0 = a\n\nf n = b": ["Definition(f, A, [0 => a, n => b], [])"],
    "q : Qubit\nq = Init0 ()\nq = H q": ["Definition(q, Qubit, [=> (Init0 ())], [])", "q = (H q)"],
    "Reg : K\nReg Z = U\nReg (S n) = V": ["Definition(Reg, K, [<Z> => U, <S n> => V], [])"],
    "N : Nat\nN = 15\nN = 16": ["Definition(N, Nat, [=> 15], [])", "<N> = 16"],
    "Nil : T\nJust x = v": ["Annotated(Nil, T)", "<Just x> = v"],
    "a, b : Qubit": ["Annotated(a, Qubit)", "Annotated(b, Qubit)"],
    "q : Qubit": ["Annotated(q, Qubit)"],
    "q : Qubit\nf x = x\nq = H q": ["Annotated(q, Qubit)", "Definition(f, -, [x => x], [])", "q = (H q)"],
    "q : Qubit = e": ["TypedPattern(q, Qubit) = e"],
    "let (q : Qubit) = e": ["TypedPattern(q, Qubit) = e"],
    "(a, b) : A * B = e": ["TypedPattern((a, b), (A * B)) = e"],
    "x :: xs = v": ["VectorPattern([x], xs) = v"],
    "x :: xs": ["(x :: xs)"],
    "Just x = v": ["<Just x> = v"],
    "let a = 1\n    f x = 2": ["a = 1", "Definition(f, -, [x => 2], [])"],
    "f : A\nlet f x = 2": ["Definition(f, A, [x => 2], [])"],
    "f x = 1\nlet f x = 2": ["Definition(f, -, [x => 1], [])", "Definition(f, -, [x => 2], [])"],
    "f x = 1\nn = 2\nf x = 3": ["Definition(f, -, [x => 1], [])", "n = 2", "Definition(f, -, [x => 3], [])"],
    "let rec f = \\x -> f x": ["Definition(f, -, [=> Lambda([x], (f x))], [])"],
    "let a = 1; H a; b=-2": ["a = 1", "(H a)", "b = Negate(2)"],
    "(+) : T\n(+) a b = c": ["Definition(+, T, [a b => c], [])"],
    "[] ++ ys = a\n(x :: r) ++ ys = b": [
        "Definition(++, -, [VectorPattern([], -) ys => a, VectorPattern([x], r) ys => b], [])"
    ],
    "S a `plus` b = c": ["Definition(plus, -, [<S a> b => c], [])"],
    "(f . g) x = f (g x)": ["Definition(., -, [f g x => (f (g x))], [])"],
    "f n\n  | a = 1\n  | b = 2\n  | otherwise = 3\n  where a = n": [
        "Definition(f, -, [n => where([a = n], If(a, 1, If(b, 2, 3)))], [])"
    ],
    "x = y where y : T; y = 1": ["x = where([Definition(y, T, [=> 1], [])], y)"],
    "H q where q = 1": ["where([q = 1], (H q))"],
    "let x = y\n  where y = 1": ["x = where([y = 1], y)"],
}
DECLARATIONS = {
    "module A.B where\nx = 1": ["x = 1"],
    'import "my file.pq"': ["Import(my file.pq)"],
    "data Void": ["Data(Void, [], [], -, [])"],
    "data (C a) => T a (n : Nat)\n  = A\n  | B !a (m k : Nat) Circ(a, a)": [
        "Data(T, [(C a)], [a:-, n:Nat], -, [ConstructorDeclaration(A, [], [], []), "
        "ConstructorDeclaration(B, [_:Bang(a), m:Nat, k:Nat, _:(Circ a a)], [], [])])"
    ],
    "simple T a : Nat -> Type where\n  T a Z = L\n  T b (S n) = N (T b n)": [
        "Data(T, [], [a:-], (Nat -> Type), [ConstructorDeclaration(L, [], [<Z>], [a]), "
        "ConstructorDeclaration(N, [_:(T b n)], [<S n>], [b])])"
    ],
    "class Eq a => C a where\n  (<), f : a\n  f = g\n  a < b = c": [
        "Class(C, [(Eq a)], [a:-], [Signature(<, a), Signature(f, a)], "
        "[Definition(f, -, [=> g], []), Definition(<, -, [a b => c], [])])"
    ],
    "instance (C a) => C (a * a) where\n  f 0 = a\n  f n = b\n  g = c": [
        "Instance(Quantified([constraint _:(C a)], (C (a * a))), "
        "[Definition(f, -, [0 => a, n => b], []), Definition(g, -, [=> c], [])])"
    ],
    "class C a where\nx = 1": ["Class(C, [], [a:-], [], [])", "x = 1"],
    "gate G Real : A -> A : Undo #Unitary": ["Gate(G, [Real], (A -> A), False, Undo)"],
    "controlled G : A -> A\nobject Q": ["Gate(G, [], (A -> A), True, -)", "Object(Q)"],
    "primitive (/) : A\nprimitive f : B": ["Signature(/, A)", "Signature(f, B)"],
    "gate : T\ngate X = simple\ngate H q\nobject = 1": [
        "Definition(gate, T, [<X> => simple], [])",
        "(gate H q)",
        "object = 1",
    ],
}
COMMANDS = {
    ":quit": [":quit<>"],
    ":?": [":?<>"],
    ":run backend=qvm:willow_pink branch=u:1,s:0 f (  -- note": [":run<backend=qvm:willow_pink branch=u:1,s:0 f (>"],
    ':load "a -- b.pq" -- note\n:load it\'s--{-.pq': [':load<"a -- b.pq">', ":load<it's--{-.pq>"],
    "x = 1\n:type let a = 1\n\n  in a\n-- note\ny = 2": ["x = 1", ":type<let a = 1\n\n  in a>", "y = 2"],
    "  :set affine on\n  x = 1\n  :t x\n  x": [":set<affine on>", "x = 1", ":t<x>", "x"],
    "f x = case x of\n  A -> 1\n  :t f": ["Definition(f, -, [x => Case(x, [<A> => 1])], [])", ":t<f>"],
    "f\n  :a -> a\nf x = x": ["Definition(f, (a -> a), [x => x], [])"],
}


@pytest.mark.parametrize(("source", "items"), (DEFINITIONS | DECLARATIONS | COMMANDS).items())
def test_items(source, items):
    assert parsed(source) == items


@pytest.mark.parametrize("source", ["", "  \n", "-- only a note", "{- only a note -}\n"])
def test_an_empty_cell(source):
    assert parsed(source) == []


def test_doc_comments():
    text = (
        "-- A heading.\n\n-- | One.\n--   Indented.\n--\n-- Two.\nf : A\nf x = x -- not a doc\ng x = x\n"
        "-- Not this.\n-- | A type.\ndata T\n-- A value.\nlet n = 1\nclass C a where\n  -- | A method.\n  m : a"
    )
    f, g, t, n, c = parse(Source(text, "cell"))
    assert [f.doc, g.doc, t.doc, n.doc] == ["One.\n  Indented.\n\nTwo.", "", "A type.", "A value."]
    assert (c.doc, c.methods[0].doc) == ("", "A method.")


@pytest.mark.parametrize("path", sorted(Path(pq_kernel.__file__).parent.glob("stdlib/**/*.pq")), ids=lambda p: p.name)
def test_the_library_parses(path):
    assert parse(read_source(path))
