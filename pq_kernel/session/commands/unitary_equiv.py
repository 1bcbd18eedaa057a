"""Commands about what a circuit does to every input: `:unitary` and `:equiv`."""

from __future__ import annotations

from pq_kernel.session.commands.command import Request
from pq_kernel.session.display import pictures
from pq_kernel.session.errors.command_errors import EquivNeedsPair
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import split_at
from pq_kernel.session.queries.query import Query
from pq_kernel.session.session_wording import one_line
from pq_kernel.source import Span
from pq_kernel.syntax import surface

EQUIV_EXAMPLE = ":equiv (\\q -> H (H q), \\q -> q)"


def unitary(cell: Cell, request: Request) -> None:
    from pq_kernel.backends.queries.unitary import unitary  # a session starts without it

    subject = cell.query.subject(request.argument)
    found = unitary(subject.tree, limits=cell.query.limits, progress=cell.progress)
    cell.outputs.append(pictures.matrix_output(found, subject.title))


def _two_circuits(query: Query, span: Span) -> tuple[surface.Expr, surface.Expr]:
    """Written `(f, g)`, `f, g`, `f == g` or `f g`."""
    if sides := split_at(span, r",|==|[=~≡≈]"):
        return query.parse(sides[0]), query.parse(sides[1])
    pair = query.parse(span)
    if isinstance(pair, surface.Tuple) and len(pair.items) == 2:
        return pair.items[0], pair.items[1]
    if (sides := split_at(span, r"\s+")) and not split_at(sides[1], r"\s+"):
        return query.parse(sides[0]), query.parse(sides[1])
    raise EquivNeedsPair(span, EQUIV_EXAMPLE).error()


def equiv(cell: Cell, request: Request) -> None:
    from pq_kernel.session.queries.comparisons import compare  # a session starts without it

    sides = _two_circuits(cell.query, request.required("two circuits", EQUIV_EXAMPLE))
    found = compare(cell.query, *sides)
    first, second = (one_line(side.span.text) for side in sides)
    if found.equal:
        verdict = f"Equivalent: `{first}` and `{second}` are the same channel."
        if found.unexplored > pictures.NEGLIGIBLE:
            verdict += f" Branches of probability {found.unexplored:.2g} were not explored."
        cell.say(verdict, "success")
        return
    cell.say(f"Not equivalent. {found.reason}")
    if found.witness is not None:
        cell.outputs.append(pictures.witness_output(found.witness, (first, second)))
