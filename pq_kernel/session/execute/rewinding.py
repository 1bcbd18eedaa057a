"""Going back: to before a cell that is run again, or over the latest change.

Running `let q = H q` a second time must not apply a second H. So a cell notes a rewind point before it first changes
the circuit, and a second run of the same cell starts from there. Declarations are not wound back.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from pq_kernel.diagnostics.wording import listed, quoted
from pq_kernel.session.state.snapshots import Entry, RewindPoint, Snapshot, Trail


class Rewound(NamedTuple):
    snapshot: Snapshot
    point: RewindPoint
    undone: list[Entry]  # oldest first

    @property
    def others(self) -> list[Entry]:
        """The undone statements of later cells."""
        return [entry for entry in self.undone if entry.cell != self.point.cell]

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
    found = [link for link in snapshot.rewind_points.links() if link[0].key == key]
    if not found:
        return None
    point, earlier = found[-1]
    undone = list(takewhile(lambda entry: entry.moment > point.moment, snapshot.construction.statements))
    others = {
        entry.cell if entry.cell_id is None else entry.cell_id: entry.cell
        for entry in reversed(undone)
        if entry.cell != point.cell and entry.cell_id != key
    }
    left_out = {**others, **snapshot.left_out} if others else snapshot.left_out
    rewound = snapshot._replace(construction=point.construction, rewind_points=earlier, left_out=left_out)
    return Rewound(rewound, point, undone[::-1])


# A notebook that holds `:reset` or `:undo` can be run again only if the cells before it can still be rewound to. So
# when a notebook cell takes statements out of the circuit, their cells' rewind points stay. Those of files do not.


def points_after_reset(points: Trail[RewindPoint]) -> Trail[RewindPoint]:
    return with_cell_points(Trail(), points)


def points_after_undo(points: Trail[RewindPoint], restored: Trail[RewindPoint]) -> Trail[RewindPoint]:
    added = []
    for point, earlier in points.links():
        added.append(point)
        if earlier is restored:
            return with_cell_points(restored, added)
    return restored


def with_cell_points(trail: Trail[RewindPoint], newest_first: Iterable[RewindPoint]) -> Trail[RewindPoint]:
    for point in reversed(list(newest_first)):
        if not isinstance(point.key, Path):
            trail = trail.plus(point)
    return trail
