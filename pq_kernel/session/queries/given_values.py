"""Questions about an expression with free variables, whose values are given from outside.

Checking and compiling cost more than running a small circuit, so they are done once, for variables of unknown value.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from itertools import chain, combinations, islice
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.core import Constructor, Var
from pq_kernel.errors import InternalFault, PQError
from pq_kernel.evaluate.program.actions import CompiledTerms
from pq_kernel.evaluate.values.interop import from_python
from pq_kernel.evaluate.values.representation import Value
from pq_kernel.session.errors.python_interface_errors import InvalidConstantName
from pq_kernel.session.errors.sweep_errors import GivenIsNotMapping, VariableNotUsed
from pq_kernel.session.queries.observables import check_observable
from pq_kernel.session.queries.query import Query, Remembered
from pq_kernel.source import Span
from pq_kernel.syntax.lookalikes import plain
from pq_kernel.syntax.tokens import KEYWORDS
from pq_kernel.typecheck.assumed_variables import assume
from pq_kernel.typecheck.scope import Scope
from pq_kernel.typecheck.typechecker import initial_scope

if TYPE_CHECKING:
    from pq_kernel.session.queries.traced_questions import RepeatedQuestion

_MOST_KEPT = 32
_MOST_TYPINGS = 64

Readings = dict[str, Value]  # a Python value at each type that it can have, the likeliest first


class Question(NamedTuple):
    """The text in which given variables may occur."""

    expression: Span
    observable: Span | None = None

    def mentions(self, name: str) -> bool:
        text = plain(f"{self.expression.text} {self.observable.text if self.observable else ''}")
        return re.search(rf"(?<![\w']){re.escape(name)}(?![\w'])", text) is not None


class _Family(NamedTuple):
    """A question, checked for all values of some types, or else for all that have the same Nats."""

    scope: Scope
    variables: dict[str, tuple[Var, str]]
    knows_sizes: bool
    remembered: Remembered
    compiled: CompiledTerms


class GivenValues:
    """Makes queries of one snapshot that have values for more variables, and keeps the latest that it checked."""

    def __init__(self) -> None:
        self._families: dict[Hashable, _Family] = {}
        self.repeated: dict[Hashable, RepeatedQuestion] = {}  # kept for `TracedQuestions`

    def query(self, base: Query, question: Question, given: Mapping[str, object]) -> Query:
        readings = {name: _readings(value) for name, value in as_mapping(given).items()}
        texts = question.expression.text, question.observable and question.observable.text
        key: Hashable = texts, tuple([(name, *types) for name, types in readings.items()])
        sized = key, tuple([types["Nat"] for types in readings.values() if "Nat" in types])
        family = self._families.get(key) or self._families.get(sized)
        if family is None:
            family = _checked(base, question, readings)
            if len(self._families) >= _MOST_KEPT:
                del self._families[next(iter(self._families))]
            self._families[sized if family.knows_sizes else key] = family
        return _query(base, family, readings)


def as_mapping(given: object) -> Mapping[str, object]:
    if not isinstance(given, Mapping):
        raise GivenIsNotMapping("given values", '{"t": 0.3}', type(given).__name__).error()
    return given


def _readings(value: object) -> Readings:
    """As in the language, a whole number may be a Nat or a Real."""
    if type(value) is float and abs(value) < 1e300:
        return {"Real": value}
    if hasattr(value, "__float__") and not hasattr(value, "tolist") and not isinstance(value, int):
        with suppress(OverflowError, TypeError, ValueError):  # it is refused below
            value = float(value)  # a Fraction, a Decimal or a SymPy number
    names = initial_scope().declarations.names
    empty, cons = names["VNil"], names["VCons"]
    assert isinstance(empty, Constructor) and isinstance(cons, Constructor)
    found = dict([from_python(value, (empty, cons))])
    if "Nat" in next(iter(found)) and not (isinstance(value, int) and value.bit_length() > 1000):
        found.update([from_python(value, (empty, cons), real=True)])
    return found


def _typings(readings: Mapping[str, Readings]) -> Iterator[dict[str, str]]:
    """A type for each name: with no whole number as a Real, with all of them, and then with some."""
    whole = [name for name, types in readings.items() if len(types) > 1]
    some = chain.from_iterable(combinations(whole, count) for count in _from_both_ends(len(whole)))
    for reals in islice(some, _MOST_TYPINGS):
        yield {name: list(types)[name in reals] for name, types in readings.items()}


def _from_both_ends(most: int) -> list[int]:
    return sorted(range(most + 1), key=lambda count: min(count, most - count))


def _checked(base: Query, question: Question, readings: Mapping[str, Readings]) -> _Family:
    """Some expressions fit only certain sizes, as `let q :: qs = zeros n` does. Those are checked for each size."""
    for name in readings:
        if not (isinstance(name, str) and name.rstrip("'").isidentifier()) or name in KEYWORDS or name == "_":
            raise InvalidConstantName(name).error()
        if _is_users(base.scope, name) and not question.mentions(name):
            raise VariableNotUsed(None, name).error()
    readings = {name: types for name, types in readings.items() if question.mentions(name)}
    failures: list[PQError] = []
    for knows_sizes in (False, True):
        for types in _typings(readings):
            if knows_sizes and "Nat" not in types.values():
                continue
            family = _assuming(base.scope, types, readings, knows_sizes)
            try:
                _check(_query(base, family, readings), question)
            except PQError as failure:
                if isinstance(failure, InternalFault) or failure.kind in ("syntax", "scope"):
                    raise
                failures.insert(0 if knows_sizes else len(failures), failure)
            else:
                return family
    raise _most_telling(failures, list(readings))


def _is_users(scope: Scope, name: str) -> bool:
    """Whoever gives such a name a value may expect the definitions that use it to change."""
    target = scope.declarations.names.get(name)
    return name in scope.variables or (target is not None and not target.library)


def _assuming(scope: Scope, types: Mapping[str, str], readings: Mapping[str, Readings], knows_sizes: bool) -> _Family:
    variables = {}
    for name, type_ in types.items():
        scope, var = assume(name, type_, scope, readings[name]["Nat"] if knows_sizes and type_ == "Nat" else None)
        variables[name] = var, type_
    return _Family(scope, variables, knows_sizes, Remembered({}, {}, {}), {})


def _query(base: Query, family: _Family, readings: Mapping[str, Readings]) -> Query:
    values = {var: readings[name][type_] for name, (var, type_) in family.variables.items()}
    query = copy(base)
    query.scope, query.remembered = family.scope, family.remembered
    query.program = base.program.given(values, family.compiled)
    return query


def _check(query: Query, question: Question) -> None:
    if question.observable is not None:
        check_observable(query, question.observable)
    if question.expression.text.strip():
        query.check(query.as_gate(query.parse(question.expression)))


def _most_telling(failures: Sequence[PQError], names: Sequence[str]) -> PQError:
    """One that does not blame a given variable, since that may only have been tried at the wrong type."""
    return min(failures, key=lambda failure: bool(failure.labels) and failure.labels[0].span.text in names)
