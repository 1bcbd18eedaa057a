"""A session's state at one moment. Snapshots are immutable and share their parts, so keeping every one is cheap."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from itertools import count, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from pq_kernel.evaluate.codegen.code_cache import CodeCache
from pq_kernel.evaluate.program.program import Program
from pq_kernel.session.state.settings import Settings
from pq_kernel.typecheck.scope import Scope
from pq_kernel.typecheck.typechecker import initial_scope

if TYPE_CHECKING:
    from pq_kernel.session.state.traces import Step
    from pq_kernel.syntax.surface import Item
    from pq_kernel.typecheck.scope import Declarations, Variables

T = TypeVar("T")

# Orders events. Only the order within one session matters, so all sessions can draw on one counter.
next_moment = count().__next__


class Trail(Generic[T]):
    """An immutable list that grows at one end, and is read newest first."""

    __slots__ = ("earlier", "latest")

    def __init__(self, latest: T | None = None, earlier: Trail[T] | None = None) -> None:
        self.latest = latest
        self.earlier = earlier

    def plus(self, item: T) -> Trail[T]:
        return Trail(item, self)

    def links(self) -> Iterator[tuple[T, Trail[T]]]:
        """Each item, with the trail as it was before that item."""
        trail = self
        while trail.latest is not None and trail.earlier is not None:
            yield trail.latest, trail.earlier
            trail = trail.earlier

    def __iter__(self) -> Iterator[T]:
        return (item for item, _ in self.links())


class FromPython(NamedTuple):
    """A value given to `Session.define`. It has no `source` if it cannot be written in the language."""

    name: str
    source: str | None


class LoadedModule(NamedTuple):
    path: str


class Entry(NamedTuple):
    """One declaration or statement that took effect, with all that is needed to repeat it."""

    moment: int
    cell: str
    group: int  # entries of one group were checked together, and may refer forward to one another
    item: Item | FromPython | LoadedModule
    names: tuple[str, ...]
    settings: Settings
    directory: Path
    outcomes: tuple[bool, ...] = ()  # of the lifts that it sampled
    follows: int | None = None  # a declaration: the moment of the latest statement when it ran
    cell_id: Hashable = None
    step: Step | None = None
    unit: int = 0  # the same for the entries of one step
    loading: tuple[Path, ...] = ()  # the files that were being run


class Construction(NamedTuple):
    """The circuit under construction and its variables: the part of a session that a re-run winds back."""

    variables: Variables
    program: Program
    statements: Trail[Entry] = Trail()
    samples: int = 0  # how many lifts have really been measured


class RewindPoint(NamedTuple):
    """How things stood before a cell (`key` is its id) or a loaded file (its path) first changed the construction."""

    key: Hashable
    cell: str
    moment: int
    construction: Construction
    settings: Settings


class Snapshot(NamedTuple):
    declarations: Declarations
    construction: Construction
    settings: Settings
    declared: Trail[Entry] = Trail()
    rewind_points: Trail[RewindPoint] = Trail()
    cause: str = ""  # the cell that led here from `previous`
    cause_id: Hashable = None
    previous: Snapshot | None = None
    left_out: Mapping[Hashable, str] = {}  # the cells whose statements a re-run has undone: their names, by id

    @property
    def scope(self) -> Scope:
        return Scope(self.declarations, self.construction.variables)

    def entries(self, since: int = -1) -> list[Entry]:
        """The declarations and statements in force, in the order in which they ran."""
        trails = (self.declared, self.construction.statements)
        found = [entry for trail in trails for entry in takewhile(lambda entry: entry.moment > since, trail)]
        return sorted(found, key=lambda entry: entry.moment)


def empty_snapshot(settings: Settings) -> Snapshot:
    scope = initial_scope()
    return Snapshot(scope.declarations, Construction(scope.variables, Program(CodeCache())), settings)
