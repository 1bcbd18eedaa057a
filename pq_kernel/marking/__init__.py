"""Marking a class with nbgrader. A course's `nbgrader_config.py` calls `configure(get_config())`."""

from pq_kernel.marking.nbgrader_steps import configure

__all__ = ["configure"]
