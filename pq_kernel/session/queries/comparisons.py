"""Whether two expressions are the same state or the same channel: the question behind `:equiv` and `:assert a == b`.

Two states are the same if no experiment on the result *and the rest of the session* tells them apart. So they are
compared on each branch of the session, for each value of its bits, and jointly with the qubits that neither side uses.
"""

from __future__ import annotations

from dataclasses import replace

from pq_kernel.backends.engine.best_first_search import PROMISED
from pq_kernel.backends.queries.equivalence import Agreement, equivalent
from pq_kernel.backends.result_types import Equivalence
from pq_kernel.circuit.trees import Tree
from pq_kernel.errors import PQError
from pq_kernel.evaluate.program.observer import ObservedContext, Observer
from pq_kernel.evaluate.program.prober import ReusablePart
from pq_kernel.session.errors.subject_errors import IncomparableStates
from pq_kernel.session.queries.certainty import Trial, chance_of_failure, last_two_agree, side_by_side
from pq_kernel.session.queries.query import Query
from pq_kernel.source import Span
from pq_kernel.syntax.surface import Expr
from pq_kernel.typecheck import typechecker
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.type_views import view_of

_FEW_BRANCHES = 32  # up to this many, every lift is observed from the first stage, so a failure can name them all
_LATEST_BOOLS = 3  # where there are more, a failure can still name these
_CALLED = (
    " A function in a result was given half of an entangled pair for each wire that it takes,"
    " and is shown as the other halves beside what it gave."
)


class _Operand:
    def __init__(self, query: Query, span: Span, checked: typechecker.Preview) -> None:
        self.span, self.term, self.used = span, checked.term, checked.used
        self.observer = Observer(query.program, query.limits, span)
        self.type = view_of(checked.core_type, query.scope, query.options)
        self.circuit: ReusablePart | None = None
        if checked.is_circuit or checked.is_function:
            boxed = query.boxed(checked, span)
            gives = self.type.output() if checked.is_circuit else self.type.after_arguments()
            self.circuit, self.used = ReusablePart(query.program.fixed_value(boxed, query.limits), gives), []

    @property
    def takes_wires(self) -> bool:
        return self.circuit is not None and bool(self.alone().inputs)

    def alone(self) -> Tree:
        return self.observer.circuit(self.circuit) if self.circuit else self.in_session(ObservedContext())

    def in_session(self, context: ObservedContext) -> Tree:
        if self.circuit is None:
            return self.observer.term_in_session(self.term, self.type, context)
        return self.observer.circuit_in_session(self.circuit, context)


def compare(query: Query, first: Expr, second: Expr, within: float = 0.0) -> Equivalence:
    """Reals in the results may be off by `within`."""
    checked = query.check_pair(first, second)
    left, right = _Operand(query, first.span, checked[0]), _Operand(query, second.span, checked[1])
    if (left.circuit and right.circuit) or left.takes_wires or right.takes_wires:
        verdict = equivalent(left.alone(), right.alone(), query.limits, query.progress, within)
    else:
        verdict = _compare_states(query, left, right, within)
    if verdict.witness and (left.observer.has_called_functions or right.observer.has_called_functions):
        return replace(verdict, reason=verdict.reason + _CALLED)
    return verdict


def _compare_states(query: Query, left: _Operand, right: _Operand, within: float) -> Equivalence:
    """Observes more and more of the session, until the states differ, or are pure so that the rest cannot matter."""
    stages = _contexts(query, left, right)
    for stage in stages:
        trees = left.in_session(stage[0]), right.in_session(stage[1])
        verdict = equivalent(*trees, query.limits, query.progress, within)
        if not isinstance(verdict, Agreement) or (stage is not stages[-1] and verdict.is_pure()):
            return verdict
    assert isinstance(verdict, Agreement)
    if not verdict.depends_on_spares():
        return verdict
    if verdict.has_qubits() or not set(left.used).isdisjoint(right.used):
        raise _incomparable(left, right)
    return _compare_readings(query, left, right, within)


def _contexts(query: Query, left: _Operand, right: _Operand) -> list[tuple[ObservedContext, ObservedContext]]:
    """What is observed with each side, from the least to all that there is."""
    variables = query.scope.variables.values()
    used = list(dict.fromkeys([*left.used, *right.used]))
    live = list(dict.fromkeys([*query.program.wired_variables(), *[each.var for each in variables if each.is_owed]]))
    mentioned = {var for side in (left, right) for var in free_variables(side.term)}
    mentioned.update([each.var for each in variables if each.type == "Bool"][-_LATEST_BOOLS:])
    read = [each.var for each in variables if not each.linear and each.var in mentioned]
    summary = query.program.summary()
    lifts = summary.lifts > 0

    def observing(wires: bool, every_lift: bool) -> tuple[ObservedContext, ObservedContext]:
        context = ObservedContext(read if lifts and not every_lift else (), used, every_lift=every_lift and lifts)
        if not wires:
            return context, context
        context = context._replace(shared=[var for var in live if var not in used])
        first, second = (context._replace(spare=[v for v in used if v not in side.used]) for side in (left, right))
        return first, second

    few = summary.branches.isdecimal() and int(summary.branches) <= _FEW_BRANCHES
    stages = [observing(wires=False, every_lift=few), observing(wires=True, every_lift=few)]
    stages.append(observing(wires=True, every_lift=True))
    return [stage for index, stage in enumerate(stages) if stage not in stages[:index]]


def _compare_readings(query: Query, left: _Operand, right: _Operand, within: float) -> Equivalence:
    """Two classical results that are correlated with one another must come out equal every time."""
    trial, agree = Trial(query, side_by_side(left.term, right.term)), last_two_agree(within)
    outcomes = trial.outcomes()
    if any(outcome.template.opaque for outcome in outcomes):
        raise _incomparable(left, right)
    chance = chance_of_failure(outcomes, agree)
    return (
        Equivalence(True) if chance <= PROMISED else Equivalence(False, f"They disagree with probability {chance:.3g}.")
    )


def _incomparable(left: _Operand, right: _Operand) -> PQError:
    names = [var.name for var in (*left.used, *right.used) if (var in left.used) != (var in right.used)]
    return IncomparableStates(left.span, right.span, names).error()
