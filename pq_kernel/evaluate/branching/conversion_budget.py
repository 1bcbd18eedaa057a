"""Trying to if-convert a match on a lifted value, with all the matches inside it, in bounded time.

Running both arms of nested matches can take exponential time, and never ends if an arm repeats until some outcome.
Forking is always correct, so an attempt gives up at each of the bounds below, and the circuit forks instead.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from pq_kernel.circuit.conditions import Condition, variable
from pq_kernel.circuit.ops import DynLift, Op, lifts_among
from pq_kernel.evaluate.branching.arm_ops import CannotConvert, OutOfPatience, lift_in
from pq_kernel.evaluate.branching.arm_results import ArmResult, ConversionHost, convert_arms
from pq_kernel.evaluate.branching.path_state import PathState
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.values.representation import Value, atoms

_PATIENCE = 2_000  # matches on lifted values that may be tried inside another one
_SHORT_PATIENCE = 8  # the same, on a path that has run out once
_MOST_LIFTS = 2_000  # inside one outermost match
_DEEPEST_LIFT = 32  # a lift inside more matches than this is taken for endless recursion
# A tie is a result that depends both on an arm's lift and on a bit that was lifted long before. Each can double the
# size of the decision diagram of a condition on them all.
_MOST_TIES = 6


class Attempt:
    """One try at an outermost match. The path learns from a failure not to repeat it.

    What is learnt holds only for later questions, so that a replay converts just what the first run converted.
    """

    def __init__(self, path: PathState, match: Hashable) -> None:
        self._path, self._match = path, match
        self._known, self._lifts, self._recent = path.knowledge.level(), path.lifts, path.recent
        self._impatient = path.impatient_from is not None and path.impatient_from < path.questions
        self._patience = _SHORT_PATIENCE if self._impatient else _PATIENCE
        self._depth = 0
        self._is_tie = False

    def lift(self) -> None:
        """An arm is about to lift."""
        path = self._path
        has_failed = path.forking_from.get(self._match, path.questions) < path.questions
        if has_failed or self._depth > _DEEPEST_LIFT or path.lifts - self._lifts >= _MOST_LIFTS:
            raise CannotConvert

    def enter(self) -> None:
        """A match is about to run its arms."""
        if not self._patience:
            raise OutOfPatience
        self._patience -= 1
        self._depth += 1

    def leave(
        self, out: Builder, condition: Condition, then: ArmResult, otherwise: ArmResult, context: ConversionHost
    ) -> Value:
        """If-converts the arms of the match last entered."""
        self._depth -= 1
        one, other = _final_lift(then), _final_lift(otherwise)
        if one and other and one.name == other.name:
            # As in `if u then measure (H q) else measure q`: one lift after the arms does for both.
            bit = convert_arms(out, condition, _before(one, then), _before(other, otherwise), context)
            out.ops.append(lift := lift_in(out, bit, one.name))
            value: Value = variable(lift.bit)
            self._path.recent = (lift.bit, *self._path.recent[1:])
        else:
            value = convert_arms(out, condition, then, otherwise, context)
        if not self._depth and self._path.lifts > self._lifts:
            self._check_lifts(out, condition, value)
        return value

    def _check_lifts(self, out: Builder, condition: Condition, value: Value) -> None:
        guarded = {lift.bit for lift in lifts_among(out.ops) if lift.when}
        if guarded and self._path.form == "forked":
            raise CannotConvert
        if guarded and condition.top not in self._recent:
            self._is_tie = any(type(atom) is Condition and atom.top in guarded for atom in atoms(value, closures=True))
            if self._is_tie and self._path.ties >= _MOST_TIES:
                raise CannotConvert

    def succeed(self, ops: Sequence[Op]) -> None:
        """Numbers the lifts among the converted operations."""
        path = self._path
        lifts = lifts_among(ops)
        for lift in lifts:
            lift.name = path.numbered(lift.name)
        path.guarded += tuple([lift for lift in lifts if lift.when])
        path.shared += path.lifts - self._lifts - len(lifts)
        path.ties += self._is_tie
        path.questions += 1

    def give_up(self, exhausted: bool) -> None:
        path = self._path
        path.knowledge.forget(self._known)
        if path.lifts > self._lifts:
            path.forking_from = {**path.forking_from, self._match: path.questions}
            path.lifts, path.recent = self._lifts, self._recent
            del path.lift_names[self._lifts :]
        elif exhausted and not self._impatient:
            path.impatient_from = path.questions


def _before(final: DynLift, arm: ArmResult) -> ArmResult:
    """The arm without its final lift, and with the bit as its value."""
    bit = final.source
    arm.ledger.start(bit)
    return ArmResult(bit, arm.ops[:-1], arm.ledger)


def _final_lift(arm: ArmResult) -> DynLift | None:
    """The arm's last operation, if that is a lift and the arm's value is the lift's."""
    value, ops, _ = arm
    last = ops[-1] if ops else None
    return last if isinstance(last, DynLift) and not last.when and value is variable(last.bit) else None
