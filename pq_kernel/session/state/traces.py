"""What one run of a cell read and did. That tells, without running it again, whether it would do the same now."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.session.state.settings import SETTINGS, Settings
from pq_kernel.typecheck.checked_items import Declared, Preview, Statement

if TYPE_CHECKING:
    from pq_kernel.core import DataType, Definition, Global
    from pq_kernel.evaluate.program.program import Program
    from pq_kernel.session.options.option import GivenOption
    from pq_kernel.session.state.snapshots import Construction, FromPython, LoadedModule, Snapshot
    from pq_kernel.source import Span
    from pq_kernel.syntax.surface import Fixity, Item
    from pq_kernel.typecheck.scope import Declarations, Instances, Variables

_IGNORED_BY_CHECKER = ("backend", "shots", "view", "exercises", "seed", "noise", "lifting")
CHECKING_SETTINGS = tuple(name for name in SETTINGS if name not in _IGNORED_BY_CHECKER)


def meaning(declarations: Declarations, mention: str) -> tuple[object, ...]:
    name, _, aspect = mention.partition(" ")
    if aspect:
        return (declarations.fixities.get(name),)
    return declarations.names.get(name), declarations.names.get(f"{name} type")


def same_settings(first: Settings, second: Settings, names: Iterable[str]) -> bool:
    return first is second or all(getattr(first, name) == getattr(second, name) for name in names)


class WatchedInstances(dict["DataType", "tuple[Definition, ...]"]):
    """A table of instances that notes which classes it is asked about. No name in a program shows that."""

    def __init__(self, instances: Instances) -> None:
        super().__init__(instances)
        self.asked: dict[DataType, tuple[Definition, ...]] = {}

    def get(self, wanted: DataType, default: Any = None) -> Any:
        self.asked[wanted] = super().get(wanted, ())
        return super().get(wanted, default)


class Reads(NamedTuple):
    """The parts of a snapshot that some work looked at. Declarations, variables and circuits compare by identity."""

    settings: Settings
    setting_names: Sequence[str] = ()
    names: Mapping[str, tuple[object, ...]] = {}
    unbound: Sequence[str] = ()  # the names that it took to be no statement variables
    variables: Variables | None = None
    program: Program | None = None
    instances: Instances = {}
    every_class: bool = False  # whether `instances` is the whole table
    own: Mapping[str, Global] = {}  # what it went on to declare, and may find there the next time

    def hold_in(self, snapshot: Snapshot) -> bool:
        return self.hold_but_for_instances(snapshot) and self._instances_hold(snapshot.declarations.instances)

    def hold_but_for_instances(self, snapshot: Snapshot) -> bool:
        declarations, (variables, program, *_) = snapshot.declarations, snapshot.construction
        if self.program not in (None, program) or (self.variables is not None and self.variables is not variables):
            return False
        if any(name in variables for name in self.unbound):
            return False
        for name, then in self.names.items():
            now = meaning(declarations, name)
            if now != then and not (name in self.own and self.own[name] in now):
                return False
        return same_settings(self.settings, snapshot.settings, self.setting_names)

    def _instances_hold(self, now: Instances) -> bool:
        if self.every_class:
            return now == self.instances
        return all(now.get(wanted, ()) == then for wanted, then in self.instances.items())


def reads_of(snapshot: Snapshot, mentions: Iterable[str], may_be_variables: Iterable[str]) -> Reads:
    variables, wanted = snapshot.construction.variables, tuple(may_be_variables)
    names = {name: meaning(snapshot.declarations, name) for name in mentions}
    if any(name in variables for name in wanted):
        return Reads(snapshot.settings, CHECKING_SETTINGS, names, variables=variables)
    return Reads(snapshot.settings, CHECKING_SETTINGS, names, wanted)


class Result(NamedTuple):
    """What one item gave: its entries in the tables of declarations, or the circuit after it."""

    checked: Declared | Statement | Preview
    names: Mapping[str, Global] = {}
    instances: Instances = {}
    fixities: Mapping[str, Fixity] = {}
    program: Program | None = None
    outcomes: tuple[bool, ...] = ()  # of the lifts that it sampled


# The events of a trace. Two runs leave the same session behind if their events have equal `effect`s.


class Step(NamedTuple):
    """A unit that was checked, and run."""

    text: Hashable
    items: Sequence[Item | FromPython | LoadedModule]
    reads: Reads
    results: Sequence[Result]
    notes: Mapping[Span, str] = {}
    built_on: Reads | None = None  # what running its statements read
    draws: str = ""  # seeds its sampled lifts, where the session has no seed

    @property
    def effect(self) -> object:
        changes = [result for result in self.results if not isinstance(result.checked, Preview)]
        return [(result.names, result.instances, result.fixities, result.program) for result in changes] or None

    def holds_in(self, snapshot: Snapshot) -> bool:
        return self.reads.hold_in(snapshot) and (self.built_on is None or self.built_on.hold_in(snapshot))


class Look(NamedTuple):
    """A command or a picture that changed nothing. One that is `below` saw the session at the foot of the page."""

    reads: Reads
    text: str = ""
    below: bool = False
    effect: None = None


class FileRead(NamedTuple):
    path: Path
    content: bytes | None
    effect: None = None

    @property
    def is_current(self) -> bool:
        return content_of(self.path) == self.content


def content_of(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if os.path.isfile(path) else None
    except OSError:
        return None


class Loan(NamedTuple):
    """Declarations that a cell took from one further down, and gives back when it ends."""

    lender: Hashable
    original: Step  # as the lender ran it
    step: Step
    names: Mapping[str, Global]
    instances: Instances
    fixities: Mapping[str, Fixity]
    as_it_ran: bool  # it could not be checked at the borrower's place
    effect: None = None


class SettingsChange(NamedTuple):
    effect: Sequence[GivenOption]


class Reset(NamedTuple):
    effect: str  # "circuit" or "all"


class Undo(NamedTuple):
    effect: int  # how many cells it asked for
    cells: Sequence[Hashable]


class Rewind(NamedTuple):
    """`:reload` took statements out of the circuit."""

    before: Program
    after: Construction

    @property
    def effect(self) -> object:
        return self.after.program


Event = Step | Look | FileRead | Loan | SettingsChange | Reset | Undo | Rewind


def effects_of(trace: Iterable[Event]) -> list[object]:
    return [event.effect for event in trace if event.effect is not None]
