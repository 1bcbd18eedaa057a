"""A read-only view of a snapshot, which checks an expression and finds the circuit that it stands for."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.core.builtins import SUCCESSOR, ZERO
from pq_kernel.session.errors.subject_errors import (
    CircuitDependsOnLift,
    FunctionIsNotOneCircuit,
    HeldCircuitDependsOnLift,
    ValueIsNotOneCircuit,
)
from pq_kernel.session.session_wording import one_line
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.source import Source, Span
from pq_kernel.syntax.parser.top_level import parse_expression
from pq_kernel.syntax.surface import Annotated, Arrow, Expr, Name
from pq_kernel.typecheck import typechecker
from pq_kernel.typecheck.scope import Options
from pq_kernel.typecheck.type_contents import holds_code

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Progress
    from pq_kernel.circuit.pauli_sums import PauliSum
    from pq_kernel.circuit.trees import Segment, Tree
    from pq_kernel.core import Term
    from pq_kernel.limits import Limits


class Subject(NamedTuple):
    """A circuit that was asked about, and what to call it."""

    tree: Tree
    name: str
    type: str
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{self.name} : {self.type}" if self.type else self.name


class Remembered(NamedTuple):
    """What a query has worked out that does not depend on any value. The queries of a sweep share one."""

    parsed: dict[Hashable, Expr]
    checked: dict[Expr, typechecker.Preview]
    observables: dict[Term, PauliSum]


class Query:
    def __init__(
        self,
        snapshot: Snapshot,
        directory: Path,
        progress: Progress | None = None,
        on_note: Callable[[Span, str], object] | None = None,
    ) -> None:
        self.scope = snapshot.scope
        self.program = snapshot.construction.program.simulated_by(partial(_never_fails, snapshot.settings.noise))
        self.settings = snapshot.settings
        self.limits = snapshot.settings.limits
        self.progress = progress
        self.options = Options(self.settings.affine, self.limits, directory, on_note)
        self.remembered = Remembered({}, {}, {})

    def parse(self, span: Span) -> Expr:
        parsed, key = self.remembered.parsed, (span.source.name, span.source.text, span.start, span.end)
        if key not in parsed:
            parsed[key] = parse_expression(span, self.limits)
        return parsed[key]

    def check(self, expression: Expr) -> typechecker.Preview:
        checked = self.remembered.checked
        if expression not in checked:
            checked[expression] = typechecker.check_expression(expression, self.scope, self.options)
        return checked[expression]

    def as_gate(self, expression: Expr) -> Expr:
        """Where a circuit is wanted, a bare `Z` or `S` is the gate and not the constructor of Nat."""
        name = expression.text if isinstance(expression, Name) else ""
        if self.scope.declarations.names.get(name) not in (ZERO, SUCCESSOR):
            return expression
        qubit = Name(expression.span, "Qubit")
        gate = Annotated(expression.span, expression, Arrow(expression.span, qubit, qubit))
        return self.remembered.parsed.setdefault((expression, "gate"), gate)

    def type_of(self, span: Span) -> tuple[str, tuple[str, ...]]:
        """The type, and the effects."""
        return typechecker.type_of(self.parse(span), self.scope, self.options)

    def value(self, span: Span) -> object:
        return self.program.value(self.check(self.parse(span)).term, self.limits)

    def _so_far(self, name: str = "the circuit so far") -> Subject:
        return Subject(self.program.tree(self.limits), name, "")

    def subject(self, span: Span, of_state: bool = False) -> Subject:
        """The circuit that a command's argument stands for. No argument stands for the circuit under construction.

        A value with one circuit inside stands for that circuit. `of_state` asks about a value's wires, if it has any.
        """
        if not span.text.strip():
            return self._so_far()
        checked = self.check(self.as_gate(self.parse(span)))
        if (
            checked.is_circuit
            or checked.is_function
            or holds_code(checked.core_type, self.scope, self.options) is False
        ):
            return self.subject_of(checked, span)
        preview = self.program.preview(checked.term, self.limits)
        circuits, functions, wires = preview.contents
        if (wires and of_state) or (not circuits and (wires or preview.added_ops or not functions)):
            return self.subject_of(checked, span)
        if circuits > 1 or functions or wires:
            raise ValueIsNotOneCircuit(span, checked.type, circuits, functions, wires).error()
        if not preview.fixed:
            raise HeldCircuitDependsOnLift(span).error()
        return _named(self.program.circuit(checked.term, self.limits), checked, span)

    def outcome_subject(self, span: Span) -> Subject:
        """What gives an expression's outcomes. With no argument, it is named after the variables that make them."""
        if span.text.strip():
            return self.subject_of(self.check(self.as_gate(self.parse(span))), span)
        if wired := [variable.name for variable in self.program.wired_variables()]:
            return self._so_far(one_line(_tuple_of(wired)))
        # Once every wire has been measured, it is the lifted values that are of interest.
        types = {name: self.scope.variables[name].var.type for name in self.scope.context()}
        classical = [name for name, type_ in types.items() if not holds_code(type_, self.scope, self.options)]
        return (
            self.outcome_subject(Source(_tuple_of(classical), "the variables").whole) if classical else self._so_far()
        )

    def subject_of(self, checked: typechecker.Preview, span: Span) -> Subject:
        if checked.is_circuit or checked.is_function:
            tree = self.program.circuit(self.boxed(checked, span), self.limits)
        else:
            tree = self.program.preview(checked.term, self.limits).tree()
        return _named(tree, checked, span)

    def boxed(self, checked: typechecker.Preview, span: Span) -> Term:
        """A circuit or a function, as one circuit."""
        boxed = checked.term if checked.is_circuit else checked.boxed
        if boxed is None:
            raise FunctionIsNotOneCircuit(span, checked.type).error()
        if self.differs_by_branch(checked):
            raise CircuitDependsOnLift(span).error()
        return boxed

    def differs_by_branch(self, circuit: typechecker.Preview) -> bool:
        term = circuit.term if circuit.is_circuit else circuit.boxed
        if term is None or not (self.program.summary().lifts or "lifts" in circuit.effects):
            return False
        return not self.program.preview(term, self.limits).fixed

    def check_pair(self, first: Expr, second: Expr) -> list[typechecker.Preview]:
        """Two circuits to compare. One like `\\q -> q`, whose wires could be any, takes those of the other."""
        first, second = self.as_gate(first), self.as_gate(second)
        checked = [self.check(first), self.check(second)]
        for this, other, expression in ((0, 1, first), (1, 0, second)):
            wires = checked[other].function_input
            if wires is not None and checked[this].boxed is None and checked[this].is_function:
                checked[this] = typechecker.check_expression(expression, self.scope, self.options, wires)
        return checked


def _named(tree: Tree, checked: typechecker.Preview, span: Span) -> Subject:
    name = one_line(span.text)
    return Subject(replace(tree, name=name, type=checked.type), name, checked.type)


def _never_fails(noise: object, root: Callable[[], Segment], branches: int, limits: Limits) -> bool:
    from pq_kernel.backends.queries.reachability import never_fails  # a session starts without it

    return never_fails(root, branches, limits, noise)


def _tuple_of(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"
