"""Postponing the forks that fill a list with Nats, until arithmetic uses them.

In `sum (map toNat bits)` every branch of the `map` holds a list of its own, so none can share a continuation. With a
symbolic Nat for each element, the forks come in the `sum` instead, where only the total so far tells branches apart.

Nothing else gains by it, so it is done on trial: unless the next fork comes from such arithmetic, the evaluation goes
back to its last fork, and forks at each match after all.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from pq_kernel.evaluate.frames.continuations import transparent

_WORTH_KEEPING = 8  # postponed forks; fewer make a small tree, which is better seen in the statement that causes it


class PostponedInVain(Exception):
    """The forks that are on trial are to be made where they arise."""


class Postponing(NamedTuple):
    """Forks are known by the numbers of their questions. A replay must postpone just what the first run did."""

    settled: frozenset[int] = frozenset()
    on_trial: tuple[int, ...] = ()  # since the last fork
    resumes_at: int = 0  # a trial has failed for the questions before this one

    @transparent
    def allows(self, question: int, answers: Mapping[int, bool], is_stored: Callable[[], bool]) -> bool:
        if question < _last(answers):
            return question in self.settled
        return question >= self.resumes_at and is_stored()

    def after(self, question: int, answers: Mapping[int, bool]) -> Postponing:
        return self if question < _last(answers) else self._replace(on_trial=(*self.on_trial, question))

    @property
    def is_worth_keeping(self) -> bool:
        """At the end of a statement, for a later one to add up."""
        return len(self.on_trial) >= _WORTH_KEEPING

    def confirmed(self) -> Postponing:
        return Postponing(self.settled.union(self.on_trial), (), self.resumes_at) if self.on_trial else self

    def withdrawn(self, question: int) -> Postponing:
        return Postponing(self.settled, (), question)


def _last(answers: Mapping[int, bool]) -> int:
    return max(answers, default=-1)
