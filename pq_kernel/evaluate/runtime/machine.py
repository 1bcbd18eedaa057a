"""What compiled code calls: it records gates, lifts bits, and forks or joins on their values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator

from pq_kernel.circuit.conditions import Condition, variable
from pq_kernel.circuit.gates.gate_table import DISCARD, MEAS, Gate
from pq_kernel.circuit.ops import Apply, Conditional, DynLift, Op
from pq_kernel.circuit.wires import Bit, Qubit, Wire
from pq_kernel.core import DataType, Definition
from pq_kernel.errors import InternalFault, Label, PQError, at
from pq_kernel.evaluate.branching.arm_results import ArmResult
from pq_kernel.evaluate.branching.conversion_budget import Attempt, OutOfPatience
from pq_kernel.evaluate.branching.if_conversion import CannotJoin, lift_in
from pq_kernel.evaluate.branching.path_state import Continuation, Forked, PathState
from pq_kernel.evaluate.frames.continuations import transparent, waiting_calls
from pq_kernel.evaluate.recording.builder import Builder
from pq_kernel.evaluate.recording.ledger import WireFault
from pq_kernel.evaluate.runtime import naming
from pq_kernel.evaluate.runtime.resource_limits import FAILURES, fuel, limit_error
from pq_kernel.evaluate.values.held_wires import held, surely_held
from pq_kernel.evaluate.values.representation import SymbolicReal, Value, replaced, without_wires
from pq_kernel.host.recursion import on_roomy_stack
from pq_kernel.limits import Limits
from pq_kernel.source import Source, Span

_NAMED_WIRES = 32  # a picture of more has no room for names, and finding one costs as much as ten gates
_RECENT_LIFTS = 6
_FORKS_WITH_ROOM = 4  # further down a tree, segments are many and short, and making room costs more than it saves
_NEVER_STOPS = "Check that some outcome ends the recursion."
_allocate = object.__new__


class Lifted(Exception):
    """A function that is being boxed has lifted."""

    def __init__(self, place: Span | None) -> None:
        self.place = place


class Machine:
    """Each evaluation begins with `run`, which sets all its state, so an interrupt can leave nothing behind."""

    builder: Builder
    branch: PathState
    limits: Limits
    fuel: Iterator[None]

    def __init__(self, maker: Callable[[DataType], Callable[[], Value]]) -> None:
        self.maker = maker
        self.constants: dict[Definition, Value] = {}
        self.library_sources: set[Source] = set()

    @naming.boundary
    def run(self, action: Callable[[], Value], builder: Builder, branch: PathState, limits: Limits) -> Value:
        self.builder = self._main = builder
        self.branch = branch
        self.limits = limits
        self.fuel = fuel(limits, limits.max_steps)
        self._in_type: tuple[Label, ...] | None = None  # where lifting is forbidden, the term that forbids it
        self._attempt: Attempt | None = None  # None unless arms are being tried
        return on_roomy_stack(action) if branch.forks < _FORKS_WITH_ROOM else action()

    def apply(self, gate: Gate, wires: tuple[Wire, ...]) -> None:
        self.record(Apply(gate, wires))

    def apply_in_place(self, gate: Gate, wires: tuple[Wire, ...]) -> None:
        """`apply` for a gate that takes one or two qubits and gives them back, which is the hottest path there is."""
        op = _allocate(Apply)  # calling the class would take twice as long
        op.gate, op.wires, op.controls = gate, wires, ()
        builder = self.builder
        kinds, first, last = builder.ledger.kinds, wires[0], wires[-1]
        if kinds.get(first) is not Qubit or (len(wires) > 1 and (first == last or kinds.get(last) is not Qubit)):
            builder.account_for(op)
        builder.ops.append(op)
        if len(builder.ops) > builder.room:
            raise self._too_many_gates()

    def record(self, op: Op) -> None:
        builder = self.builder
        builder.account_for(op)
        builder.ops.append(op)
        if len(builder.ops) > builder.room:
            raise self._too_many_gates()

    def _too_many_gates(self) -> PQError:
        advice = "If it is meant to end, box the parts that repeat: applying a box records one step."
        return limit_error("this circuit has more than {} gates", "max_gates", self.limits, advice)

    def check_width(self) -> None:
        if self.builder.next_wire > self.limits.max_gates:
            raise limit_error("this circuit has more than {} wires", "max_gates", self.limits)

    def start_wire(self, kind: type[Wire]) -> Wire:
        builder = self.builder
        number = builder.next_wire
        builder.next_wire = number + 1
        if number < _NAMED_WIRES and number not in builder.names and builder.purpose in ("main", "box"):
            builder.names[number] = naming.variable_for_result()
        return kind(number)

    def discard(self, value: Value) -> Value:
        place = naming.current_place()
        for wire in held(value):
            if type(wire) is Qubit:
                self.apply(Gate(MEAS, (), place), (wire,))
            self.apply(Gate(DISCARD, (), place), (Bit(wire),))
        return ()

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
        self._in_type = at(naming.current_place(), "a type depends on this")
        try:
            return body()
        finally:
            self._in_type = outer

    @transparent
    def lift(self, bit: Bit) -> bool | Condition:
        branch, builder = self.branch, self.builder
        if self._in_type is not None or builder.purpose not in ("main", "arm"):
            raise self._cannot_lift()
        if self._attempt is not None:
            self._attempt.lift()
        if branch.lifts == len(branch.lift_names):
            if branch.lifts >= self.limits.max_joined_lifts:
                message = "this program has lifted {} times without ending"
                raise limit_error(message, "max_joined_lifts", self.limits, _NEVER_STOPS)
            branch.lift_names.append(naming.variable_for_result())
        stem = branch.lift_names[branch.lifts]
        branch.lifts += 1
        name = stem if builder.purpose == "arm" else branch.numbered(stem)  # joining may yet make two lifts one
        if branch.form == "sampled":
            builder.ledger.require((bit,), "dynlift")  # before a simulator is asked about it
            outcome = self._answer(bit)
            self.record(DynLift(bit, name, outcome))
            return outcome
        self.record(lift := lift_in(builder, bit, name))
        branch.recent = (lift.bit, *branch.recent[:_RECENT_LIFTS])
        return self._answer(bit, bool) if branch.form == "enumerated" else variable(lift.bit)

    def _cannot_lift(self) -> Exception:
        if self._in_type is not None:
            return PQError(
                "effect",
                "a type cannot depend on a computation that lifts",
                at(naming.current_place(), "lifts here") + self._in_type,
                "Bind the result with `let` first, and use the variable.",
            )
        if self.builder.purpose == "scratch":
            return PQError("effect", "a top-level value of a .dpq file cannot lift", hint="Make it a function.")
        return Lifted(naming.current_place())

    def _answer(self, question: Bit | Condition, arm: Callable[[bool], Value] | None = None) -> bool:
        """The script's answer, or else a fork. Given the `arm` that will take the answer, a branch can be resumed."""
        branch = self.branch
        if branch.forks >= self.limits.max_lifts:
            message = "this program has lifted and branched {} times without ending"
            raise limit_error(message, "max_lifts", self.limits, _NEVER_STOPS)
        answer = branch.guess(self._main.ops, question) if branch.guess else branch.answers.get(branch.questions)
        if answer is None:
            condition = question if isinstance(question, Condition) else variable(question)
            if arm is None or (calls := waiting_calls()) is None:
                raise Forked(condition, None)
            raise Forked(condition, Continuation(arm, calls))
        branch.questions += 1
        branch.forks += 1
        branch.replayed = len(self._main.ops)
        if isinstance(question, Condition):
            branch.knowledge.assume(question, answer)
        return answer

    def decide(self, condition: Condition) -> bool:
        """The value of a condition, forking if it is not known."""
        known = self.branch.knowledge.simplified(condition)
        if isinstance(known, bool):
            return known
        if self._attempt is not None:
            raise CannotJoin
        return self._answer(known)

    def settle(self, atom: Value) -> Value:
        """A plain value for one that may depend on lifts."""
        while type(atom) is SymbolicReal:
            atom = atom.then if self.decide(atom.condition) else atom.otherwise
        return self.decide(atom) if type(atom) is Condition else atom

    @transparent
    def split(self, condition: Condition, arm: Callable[[bool], Value], match: Hashable = None) -> Value:
        """`arm(condition)`: both arms under conditions if they can be joined, and otherwise a fork."""
        branch = self.branch
        known = branch.knowledge.simplified(condition)
        if isinstance(known, bool):
            return arm(known)
        if self.builder.purpose == "arm":
            return self._both(known, arm)
        if self.builder is not self._main:
            return arm(self.decide(known))
        if branch.questions in branch.answers or branch.guess:
            return arm(self._answer(known))
        outer_fuel, size = self.fuel, len(self._main.ops)
        self._attempt = attempt = Attempt(branch, match)
        self.fuel = fuel(self.limits, self.limits.max_steps // 10)  # an endless arm may be one that is never taken
        try:
            value = self._both(known, arm)
            attempt.succeed(self._main.ops[size:])
            return value
        except InternalFault:
            raise
        except (CannotJoin, WireFault, *FAILURES) as failure:
            attempt.give_up(exhausted=isinstance(failure, OutOfPatience))
        finally:
            self._attempt, self.fuel = None, outer_fuel
        return arm(self._answer(known, arm))

    def _both(self, condition: Condition, arm: Callable[[bool], Value]) -> Value:
        """Adds nothing to the circuit unless it succeeds."""
        attempt, outer, knowledge = self._attempt, self.builder, self.branch.knowledge
        assert attempt is not None
        attempt.enter()
        mark, next_wire, arms = knowledge.mark(), outer.next_wire, []
        try:
            for answer in (True, False):
                self.builder = outer.inner("arm", next_wire)
                knowledge.assume(condition, answer)
                arms.append(ArmResult(arm(answer), self.builder.ops, self.builder.ledger))
                knowledge.forget(mark)
                next_wire = self.builder.next_wire
        finally:
            self.builder = outer
        joined = outer.inner(outer.purpose, next_wire)
        joined.first_wire = outer.first_wire
        value = attempt.leave(joined, condition, arms[0], arms[1], self)
        if sum(len(op.ops) if isinstance(op, Conditional) else 1 for op in joined.ops) > joined.room:
            raise CannotJoin
        try:
            for op in joined.ops:
                outer.account_for(op)
        except WireFault as fault:  # too late to fork instead, since the ledger has changed
            raise fault.worded(outer.names.get, joined.ops, naming.current_place()) from None
        outer.ops += joined.ops
        outer.next_wire = joined.next_wire
        return value

    def split_choice(self, values: tuple[Value, ...], index: int, use: Callable[[Value], Value]) -> Value:
        """`use(values)`, where the one at `index` depends on lifts."""
        choice = values[index]
        if type(choice) is Condition:
            return self.split(choice, lambda answer: use(replaced(values, (index,), answer)))
        parts = choice.otherwise, choice.then
        return self.split(choice.condition, lambda answer: use(replaced(values, (index,), parts[answer])))
