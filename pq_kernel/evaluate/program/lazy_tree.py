"""Steps in a row as a lazy tree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.trees import ContinuationKey, Fork, Leaf, Segment
from pq_kernel.core import Var
from pq_kernel.evaluate.branching.path_state import Form
from pq_kernel.evaluate.program.checkpoints import Checkpoint, flattened
from pq_kernel.evaluate.program.statement_run import Done, Junction, StatementRun
from pq_kernel.evaluate.values.leaves import leaf_of
from pq_kernel.limits import Limits

LeafMaker = Callable[[Checkpoint], Leaf]
_FEW_GUARDED_LIFTS = 3  # up to this many, forks are small, read better, and need no spare qubits
_SURELY_SIMULATED = 200  # branches, however unlikely: well beyond those on which a step is tried

# Builds the branches of a tree that can happen, the given number of them however unlikely, and raises the failure of
# any. False if they cannot be simulated.
NeverFails = Callable[[Callable[[], Segment], int, Limits], bool]
Path = tuple[bool, ...]


def unsimulated(root: Callable[[], Segment], branches: int, limits: Limits) -> bool:
    return False


class _Unfolding:
    def __init__(
        self,
        steps: Sequence[StatementRun],
        form: Form,
        limits: Limits,
        highlighted: int | None,
        never_fails: NeverFails,
        leaf: LeafMaker | None,
    ) -> None:
        self._leaf = leaf
        self._never_fails = never_fails
        self._steps = steps
        self._form = form
        self._limits = limits
        self._highlighted = highlighted
        self.last_end: Checkpoint | None = None  # of the last leaf that was built
        self._needed: dict[int, list[Var]] = {}

    def root(self, trunk: Done, following: int) -> Segment:
        self._root = self._segment(trunk, following, None, ())
        return self._root

    def _segment(self, reached: Done | Junction, following: int, start: Checkpoint | None, path: Path) -> Segment:
        """From what a step has reached since `start`, through the steps from `following` on, to the next fork."""
        ops: list[Op] = list(reached.ops)
        new_from = None
        while isinstance(reached, Done):
            start = end = reached.checkpoint
            if following == len(self._steps):
                self.last_end = end
                if self._leaf is not None:
                    return Segment(ops, self._leaf(end), new_from)
                leaf = leaf_of(end.shown, self._limits, flattened(end.names), flattened(end.first_names))
                return Segment(ops, leaf, new_from)
            if following == self._highlighted:
                new_from = len(ops)
            reached = self._steps[following].start(end, self._form, self._limits)
            ops += reached.ops
            following += 1
        assert start is not None
        return Segment(ops, self._fork(reached, following, start, path), new_from)

    def _fork(self, junction: Junction, following: int, start: Checkpoint, path: Path) -> Fork:
        @cache
        def future(answer: bool) -> ContinuationKey | None:
            return junction.future(answer, (following, start.values(self._needed_from(following))))

        def build(answer: bool) -> Segment:
            return self._segment(junction.branch(answer), following, start, (*path, answer))

        @cache
        def ruled_out(answer: bool) -> bool:
            return self._never_fails(lambda: _only(self._root, (*path, answer)), 2 * len(path) + 3, self._limits)

        if self._form == "enumerated":  # it is for telling branches apart, so none may merge
            return Fork(junction.condition, build, ruled_out=ruled_out)
        return Fork(junction.condition, build, future, ruled_out)

    def _needed_from(self, following: int) -> list[Var]:
        """The variables that are older than the step before `following`, and that are needed after it."""
        if following not in self._needed:
            lives = self._lifetimes.items()
            self._needed[following] = [var for var, (first, last) in lives if first < following - 1 < last]
        return self._needed[following]

    @cached_property
    def _lifetimes(self) -> dict[Var, tuple[int, int]]:
        """The step that binds each variable, and the last that needs it."""
        bound = {var: index for index, step in enumerate(self._steps) for var in step.binds or ()}
        return {var: (bound.get(var, -1), index) for index, step in enumerate(self._steps) for var in step.needs}


def _only(segment: Segment, path: Path) -> Segment:
    """The tree with every branch ended where it leaves the path."""
    fork = segment.end
    if not isinstance(fork, Fork) or not path:
        return segment

    def build(answer: bool) -> Segment:
        return _only(fork.branch(answer), path[1:]) if answer == path[0] else Segment((), Leaf(()))

    return Segment(segment.ops, Fork(fork.condition, build))


class Start:
    """Where a circuit begins. It remembers how far its last tree got before forking, for the next to go on from."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint
        self.steps: list[StatementRun] = []  # of the last program that listed its own
        self._trunks: dict[Form, tuple[Limits, Sequence[StatementRun], Done]] = {}

    def forms(
        self,
        steps: Callable[[], Sequence[StatementRun]],
        limits: Limits,
        never_fails: NeverFails,
        highlighted: int | None = None,
        leaf: LeafMaker | None = None,
    ) -> tuple[Callable[[], Segment], Callable[[], Segment]]:
        """The enumerated and the rejoined form of a `Tree`. Unless `leaf` makes them, its leaves show the last step."""
        steps = cache(steps)

        @cache
        def root(form: Form) -> Segment:
            plain = steps()[: -1 if highlighted is None else highlighted]
            unfolding = _Unfolding(steps(), form, limits, highlighted, never_fails, leaf)
            segment = unfolding.root(*self._trunk(plain, form, limits))
            end = unfolding.last_end
            return root("forked") if end and 0 < end.guarded <= _FEW_GUARDED_LIFTS else segment

        return lambda: root("enumerated"), lambda: root("rejoined")

    def simulated_end(
        self, steps: Sequence[StatementRun], limits: Limits, never_fails: NeverFails
    ) -> Checkpoint | None:
        """The end of a branch that can happen. Raises the failure of any such, and is None if it cannot tell."""
        unfolding = _Unfolding(steps, "rejoined", limits, None, never_fails, None)
        root = unfolding.root(*self._trunk(steps[:-1], "rejoined", limits))
        return unfolding.last_end if never_fails(lambda: root, _SURELY_SIMULATED, limits) else None

    def _trunk(self, steps: Sequence[StatementRun], form: Form, limits: Limits) -> tuple[Done, int]:
        """The steps before the first that forks, as one, and their number."""
        known_limits, known, trunk = self._trunks.get(form, (None, (), Done((), self.checkpoint)))
        if known_limits != limits or steps[: len(known)] != known:
            known, trunk = (), Done((), self.checkpoint)
        count, ops, end = len(known), list(trunk.ops), trunk.checkpoint
        while count < len(steps) and isinstance(reached := steps[count].start(end, form, limits), Done):
            ops += reached.ops
            count, end = count + 1, reached.checkpoint
        self._trunks[form] = limits, steps[:count], Done(ops, end)
        return Done(ops, end), count
