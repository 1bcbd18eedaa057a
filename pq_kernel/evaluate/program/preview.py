"""A term run after the circuit under construction, which it leaves as it was."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from types import FunctionType

from pq_kernel.circuit.conditions import Condition
from pq_kernel.circuit.outcomes.templates import Kind
from pq_kernel.circuit.trees import Tree
from pq_kernel.evaluate.branching.symbolic_nats import SYMBOLIC_NUMBERS
from pq_kernel.evaluate.program.lazy_tree import NeverFails, Start
from pq_kernel.evaluate.program.statement_run import StatementRun
from pq_kernel.evaluate.program.trial_runs import Explored
from pq_kernel.evaluate.values import value_printer
from pq_kernel.evaluate.values.circuit_values import ChannelValue, CircuitValue
from pq_kernel.evaluate.values.representation import Value, atoms, same, wires_of
from pq_kernel.evaluate.values.template_nodes import nodes_of
from pq_kernel.host.unlocked_cache import cached_property
from pq_kernel.limits import Limits

_SHOWN_NODES = 10_000


def is_symbolic(value: Value) -> bool:
    pending = [value]
    while pending:
        for atom in atoms(pending.pop(), closures=True):
            if isinstance(atom, (Condition, *SYMBOLIC_NUMBERS)):
                return True
            if isinstance(atom, CircuitValue | ChannelValue):
                pending.append(atom.output if isinstance(atom, CircuitValue) else atom.function)
    return False


def is_fixed(explored: Explored) -> bool:
    first, *others = [end.shown for end in explored.ends]
    return explored.complete and not is_symbolic(first) and all(same(first, other) for other in others)


class PreviewRun:
    """Nothing runs until it is asked about, so a simulation of its tree never meets a branch that cannot happen."""

    def __init__(
        self,
        start: Start,
        runs: Callable[[], list[StatementRun]],
        explore: Callable[[], Explored],
        limits: Limits,
        never_fails: NeverFails,
    ) -> None:
        self._start = start
        self._runs = runs
        self._explore = explore
        self._limits = limits
        self._never_fails = never_fails

    @cached_property
    def _explored(self) -> Explored:
        return self._explore()

    @property
    def added_ops(self) -> bool:
        return self._explored.added_ops

    @property
    def lifts(self) -> bool:
        return any(end.lifts > (end.previous or end).lifts for end in self._explored.ends)

    @cached_property
    def has_wires(self) -> bool:
        return any(wires_of(end.shown) for end in self._explored.ends)

    @property
    def contents(self) -> tuple[int, int, int]:
        """The most circuits, functions and wires that the value holds on a branch that has been tried."""
        values = [end.shown for end in self._explored.ends]
        circuits = max(sum(isinstance(atom, CircuitValue | ChannelValue) for atom in atoms(value)) for value in values)
        functions = max(sum(type(atom) is FunctionType for atom in atoms(value)) for value in values)
        return circuits, functions, max(len(wires_of(value, closures=True)) for value in values)

    @cached_property
    def fixed(self) -> bool:
        """Whether the value is the same on every branch."""
        return is_fixed(self._explored)

    @cached_property
    def kinds(self) -> frozenset[Kind]:
        """What the value is made of on the first branch, as far as its text could show."""
        return frozenset([node.kind for node in islice(nodes_of(self._explored.ends[0].shown, []), _SHOWN_NODES)])

    @cached_property
    def text(self) -> str | None:
        """The value, cut short if it is huge, provided that it is fixed."""
        return value_printer.display(self._explored.ends[0].shown) if self.fixed else None

    def tree(self, highlight: bool = False) -> Tree:
        highlighted = len(self._runs()) - 1 if highlight else None
        return Tree((), *self._start.forms(self._runs, self._limits, self._never_fails, highlighted))
