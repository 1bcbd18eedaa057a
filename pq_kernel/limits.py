"""Bounds that keep a runaway program from taking the session with it. `:set` changes each by its name."""

from __future__ import annotations

from typing import NamedTuple


class Limits(NamedTuple):
    max_source: int = 5_000_000
    max_nesting: int = 1_000
    max_type_steps: int = 30_000
    max_depth: int = 1_000_000
    max_steps: int = 30_000_000
    max_digits: int = 1_000_000
    max_memory: int = 2_000
    max_gates: int = 5_000_000
    max_lifts: int = 1_000
    max_joined_lifts: int = 100_000
    max_branches: int = 20_000
    max_shots: int = 100_000_000


MEANINGS = {
    "max_source": "characters in a cell or file",
    "max_nesting": "brackets and blocks inside one another",
    "max_type_steps": "unfoldings while comparing two types",
    "max_depth": "calls waiting for a result",
    "max_steps": "turns of tail-recursive loops in one evaluation",
    "max_digits": "digits of one natural number",
    "max_memory": "megabytes that one evaluation may add",
    "max_gates": "gates recorded in one circuit, or flattened for a back end",
    "max_lifts": "lifts that fork, along one branch",
    "max_joined_lifts": "lifts in one statement, counting those that rejoin",
    "max_branches": "branches explored for one exact answer or export",
    "max_shots": "shots in one run",
}
