"""`:observe`: the expectation value of an observable."""

from __future__ import annotations

from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.display.plot_outputs import expectation_text
from pq_kernel.session.errors.sweep_errors import ObserveNeedsPair
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import part, split_at
from pq_kernel.session.queries.observables import expectation_of, pauli_sum
from pq_kernel.session.queries.query import Query
from pq_kernel.session.queries.query_options import ObserveOptions
from pq_kernel.source import Span
from pq_kernel.syntax import surface

OBSERVE_EXAMPLE = ":observe (pauliZ 0, Ry 1.0 (Init0 ()))"


def observable_and_subject(query: Query, span: Span) -> tuple[Span, Span]:
    """Written `(h, e)` or `h, e`. An observable alone is asked of the circuit under construction."""
    if sides := split_at(span, ","):
        return sides
    written = query.parse(span)
    if not isinstance(written, surface.Tuple):
        return span, part(span, len(span.text))
    if len(written.items) != 2:
        raise ObserveNeedsPair(span, OBSERVE_EXAMPLE).error()
    return written.items[0].span, written.items[1].span


@takes(ObserveOptions)
def observe(cell: Cell, request: Request, options: ObserveOptions) -> None:
    query = cell.query
    observable, expression = observable_and_subject(query, request.required("an observable", OBSERVE_EXAMPLE))
    terms = pauli_sum(query, observable)
    found = expectation_of(query, query.subject(expression, of_state=True).tree, terms, options)
    cell.say(expectation_text(observable.text, found, sum(map(abs, terms.values()))))
