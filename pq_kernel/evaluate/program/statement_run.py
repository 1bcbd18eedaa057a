"""One statement or preview, run from a checkpoint as far as its next fork."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.trees import ContinuationKey
from pq_kernel.core import Var
from pq_kernel.errors import PQError
from pq_kernel.evaluate.branching.continuation_key import continuation_key_of
from pq_kernel.evaluate.branching.path_state import Forked, Form, Knowledge, PathState, Script
from pq_kernel.evaluate.branching.postponed_forks import PostponedInVain
from pq_kernel.evaluate.branching.symbolic_nats import is_arithmetic
from pq_kernel.evaluate.frames.call_piles import still_needed
from pq_kernel.evaluate.frames.continuations import outermost, resumed, transparent
from pq_kernel.evaluate.program.checkpoints import Checkpoint, flattened
from pq_kernel.evaluate.program.ownership import Ownership
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.recording.ledger import Ledger, WireFault
from pq_kernel.evaluate.runtime.machine import Machine
from pq_kernel.evaluate.runtime.resource_limits import FAILURES, explained, place_of, within_depth
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.host.recursion import room_to_recurse
from pq_kernel.limits import Limits

_SIMULATOR_DEPTH = 1_000  # calls that choosing an outcome may take, whatever `max_depth` is


class Done(NamedTuple):
    """Operations that reach the end of the statement."""

    ops: Sequence[Op]
    checkpoint: Checkpoint


class Junction:
    """Operations that end in a fork. Each of its two branches is evaluated when it is first asked for."""

    def __init__(
        self,
        ops: Sequence[Op],
        forked: Forked,
        knowledge: Knowledge,
        ledger: Ledger,
        resume: Callable[[bool], Done | Junction],
    ) -> None:
        self.ops = ops
        self.condition = forked.condition
        self._continuation = forked.continuation
        self._knowledge = knowledge
        self._ledger = ledger
        self._resume = resume
        self._branches: dict[bool, Done | Junction | PQError] = {}

    def branch(self, answer: bool) -> Done | Junction:
        if answer not in self._branches:
            self._branches[answer] = _outcome(lambda: self._resume(answer))
        return _unless_failed(self._branches[answer])

    def continuation_key(self, answer: bool, afterwards: Value) -> ContinuationKey | None:
        """`afterwards` stands for the runs after this one, with the older values that they need."""
        if self._continuation is None:
            return None
        arm, calls = self._continuation
        knowledge = self._knowledge.copy()
        knowledge.assume(self.condition, answer)
        return continuation_key_of([afterwards, *still_needed(calls), arm, answer], knowledge, self._ledger)


class StatementRun:
    """`action` takes the values of `needs`. `finish` makes its result the values to bind, or else a value to show.

    A run with `outcomes` was sampled: its lifts have those values, and it does not fork.
    """

    def __init__(
        self,
        machine: Machine,
        action: Callable[[tuple[Value, ...]], Value],
        finish: Callable[[Value], Value],
        needs: Sequence[Var],
        ownership: Ownership,
        outcomes: Mapping[int, bool] | None = None,
    ) -> None:
        self.machine = machine
        self.action = action
        self.finish = finish
        self.needs = needs
        self.ownership = ownership
        self.binds = ownership.binds
        self.consumes = () if ownership.binds is None else ownership.takes
        self.outcomes = outcomes
        self._started: dict[tuple[Checkpoint, Form, Limits], Done | Junction | PQError] = {}

    def start(self, checkpoint: Checkpoint, form: Form, limits: Limits) -> Done | Junction:
        key = checkpoint, form, limits
        if key not in self._started:
            script, actual = Script(self.outcomes or {}), form if self.outcomes is None else "sampled"
            reached = _outcome(lambda: self._run(checkpoint, actual, limits, script))
            if isinstance(reached, Done) and not reached.checkpoint.lifts:
                self._remember_for_all(checkpoint, limits, reached)
            self._started[key] = reached
        return _unless_failed(self._started[key])

    def _remember_for_all(self, start: Checkpoint, limits: Limits, reached: Done) -> None:
        """Until something is lifted, every form of the tree is the same, so one evaluation serves for all."""
        self._started.update({(start, form, limits): reached for form in ("enumerated", "rejoined", "forked")})

    def _run(self, start: Checkpoint, form: Form, limits: Limits, script: Script) -> Done | Junction:
        builder = Builder("main", limits.max_gates - start.size, start.next_wire, self.ownership.opened(start))
        builder.names.update(script.wire_names)
        path = PathState(form, script, start.knowledge.copy(), start.name_counts)
        try:
            return self._advance(start, limits, builder, path, self.action)
        except PostponedInVain:
            return self._run(start, form, limits, script._replace(postponing=path.postponing.withdrawn(path.questions)))

    def _advance(
        self, start: Checkpoint, limits: Limits, builder: Builder, path: PathState, action: Callable[[Value], Value]
    ) -> Done | Junction:
        arguments = start.values(self.needs)

        def checked() -> Value:
            try:
                value = self.finish(outermost(action, arguments))
                return value, self.ownership.closed(builder.ledger, value)
            except WireFault as fault:
                names = {**builder.names, **flattened(start.names)}
                raise fault.worded(names.get, builder.ops, place_of(fault) or self.ownership.place) from None

        result = self._attempt(checked, builder, path, limits)
        if path.postponing.on_trial and not self._gains_by_postponing(result, path):
            raise PostponedInVain
        if isinstance(result, PQError):
            raise result
        if isinstance(result, Forked):
            return self._junction(start, limits, result, builder, path)
        known = dict(zip(self.needs, arguments, strict=True))
        end = start.after(builder, path, known, self.consumes, self.binds, *result)
        end.size = limits.max_gates - builder.room + len(builder.ops)
        return Done(_new_ops(builder, path), end)

    def _gains_by_postponing(self, result: Value, path: PathState) -> bool:
        if isinstance(result, Forked):
            return result.continuation is not None and is_arithmetic(result.continuation.arm)
        return not isinstance(result, PQError) and self.binds is not None and path.postponing.is_worth_keeping

    def _attempt(self, action: Callable[[], Value], builder: Builder, path: PathState, limits: Limits) -> Value:
        """The action's value, or the `Forked` or `PQError` that stopped it, holding none of its frames."""

        def attempt() -> Value:
            try:
                return self.machine.run(action, builder, path, limits)
            except Forked as forked:
                return Forked(forked.condition, forked.continuation)
            except FAILURES as failure:
                builder.ops.clear()
                return explained(failure, limits)

        return within_depth(limits, attempt)

    def _junction(
        self, start: Checkpoint, limits: Limits, forked: Forked, builder: Builder, path: PathState
    ) -> Junction:
        room, next_wire, names = builder.room - len(builder.ops), builder.next_wire, builder.names
        reached, ledger = path.script(names), builder.ledger

        def resume(script: Script) -> Done | Junction:
            if forked.continuation is None:
                return self._run(start, path.form, limits, script)
            arm, calls = forked.continuation
            rest = Builder("main", room, next_wire, ledger.copy())
            rest.names.update(names)
            ask_again = transparent(lambda: self.machine.split(forked.condition, arm))
            go_on = transparent(lambda _: resumed(calls, ask_again))
            on = path.continued(script)
            try:
                return self._advance(start, limits, rest, on, go_on)
            except PostponedInVain:
                return resume(script._replace(postponing=on.postponing.withdrawn(on.questions)))

        def branch(answer: bool) -> Done | Junction:
            return resume(reached.answered(path.questions, answer))

        return Junction(_new_ops(builder, path), forked, path.knowledge, ledger, branch)

    def sampled(self, start: Checkpoint, limits: Limits, choose: Callable[[Sequence[Op], int], bool]) -> StatementRun:
        """The run with an outcome for each lift, chosen from its operations so far and the wire to be lifted."""
        outcomes: dict[int, bool] = {}

        def measure(ops: Sequence[Op], bit: int | Condition) -> bool:
            assert isinstance(bit, int)  # nothing is symbolic when every lift is sampled
            with room_to_recurse(_SIMULATOR_DEPTH):
                outcomes[len(outcomes)] = answer = choose(ops, bit)
            return answer

        reached = self._run(start, "sampled", limits, Script(guess=measure))
        assert isinstance(reached, Done)
        run = StatementRun(self.machine, self.action, self.finish, self.needs, self.ownership, outcomes)
        run._remember_for_all(start, limits, reached)
        return run

    def guessed(self, start: Checkpoint, limits: Limits, guess: Callable[[object, object], bool]) -> Checkpoint:
        """The end of the branch that those answers lead to."""
        reached = self._run(start, "rejoined", limits, Script(guess=guess))
        assert isinstance(reached, Done)
        return reached.checkpoint


def _outcome(run: Callable[[], Done | Junction]) -> Done | Junction | PQError:
    """A failure is remembered too, since a runaway takes long to fail."""
    try:
        return run()
    except PQError as failure:
        return failure.with_traceback(None)


def _unless_failed(outcome: Done | Junction | PQError) -> Done | Junction:
    if isinstance(outcome, PQError):
        raise outcome.with_traceback(None)
    return outcome


def _new_ops(builder: Builder, path: PathState) -> Sequence[Op]:
    """Without those that a replay made again on its way to the last fork."""
    return builder.ops[path.replayed :] if path.replayed and path.form != "sampled" else builder.ops
