"""Mutated programs give items or a located PQError, and nothing else. FUZZ_ROUNDS makes the run longer."""

import os
import random
import re

import pytest
from pygments.token import Error
from support.surface_text import parsed

from pq_kernel.errors import PQError
from pq_kernel.source import Source
from pq_kernel.syntax.completeness import next_indent, status
from pq_kernel.syntax.highlighting import ProtoQuipperLexer
from pq_kernel.syntax.parser.top_level import parse_expression
from pq_kernel.syntax.source_files import decode

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1500"))
PROGRAMS = [
    "f : forall a (n : Nat) -> {m : Nat} -> (C a) => !(a -> u {A} {B}) -> (k : Nat) * Circ(a, b)\nf [] = -1",
    "f (x :: xs) (S n) (a b : T)\n  | n < 2 = (+ 1) ?h\n  | otherwise = y\n  where y : T\n        y = [1, 2]",
    "t q =\n  let (a, b) = e ()\n      z = case a of\n        A -> 1\n        _ -> \\x -> x\n  in if z then b else a",
    "data (C a) => T a = A | B (n : Nat) !a\nsimple V a : Nat -> Type where\n  V a Z = N\n  V a (S n) = K a",
    "class (D a) => C a where\n  (+), m : a\n  a + b = m\ninstance C Nat where { m = 0; (+) = add }",
    'module M where\nimport "a.pq"\ninfixl 6 +, `f`\ngate G Real : Q -> Q : I #A\nobject Q\nprimitive p : T',
    "g a (P a) . (x : a) = do y <- [| f x |]\n                         let rec z = y\n                         z",
    "-- | Doc.\nlet q = H q; (f . g) x = x `h` 2\n:run a=b:1 f\n  q {- c -}\nq : Qubit = λx → x",
]
PIECES = re.compile(r"\w+|\s+|[-=<>:|]+|.")
VOCABULARY = sorted({piece for program in PROGRAMS for piece in PIECES.findall(program)})
VOCABULARY += [*"\t\r\0\"'#%;\u200b\u00a0\u0301\ud800–π²量", "\n", "\n ", "{-", "def", "lambda", "..", "\n:"]


def mutants(seed):
    generator = random.Random(seed)
    for _ in range(ROUNDS):
        pieces = PIECES.findall(generator.choice(PROGRAMS))
        for _ in range(generator.randint(1, 3)):
            start = generator.randint(0, len(pieces))
            end = start + generator.choice([0, 0, 1, 1, 3, 999])
            pieces[start:end] = generator.choices(VOCABULARY, k=generator.randint(0, 2))
        yield "".join(pieces[generator.choice([0, 0, 0, generator.randint(0, len(pieces))]) :])


READERS = {
    "pq": parsed,
    "dpq": lambda text: parsed(text, "dpq"),
    "expression": lambda text: parse_expression(Source(text, "cell").whole),
    "bytes": lambda text: decode(text.encode("utf-16-be", "replace")[len(text) % 3 :], "file"),
}


@pytest.mark.parametrize("reader", READERS)
def test_only_a_result_or_an_error(reader):
    accepted = 0
    for text in mutants(reader):
        try:
            READERS[reader](text)
            accepted += 1
        except PQError as error:
            assert str(error).encode().startswith(b"error: "), text
            assert error.labels or reader == "bytes", text
            assert all(0 <= span.start <= span.end <= len(text) for span, _ in error.labels), text
        except Exception as error:
            raise AssertionError(repr(text)) from error
    assert 0 < accepted < ROUNDS


def test_editors_cope_with_anything():
    lexer = ProtoQuipperLexer()
    for text in mutants("editors"):
        assert status(text + "\n\n") != "incomplete", text
        assert not next_indent(text).strip(), text
        tokens = list(lexer.get_tokens_unprocessed(text))
        assert "".join(word for _, _, word in tokens) == text
        assert all(kind is not Error for _, kind, _ in tokens), text
