"""The circuit under construction."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from typing import NamedTuple

from pq_kernel.circuit.ops import Op
from pq_kernel.circuit.trees import Leaf, Segment, Tree
from pq_kernel.circuit.wires import Bit
from pq_kernel.core import Term, Var
from pq_kernel.errors import InternalFault, at
from pq_kernel.evaluate.codegen.code_cache import CodeCache
from pq_kernel.evaluate.errors.computation_errors import DiffersByBranch
from pq_kernel.evaluate.program import actions
from pq_kernel.evaluate.program.checkpoints import Checkpoint
from pq_kernel.evaluate.program.lazy_tree import LeafMaker, NeverFails, Start, unsimulated
from pq_kernel.evaluate.program.preview import PreviewRun, is_fixed, is_symbolic
from pq_kernel.evaluate.program.statement_run import StatementRun
from pq_kernel.evaluate.program.trial_runs import Explored, explore
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.interop import to_python
from pq_kernel.evaluate.values.leaves import leaf_of
from pq_kernel.evaluate.values.representation import Value, atoms, same, wires_of
from pq_kernel.limits import Limits
from pq_kernel.typecheck.checked_items import Statement

Chooser = Callable[[Tree], bool]  # picks an outcome for the bit that is the result of a tree without forks
_LARGEST_PLAIN_COUNT = 4096


class Summary(NamedTuple):
    """The wires in live variables and the lifts, along the first branch, and the number of branches in words."""

    qubits: int
    bits: int
    lifts: int
    branches: str


class _Holder(NamedTuple):
    var: Var
    first_wire: int | None  # None if only its closures hold wires


def _count_text(count: int) -> str:
    if count <= _LARGEST_PLAIN_COUNT:
        return str(count)
    power = f"2^{count.bit_length() - 1}"
    return power if count.bit_count() == 1 else f"over {power}"


class Program:
    """A chain of statements, each continuing every branch of those before. It never changes once made.

    A few ends of the rejoined form are kept, so that a new statement runs by itself however long the chain is.
    """

    def __init__(self, code_cache: CodeCache) -> None:
        self.code_cache = code_cache
        self._start = Start(Checkpoint())
        self._previous: tuple[Program, StatementRun] | None = None
        self._length = 0
        self._explored = Explored((self._start.checkpoint,), complete=True)
        self._holders: dict[str, _Holder] = {}  # the live variables that hold wires, by name
        self._never_fails: NeverFails = unsimulated
        self._given: Mapping[Var, Value] = {}
        self._compiled: actions.CompiledTerms | None = None

    def simulated_by(self, never_fails: NeverFails) -> Program:
        """The same program, able to pass over a failure on a branch that cannot happen."""
        program = copy(self)
        program._never_fails = never_fails
        return program

    def given(self, values: Mapping[Var, Value], compiled: actions.CompiledTerms) -> Program:
        """The same program, whose previews have values for more variables. They keep their code in `compiled`."""
        program = copy(self)
        program._given, program._compiled = values, compiled
        return program

    def with_given_changed(self, change: Callable[[Var, Value], Value]) -> Program:
        program = copy(self)
        program._given = {var: change(var, value) for var, value in self._given.items()}
        return program

    def _showing(self, term: Term) -> StatementRun:
        return actions.showing(self.code_cache, term, self._given, self._compiled)

    def extend(self, statement: Statement, limits: Limits, choose: Chooser | None = None) -> Program:
        """With `choose`, every lift is sampled, those of earlier statements included."""
        bound, variables = statement.bound, statement.scope.variables
        named = [variables[var.name] for var in bound if var.name in variables]
        linear = {variable.var for variable in named if variable.linear}
        run = actions.binding(
            self.code_cache, statement.term, statement.pattern, bound, statement.used, statement.dropped, linear
        )
        return self._then(run, limits, choose)

    def _then(self, run: StatementRun, limits: Limits, choose: Chooser | None = None) -> Program:
        before = self
        if choose is not None:
            before = self._on_one_branch(limits, choose)
            run = run.sampled(before._first, limits, before._asking(limits, choose))
        after = copy(self)
        after._previous, after._length = (before, run), before._length + 1
        after._explored = before._explore(run, before._explored, limits)
        after._holders = before._holders_after(run, after._explored)
        return after

    def _explore(self, run: StatementRun, before: Explored, limits: Limits) -> Explored:
        def simulated_end() -> Checkpoint | None:
            earlier = [] if before.ends[0] is self._start.checkpoint else self._runs()
            return self._start.simulated_end([*earlier, run], limits, self._never_fails)

        return explore(run, before, limits, simulated_end)

    def _holders_after(self, run: StatementRun, explored: Explored) -> dict[str, _Holder]:
        holders = dict(self._holders)
        for var in run.consumes:
            if var.name in holders and holders[var.name].var is var:
                del holders[var.name]
        for var in run.binds or ():
            if var.name in holders:
                message = f"the wires of `{var.name}` were lost: it is hidden by a new variable before it is used"
                raise InternalFault(message, at(var.span))
            if values := [end.bindings[var] for end in explored.ends if var in end.owned]:
                holders[var.name] = _Holder(var, next((min(wires) for wires in map(wires_of, values) if wires), None))
        return holders

    def _on_one_branch(self, limits: Limits, choose: Chooser) -> Program:
        program, runs = self, []
        while program._first.lifts and program._previous is not None:
            program, run = program._previous
            runs.append(run)
        for run in reversed(runs):
            program = program._then(run, limits, choose)
        return program

    def _asking(self, limits: Limits, choose: Chooser) -> Callable[[Sequence[Op], int], bool]:
        earlier = self.tree(limits).rejoined().ops  # now, since the machine is busy when it asks

        def ask(ops: Sequence[Op], wire: int) -> bool:
            segment = Segment([*earlier, *ops], Leaf((Bit(wire),)))
            return choose(Tree((), lambda: segment, lambda: segment))

        return ask

    @property
    def _first(self) -> Checkpoint:
        return self._explored.ends[0]

    def _history(self) -> Iterator[tuple[Program, StatementRun]]:
        """Each run with the program before it, latest first."""
        program = self
        while program._previous is not None:
            yield program._previous
            program = program._previous[0]

    def _runs(self) -> list[StatementRun]:
        """Every run in order. The last such list is reused as far as it agrees, so a long session stays quick."""
        known, new = self._start.runs, []
        for before, run in self._history():
            if before._length < len(known) and known[before._length] is run:
                break
            new.append(run)
        self._start.runs = runs = known[: self._length - len(new)] + new[::-1]
        return runs

    @property
    def is_empty(self) -> bool:
        return not self._first.size

    @property
    def added_ops(self) -> bool:
        """Whether the last statement added to the circuit, on a branch that has been tried."""
        return self._explored.added_ops

    def summary(self) -> Summary:
        ends, complete = self._explored
        branches = "many"
        if complete and all(not end.knowledge.facts and end.outcomes for end in ends):
            branches = _count_text(sum(end.branches() for end in ends))
        return Summary(self._first.qubits, self._first.bits, self._first.lifts, branches)

    def wired_variables(self) -> list[Var]:
        """The live variables that hold wires, in the order in which their first wires were started."""
        first_wires = {var: wire for var, wire in self._holders.values() if wire is not None}
        return sorted(first_wires, key=first_wires.__getitem__)

    def tree(self, limits: Limits, highlight: bool = False, since: Program | None = None) -> Tree:
        """Its leaves hold the `wired_variables`. It can highlight the statements after `since`."""

        def runs() -> list[StatementRun]:
            return [*self._runs(), actions.showing_variables(self.code_cache, self.wired_variables())]

        first_new = max(0, self._length - 1) if since is None else since._length
        return Tree((), *self._start.forms(runs, limits, self._never_fails, first_new if highlight else None))

    def followed_by(self, runs: Sequence[StatementRun], limits: Limits, leaf: LeafMaker) -> Tree:
        """The tree of the statements and then those runs, for a simulator to walk."""
        return Tree((), *self._start.forms(lambda: [*self._runs(), *runs], limits, unsimulated, self._length, leaf))

    def preview(self, term: Term, limits: Limits, choose: Chooser | None = None) -> PreviewRun:
        run = self._showing(term)
        if choose is not None:
            shown = self._then(run, limits, choose)
            return PreviewRun(shown._start, shown._runs, lambda: shown._explored, limits, self._never_fails)

        def explored() -> Explored:
            is_straight = self._explored.is_straight  # so its tree can use this run
            return self._explore(run, self._explored if is_straight else self._relevant(run), limits)

        return PreviewRun(self._start, lambda: [*self._runs(), run], explored, limits, self._never_fails)

    def _relevant(self, run: StatementRun) -> Explored:
        """The branches that a run can tell apart: those after the last statement that binds or uses its variables."""
        needs, program = set(run.needs), self
        if not needs:
            return Explored((self._start.checkpoint,), complete=True)
        for before, earlier in self._history():
            if not needs.isdisjoint([*(earlier.binds or ()), *earlier.consumes]):
                break
            program = before
        ends, complete = program._explored
        first, *others = [end.values(run.needs) for end in ends]
        if not is_symbolic(first) and all(same(first, other) for other in others):
            ends = ends[:1]
        return Explored(ends, complete)

    def fixed_value(self, term: Term, limits: Limits) -> Value:
        run = self._showing(term)
        explored = self._explore(run, self._relevant(run), limits)
        if not is_fixed(explored):
            raise DiffersByBranch().error()
        return explored.ends[0].shown

    def value(self, term: Term, limits: Limits) -> object:
        return to_python(self.fixed_value(term, limits))

    def circuit(self, term: Term, limits: Limits) -> Tree:
        """The tree of a term of type Circ or QChan, or of the one circuit that its value holds."""
        [circuit] = [
            atom for atom in atoms(self.fixed_value(term, limits)) if isinstance(atom, CircuitValue | ChannelValue)
        ]
        inputs = wires_of(circuit.input)
        if isinstance(circuit, ChannelValue):
            names, name = circuit.input_names, circuit.name
            start, run = Checkpoint(len(inputs), names), actions.running(self.code_cache, circuit)
            never_fails = unsimulated if inputs else self._never_fails  # what can happen depends on the inputs
            return Tree(inputs, *Start(start).forms(lambda: [run], limits, never_fails), names, name)
        box = circuit.box
        segment = Segment(box.ops, leaf_of(circuit.output, limits, box.names, {}))
        names = {wire: box.names[wire] for wire in inputs if wire in box.names}
        return Tree(inputs, lambda: segment, lambda: segment, names, box.name)
