"""What the commands that change nothing depend on, and what is left of them when a cell is caught up."""

from __future__ import annotations

from collections.abc import Callable, Container

from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.units import words_in
from pq_kernel.session.state.settings import SETTINGS
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.session.state.traces import CHECKING_SETTINGS, Look, Reads, WatchedInstances, reads_of
from pq_kernel.source import Span

_ABOUT_NAMES = ("type", "info")
# With an argument that names no statement variable, these say nothing about the circuit under construction.
_ABOUT_THEIR_ARGUMENT = (*_ABOUT_NAMES, "probs", "run", "assert", "equiv")
_AROUND_A_COMMAND = ("plot", "minimize", "maximize")  # whose own options do not show what they read


def reads_of_text(snapshot: Snapshot, span: Span, sees_circuit: bool) -> Reads:
    """All that some text may read, where it is not known what it does read."""
    words = words_in(span)
    reads = reads_of(snapshot, words, words)
    program = snapshot.construction.program if sees_circuit or reads.variables is not None else None
    settings = [name for name in SETTINGS if name != "shots" or "run" in words]
    instances = snapshot.declarations.instances
    return reads._replace(setting_names=settings, program=program, instances=instances, every_class=True)


def look(cell: Cell, name: str, whole: Span, argument: Span, options: Container[str], work: Callable[[], None]) -> None:
    """Does the work of a command, and notes what it read."""
    if name == "help":
        work()
        return
    snapshot = cell.snapshot
    watched = WatchedInstances(snapshot.declarations.instances)
    seen = cell.snapshot = snapshot._replace(declarations=snapshot.declarations._replace(instances=watched))
    try:
        work()
    finally:
        if cell.snapshot is seen:
            cell.snapshot = snapshot
    reads = reads_of_text(snapshot, argument, sees_circuit=name not in _ABOUT_THEIR_ARGUMENT or not argument.text)
    if not argument.text or name == "save":  # these depend on which variables there are
        reads = reads._replace(variables=snapshot.construction.variables)
    if name == "save":
        everything = [name for entry in snapshot.declared for name in entry.names]
        reads = reads._replace(names=reads_of(snapshot, everything, ()).names)
    holds_a_command = name in _AROUND_A_COMMAND or (name == "export" and ":" in argument.text)
    wanted = SETTINGS if holds_a_command else options
    settings = [each for each in SETTINGS if each in wanted or each not in ("shots", "exercises")]
    names = CHECKING_SETTINGS if name in _ABOUT_NAMES else SETTINGS if name == "save" else settings
    cell.trace.append(
        Look(reads._replace(setting_names=tuple(names), instances=watched.asked, every_class=False), whole.text)
    )


def has_passed_before(cell: Cell, whole: Span) -> bool:
    """Whether this command has succeeded in this cell with all that it reads as it is now."""
    for earlier in cell.earlier_looks:
        if earlier.text == whole.text and earlier.reads.hold_in(cell.snapshot):
            cell.trace.append(earlier)
            return True
    return False
