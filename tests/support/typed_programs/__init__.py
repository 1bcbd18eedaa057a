"""Random programs that are well typed by construction, and mutants of them."""

import itertools
import random

from .constraint_rules import ConstraintWriter
from .linear_rules import LinearWriter
from .preambles import DEPENDENT_PREAMBLE, PREAMBLES

__all__ = ["DEPENDENT_PREAMBLE", "PREAMBLES", "generate", "generate_dependent", "mutants"]


def generate(seed, dialect, size=4):
    """A program that follows `PREAMBLES[dialect]`."""
    return LinearWriter(random.Random(f"{dialect} {seed}"), dialect).program(size)


def generate_dependent(seed, affine, size):
    """A program that follows `DEPENDENT_PREAMBLE`, in which values cross between types and run time."""
    return ConstraintWriter(random.Random(f"dependent {seed}"), affine).program(size)


def mutants(kind, start=0):
    """Endlessly, a seed, whether `affine` is on, and a mutant of that kind of a small program."""
    missed = 0
    for seed in itertools.count(start):
        affine = seed % 3 != 0 if kind.startswith("captured") else seed % 3 == 0
        program = generate_dependent(f"{kind} {seed}", affine, size=2 if seed % 4 == 0 else 1)
        missed += 1
        if any(site.kind == kind for site in program.sites):
            missed = 0
            yield seed, affine, program.mutant(kind, seed)
        assert missed < 1000, f"no program has a mutant of the kind {kind!r}"
