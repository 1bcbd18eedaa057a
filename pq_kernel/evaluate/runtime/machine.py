"""The object that compiled code calls to record gates, to lift bits, and to match on what it has lifted.

A dynamic lift gives a `Condition` in place of a Bool, and evaluation goes on with that until a match needs its value.
Then `split` tries if-conversion, and if that fails raises `Forked`, which ends the evaluation at a fork of the tree.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator

from pq_kernel.circuit.conditions import Condition, variable
from pq_kernel.circuit.ops import Conditional, DynLift
from pq_kernel.circuit.wires import Bit
from pq_kernel.core import DataType, Definition
from pq_kernel.errors import InternalFault
from pq_kernel.evaluate.branching.arm_ops import CannotConvert, OutOfPatience, lift_in
from pq_kernel.evaluate.branching.arm_results import ArmResult, NatsDiffer
from pq_kernel.evaluate.branching.conversion_budget import Attempt
from pq_kernel.evaluate.branching.path_state import Continuation, Forked, PathState
from pq_kernel.evaluate.branching.symbolic_nats import SYMBOLIC_NUMBERS
from pq_kernel.evaluate.errors.computation_errors import LiftInDpqValue, LiftWhileComputingType
from pq_kernel.evaluate.errors.runaway_errors import TooManyDynamicLifts, TooManyForksOnPath
from pq_kernel.evaluate.frames.continuations import only_stores_result, transparent, waiting_calls
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.recording.ledger import WireFault
from pq_kernel.evaluate.runtime import naming
from pq_kernel.evaluate.runtime.gate_recorder import GateRecorder
from pq_kernel.evaluate.runtime.resource_limits import FAILURES, fuel
from pq_kernel.evaluate.values.held_wires import surely_held
from pq_kernel.evaluate.values.representation import Value, replaced, without_wires
from pq_kernel.evaluate.values.vector_cells import CellCache
from pq_kernel.host.recursion import on_roomy_stack
from pq_kernel.limits import Limits
from pq_kernel.source import Source, Span

_RECENT_LIFTS = 6
_FORKS_WITH_ROOM = 4  # further down a tree, segments are many and short, and making room costs more than it saves


class LiftedInBox(Exception):
    """A function that is being boxed has lifted."""

    def __init__(self, place: Span | None) -> None:
        self.place = place


class Machine(GateRecorder):
    """Each evaluation begins with `run`, which sets all its state, so an interrupt can leave nothing behind."""

    path: PathState
    fuel: Iterator[None]
    postpones: bool  # whether the match that is being converted may give symbolic Nats

    def __init__(self, maker: Callable[[DataType], Callable[[], Value]]) -> None:
        self.maker = maker
        self.constants: dict[Definition, Value] = {}
        self.library_sources: set[Source] = set()

    @naming.boundary
    def run(self, action: Callable[[], Value], builder: Builder, path: PathState, limits: Limits) -> Value:
        self.builder = self._main = builder
        self.vector_cells = CellCache()
        self.path = path
        self.limits = limits
        self.fuel = fuel(limits, limits.max_steps)
        self._in_type: tuple[Span | None] | None = None  # where lifting is forbidden, the place that forbids it
        self._attempt: Attempt | None = None  # None unless arms are being tried
        return on_roomy_stack(action) if path.forks < _FORKS_WITH_ROOM else action()

    @transparent
    def mention(self, definition: Definition, body: Callable[[], Value]) -> Value:
        """The value of a definition without arguments. It is run again only if it adds to the circuit."""
        if definition in self.constants:
            return self.constants[definition]
        ops = self.builder.ops
        before = len(ops)
        value = self.aside(self.builder.inner("scratch"), body) if definition.silent else body()
        if definition.silent and surely_held(value):
            raise WireFault(None, f"the gates of `{definition.name}` are dropped, but its value holds a wire")
        if len(ops) == before:
            self.constants[definition] = value
        return value

    @naming.boundary
    def aside(self, builder: Builder, action: Callable[[], Value]) -> Value:
        """Runs the action against another circuit."""
        outer, in_type = self.builder, self._in_type
        self.builder, self._in_type = builder, None
        try:
            return action()
        finally:
            self.builder, self._in_type = outer, in_type

    def shape(self, body: Callable[[], Value]) -> Value:
        scratch = self.builder.inner("scratch", self.builder.next_wire)
        return without_wires(self.aside(scratch, lambda: self.without_lifting(body)))

    def without_lifting(self, body: Callable[[], Value]) -> Value:
        outer = self._in_type
        self._in_type = (naming.current_place(),)
        try:
            return body()
        finally:
            self._in_type = outer

    @transparent
    def lift(self, bit: Bit) -> bool | Condition:
        path, builder = self.path, self.builder
        if self._in_type is not None or builder.purpose not in ("main", "arm"):
            raise self._cannot_lift()
        if self._attempt is not None:
            self._attempt.lift()
        if path.lifts == len(path.lift_names):
            if path.lifts >= self.limits.max_joined_lifts:
                raise TooManyDynamicLifts(self.limits.max_joined_lifts).error()
            path.lift_names.append(naming.variable_for_result())
        stem = path.lift_names[path.lifts]
        path.lifts += 1
        name = stem if builder.purpose == "arm" else path.numbered(stem)  # two arms' lifts may yet become one
        if path.form == "sampled":
            builder.ledger.require((bit,), "dynlift")  # before a simulator is asked about it
            outcome = self._answer(bit)
            self.record(DynLift(bit, name, outcome))
            return outcome
        self.record(lift := lift_in(builder, bit, name))
        path.recent = (lift.bit, *path.recent[:_RECENT_LIFTS])
        return self._answer(bit, bool) if path.form == "enumerated" else variable(lift.bit)

    def _cannot_lift(self) -> Exception:
        if self._in_type is not None:
            return LiftWhileComputingType(naming.current_place(), *self._in_type).error()
        if self.builder.purpose == "scratch":
            return LiftInDpqValue().error()
        return LiftedInBox(naming.current_place())

    def _answer(self, question: Bit | Condition, arm: Callable[[bool], Value] | None = None) -> bool:
        """The script's answer, or else a fork. Given the `arm` that will take the answer, a branch can be resumed."""
        path = self.path
        if path.forks >= self.limits.max_lifts:
            raise TooManyForksOnPath(self.limits.max_lifts).error()
        answer = path.guess(self._main.ops, question) if path.guess else path.answers.get(path.questions)
        if answer is None:
            condition = question if isinstance(question, Condition) else variable(question)
            if arm is None or (calls := waiting_calls()) is None:
                raise Forked(condition, None)
            raise Forked(condition, Continuation(arm, calls))
        path.questions += 1
        path.forks += 1
        path.replayed = len(self._main.ops)
        if isinstance(question, Condition):
            path.knowledge.assume(question, answer)
        return answer

    def decide(self, condition: Condition) -> bool:
        """The value of a condition, forking if it is not known."""
        known = self.path.knowledge.simplified(condition)
        if isinstance(known, bool):
            return known
        if self._attempt is not None:
            raise CannotConvert
        return self._answer(known)

    def concrete(self, atom: Value) -> Value:
        """A plain value for one that may depend on lifts."""
        while type(atom) in SYMBOLIC_NUMBERS:
            atom = atom.then if self.decide(atom.condition) else atom.otherwise
        return self.decide(atom) if type(atom) is Condition else atom

    @transparent
    def split(self, condition: Condition, arm: Callable[[bool], Value], match: Hashable = None) -> Value:
        """`arm(condition)`: both arms under conditions if they can be if-converted, and otherwise a fork."""
        path = self.path
        known = path.knowledge.simplified(condition)
        if isinstance(known, bool):
            return arm(known)
        if self.builder.purpose == "arm":
            return self._both(known, arm)
        if self.builder is not self._main:
            return arm(self.decide(known))
        if path.questions in path.answers or path.guess:
            return arm(self._answer(known))
        value = self._converted(known, arm, match)
        if type(value) is NatsDiffer and path.postponing.allows(path.questions, path.answers, only_stores_result):
            value = self._converted(known, arm, match, postpones=True)
        return arm(self._answer(known, arm)) if isinstance(value, CannotConvert) else value

    def _converted(
        self, condition: Condition, arm: Callable[[bool], Value], match: Hashable, postpones: bool = False
    ) -> Value:
        """The value of an outermost match, or else a `CannotConvert`. One that `postpones` may give symbolic Nats."""
        path, outer_fuel, size = self.path, self.fuel, len(self._main.ops)
        self.postpones = postpones
        self._attempt = attempt = Attempt(path, match)
        self.fuel = fuel(self.limits, self.limits.max_steps // 10)  # an endless arm may be one that is never taken
        try:
            value = self._both(condition, arm)
            if postpones:
                path.postponing = path.postponing.after(path.questions, path.answers)
            attempt.succeed(self._main.ops[size:])
            return value
        except InternalFault:
            raise
        except (CannotConvert, WireFault, *FAILURES) as failure:
            attempt.give_up(exhausted=isinstance(failure, OutOfPatience))
            return NatsDiffer() if type(failure) is NatsDiffer else CannotConvert()
        finally:
            self._attempt, self.fuel = None, outer_fuel

    def _both(self, condition: Condition, arm: Callable[[bool], Value]) -> Value:
        """Adds nothing to the circuit unless it succeeds."""
        attempt, outer, knowledge = self._attempt, self.builder, self.path.knowledge
        assert attempt is not None
        attempt.enter()
        level, next_wire, arms = knowledge.level(), outer.next_wire, []
        try:
            for answer in (True, False):
                self.builder = outer.inner("arm", next_wire)
                knowledge.assume(condition, answer)
                arms.append(ArmResult(arm(answer), self.builder.ops, self.builder.ledger))
                knowledge.forget(level)
                next_wire = self.builder.next_wire
        finally:
            self.builder = outer
        converted = outer.inner(outer.purpose, next_wire)
        converted.first_wire = outer.first_wire
        value = attempt.leave(converted, condition, arms[0], arms[1], self)
        if sum(len(op.ops) if isinstance(op, Conditional) else 1 for op in converted.ops) > converted.room:
            raise CannotConvert
        try:
            for op in converted.ops:
                outer.account_for(op)
        except WireFault as fault:  # too late to fork instead, since the ledger has changed
            raise fault.worded(outer.names.get, converted.ops, naming.current_place()) from None
        outer.ops += converted.ops
        outer.next_wire = converted.next_wire
        return value

    @transparent
    def split_on_symbolic(self, values: tuple[Value, ...], index: int, use: Callable[[Value], Value]) -> Value:
        """`use(values)`, where the one at `index` depends on lifts."""
        symbolic = values[index]
        is_bool = type(symbolic) is Condition
        cases = (False, True) if is_bool else (symbolic.otherwise, symbolic.then)
        each = tuple([replaced(values, (index,), case) for case in cases])
        arm = transparent(lambda answer, use=use, each=each: use(each[answer]))
        return self.split(symbolic if is_bool else symbolic.condition, arm)
