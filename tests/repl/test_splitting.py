"""How piped text is cut into cells. In each example a line of `=====` marks a cut."""

import pytest

from pq_repl.splitting import split_cells

CUT = "\n=====\n"

EXAMPLES = {
    "expressions and commands": "1 + 1\n=====\n:type H\n=====\nlet q = Init0 ()\n=====\nq",
    "a signature and its clauses": "f : Nat -> Nat\n\nf Z = 0\n\n-- the rest\nf (S n) = n\n=====\nf 1",
    "blank lines inside": "f x =\n  let y = x\n\n      z = y\n\n  in z\n=====\ng x = x",
    "a redefinition": "f x = 1\n=====\nf x = 2",
    "a catch-all after cases": "f 0 = 1\nf n = 2\n=====\nf n = 3",
    "a constant": "n : Nat\nn = 3\n=====\nn = 4",
    "statements": "a = Init0 ()\n=====\n(a, b) = CNOT a (Init0 ())\n=====\n(a, b) = CZ a b",
    "mutual recursion": "e : Nat -> Bool\ne Z = True\ne (S n) = o n\no : Nat -> Bool\no Z = False\no (S n) = e n\n"
    "=====\ng x = e x",
    "signatures first": "f : Nat -> Nat\ng : Nat -> Nat\nf x = x\ng x = x\n=====\nf 1",
    "a later redefinition": "g x = x\n=====\nf x = g x\n=====\ng : Nat -> Nat\ng x = 0",
    "an operator": "(<+>) : Nat -> Nat -> Nat\nZ <+> y = y\n(S x) <+> y = x\n=====\n1 <+> 2",
    "guards": "f : Nat -> Nat\nf n\n  | n == 0 = 1\n  | otherwise = 2\n=====\nf 0",
    "data": "data T\n  = A\n  | B\n=====\nA",
    "a doc comment": "f x = x\n=====\n-- | Doubles.\n-- Really.\ng x = 2 * x",
    "a block comment": "1 {- one\nf x = x\n-}\n=====\n2",
    "brackets at the margin": "[1,\n2\n]\n=====\n3",
    "in and where at the margin": "let x = 1\nin x\n=====\nf x = y\nwhere y = x",
    "an unclosed bracket": "(1 +\n=====\n2",
    "an unclosed comment": "1\n=====\n2 {- never\n3",
    "a lonely signature": "f : Nat\n=====\n1",
    "an indented paste": "    f x =\n      x\n=====\n    f 1\n=====\n    :type f",
    "a command over two lines": ":probs\n  coin ()\n=====\n1",
}


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_cuts(example):
    assert split_cells(example.replace(CUT, "\n") + "\n") == example.split(CUT)


@pytest.mark.parametrize("text", ["", "\n\n", "-- only a comment\n"])
def test_nothing_to_run(text):
    assert split_cells(text) == []
