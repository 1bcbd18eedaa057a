"""Commands that look at a circuit without simulating it: `:draw` and `:count`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pq_kernel.backends.backend_names import is_device
from pq_kernel.circuit.gates.gate_table import TABLE
from pq_kernel.core import GateDefinition
from pq_kernel.diagnostics.wording import counted, quoted
from pq_kernel.session.commands.command import Request
from pq_kernel.session.display import pictures
from pq_kernel.session.display.outputs import Output
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.options.command_text import Option, whole_number
from pq_kernel.session.queries.query import Query, Subject
from pq_kernel.session.session_wording import columns, shortened
from pq_kernel.session.state.settings import BACKEND, VIEW, Settings


def _branch(text: str) -> dict[str, bool]:
    from pq_kernel.circuit.transforms.branch_selection import parse_branch

    return parse_branch(text)


def _depth(text: str) -> int:
    return _EVERY_LEVEL if text == "all" else whole_number(0)(text)


_EVERY_LEVEL = 10**6
BRANCH = Option("branch", _branch, "the outcomes of lifts to follow, such as u:1,s:0")
CONFIG = Option("config", str, "the device configuration of a Google processor")
DEVICE = BACKEND._replace(help="a device: use what it would really run")
_LAYOUT = (
    VIEW,
    Option("depth", _depth, "how many levels of boxes to open, or all", ("all",)),
    Option("start", whole_number(0), "where the window on a long circuit starts"),
    Option("gates", whole_number(1), "the most gates to draw"),
    Option("wires", whole_number(1), "the most wires to draw singly"),
    Option("branches", whole_number(1), "the most branches to draw"),
)
COUNTING = (BRANCH, DEVICE, CONFIG)
DRAWING = (*_LAYOUT, *COUNTING)


def narrowed(subject: Subject, settings: Settings, options: Mapping[str, Any]) -> Subject:
    """The chosen branch of a circuit, as the chosen device would run it."""
    tree, name = subject.tree, subject.name
    if "branch" in options:
        from pq_kernel.circuit.transforms.branch_selection import select

        tree = select(tree, options["branch"], settings.limits)
    backend, config = options.get("backend", "auto"), options.get("config", "")
    if is_device(backend) or config:  # `compiled` refuses a `config` that the back end has no use for
        from pq_kernel.backends.devices import device_dispatch

        tree = device_dispatch.compiled(tree, backend, settings.limits, config)
        return Subject(tree, f"{name} on {tree.name}", "")
    return subject._replace(tree=tree)


def drawing(subject: Subject, settings: Settings, options: Mapping[str, Any]) -> Output:
    subject = narrowed(subject, settings, options)
    layout = {option.name: options[option.name] for option in _LAYOUT if option.name in options}
    return pictures.circuit_output(subject.tree, settings, subject.title, **layout)


def draw(cell: Cell, request: Request) -> None:
    subject = cell.query.subject(request.argument)
    if cell.outputs and not cell.outputs[-1].has_picture and cell.outputs[-1].text == subject.title:
        cell.outputs.pop()  # the definition just above, which the picture's title repeats
    cell.outputs.append(drawing(subject, cell.snapshot.settings, request.options))


def count(cell: Cell, request: Request) -> None:
    from pq_kernel.circuit.analysis import counts

    query = cell.query
    subject = narrowed(query.subject(request.argument), query.settings, request.options)
    found = counts.count(subject.tree, query.limits)
    by_use = sorted(found.gates.items(), key=lambda gate: (-gate[1].high, gate[0]))
    rows = [("gates", str(found.total)), *((f"  {name}", str(number)) for name, number in by_use)]
    rows += [("T-count", str(found.t_count)), ("depth", str(found.depth)), ("width", str(found.width))]
    lines = [subject.title, columns(rows, indent="  ")]
    if others := [name for name, _ in by_use if not _is_clifford_or_t(query, name)]:
        lines.append(f"The T-count is taken without compiling {quoted(others, 'or')} to Clifford and T gates.")
    if not found.complete:
        lines.append(f"The tree goes on. These figures cover the shortest {_branches(found.branches)}.")
    elif found.exact and found.branches != 1:
        lines.append(f"A range is the least and the most over {_branches(found.branches)}.")
    if not found.exact:
        lines.append(f"These are bounds over {_branches(found.branches)}: perhaps none is at the end of a range.")
    elif not found.exact_depth:
        lines.append("The least depth is a bound: perhaps no branch is that shallow.")
    cell.say(shortened("\n".join(lines), 10_000))


def _is_clifford_or_t(query: Query, name: str) -> bool:
    """A declared gate goes by what it means, so that `TGate` is `T`."""
    declared = query.scope.declarations.names.get(name)
    if isinstance(declared, GateDefinition) and not (declared.parameters or declared.controlled):
        return query.program.code_cache.spec(declared).clifford_t
    return name in TABLE and TABLE[name].clifford_t


def _branches(number: int | None) -> str:
    if number is None:
        return "branches, too many to number"
    return counted(number, "branch", "branches") if number < 10**9 else f"about 2^{number.bit_length() - 1} branches"
