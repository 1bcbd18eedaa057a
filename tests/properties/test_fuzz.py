"""A mutated program gets a result or a PQError, and the second checker agrees with every result.

FUZZ_SECONDS makes the run last that long, and FUZZ_SEED chooses other mutants.
"""

import itertools
import os
import random
import re
import time
from collections import Counter
from pathlib import Path

from support.checking import check_program
from support.typed_programs import PREAMBLES, generate

from pq_kernel.errors import PQError

SECONDS = float(os.environ.get("FUZZ_SECONDS", "0"))
SEED = os.environ.get("FUZZ_SEED", "0")
ROUNDS = 500

PROGRAMS = Path(__file__).with_name("seeds.pq").read_text(encoding="utf-8").split("\n\n")
TOKEN = re.compile(r"[\w']+|\s+|[-=<>:|+*/^&$]+|.")
NAMES = """
Qubit Bit Unit Bool Nat Real Type Void Vec List Maybe Either Circ QChan Simple Parameter Eq Num Monad Z S True False
VNil VCons Nil Cons Just Left H CNOT Meas Init0 dynlift measure discard box boxChan existsBox unbox reverse control
lift force id fst map zeros fold div a b n q x _ 0 1 2 2.5 () [] ?h (n+1) (q,q) (\\x->x) (x:a) (n:Nat) {n:Nat} !a
"""
OTHERS = "( ) [ ] { } , ; \\ ! -> => = : :: * + - ^ == | ` . let rec in where if then else case of do forall data"
VOCABULARY = [*NAMES.split(), *OTHERS.split(), "\n", "\n  ", "\t", "{-", "--", '"', "λ", "\0"]


def mutate(dice, text):
    """Mostly a word for a word, since those mutants get past the parser."""
    tokens = TOKEN.findall(text)
    words = [position for position, token in enumerate(tokens) if token[0].isalnum()]
    if not words:
        return text
    here, there = dice.choice(words), dice.choice(words)
    match dice.randrange(10):
        case 0 | 1:
            tokens[here] = tokens[there]
        case 2 | 3:
            tokens[here] = dice.choice(NAMES.split())
        case 4:
            tokens[here], tokens[there] = tokens[there], tokens[here]
        case 5:
            tokens[here] = dice.choice(
                ["({0} {1})", "({1} {0})", "({0}, {1})", "({0} : {1})", "{0} {1}", "!{0}"]
            ).format(tokens[here], dice.choice([tokens[there], *dice.sample(NAMES.split(), 2)]))
        case 6:
            del tokens[here : here + dice.choice([1, 1, 3, 5])]
        case 7:
            tokens.insert(dice.randrange(len(tokens)), f" {dice.choice(VOCABULARY)} ")
        case _:
            lines = text.splitlines(keepends=True)
            start = dice.randrange(len(lines))
            donor = dice.choice([text, dice.choice(PROGRAMS)]).splitlines()
            line = f"{dice.choice(donor)}\n"
            inserted = [line] if dice.randint(0, 1) else []
            lines[start : start + dice.randint(0, 1)] = inserted
            return "".join(lines)
    return "".join(tokens)


def mutant(number):
    """A program, and how to read it: as "pq", "affine" or "dpq"."""
    dice = random.Random(f"{SEED} {number}")
    reading, generated = dice.choices(["pq", "affine", "dpq"], [16, 3, 1])[0], dice.random() < 0.1
    dialect = "dpq" if reading == "dpq" else "pq"
    if generated or dialect == "dpq":
        text = PREAMBLES[dialect] + generate(number, dialect, size=3).text()
    else:
        text = dice.choice(PROGRAMS) + "\n"
    for _ in range(dice.choice([1, 1, 1, 2, 3])):
        text = mutate(dice, text)
    return text, reading


def outcome(text, reading, folder):
    try:
        check_program(text, "dpq" if reading == "dpq" else "pq", folder, affine=reading == "affine")
    except PQError as error:
        assert str(error).startswith("error: ") and error.labels, f"no place is given for: {error.message}"
        return error.kind
    return "accepted"


def test_only_a_result_or_an_error(tmp_path):
    outcomes, faults, end = Counter(), [], time.monotonic() + SECONDS
    for number in itertools.takewhile(lambda number: number < ROUNDS or time.monotonic() < end, itertools.count()):
        text, reading = mutant(number)
        try:
            outcomes[outcome(text, reading, tmp_path)] += 1
        except Exception as fault:
            faults.append(f"mutant {number}, read as {reading}: {fault!r}\n{text}")
    print(f"{outcomes.total() + len(faults)} mutants, {len(faults)} faults: {dict(outcomes.most_common())}")
    assert not faults, "\n".join(sorted(faults, key=len)[:10])
    assert outcomes.keys() >= {"accepted", "syntax", "scope", "type", "linearity"}
