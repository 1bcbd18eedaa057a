"""One cell at work. It changes only its own copy of the session, which is adopted if the whole cell succeeds."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

from pq_kernel.session.display.outputs import Output, OutputKind
from pq_kernel.session.errors.cell_errors import InvalidPathCharacter
from pq_kernel.session.execute.rewinding import Rewound, rewind
from pq_kernel.session.execute.staged_files import StagedFiles
from pq_kernel.session.options.option import GivenOption
from pq_kernel.session.queries.query import Query
from pq_kernel.session.state.cell_history import CellHistory
from pq_kernel.session.state.snapshots import RewindPoint, Snapshot, next_moment
from pq_kernel.session.state.traces import Event, FileRead, Look, Reads, Rewind, SettingsChange, Step, content_of
from pq_kernel.source import Source, Span

if TYPE_CHECKING:
    from pq_kernel.backends.result_types import Progress
    from pq_kernel.errors import PQError
    from pq_kernel.limits import Limits
    from pq_kernel.session.execute.units import ItemGroup
    from pq_kernel.syntax import surface

    Parsed = dict[tuple[str, str, Limits], tuple[list[surface.Item], list[ItemGroup | surface.Command]]]


class FurtherDown(Protocol):
    """What a cell may ask of those below it on the page."""

    def lend(self, cell: Cell, error: PQError) -> bool: ...
    def binder_of(self, name: str) -> str | None: ...
    def foot(self) -> Snapshot | None: ...


class Savepoint(NamedTuple):
    """A moment within a cell that the cell can go back to, as `:expect` does once the rest of the cell has failed."""

    start: Snapshot
    snapshot: Snapshot
    outputs: int
    files: list[Path]
    events: int


class Cell:
    def __init__(
        self,
        snapshot: Snapshot,
        name: str,
        directory: Path,
        history: CellHistory,
        run_command: Callable[[Cell, surface.Command], None],
        cell_id: Hashable = None,
        progress: Progress | None = None,
    ) -> None:
        self.name = name
        self.id = cell_id
        self.history = history
        self.run_command = run_command  # passed in, since commands such as `:load` run cells themselves
        self.progress = progress
        self.directory = directory  # what paths are relative to: a file's own folder while it is loaded
        self.start = snapshot  # where `:undo` comes back to from this cell
        self.snapshot = snapshot
        self.rewound: Snapshot | None = None  # what it started from, if its earlier run was undone
        self.outputs: list[Output] = []
        self.files = StagedFiles()
        self.loading: list[Path] = []  # the files being run, outermost first
        self.outcomes: list[bool] = []  # given by `:cell`, for the next lifts that are sampled
        self.changed_settings: set[str] = set()
        self.checking_only = False
        self.in_exercise = False
        self.quit = False
        self.finished: Source | None = None  # the text whose rest a command has just run, as `:mark` does
        self.trace: list[Event] = []
        self.on_page = False
        self.cells_below: FurtherDown | None = None
        self.catching_up = False  # it is run again only for what it leaves behind
        self.verifies = False  # and its claims must still hold, since a cell is all or nothing
        self.remembers = True  # whether it may use the results of earlier runs, and leave its own
        self.nonce = os.urandom(8).hex()
        self.parsed: Parsed = {}
        self.earlier_parsed: Parsed = {}
        self.recalled: Sequence[Step] = ()
        self.earlier_looks: Sequence[Look] = ()
        self._earlier_steps: dict[Hashable, list[Step]] = {}
        self._draws = 0
        self._began = next_moment()
        self._notes: dict[Span, str] = {}  # the checker's, which may find one place several times

    @property
    def query(self) -> Query:
        return Query(self.snapshot, self.directory, self.progress, self._notes.setdefault)

    def recall(self, steps: Sequence[Step], looks: Sequence[Look]) -> None:
        """Gives the cell what its earlier runs found."""
        self.recalled, self.earlier_looks = steps, looks
        for step in steps:
            self._earlier_steps.setdefault(step.text, []).append(step)

    def earlier_steps(self, text: Hashable) -> list[Step]:
        anywhere = self.history.declarations.get(text) if self.remembers else None
        return [*self._earlier_steps.get(text, ()), *([anywhere] if anywhere else [])]

    def remember(self, step: Step) -> None:
        if self.remembers and step.reads.variables is None and step.effect is not None:
            self.history.declarations[step.text] = step

    def draws(self) -> str:
        """Seeds one statement's sampled lifts, in the same way each time that this run is caught up."""
        self._draws += 1
        return f"{self.nonce}/{self._draws}"

    def note_file(self, path: Path) -> None:
        self.trace.append(FileRead(path.absolute(), content_of(self.files.current(path))))

    def note_circuit_shown(self) -> None:
        _, program, *_ = self.snapshot.construction
        self.trace.append(Look(Reads(self.snapshot.settings, ("lifting", "seed", "noise"), program=program)))

    def remark(self, span: Span, text: str) -> None:
        self._notes.setdefault(span, text)

    def say(self, text: str, kind: OutputKind = "result") -> None:
        self.outputs.append(Output(text, kind))

    def say_notes(self) -> None:
        """Says what the checker has remarked on, and the cell has not said yet."""
        if self._notes:
            said = {output.text for output in self.outputs}
            self.outputs += [Output(text, "note") for text in dict.fromkeys(self._notes.values()) if text not in said]
            self._notes.clear()

    def path(self, written: str) -> Path:
        if re.search("[\0\ud800-\udc7f\udd00-\udfff]", written):
            raise InvalidPathCharacter().error()
        return self.directory / os.path.expanduser(written)

    def set(self, given: Sequence[GivenOption]) -> None:
        self.snapshot = self.snapshot._replace(settings=self.snapshot.settings.changed(given))
        self.changed_settings.update(setting.name for setting in given)
        self.trace.append(SettingsChange(tuple(given)))

    def note_rewind_point(self) -> None:
        """Called before the circuit changes, to note where this cell and the files that it is loading came in."""
        snapshot, points = self.snapshot, self.snapshot.rewind_points
        noted = [point.key for point in takewhile(lambda point: point.moment >= self._began, points)]
        for key in (self.id, *self.loading):
            if key is not None and key not in noted:
                points = points.plus(
                    RewindPoint(key, self.name, next_moment(), snapshot.construction, snapshot.settings)
                )
        self.snapshot = snapshot._replace(rewind_points=points)

    def rewind_to(self, key: Hashable, what: str) -> Rewound | None:
        rewound = rewind(self.snapshot, key)
        if rewound is not None:
            self.trace.append(Rewind(self.snapshot.construction.program, rewound.snapshot.construction))
            self.snapshot = rewound.snapshot
            self.outputs += self._report(rewound, what)
        return rewound

    def _report(self, rewound: Rewound, what: str) -> list[Output]:
        self.history.undone.update((name, entry.cell) for entry in rewound.others for name in entry.names)
        return [Output(rewound.describe(what), "note")] if rewound.undone else []

    def first_point_below(self) -> RewindPoint | None:
        """The earliest change to the circuit by a cell that was first run after this one."""
        order = self.history.order
        below = [
            point for point in self.snapshot.rewind_points if order.get(point.key, -1) > order.get(self.id, len(order))
        ]
        return below[-1] if below else None

    @contextmanager
    def going_back_to(self, below: RewindPoint) -> Iterator[None]:
        """Work as before a later cell. The later statements are undone only if the work changes the circuit."""
        latest, first_output = self.snapshot, len(self.outputs)
        rewound = rewind(latest, below.key)
        assert rewound is not None
        self.snapshot = rewound.snapshot
        yield
        if self.snapshot.construction.program is not rewound.snapshot.construction.program:
            notes = self._report(rewound._replace(point=below._replace(cell=self.name)), "this cell")
        else:
            notes = [Output(f"This is the circuit as it was at this cell, before {below.cell}.", "note")]
            declared = self.snapshot._replace(
                construction=latest.construction, rewind_points=latest.rewind_points, left_out=latest.left_out
            )
            self.snapshot = latest if self.snapshot is rewound.snapshot else declared
        self.outputs[first_output:first_output] = notes

    def rewind_if_run_before(self) -> None:
        rewound = self.rewind_to(self.id, "this cell") if self.id in self.history.order else None
        if rewound is None:
            return
        then = rewound.point.settings
        for name in self.history.settings_made_below(self.id):
            if then.given(name) != self.snapshot.settings.given(name):
                self.set([then.given(name)])
                self.say(f"`{name}` is back to {then.written(name)}, as it was when this cell last ran.", "note")
        self.rewound = self.snapshot
        self.trace.clear()  # going back is no part of what the cell does

    def savepoint(self) -> Savepoint:
        return Savepoint(self.start, self.snapshot, len(self.outputs), self.files.targets, len(self.trace))

    def restore(self, savepoint: Savepoint) -> None:
        self.start, self.snapshot, self.quit = savepoint.start, savepoint.snapshot, False
        del self.outputs[savepoint.outputs :], self.trace[savepoint.events :]
        self.files.discard(keep=savepoint.files)

    def result(self) -> Snapshot:
        if self.snapshot is self.start:
            return self.snapshot
        return self.snapshot._replace(previous=self.start, cause=self.name, cause_id=self.id)
