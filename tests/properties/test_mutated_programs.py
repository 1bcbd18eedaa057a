"""A program spoilt where types meet run time is refused before it runs, or else it copies and loses no wire.

GENERATED_PROGRAMS is the number of mutants of each kind.
"""

import itertools
import os
from collections import Counter

import pytest
from support.typed_programs import generate_dependent, mutants
from support.typed_programs.verdicts import refusal

COUNT = int(os.environ.get("GENERATED_PROGRAMS", "20"))

KINDS = [
    "dropped",
    "repeated",
    "mention for use",
    "given to a family",
    "variable under a lift",
    "variable in an implicit argument",
    "erased argument",
    "captured",
    "captured in one arm",
    "linear payload",
    "weakened constraint",
    "swapped constraint",
    "constraint under a condition",
    "flipped arm",
    "rewired superclass",
    "rewired instance",
    "instance from a subclass",
    "effect in an index",
    "effect in a field type",
]


@pytest.mark.parametrize("kind", KINDS)
def test_a_mutant_is_refused_or_builds_a_sound_circuit(kind):
    verdicts, faults = Counter(), []
    for seed, affine, text in itertools.islice(mutants(kind), COUNT):
        try:
            error = refusal(text, affine)
            verdicts[error.kind if error else "accepted"] += 1
        except Exception as fault:
            faults.append(f"seed {seed}, with affine {'on' if affine else 'off'}: {fault}\n{text}")
    print(f"{kind}: {len(faults)} faults, {dict(verdicts)}")
    assert not faults, "\n".join(sorted(faults, key=len)[:3])
    assert verdicts["scope"] < COUNT / 4, "these mutants do not reach the rules that they aim at"
    assert verdicts["accepted"] < COUNT, "these mutants spoil nothing"


def test_every_kind_of_mutant_is_tried():
    programs = [generate_dependent(seed, affine=True, size=3) for seed in range(40)]
    assert {site.kind for program in programs for site in program.sites} == set(KINDS)


@pytest.mark.parametrize("seed", range(10))
def test_a_mutant_differs_from_its_program(seed):
    program = generate_dependent(seed, affine=True, size=2)
    for kind in {site.kind for site in program.sites}:
        assert any(program.mutant(kind, attempt) != program.text() for attempt in range(5)), kind
