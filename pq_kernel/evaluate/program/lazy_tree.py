"""Statement runs in a row, as a tree whose branches are evaluated only when they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.trees import ContinuationKey, Fork, Leaf, Segment
from pq_kernel.core import Var
from pq_kernel.evaluate.branching.path_state import Form
from pq_kernel.evaluate.program.checkpoints import Checkpoint, flattened
from pq_kernel.evaluate.program.statement_run import Done, Junction, StatementRun
from pq_kernel.evaluate.values.leaves import leaf_of
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.limits import Limits

LeafMaker = Callable[[Checkpoint], Leaf]
_FEW_GUARDED_LIFTS = 3  # up to this many, forks are small, read better, and need no spare qubits
_SURELY_SIMULATED = 200  # branches, however unlikely: well beyond those on which a statement is tried

# Builds the branches of a tree that can happen, the given number of them however unlikely, and raises the failure of
# any. False if they cannot be simulated.
NeverFails = Callable[[Callable[[], Segment], int, Limits], bool]
Path = tuple[bool, ...]


def unsimulated(root: Callable[[], Segment], branches: int, limits: Limits) -> bool:
    return False


class _TreeBuilder:
    def __init__(
        self,
        runs: Sequence[StatementRun],
        form: Form,
        limits: Limits,
        highlighted: int | None,
        never_fails: NeverFails,
        leaf: LeafMaker | None,
    ) -> None:
        self._leaf = leaf
        self._never_fails = never_fails
        self._runs = runs
        self._form = form
        self._limits = limits
        self._highlighted = highlighted
        self.last_end: Checkpoint | None = None  # of the last leaf that was built
        self._needed: dict[int, list[Var]] = {}

    def root(self, trunk: Done, following: int) -> Segment:
        self._root = self._segment(trunk, following, None, ())
        return self._root

    def _segment(self, reached: Done | Junction, following: int, start: Checkpoint | None, path: Path) -> Segment:
        """From what a run has reached since `start`, through the runs from `following` on, to the next fork."""
        ops: list[Op] = list(reached.ops)
        new_from = None
        while isinstance(reached, Done):
            start = end = reached.checkpoint
            if following == len(self._runs):
                self.last_end = end
                if self._leaf is not None:
                    return Segment(ops, self._leaf(end), new_from)
                leaf = leaf_of(end.shown, self._limits, flattened(end.names), flattened(end.first_names))
                return Segment(ops, leaf, new_from)
            if following == self._highlighted:
                new_from = len(ops)
            reached = self._runs[following].start(end, self._form, self._limits)
            ops += reached.ops
            following += 1
        assert start is not None
        return Segment(ops, self._fork(reached, following, start, path), new_from)

    def _fork(self, junction: Junction, following: int, start: Checkpoint, path: Path) -> Fork:
        @cache
        def continuation_key(answer: bool) -> ContinuationKey | None:
            return junction.continuation_key(answer, (following, start.values(self._needed_from(following))))

        def build(answer: bool) -> Segment:
            return self._segment(junction.branch(answer), following, start, (*path, answer))

        @cache
        def ruled_out(answer: bool) -> bool:
            from pq_kernel.circuit.traversal.tree_rewriting import only_path  # a session starts without it

            return self._never_fails(lambda: only_path(self._root, (*path, answer)), 2 * len(path) + 3, self._limits)

        if self._form == "enumerated":  # it is for telling branches apart, so it has no continuation keys
            return Fork(junction.condition, build, ruled_out=ruled_out)
        return Fork(junction.condition, build, continuation_key, ruled_out)

    def _needed_from(self, following: int) -> list[Var]:
        """The variables that are older than the run before `following`, and that are needed after it."""
        if following not in self._needed:
            lives = self._lifetimes.items()
            self._needed[following] = [var for var, (first, last) in lives if first < following - 1 < last]
        return self._needed[following]

    @cached_property
    def _lifetimes(self) -> dict[Var, tuple[int, int]]:
        """The run that binds each variable, and the last that needs it."""
        bound = {var: index for index, run in enumerate(self._runs) for var in run.binds or ()}
        return {var: (bound.get(var, -1), index) for index, run in enumerate(self._runs) for var in run.needs}


class Start:
    """Where a circuit begins. It remembers how far its last tree got before forking, for the next to go on from."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint
        self.runs: list[StatementRun] = []  # of the last program that listed its own
        self._trunks: dict[Form, tuple[Limits, Sequence[StatementRun], Done]] = {}

    def forms(
        self,
        runs: Callable[[], Sequence[StatementRun]],
        limits: Limits,
        never_fails: NeverFails,
        highlighted: int | None = None,
        leaf: LeafMaker | None = None,
    ) -> tuple[Callable[[], Segment], Callable[[], Segment]]:
        """The enumerated and the rejoined form of a `Tree`. Unless `leaf` makes them, its leaves show the last run."""
        runs = cache(runs)

        @cache
        def root(form: Form) -> Segment:
            plain = runs()[: -1 if highlighted is None else highlighted]
            tree_builder = _TreeBuilder(runs(), form, limits, highlighted, never_fails, leaf)
            segment = tree_builder.root(*self._trunk(plain, form, limits))
            end = tree_builder.last_end
            return root("forked") if end and 0 < end.guarded <= _FEW_GUARDED_LIFTS else segment

        return lambda: root("enumerated"), lambda: root("rejoined")

    def simulated_end(self, runs: Sequence[StatementRun], limits: Limits, never_fails: NeverFails) -> Checkpoint | None:
        """The end of a branch that can happen. Raises the failure of any such, and is None if it cannot tell."""
        tree_builder = _TreeBuilder(runs, "rejoined", limits, None, never_fails, None)
        root = tree_builder.root(*self._trunk(runs[:-1], "rejoined", limits))
        return tree_builder.last_end if never_fails(lambda: root, _SURELY_SIMULATED, limits) else None

    def _trunk(self, runs: Sequence[StatementRun], form: Form, limits: Limits) -> tuple[Done, int]:
        """The runs before the first that forks, as one, and their number."""
        known_limits, known, trunk = self._trunks.get(form, (None, (), Done((), self.checkpoint)))
        if known_limits != limits or runs[: len(known)] != known:
            known, trunk = (), Done((), self.checkpoint)
        count, ops, end = len(known), list(trunk.ops), trunk.checkpoint
        while count < len(runs) and isinstance(reached := runs[count].start(end, form, limits), Done):
            ops += reached.ops
            count, end = count + 1, reached.checkpoint
        self._trunks[form] = limits, runs[:count], Done(ops, end)
        return Done(ops, end), count
