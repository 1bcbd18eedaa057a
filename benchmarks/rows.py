"""Every row, in the order of the table."""

from __future__ import annotations

from benchmarks import building, front_ends, pages, reference, sampling, scaling
from benchmarks.model import Row


def all_rows(quick: bool) -> list[Row]:
    return [row for group in (building, sampling, front_ends, pages, reference, scaling) for row in group.rows(quick)]
