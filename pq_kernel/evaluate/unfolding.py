"""Steps in a row as a lazy tree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from pq_kernel.circuit.ops import Highlight, Op
from pq_kernel.circuit.trees import Fork, Future, Segment
from pq_kernel.evaluate.branch import Form
from pq_kernel.evaluate.checkpoints import Checkpoint, flattened
from pq_kernel.evaluate.leaves import leaf_of
from pq_kernel.evaluate.steps import Done, Junction, Step
from pq_kernel.limits import Limits
from pq_kernel.typecheck.core import Var

_FEW_GUARDED_LIFTS = 3  # up to this many, forks are small, read better, and need no spare qubits


class _Unfolding:
    def __init__(self, steps: Sequence[Step], form: Form, limits: Limits, highlighted: int | None) -> None:
        self._steps = steps
        self._form = form
        self._limits = limits
        self._highlighted = highlighted
        self.last_end: Checkpoint | None = None  # of the last leaf that was built
        self._needed: dict[int, list[Var]] = {}

    def segment(self, reached: Done | Junction, following: int, start: Checkpoint | None = None) -> Segment:
        """From what a step has reached since `start`, through the steps from `following` on, to the next fork."""
        ops: list[Op] = list(reached.ops)
        while isinstance(reached, Done):
            start = end = reached.checkpoint
            if following == len(self._steps):
                self.last_end = end
                return Segment(ops, leaf_of(end.shown, self._limits, flattened(end.names), flattened(end.first_names)))
            if following == self._highlighted:
                ops.append(Highlight())
            reached = self._steps[following].start(end, self._form, self._limits)
            ops += reached.ops
            following += 1
        assert start is not None
        return Segment(ops, self._fork(reached, following, start))

    def _fork(self, junction: Junction, following: int, start: Checkpoint) -> Fork:
        @cache
        def future(answer: bool) -> Future | None:
            return junction.future(answer, (following, start.values(self._needed_from(following))))

        def build(answer: bool) -> Segment:
            return self.segment(junction.branch(answer), following, start)

        if self._form == "enumerated":  # it is for telling branches apart, so none may merge
            return Fork(junction.condition, build)
        return Fork(junction.condition, build, future)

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


class Start:
    """Where a circuit begins. It remembers how far its last tree got before forking, for the next to go on from."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint
        self.steps: list[Step] = []  # of the last program that listed its own
        self._trunks: dict[Form, tuple[Limits, Sequence[Step], Done]] = {}

    def forms(
        self, steps: Callable[[], Sequence[Step]], limits: Limits, highlighted: int | None = None
    ) -> tuple[Callable[[], Segment], Callable[[], Segment]]:
        """The enumerated and the rejoined form of a `Tree`. The last step shows the value at its leaves."""
        steps = cache(steps)

        @cache
        def root(form: Form) -> Segment:
            plain = steps()[: -1 if highlighted is None else highlighted]
            unfolding = _Unfolding(steps(), form, limits, highlighted)
            segment = unfolding.segment(*self._trunk(plain, form, limits))
            end = unfolding.last_end
            return root("forked") if end and 0 < end.guarded <= _FEW_GUARDED_LIFTS else segment

        return lambda: root("enumerated"), lambda: root("rejoined")

    def _trunk(self, steps: Sequence[Step], form: Form, limits: Limits) -> tuple[Done, int]:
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
