"""Programs in which values cross between types and run time are accepted, and build sound circuits.

GENERATED_PROGRAMS makes the run longer.
"""

import itertools
import os

import pytest
from support.typed_programs import generate_dependent
from support.typed_programs.verdicts import refusal

SEEDS = range(int(os.environ.get("GENERATED_PROGRAMS", "80")))

FEATURES = {
    "implicit arguments": {
        "implicit_value",
        "implicit_size",
        "implicit_behind_variable",
        "implicit condition",
        "implicit at a type variable",
    },
    "constraints": {
        "Parameter constraint",
        "Simple constraint",
        "conditional constraint",
        "constraint on a type variable",
    },
    "type families": {"family", "family_lambda", "computed type", "computed index", "simple declaration", "mention"},
    "lifted types": {"lifted_binding", "condition_lambda", "tagged", "statements"},
    "classes": {"method", "superclass", "instance context", "default method"},
    "affine": {"drop", "drop_closure"},
}


def program(seed):
    affine = seed % 2 == 1
    return generate_dependent(seed, affine, size=3 if seed % 3 else 2), affine


@pytest.mark.parametrize("seed", SEEDS)
def test_a_well_typed_program_builds_a_sound_circuit(seed):
    generated, affine = program(seed)
    error = refusal(generated.text(), affine)
    assert error is None, f"{generated.text()}\n{error}"


def test_each_feature_occurs_and_meets_every_other_group():
    found = [program(seed)[0].features for seed in range(80)]
    assert set().union(*found) >= set().union(*FEATURES.values())
    for one, other in itertools.combinations(FEATURES, 2):
        assert any(features & FEATURES[one] and features & FEATURES[other] for features in found), (one, other)
