"""Finding and choosing the branches of a tree, without building more of it than is needed."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from pq_kernel.circuit.boxes import Box
from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Conditional, Lift, Op
from pq_kernel.circuit.trees import Fork, Leaf, Segment, Tree
from pq_kernel.circuit.wires import Wire
from pq_kernel.errors import PQError
from pq_kernel.limits import Limits

_WIDEST_LEVEL = 512  # forks in one level that are worth building to keep the order exact
_BEAM = 8  # forks followed side by side beyond that; more than one, so that an endless branch cannot hide the others
# Reaching a branch replays its lifts, so a search costs the sum of the depths that it visits.
_PATIENCE = 50_000  # replayed lifts without finding a leaf, after which a search follows only one fork
_LIFTS_PER_FORK = 4  # a tree that is built whole gets a quarter of `max_lifts`, so an endless one is refused quickly

_Open = tuple[Fork, dict[str, bool], str]  # a fork, the outcomes that lead to it, and the name of its lift


def tree_of(box: Box, result: Sequence[str | Wire] | None = None, type: str = "") -> Tree:
    """A box as a tree with one leaf. The result is its outputs as a tuple, unless given."""
    if result is None:
        pieces: list[str | Wire] = [piece for wire in box.outputs for piece in (", ", wire)]
        result = box.outputs if len(box.outputs) == 1 else ["(", *pieces[1:], ")"]
    segment = Segment(box.ops, Leaf(tuple(result), box.names))
    return Tree(box.inputs, lambda: segment, lambda: segment, box.names, box.name, type)


def leaves(tree: Tree, limit: int = 1024, limits: Limits | None = None) -> list[dict[str, bool]]:
    """The outcomes of the lifts on up to `limit` branches: shortest first, and False before True.

    Where a level of the tree is too wide to build, the search goes on below its first forks. That gives the same order
    if all branches are equally long. Branches of more than `max_lifts` lifts are left out.
    """
    return list(islice(_search(tree.enumerated(), max(_WIDEST_LEVEL, limit), limits or Limits()), max(limit, 0)))


def _search(root: Segment, width: int, limits: Limits) -> Iterator[dict[str, bool]]:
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
            for answer in (False, True):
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
        if isinstance(op, Lift):
            name = op.name
            if op.outcome is not None:
                outcomes[name] = op.outcome
    if isinstance(segment.end, Leaf):
        return outcomes
    level.append((segment.end, outcomes, name))
    return None


def _endless(message: str, kind: str = "lifts") -> PQError:
    hint = f"It may never stop lifting. Bound the number of rounds, or raise the limit with `:set max_{kind} N`."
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
            raise _endless(f"this circuit has more than {limits.max_branches:,} different branches", "branches")
        segment = fork.branch(answer)
        yield segment
        if isinstance(segment.end, Fork):
            pending += [(segment.end, True, depth + 1), (segment.end, False, depth + 1)]


def parse_branch(text: str) -> dict[str, bool]:
    """The outcomes in a text such as `u:1,s:0`."""
    values = {"0": False, "false": False, "1": True, "true": True}
    choices: dict[str, bool] = {}
    for part in text.split(","):
        name, _, written = (word.strip() for word in part.replace("=", ":").partition(":"))
        value = values.get(written.lower())
        if not name or value is None:
            hint = "Give each lift's name and its outcome, as in `branch=u:1,s:0`."
            raise PQError("syntax", f"`{part}` does not choose a branch", hint=hint)
        if choices.setdefault(name, value) != value:
            raise PQError("syntax", f"`{name}` cannot be both 0 and 1", hint="Name each lift once.")
    return choices


def select(tree: Tree, choices: Mapping[str, bool], limits: Limits | None = None) -> Tree:
    """The part of a tree in which the named lifts have these outcomes. They are marked with them, and do not fork."""
    chosen = replace(
        tree,
        enumerated=cache(lambda: _follow(tree.enumerated(), choices, {})),
        rejoined=cache(lambda: _follow(tree.rejoined(), choices, {})),
    )
    _check_names(chosen.rejoined(), choices, max(2, (limits or Limits()).max_lifts // 2))
    return chosen


def _follow(segment: Segment, choices: Mapping[str, bool], inherited: Mapping[int, bool]) -> Segment:
    known = dict(inherited)
    ops: list[Op] = []
    while True:
        for op in segment.ops:
            if isinstance(op, Lift) and op.name in choices:
                known[op.bit] = choices[op.name]
                if op.outcome not in (None, known[op.bit]):
                    hint = "With `:set lifting sample` there is only the branch that was measured."
                    raise PQError("runtime", f"`{op.name}` was measured as {int(not known[op.bit])}", hint=hint)
                ops.append(Lift(op.bit, op.name, known[op.bit]))
            elif isinstance(op, Conditional):
                condition = op.condition.restrict(known)
                if condition.constant is None:
                    ops.append(Conditional(condition, op.ops))
                elif condition.constant:
                    ops += op.ops
            else:
                ops.append(op)
        end = segment.end
        if isinstance(end, Leaf):
            return Segment(ops, replace(end, result=tuple(_decided(piece, known) for piece in end.result)))
        condition = end.condition.restrict(known)
        if condition.constant is None:
            return Segment(ops, _fork(end, condition, choices, known))
        segment = end.branch(condition.constant)


def _fork(fork: Fork, condition: Condition, choices: Mapping[str, bool], known: Mapping[int, bool]) -> Fork:
    return Fork(condition, lambda answer: _follow(fork.branch(answer), choices, known))


def _decided(piece: str | Wire | Condition, known: Mapping[int, bool]) -> str | Wire | Condition:
    if not isinstance(piece, Condition):
        return piece
    condition = piece.restrict(known)
    return condition if condition.constant is None else str(condition.constant)


def _check_names(root: Segment, choices: Mapping[str, bool], budget: int) -> None:
    names: dict[str, None] = {}
    pending = deque([root])
    while pending and budget and not choices.keys() <= names.keys():
        segment = pending.popleft()
        budget -= 1
        names.update((op.name, None) for op in segment.ops if isinstance(op, Lift))
        if isinstance(segment.end, Fork):
            pending += (segment.end.branch(False), segment.end.branch(True))
    for name in choices:
        if name not in names:
            listed = ", ".join(f"`{known}`" for known in islice(names, 8)) + (", …" if len(names) > 8 else "")
            hint = f"Its lifts are {listed}." if names else "This circuit lifts nothing, so it has only one branch."
            raise PQError("scope", f"there is no lift named `{name}` on this branch", hint=hint)
