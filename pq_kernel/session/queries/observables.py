"""Observables, from the language or from Cirq, and their expectation values.

Each back end is imported when it is first asked, so that a session starts without it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pq_kernel.backends.backend_names import is_device
from pq_kernel.circuit.pauli_sums import PauliString, PauliSum, hermitian
from pq_kernel.errors import PQError
from pq_kernel.evaluate.errors.computation_errors import DiffersByBranch
from pq_kernel.evaluate.runtime.evolution import pauli_sum_of
from pq_kernel.host.loader import is_from_cirq, load_cirq
from pq_kernel.session.errors.amending import located
from pq_kernel.session.errors.sweep_errors import (
    NotAnObservable,
    ObservableDependsOnLift,
    ObservableHasSymbols,
    ObservedQubitHasNoIndex,
    PythonValueIsNotObservable,
)
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ObserveOptions, RunOptions
from pq_kernel.source import Source, Span
from pq_kernel.syntax.surface import Annotated, Expr
from pq_kernel.typecheck.normalise.term_traversal import free_variables
from pq_kernel.typecheck.rules.names import Resolved
from pq_kernel.typecheck.rules.observable_arithmetic import observable_type

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import ExpectationValue
    from pq_kernel.circuit.trees import Tree
    from pq_kernel.core import Term

Observable = Span | PauliSum  # text that is still to be evaluated, or its value


def observable_from_python(given: Any) -> Observable:
    if isinstance(given, str):
        return Source(given, "the observable").whole
    cirq = load_cirq() if is_from_cirq(given) else None
    if cirq is None or not isinstance(given, cirq.PauliSum | cirq.PauliString):
        raise PythonValueIsNotObservable(type(given).__name__).error()
    terms: dict[PauliString, complex] = {}
    for term in [given] if isinstance(given, cirq.PauliString) else given:
        for qubit in term.qubits:
            if not isinstance(qubit, cirq.LineQubit) or qubit.x < 0:
                raise ObservedQubitHasNoIndex(repr(qubit)).error()
        if cirq.is_parameterized(term):
            raise ObservableHasSymbols(str(term.coefficient)).error()
        string = tuple(sorted((int(qubit.x), str(pauli)) for qubit, pauli in term.items()))
        terms[string] = terms.get(string, 0) + complex(term.coefficient)
    return hermitian(terms)


def text_of(observable: Observable | None) -> Span | None:
    return observable if isinstance(observable, Span) else None


def typed_as_observable(query: Query, expression: Expr) -> Expr:
    """So that a bare number is a multiple of the identity. Without the library's module it stays as it is."""
    if (wanted := observable_type(query.scope.declarations)) is None:
        return expression
    annotated = Annotated(expression.span, expression, Resolved(expression.span, wanted.name, wanted))
    return query.remembered.parsed.setdefault(expression, annotated)


def check_observable(query: Query, span: Span) -> Term:
    checked = query.check(typed_as_observable(query, query.parse(span)))
    if observable_type(query.scope.declarations) is None:
        raise NotAnObservable(span, checked.type).error()
    if checked.used:
        raise ObservableDependsOnLift(span).error()
    return checked.term


def pauli_sum(query: Query, observable: Observable) -> PauliSum:
    """One that mentions no variable is the same at every point of a sweep, and is worked out once."""
    if not isinstance(observable, Span):
        return observable
    term = check_observable(query, observable)
    if (known := query.remembered.observables.get(term)) is not None:
        return known
    try:
        found = pauli_sum_of(query.program.fixed_value(term, query.limits))
    except PQError as error:
        if isinstance(error.diagnostic, DiffersByBranch):
            raise ObservableDependsOnLift(observable).error() from None
        raise located(error, observable) from None
    if not free_variables(term):
        query.remembered.observables[term] = found
    return found


def as_run(query: Query, options: ObserveOptions) -> RunOptions | None:
    """How to estimate, or None for an exact answer. A device has no exact answers, so it takes the session's shots."""
    if options.shots is None and not is_device(options.backend or "auto") and not options.config:
        return None
    given = [RunOptions.seed.set_to(options.seed), RunOptions.noise.set_to(options.noise)]
    given += [RunOptions.config.set_to(options.config)]
    given += [] if options.shots is None else [RunOptions.shots.set_to(options.shots)]
    given += [] if options.backend is None else [RunOptions.backend.set_to(options.backend)]
    return RunOptions(query.settings, given)


def expectation_of(query: Query, tree: Tree, observable: PauliSum, options: ObserveOptions) -> ExpectationValue:
    limits, progress = query.limits, query.progress
    if (run := as_run(query, options)) is None:
        from pq_kernel.backends.queries.expectation_values import expectation

        return expectation(tree, observable, options.backend or "auto", options.noise, limits, progress)
    from pq_kernel.backends.queries.estimates import estimate

    return estimate(tree, observable, run.shots, run.seed, run.backend, run.noise, limits, progress, run.config)
