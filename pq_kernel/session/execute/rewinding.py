"""Going back: to before a cell that is run again, or over the latest change."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from pq_kernel.diagnostics.wording import listed, quoted
from pq_kernel.session.state.snapshots import Entry, Mark, Snapshot, Trail


class Rewound(NamedTuple):
    snapshot: Snapshot
    mark: Mark
    undone: list[Entry]  # oldest first

    @property
    def others(self) -> list[Entry]:
        """The undone statements of later cells."""
        return [entry for entry in self.undone if entry.cell != self.mark.cell]

    def describe(self, what: str) -> str:
        if not self.others:
            return f"Undid the earlier run of {what}."
        cells = list(dict.fromkeys(entry.cell for entry in self.others))
        names = list(dict.fromkeys(name for entry in self.others for name in entry.names))
        bindings = f" ({quoted(names)})" if names else ""
        return (
            f"Rewound to just before {what}: the statements of {listed(cells)}{bindings} are undone. "
            f"Run {'it' if len(cells) == 1 else 'them'} again to go on."
        )


def rewind(snapshot: Snapshot, key: Hashable) -> Rewound | None:
    """The snapshot with the circuit and its variables as they were before `key` changed them, if it did."""
    found = [link for link in snapshot.marks.links() if link[0].key == key]
    if not found:
        return None
    mark, earlier = found[-1]
    undone = list(takewhile(lambda entry: entry.moment > mark.moment, snapshot.construction.statements))
    return Rewound(snapshot._replace(construction=mark.construction, marks=earlier), mark, undone[::-1])


# A notebook that holds `:reset` or `:undo` can be run again only if the cells before it can still be rewound to. So
# when a notebook cell takes statements out of the circuit, their cells' marks stay. The marks of files do not.


def marks_after_reset(marks: Trail[Mark]) -> Trail[Mark]:
    return _with_cell_marks(Trail(), marks)


def marks_after_undo(marks: Trail[Mark], restored: Trail[Mark]) -> Trail[Mark]:
    added = []
    for mark, earlier in marks.links():
        added.append(mark)
        if earlier is restored:
            return _with_cell_marks(restored, added)
    return restored


def _with_cell_marks(trail: Trail[Mark], newest_first: Iterable[Mark]) -> Trail[Mark]:
    for mark in reversed(list(newest_first)):
        if not isinstance(mark.key, Path):
            trail = trail.plus(mark)
    return trail
