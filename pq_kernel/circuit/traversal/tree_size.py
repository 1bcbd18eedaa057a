"""Judging the size of a tree from a few random branches, each of which gives an estimate that is right on average."""

from __future__ import annotations

import math
from collections.abc import Sequence

_DOUBT = 1e-9


def is_surely_larger(estimates: Sequence[float], size: int) -> bool:
    """Whether a tree of that size would all but never give these estimates.

    By Markov's inequality, it would give one of x or more with a chance of at most size/x.
    """
    return any(
        math.log(math.comb(len(estimates), many)) + many * math.log(size / least) < math.log(_DOUBT)
        for many, least in enumerate(sorted(estimates, reverse=True), 1)
    )
