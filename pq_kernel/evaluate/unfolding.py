"""Steps in a row as a lazy tree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from pq_kernel.circuit.ops import Highlight, Op
from pq_kernel.circuit.trees import Fork, Leaf, Segment
from pq_kernel.evaluate.branch import Form
from pq_kernel.evaluate.checkpoints import Checkpoint
from pq_kernel.evaluate.printing import pieces, type_text
from pq_kernel.evaluate.steps import Done, Junction, Step
from pq_kernel.limits import Limits


class _Unfolding:
    def __init__(self, steps: Sequence[Step], form: Form, limits: Limits, highlighted: int | None) -> None:
        self._steps = steps
        self._form = form
        self._limits = limits
        self._highlighted = highlighted

    def segment(self, reached: Done | Junction, following: int) -> Segment:
        """From what a step has reached, through the steps from number `following` on, to the next fork."""
        ops: list[Op] = list(reached.ops)
        while isinstance(reached, Done):
            end = reached.checkpoint
            if following == len(self._steps):
                return Segment(ops, Leaf(pieces(end.shown, self._limits), end.wire_names(), type_text(end.shown)))
            if following == self._highlighted:
                ops.append(Highlight())
            reached = self._steps[following].start(end, self._form, self._limits)
            ops += reached.ops
            following += 1
        junction = reached
        return Segment(ops, Fork(junction.condition, lambda answer: self.segment(junction.branch(answer), following)))


class Start:
    """Where a circuit begins. It remembers how far its last tree got before forking, for the next to go on from."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint
        self._trunks: dict[Form, tuple[Limits, Sequence[Step], Done]] = {}

    def forms(
        self, steps: Callable[[], Sequence[Step]], limits: Limits, highlighted: int | None = None
    ) -> tuple[Callable[[], Segment], Callable[[], Segment]]:
        """The enumerated and the rejoined form of a `Tree`. The last step shows the value at its leaves."""
        steps = cache(steps)

        @cache
        def root(form: Form) -> Segment:
            plain = steps()[: -1 if highlighted is None else highlighted]
            return _Unfolding(steps(), form, limits, highlighted).segment(*self._trunk(plain, form, limits))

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
