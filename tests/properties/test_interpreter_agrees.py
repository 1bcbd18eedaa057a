"""The interpreter and the compiler build the same tree, and every step of the interpreter preserves the type.

GENERATED_PROGRAMS makes the run longer.
"""

import os

import pytest
from support import lifting_programs
from support.interpreting import assert_same_tree
from support.typed_programs import DEPENDENT_PREAMBLE, PREAMBLES, generate, generate_dependent

from pq_kernel import Session

SEEDS = range(int(os.environ.get("GENERATED_PROGRAMS", "6")))


@pytest.mark.parametrize("dialect", PREAMBLES)
@pytest.mark.parametrize("seed", SEEDS)
def test_linear_programs(pq, tmp_path, dialect, seed):
    path = tmp_path / f"Generated.{dialect}"
    path.write_text(PREAMBLES[dialect] + generate(seed, dialect, size=3).text())
    pq(f':load "{path}"')
    assert_same_tree(pq.session, "main", most=4)


@pytest.mark.parametrize("seed", range(2 * len(SEEDS)))
def test_dependent_programs(seed):
    affine = seed % 2 == 1
    session = Session(affine=affine)
    session.execute(DEPENDENT_PREAMBLE + generate_dependent(seed, affine, size=3 if seed % 3 else 2).text())
    assert_same_tree(session, "main", most=4)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_programs_that_branch(pq, seed):
    pq(lifting_programs.HELPERS)
    # Their trees are wide and their terms long, so types are checked at one step in several.
    assert_same_tree(pq.session, lifting_programs.Adaptive(seed).program(), check_every=23, most=4)
