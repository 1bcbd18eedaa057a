"""A reduction, as far as it is to be shown: a tree of steps, bounded in length and in breadth."""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal, NamedTuple

from pq_kernel import core
from pq_kernel.backends.queries.followed_branch import MeasuredBranch, branch_probability
from pq_kernel.backends.result_types import State
from pq_kernel.circuit.circuit_errors import UnknownLift
from pq_kernel.circuit.wires import Qubit
from pq_kernel.core import Term
from pq_kernel.core.paper_forms import paper_form
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.interpret.configurations import Configuration, LabelledCircuit
from pq_kernel.interpret.interpreter_errors import GoesWrong, TooMuchWork
from pq_kernel.interpret.redexes import rule_name
from pq_kernel.interpret.runtime_terms import target_of
from pq_kernel.interpret.small_step import End, Interpreter
from pq_kernel.interpret.statement_replay import EarlierStatement, Inputs, after_statements, applied_to_wires
from pq_kernel.limits import Limits

MOST_QUBITS = 16  # in a state that is shown
_MOST_GATES = 5_000  # that are simulated for one state
_WORK_OF_A_SIMULATION = 1_000

Ending = Literal["value", "error", "fork", "steps", "work", "qubits"]


class Problem(NamedTuple):
    """A term to reduce, after some statements whose first lifts were `sampled`."""

    term: Term
    inputs: Inputs
    statements: Sequence[EarlierStatement] = ()
    sampled: Sequence[bool] = ()

    def follows_samples(self, circuit: LabelledCircuit) -> bool:
        return all([one == other for one, other in zip(circuit.outcomes.values(), self.sampled, strict=False)])


class Bounds(NamedTuple):
    steps: int
    branches: int
    chosen: Mapping[str, bool]
    opened: Container[str] | None  # the library's definitions that are stepped into. None stands for them all
    with_states: bool
    limits: Limits


class Moment(NamedTuple):
    """A configuration with its next redex in the hole, and the rule that is about to be used, if there is one."""

    configuration: Configuration
    rule: str
    state: MeasuredBranch | None
    amplitudes: State | None


@dataclass
class Trace:
    """Steps in a row. If the last has several outcomes, each is one of the `branches`."""

    moments: list[Moment] = field(default_factory=list)
    probability: float | None = 1.0
    ending: Ending = "fork"
    error: str = ""
    branches: list[Trace] = field(default_factory=list)
    has_more_branches: bool = False


class _Outcome(NamedTuple):
    end: End
    state: MeasuredBranch | None


def traced(problem: Problem, bounds: Bounds) -> Trace:
    return _Tracer(problem, bounds).run()


class _TooWide(Exception):
    pass


class _Tracer:
    def __init__(self, problem: Problem, bounds: Bounds) -> None:
        self.problem = problem
        self.bounds = bounds
        self.interpreter = Interpreter()
        self.room = bounds.branches - 1  # for more branches
        self.lifts: dict[str, None] = {}
        self.is_whole = True
        self.pending: deque[tuple[Trace, _Outcome, int]] = deque()

    def run(self) -> Trace:
        root = Trace()
        try:
            self._fork(root, self._starts(), 0)
        except (TooMuchWork, _TooWide) as cause:
            self._cut(root, "qubits" if isinstance(cause, _TooWide) else "work")
        while self.pending:
            trace, outcome, steps = self.pending.popleft()
            try:
                self._follow(trace, outcome, steps)
            except (TooMuchWork, _TooWide) as cause:
                self._cut(trace, "qubits" if isinstance(cause, _TooWide) else "work")
        for name in self.bounds.chosen:
            if name not in self.lifts and self.is_whole:
                raise UnknownLift(name, tuple(self.lifts)).error()
        _prune(root)
        return root

    def _cut(self, trace: Trace, why: Ending) -> None:
        trace.ending, self.is_whole = why, False

    def _starts(self) -> Iterator[_Outcome]:
        problem = self.problem
        origin = MeasuredBranch((), self.bounds.limits) if self.bounds.with_states else None
        for start in after_statements(self.interpreter, problem.statements, lambda c: self._follows(c, origin, 0)):
            configuration = applied_to_wires(self.interpreter, start, problem.term, problem.inputs)
            inputs = tuple([label.wire for label in configuration.circuit.inputs])
            yield from self._with_states([End(configuration)], origin and MeasuredBranch(inputs, self.bounds.limits), 0)

    def _follows(self, circuit: LabelledCircuit, state: MeasuredBranch | None, done: int) -> bool:
        outcomes, chosen = circuit.outcomes, self.bounds.chosen
        self.lifts.update(dict.fromkeys(outcomes))
        if not self.problem.follows_samples(circuit) or any([chosen.get(u, v) != v for u, v in outcomes.items()]):
            return False
        return state is None or next(self._states(circuit, state, done), None) is not None

    def _states(self, circuit: LabelledCircuit, state: MeasuredBranch, done: int) -> Iterator[MeasuredBranch]:
        from_calls = sum([entry.op.box.size for entry in circuit.entries if hasattr(entry.op, "box")])
        if sum([isinstance(label.wire, Qubit) for label in circuit.outputs]) > MOST_QUBITS:
            raise _TooWide
        if len(circuit.entries) + from_calls > _MOST_GATES:
            raise TooMuchWork
        return state.after(circuit.ops[done:], lambda: self.interpreter.spend(_WORK_OF_A_SIMULATION))

    def _with_states(self, ends: Iterable[End], state: MeasuredBranch | None, done: int) -> Iterator[_Outcome]:
        for end in ends:
            later = [None] if state is None else self._states(end.configuration.circuit, state, done)
            yield from (_Outcome(end, each) for each in later)

    def _follow(self, trace: Trace, outcome: _Outcome | None, steps: int) -> None:
        while outcome is not None:
            (configuration, error), state = outcome
            rule = ""
            if not error:
                configuration, rule, error = self._visible(configuration)
            try:
                amplitudes = self._amplitudes(state, configuration.circuit, trace.moments[-1:]) if state else None
            except PQError as failure:  # such as a `Term0` of a qubit that is not |0⟩
                if isinstance(failure, InternalFault) or not trace.moments:
                    raise
                trace.ending, trace.error = "error", failure.message
                return
            trace.moments.append(Moment(configuration, rule or ("error" if error else ""), state, amplitudes))
            if error or not rule:
                trace.ending, trace.error = "error" if error else "value", error
                return
            if steps >= self.bounds.steps:
                self._cut(trace, "steps")
                return
            steps, done = steps + 1, len(configuration.circuit.entries)
            try:
                ends = self._step(configuration, rule, state)
            except GoesWrong as wrong:
                trace.ending, trace.error = "error", str(wrong)
                return
            outcomes = self._with_states(ends, state, done)
            outcome = self._fork(trace, outcomes, steps, configuration.circuit, state)

    def _amplitudes(self, state: MeasuredBranch, circuit: LabelledCircuit, before: list[Moment]) -> State | None:
        if before and before[0].state is state:
            return before[0].amplitudes
        self.interpreter.spend(_WORK_OF_A_SIMULATION)
        wires = [label.wire for label in circuit.outputs]
        return state.state(wires, {int(wire): f"ℓ{wire}" for wire in wires})

    def _visible(self, configuration: Configuration) -> tuple[Configuration, str, str]:
        """Takes the steps that change nothing that is shown. Gives the next rule, or else an error, or neither."""
        while True:
            configuration, is_value = self.interpreter.focus(configuration)
            context = configuration.context
            rule = "" if is_value or (context and context.in_dictionary) else rule_name(configuration.term)
            if rule and paper_form(configuration.term) == "numeral":
                configuration, error = next(self.interpreter.ends(configuration))
                if error:
                    return configuration, "", error
                continue
            if rule or is_value:
                target, opened = target_of(configuration.term), self.bounds.opened
                is_library = rule == "def" and isinstance(target, core.Definition) and target.library
                if is_library and target and opened is not None and target.name not in opened:
                    rule = "library"
                return configuration, rule, ""
            try:
                configuration = self.interpreter.step(configuration)[0]
            except GoesWrong as error:
                return configuration, "", str(error)

    def _step(self, configuration: Configuration, rule: str, state: MeasuredBranch | None) -> Iterable[End]:
        def follows(circuit: LabelledCircuit) -> bool:
            return self._follows(circuit, state, len(configuration.circuit.entries))

        if rule == "library":
            return self.interpreter.ends(configuration, follows)
        after = self.interpreter.step(configuration)
        return [End(each) for each in after if len(after) == 1 or follows(each.circuit)]

    def _fork(
        self,
        trace: Trace,
        outcomes: Iterator[_Outcome],
        steps: int,
        before: LabelledCircuit | None = None,
        state: MeasuredBranch | None = None,
    ) -> _Outcome | None:
        """Gives the outcome of a step that is sure to have it. Otherwise the trace ends, in branches."""
        found = list(islice(outcomes, self.room + 2))
        if len(found) == 1 and before is not None:
            (circuit, *_), after = found[0].end.configuration, found[0].state
            is_sure = after.probability > state.probability * (1 - 1e-9) if after and state else False
            if is_sure or (state is None and len(circuit.outcomes) == len(before.outcomes)):
                return found[0]
        if len(found) > self.room + 1:
            trace.has_more_branches, self.is_whole = True, False
            found.pop()
        self.room -= len(found) - 1
        found.sort(
            key=lambda each: (
                each.state.measured if each.state else (),
                [*each.end.configuration.circuit.outcomes.values()],
            )
        )
        for outcome in found:
            trace.branches.append(Trace(probability=self._probability(outcome)))
            self.pending.append((trace.branches[-1], outcome, steps))
        return None

    def _probability(self, outcome: _Outcome) -> float | None:
        if outcome.state is not None:
            return outcome.state.probability
        circuit = outcome.end.configuration.circuit
        if len(circuit.outcomes) <= len(self.problem.sampled):
            return 1.0
        inputs = tuple([label.wire for label in circuit.inputs])
        return branch_probability(inputs, circuit.ops, len(self.problem.sampled), self.bounds.limits)


def _prune(trace: Trace) -> bool:
    """Takes out the branches whose measurements turn out not to be the chosen ones. Says whether any is left."""
    trace.branches = [branch for branch in trace.branches if _prune(branch)]
    return trace.ending != "fork" or bool(trace.branches)
