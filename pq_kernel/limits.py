"""Bounds that keep a runaway program from taking the session with it. `:set` changes each by its name."""

from __future__ import annotations

from typing import NamedTuple


class Limits(NamedTuple):
    max_source: int = 5_000_000  # characters in a cell or file
    max_nesting: int = 1_000  # brackets and blocks inside one another
    max_type_steps: int = 100_000  # unfoldings while comparing two types
    max_depth: int = 1_000_000  # calls waiting for a result
    max_steps: int = 100_000_000  # turns of tail-recursive loops in one evaluation
    max_gates: int = 5_000_000  # gates recorded in one circuit, or flattened for a back end
    max_lifts: int = 1_000  # forks along one branch
    max_branches: int = 20_000  # branches explored for one exact answer or export
    max_shots: int = 100_000_000
