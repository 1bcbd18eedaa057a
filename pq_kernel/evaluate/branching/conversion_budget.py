"""Trying to join a match on a lifted value, with all the matches inside it, in bounded time."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from pq_kernel.circuit.conditions import Condition, variable
from pq_kernel.circuit.ops import DynLift, Op
from pq_kernel.evaluate.branching.arm_results import ArmResult, ConversionHost, join
from pq_kernel.evaluate.branching.if_conversion import CannotJoin, lift_in
from pq_kernel.evaluate.branching.path_state import PathState
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.values.representation import Value, atoms

_PATIENCE = 2_000  # matches on lifted values that may be tried inside another one
_SHORT_PATIENCE = 8  # the same, on a branch that has run out once
_MOST_LIFTS = 2_000  # inside one outermost match
_DEEPEST_LIFT = 32  # a lift inside more matches than this is taken for endless recursion
_MOST_TIES = 6  # results that tie a new lift to an old one; each can double the diagram of a condition on them all


class OutOfPatience(CannotJoin):
    pass


class Attempt:
    """One try at an outermost match. The branch learns from a failure not to repeat it.

    What is learnt holds only for later questions, so that a replay joins what the first run joined.
    """

    def __init__(self, branch: PathState, match: Hashable) -> None:
        self._branch, self._match = branch, match
        self._known, self._lifts, self._recent = branch.knowledge.mark(), branch.lifts, branch.recent
        self._impatient = branch.impatient_from is not None and branch.impatient_from < branch.questions
        self._patience = _SHORT_PATIENCE if self._impatient else _PATIENCE
        self._depth = 0
        self._is_tie = False

    def lift(self) -> None:
        """An arm is about to lift."""
        branch = self._branch
        has_failed = branch.forking_from.get(self._match, branch.questions) < branch.questions
        if has_failed or self._depth > _DEEPEST_LIFT or branch.lifts - self._lifts >= _MOST_LIFTS:
            raise CannotJoin

    def enter(self) -> None:
        """A match is about to run its arms."""
        if not self._patience:
            raise OutOfPatience
        self._patience -= 1
        self._depth += 1

    def leave(
        self, out: Builder, condition: Condition, then: ArmResult, otherwise: ArmResult, context: ConversionHost
    ) -> Value:
        """Joins the arms of the match last entered."""
        self._depth -= 1
        one, other = _final_lift(then), _final_lift(otherwise)
        if one and other and one.name == other.name:
            # As in `if u then measure (H q) else measure q`: one lift after the arms does for both.
            bit = join(out, condition, _before(one, then), _before(other, otherwise), context)
            out.ops.append(lift := lift_in(out, bit, one.name))
            value: Value = variable(lift.bit)
            self._branch.recent = (lift.bit, *self._branch.recent[1:])
        else:
            value = join(out, condition, then, otherwise, context)
        if not self._depth and self._branch.lifts > self._lifts:
            self._check_lifts(out, condition, value)
        return value

    def _check_lifts(self, out: Builder, condition: Condition, value: Value) -> None:
        guarded = {op.bit for op in out.ops if isinstance(op, DynLift) and op.when}
        if guarded and self._branch.form == "forked":
            raise CannotJoin
        if guarded and condition.top not in self._recent:
            self._is_tie = any(type(atom) is Condition and atom.top in guarded for atom in atoms(value, closures=True))
            if self._is_tie and self._branch.ties >= _MOST_TIES:
                raise CannotJoin

    def succeed(self, steps: Sequence[Op]) -> None:
        """Numbers the lifts among the joined steps."""
        branch = self._branch
        lifts = [op for op in steps if isinstance(op, DynLift)]
        for lift in lifts:
            lift.name = branch.numbered(lift.name)
        branch.guarded += tuple([lift for lift in lifts if lift.when])
        branch.shared += branch.lifts - self._lifts - len(lifts)
        branch.ties += self._is_tie
        branch.questions += 1

    def give_up(self, exhausted: bool) -> None:
        branch = self._branch
        branch.knowledge.forget(self._known)
        if branch.lifts > self._lifts:
            branch.forking_from = {**branch.forking_from, self._match: branch.questions}
            branch.lifts, branch.recent = self._lifts, self._recent
            del branch.lift_names[self._lifts :]
        elif exhausted and not self._impatient:
            branch.impatient_from = branch.questions


def _before(final: DynLift, arm: ArmResult) -> ArmResult:
    """The arm without its final lift, and with the bit as its value."""
    bit = final.source
    arm.ledger.start(bit)
    return ArmResult(bit, arm.steps[:-1], arm.ledger)


def _final_lift(arm: ArmResult) -> DynLift | None:
    """The arm's last step, if that is a lift and the arm's value is the lift's."""
    value, steps, _ = arm
    last = steps[-1] if steps else None
    return last if isinstance(last, DynLift) and not last.when and value is variable(last.bit) else None
