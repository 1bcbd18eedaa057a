"""Every row, in the order of the table."""

from __future__ import annotations

from benchmarks import building, course_work, editing, front_ends, noisy_sampling, pages, reference, sampling, scaling
from benchmarks.model import Row


def all_rows(quick: bool) -> list[Row]:
    groups = building, sampling, course_work, noisy_sampling, front_ends, pages, editing, reference, scaling
    return [row for group in groups for row in group.rows(quick)]
