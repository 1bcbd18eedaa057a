"""Each program parses as its twin, which has braces or is on one line."""

import pytest
from support.surface_text import parsed

TWINS = {
    "f x =\n  let a = g\n        x\n      b = 2\n  in b": "f x = let { a = g x; b = 2 } in b",
    "f x =\n  let\n    a = 1\n  in\n  a": "f x = let a = 1 in a",
    "f x = let a = 1\nin a": "f x = let a = 1 in a",
    "let a = 1\n    in a": "let a = 1 in a",
    "let a = 1 in\nlet b = 2 in\nb\nc": "let a = 1 in let b = 2 in b; c",
    "let f x =\n  let y = x\n  in y\ng": "f x = let y = x in y; g",
    "let f x = case x of\n  A -> 1\n  B -> 2\ng": "f x = case x of { A -> 1; B -> 2 }; g",
    "let a = 1;\n    b = 2;\nin b;": "let a = 1; b = 2 in b",
    "if a\nthen b\nelse c": "if a then b else c",
    "if a then\nb\nelse\nc": "if a then b else c",
    "xs = [\n1,\nf\n2\n]\ny = 1": "xs = [1, f 2]; y = 1",
    "f (case x of\nA -> 1\nB -> 2) y": "f (case x of { A -> 1; B -> 2 }) y",
    "(let a = 1 in a, case x of A -> 1, b)": "((let a = 1 in a), (case x of { A -> 1 }), b)",
    "case a of\n  A -> case b of\n    B -> 1\n    C -> 2\n  D -> 3": (
        "case a of { A -> case b of { B -> 1; C -> 2 }; D -> 3 }"
    ),
    "f x = case x of\n  A -> y\n    where y = 1\n  B -> z\n  where z = 2": (
        "f x = case x of { A -> y where { y = 1 }; B -> z } where { z = 2 }"
    ),
    "f x = y\nwhere\n  y = 1": "f x = y where y = 1",
    "f = do\n  let a = 1\n      b = 2\n  if a\n  then b\n  else c\n  d": (
        "f = do { let { a = 1; b = 2 }; if a then b else c; d }"
    ),
    "let a = 1\n    (b, c) = 2\n    [d] = 3\n    (+) x y = 4\nin a": "let a = 1; (b, c) = 2; [d] = 3; (+) x y = 4 in a",
    "data T\n= A\n| B": "data T = A | B",
    "do a\n<- m\n   a": "do { a <- m; a }",
    "f : A\n-> B\nf = g": "f : A -> B; f = g",
    "f x =\n\tlet a = 1\n            b = 2\n  \t    c = 3\n\tin a": "f x = let a = 1; b = 2; c = 3 in a",
    "let {- c -} a = 1\n            b = 2\n{- d\n-}          c = 3": "a = 1; b = 2; c = 3",
    "    f : A\n    f x =\n      x\n    f 1": "f : A; f x = x; f 1",
    "  a = 1\nb = f\n  2": "a = 1; b = f 2",
    # The first line of an indented paste has lost its indentation.
    "f : A\n    f x =\n      x\n    :t f": "f : A; f x = x\n:t f",
    "let a = 1\n            b = 2\n        H a": "a = 1; b = 2; H a",
    "let a = 1\n    let b = 2": "a = 1; b = 2",
    "a = f\n    b": "a = f b",
}


@pytest.mark.parametrize(("laid_out", "flat"), TWINS.items())
def test_layout(laid_out, flat):
    assert parsed(laid_out) == parsed(flat)
