"""Commands that look at a circuit without simulating it: `:draw` and `:count`."""

from __future__ import annotations

from pq_kernel.diagnostics.wording import counted, quoted
from pq_kernel.session.commands.command import Request, takes
from pq_kernel.session.display import pictures
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.queries.backend_requests import narrowed
from pq_kernel.session.queries.gate_sets import is_clifford_or_t
from pq_kernel.session.queries.query_options import CircuitOptions, DrawOptions
from pq_kernel.session.session_wording import columns, shortened


@takes(DrawOptions)
def draw(cell: Cell, request: Request, options: DrawOptions) -> None:
    subject = cell.query.subject(request.argument)
    if cell.outputs and not cell.outputs[-1].has_picture and cell.outputs[-1].text == subject.title:
        cell.outputs.pop()  # the definition just above, which the picture's title repeats
    cell.outputs.append(pictures.drawing(subject, cell.snapshot.settings, options))


@takes(CircuitOptions)
def count(cell: Cell, request: Request, options: CircuitOptions) -> None:
    from pq_kernel.circuit.analysis import counts, gate_kinds  # a session starts without it

    query = cell.query
    subject = narrowed(query.subject(request.argument), query.limits, options)
    found = counts.count(subject.tree, query.limits, gate_kinds.KindTally)
    by_use = sorted(found.gates.items(), key=lambda gate: (-gate[1].high, gate[0]))
    rows = [("gates", str(found.total)), *((f"  {name}", str(number)) for name, number in by_use)]
    rows += [("T-count", str(found.t_count)), ("depth", str(found.depth)), ("width", str(found.width))]
    lines = [subject.title, columns(rows, indent="  ")]
    if others := [name for name, _ in by_use if not is_clifford_or_t(query, name)]:
        lines.append(f"The T-count is taken without compiling {quoted(others, 'or')} to Clifford and T gates.")
    if not found.complete:
        lines.append(f"The tree goes on. These figures cover the shortest {_branches(found.branches)}.")
    elif found.exact and found.branches != 1:
        lines.append(f"A range is the least and the most over {_branches(found.branches)}.")
    if not found.exact:
        lines.append(f"These are bounds over {_branches(found.branches)}: perhaps none is at the end of a range.")
    elif not found.exact_depth:
        lines.append("The least depth is a bound: perhaps no branch is that shallow.")
    cell.say(shortened("\n".join([*lines, *subject.notes]), 10_000))


def _branches(number: int | None) -> str:
    if number is None:
        return "branches, too many to number"
    return counted(number, "branch", "branches") if number < 10**9 else f"about 2^{number.bit_length() - 1} branches"
