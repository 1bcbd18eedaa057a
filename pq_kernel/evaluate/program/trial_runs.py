"""Trying a statement on a few branches, so that its errors show at once.

The evaluator takes both sides of every fork, and only a simulator knows which of them can happen. So it asks one, but
not until a branch has failed.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from itertools import cycle
from typing import NamedTuple

from pq_kernel.errors import InternalFault, PQError
from pq_kernel.evaluate.program.checkpoints import Checkpoint
from pq_kernel.evaluate.program.statement_run import Done, Junction, StatementRun
from pq_kernel.limits import Limits

_BRANCHES_KEPT = 16
_SAMPLES_KEPT = 2  # once there are more branches than that
_RUNS_TRIED = 48
_GATES_TRIED = 200_000
_RUNAWAYS_TRIED = 2  # branches that meet a limit, which may take long
# Answers that may get to the end of a long branch. The last has no short period, and begins with both values.
_GUESSES = ((False,), (True,), tuple(bit == "1" for bit in f"{3**200:b}"))


class Explored(NamedTuple):
    """The first few ends of a run. It is `complete` if there are no others, but for failures that cannot happen."""

    ends: tuple[Checkpoint, ...]
    complete: bool

    @property
    def added_ops(self) -> bool:
        return any(end.size > (end.previous or end).size for end in self.ends)

    @property
    def is_straight(self) -> bool:
        return self.complete and len(self.ends) == 1


def explore(
    run: StatementRun, before: Explored, limits: Limits, simulated_end: Callable[[], Checkpoint | None]
) -> Explored:
    """Finds at least one end. `simulated_end` is as `Start.simulated_end`, for the program that ends in this run."""
    pending: deque[Checkpoint | tuple[Junction, bool]] = deque(before.ends)
    ends: list[Checkpoint] = []
    possible: Checkpoint | None = None  # once it is known that no failure can happen
    tries = gates = runaways = 0
    while pending and len(ends) < _BRANCHES_KEPT and tries < _RUNS_TRIED and gates < _GATES_TRIED:
        place, tries = pending.popleft(), tries + 1
        try:
            reached = run.start(place, "rejoined", limits) if isinstance(place, Checkpoint) else _take(*place)
        except PQError as failure:
            if isinstance(failure, InternalFault) or (before.is_straight and isinstance(place, Checkpoint)):
                raise
            possible = possible or _in_spite_of(failure, simulated_end)
            runaways += failure.kind == "limit"
            if runaways > _RUNAWAYS_TRIED:
                break
            continue
        gates += len(reached.ops)
        if isinstance(reached, Done):
            ends.append(reached.checkpoint)
        else:
            pending += ((reached, False), (reached, True))
    if ends:
        complete = before.complete and not pending
        return Explored(tuple(ends if complete else ends[:_SAMPLES_KEPT]), complete)
    return Explored((possible or _any_end(run, before.ends[0], limits, simulated_end),), complete=False)


def _take(junction: Junction, answer: bool) -> Done | Junction:
    return junction.branch(answer)


def _in_spite_of(failure: PQError, simulated_end: Callable[[], Checkpoint | None]) -> Checkpoint:
    """An end that can happen. The failure stands unless it is shown that none can."""
    try:
        end = simulated_end()
    except PQError as possible:
        raise (failure if failure.kind == possible.kind == "limit" else possible) from None
    if end is None:
        raise failure
    return end


def _any_end(
    run: StatementRun, start: Checkpoint, limits: Limits, simulated_end: Callable[[], Checkpoint | None]
) -> Checkpoint:
    for answers in _GUESSES:
        try:
            return run.guessed(start, limits, _in_turn(answers))
        except InternalFault:
            raise
        except PQError as error:
            failure = error
        if failure.kind != "limit":
            break
    return _in_spite_of(failure, simulated_end)


def _in_turn(answers: Sequence[bool]) -> Callable[[object, object], bool]:
    turns = cycle(answers)
    return lambda ops, question: next(turns)
