"""The `equations` library, against trying every vector."""

import random
from functools import reduce
from itertools import product

import numpy as np


def test_random_systems(pq):
    pq('import "equations"')
    dice = random.Random(0)
    for count in [1, 2, 3, 3, 4, 4, 5, 6] * 2:
        equations = [([dice.random() < 0.5 for _ in range(4)], dice.random() < 0.5) for _ in range(count)]
        rows, sides = (np.array(part, dtype=int) for part in zip(*equations, strict=True))
        vectors = list(product((False, True), repeat=4))
        solutions = [x for x in vectors if (rows @ x % 2 == sides).all()]
        kernel = {x for x in vectors if not (rows @ x % 2).any()}
        pq(f"system = {equations}\nrows = map fst system")
        found, basis, rank, secret = pq.value("(solveBits system, nullSpace rows, rankOf rows, nonzeroSolution rows)")
        assert tuple(found.fields[0]) in solutions if solutions else found.constructor == "Nothing"
        spanned = reduce(lambda span, v: span | {tuple(np.logical_xor(x, v)) for x in span}, basis, {vectors[0]})
        assert spanned == kernel and len(kernel) == 2 ** len(basis) == 2 ** (4 - rank)
        assert list(secret.fields) == ([list(max(kernel))] if len(kernel) == 2 else [])
