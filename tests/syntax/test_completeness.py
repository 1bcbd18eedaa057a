import pytest

from pq_kernel.syntax.completeness import next_indent, status, submits

COMPLETE = [
    "",
    "-- a note",
    "1 + 1",
    "H q : Qubit",
    "let q = Init0 ()",
    "f x = x",
    "data Coin = Heads | Tails",
    ":type f (",
    "n : Nat\nn = 3",
    "q : Qubit\n",
    "f : A\nf x = x\n  ",
    "f x =\n  x\nf 1",
    "let a = 1\nin a",
    "(1,\n 2)",
    "class C a where\n  m : a\n",
]
INCOMPLETE = [
    "f : Qubit -> Qubit",
    "f : Qubit\n  -> Qubit",
    "let f : A",
    "f x =",
    "f x =\n",
    "f 0 = 1",
    "1 +",
    "\\x ->",
    "f (a,",
    "f (a, -- why",
    "[1, (2",
    "{- a note",
    "let",
    "f x = let a = 1",
    "if a then b",
    "case x of",
    "case x of\n  A -> 1",
    "do x <- m",
    "f x | x = 1",
    "f : A\nf x = x",
    "let a = 1\n    b = 2",
    "class C a where",
    "instance C A where\n  m = 1",
    "data T\n  = A",
    "f x = y where",
]
INVALID = ["1 + )", "f x = = 1", "def f(x):", "import cirq", "f :: Nat", "f (a,\n\n", "(" * 5_000]


@pytest.mark.parametrize(
    ("text", "expected"),
    [(text, "complete") for text in COMPLETE]
    + [(text, "incomplete") for text in INCOMPLETE]
    + [(text, "invalid") for text in INVALID],
    ids=lambda text: text[:40],
)
def test_status(text, expected):
    assert status(text) == expected
    assert submits(text) == (expected != "incomplete")


@pytest.mark.parametrize(
    ("text", "width"),
    [
        ("", 0),
        ("f : A", 0),
        ("f x =", 2),
        ("f x =\n  let a = 1", 6),
        ("f x =\n  let a = case x of", 8),
        ("f x =\n  let a = 1\n  in a", 0),
        ("f x =\n  let a = 1 in", 2),
        ("f x =\n  if x", 2),
        ("f x = case x of\n  A ->", 4),
        ("f x = case x of\n  A ->\n    1", 2),
        ("f x\n  | x = 1", 2),
        ("class C a where", 2),
        ("xs = [(1, 2),", 6),
        ("x = a +\n  b +", 2),
        ("  {- a note", 2),
    ],
)
def test_next_indent(text, width):
    assert next_indent(text) == " " * width


def test_typing_a_program_with_the_offered_indentation():
    lines = ["f : Nat -> Nat", "f n =", "let a = 1", "b = case n of", "Z -> 0", "S m ->", "m", "in a + b"]
    text = lines[0]
    for line in [*lines[1:], ""]:
        assert not submits(text)
        text += "\n" + next_indent(text) + line
    assert status(text) == "complete"
