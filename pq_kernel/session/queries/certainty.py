"""Whether something holds of an expression's outcome every time, and on which branch of the session it fails."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, cast

from pq_kernel import core
from pq_kernel.backends.queries.equivalence import describe_branch
from pq_kernel.backends.queries.probabilities import probabilities
from pq_kernel.backends.queries.value_equality import same_value
from pq_kernel.circuit.outcomes.outcome_keys import Outcome
from pq_kernel.circuit.outcomes.templates import TemplateNode
from pq_kernel.core import Term, builtins
from pq_kernel.errors import PQError
from pq_kernel.session.queries.query import Query

Test = Callable[[Sequence[TemplateNode]], bool]
_MOST_NAMED = 8  # variables that describe a branch


class Trial(NamedTuple):
    """A term that is run after the session, with each wire of its result measured."""

    query: Query
    term: Term
    noise: object = None

    def outcomes(self) -> Mapping[Outcome, float]:
        query = self.query
        tree = query.program.preview(self.term, query.limits).tree()
        found = probabilities(tree, "auto", self.noise, query.limits, query.progress)
        return cast("Mapping[Outcome, float]", found.outcomes)

    def failing_branch(self, holds: Test) -> str:
        """Words such as "u = 1", or none if the session's Bools do not tell its branches apart."""
        variables = self.query.scope.variables
        names = [name for name, variable in variables.items() if variable.type == "Bool"][-_MOST_NAMED:]
        if not names or not self.query.program.summary().lifts:
            return ""
        term = side_by_side(*[core.Local(variables[name].var) for name in names], self.term)
        try:
            outcomes = self._replace(term=term).outcomes()
        except PQError as error:
            if error.kind != "limit":
                raise
            return ""
        failures: dict[tuple[tuple[str, str], ...], float] = {}
        for outcome, chance in outcomes.items():
            _, *bools, result = _children(outcome.nodes)
            branch = tuple([(name, str(value[0].label)) for name, value in zip(names, bools, strict=True)])
            failures[branch] = failures.get(branch, 0.0) + (0.0 if holds(result) else chance)
        return describe_branch(max(failures, key=lambda branch: round(failures[branch], 12)), list(failures))


def chance_of_failure(outcomes: Mapping[Outcome, float], holds: Test) -> float:
    return sum(chance for outcome, chance in outcomes.items() if not holds(outcome.nodes))


def side_by_side(*terms: Term) -> Term:
    """A tuple of the terms. It starts with `()`, since a first part that is a tuple would run into the others."""
    whole: Term = core.Ref(builtins.UNIT_VALUE)
    for term in terms:
        whole = core.Pair(whole, term)
    return whole


def last_two_agree(within: float) -> Test:
    """Of a tuple or a vector."""

    def holds(nodes: Sequence[TemplateNode]) -> bool:
        *_, first, second = _children(nodes)
        return same_value(first, second, within)

    return holds


def _children(nodes: Sequence[TemplateNode]) -> list[Sequence[TemplateNode]]:
    children, start, missing = [], 1, 1
    for end, node in enumerate(nodes[1:], 2):
        missing += node.children - 1
        if not missing:
            children.append(nodes[start:end])
            start, missing = end, 1
    return children
