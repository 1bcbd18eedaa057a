"""Well-typed programs pass both checkers and build sound circuits; with a qubit dropped or repeated, none passes.

GENERATED_PROGRAMS makes the run longer.
"""

import os
import random

import pytest
from support.checking import check_program
from support.typed_programs import PREAMBLES, generate
from support.wellformed import check_tree

from pq_kernel.errors import PQError

SEEDS = range(int(os.environ.get("GENERATED_PROGRAMS", "20")))

pytestmark = pytest.mark.parametrize("dialect", PREAMBLES)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_well_typed_program_builds_a_well_formed_circuit(pq, tmp_path, dialect, seed):
    path = tmp_path / f"Generated.{dialect}"
    path.write_text(PREAMBLES[dialect] + generate(seed, dialect).text())
    pq(f':load "{path}"')
    check_tree(pq.circuit("main").tree)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_qubit_can_be_neither_dropped_nor_repeated(tmp_path, dialect, seed):
    program, dice = generate(seed, dialect), random.Random(seed)
    for kind in "dropped", "repeated":
        sites = [site for site in program.sites if site.kind == kind]
        for site in dice.sample(sites, min(2, len(sites))):
            text = PREAMBLES[dialect] + program.text([site])
            with pytest.raises(PQError) as refusal:
                check_program(text, dialect, tmp_path)
            assert refusal.value.kind == "linearity", f"{text}\n{refusal.value}"


def test_the_programs_are_varied(dialect):
    programs = [generate(seed, dialect) for seed in SEEDS]
    wanted = {"binding", "branch", "lift", "helper", "box", "higher_order", "reusable", "signature", "no signature"}
    wanted |= {"annotated_lambda", "dependent_lambda", "sized_lambda"}
    if dialect == "pq":
        wanted.add("nested pattern")
    assert set().union(*[program.features for program in programs]) == wanted
    assert sum(len(program.sites) > 2 for program in programs) > 0.8 * len(programs)


@pytest.mark.parametrize(("wires", "accepted"), [("(x, Init0 ())", True), ("(x, x)", False), ("()", False)])
def test_an_annotated_dependent_lambda_uses_its_qubit_once(tmp_path, dialect, wires, accepted):
    """Proto-Quipper-D's own checker skips the usage check here."""
    text = f"{PREAMBLES[dialect]}\ncopy = \\(x : Qubit) -> ((Tag : Tagged x), {wires})\n"
    if accepted:
        assert check_program(text, dialect, tmp_path)[-1].scope.declarations.names["copy"].type
    else:
        with pytest.raises(PQError) as refusal:
            check_program(text, dialect, tmp_path)
        assert refusal.value.kind == "linearity"
