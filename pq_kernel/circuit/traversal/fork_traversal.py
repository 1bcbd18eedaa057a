"""Finding the branches of a tree, without building more of it than is needed."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import islice

from pq_kernel.circuit.ops import DynLift
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

_WIDEST_LEVEL = 512  # forks in one level that are worth building to keep the order exact
_BEAM = 8  # forks followed side by side beyond that; more than one, so that an endless branch cannot hide the others
# Reaching a branch replays its lifts, so a search costs the sum of the depths that it visits.
_PATIENCE = 50_000  # replayed lifts without finding a leaf, after which a search follows only one fork
_LIFTS_PER_FORK = 4  # a tree that is built whole gets a quarter of `max_lifts`, so an endless one is refused quickly

_Open = tuple[Fork, dict[str, bool], str]  # a fork, the outcomes that lead to it, and the name of its lift


def leaves(tree: Tree, limit: int = 1024, limits: Limits | None = None) -> list[dict[str, bool]]:
    """The outcomes of the lifts on up to `limit` branches: shortest first, and False before True.

    Where a level of the tree is too wide to build, the search goes on below its first forks. That gives the same order
    if all branches are equally long. Branches of more than `max_lifts` lifts are left out.
    """
    if not hasattr(limit, "__index__"):
        raise PQError("syntax", f"`limit` must be a whole number, not `{limit}`")
    limit = min(limit, sys.maxsize)
    return list(islice(_search(tree.enumerated(), max(_WIDEST_LEVEL, limit), limits or Limits()), max(limit, 0)))


def _search(root: Segment, width: int, limits: Limits) -> Iterator[dict[str, bool]]:
    """Level by level. The forks of a level beyond `width` are postponed until those before them are used up."""
    level: list[_Open] = []
    postponed: list[tuple[int, list[_Open]]] = []
    depth = fruitless = 0
    budget = 2 * max(_PATIENCE, limits.max_lifts**2)
    found = False
    if (outcomes := _arrive(root, {}, level)) is not None:
        yield outcomes
    while level:
        parents, level, depth = level, [], depth + 1
        for fork, before, name in parents:
            for answer in filter(fork.leads_on, (False, True)):
                outcomes = _arrive(fork.branch(answer), {**before, name: answer}, level)
                fruitless += depth
                if outcomes is not None:
                    found, fruitless = True, 0
                    yield outcomes
        if level and (depth >= limits.max_lifts - 1 or fruitless > budget):
            if not found:
                raise _endless(f"no branch of this circuit was found to end within {depth:,} lifts")
            level = []
        if len(level) > width:
            width = _BEAM
        kept = width if fruitless < _PATIENCE else 1
        postponed += [(depth, level[i : i + kept]) for i in reversed(range(kept, len(level), kept))]
        del level[kept:]
        if not level and postponed and fruitless <= budget:
            depth, level = postponed.pop()


def _arrive(segment: Segment, outcomes: dict[str, bool], level: list[_Open]) -> dict[str, bool] | None:
    """The outcomes, if the segment ends its branch. Otherwise its fork joins the level."""
    name = ""
    for op in segment.ops:
        if isinstance(op, DynLift):
            name = op.name
            if op.outcome is not None:
                outcomes[name] = op.outcome
    if isinstance(segment.end, Leaf):
        return outcomes
    level.append((segment.end, outcomes, name))
    return None


def _endless(message: str, limit: str = "max_lifts") -> PQError:
    hint = f"It may never stop lifting. Bound the number of rounds, or raise the limit with `:set {limit} N`."
    return PQError("limit", message, hint=hint)


def segments(root: Segment, limits: Limits) -> Iterator[Segment]:
    """Every segment of a finite tree, depth first. A tree that is too deep or too bushy is a limit error."""
    yield root
    pending = [(root.end, answer, 1) for answer in (True, False) if isinstance(root.end, Fork)]
    branches, deepest = 1, max(1, limits.max_lifts // _LIFTS_PER_FORK)
    while pending:
        fork, answer, depth = pending.pop()
        assert isinstance(fork, Fork)
        if depth > deepest:
            raise _endless(f"this circuit has a branch that forks more than {deepest:,} times")
        branches += answer
        if branches > limits.max_branches:
            raise _endless(f"this circuit has more than {limits.max_branches:,} different branches", "max_branches")
        if not fork.leads_on(answer):
            continue
        segment = fork.branch(answer)
        yield segment
        if isinstance(segment.end, Fork):
            pending += [(segment.end, True, depth + 1), (segment.end, False, depth + 1)]
