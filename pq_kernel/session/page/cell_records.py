"""The cells that a session has run, each in the text with which it last succeeded, and their order on a page."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.session.state.snapshots import next_moment
from pq_kernel.session.state.traces import Event, Look, Reads, Reset, Rewind, Step, Undo, effects_of

if TYPE_CHECKING:
    from pathlib import Path

    from pq_kernel.session.execute.cell import Cell, Parsed

Action = Callable[["Cell"], object]
_SPARE_RUNS = 3  # how many of a cell's older runs are kept, so that taking an edit back finds the earlier results


class CellRecord:
    """A cell's last successful run. A call without an id is its own id, and stands after its `anchor`."""

    def __init__(self, cell: Cell, action: Action, text: str | None, older: CellRecord | None = None) -> None:
        self.id: Hashable = self
        self.cell_id = cell.id
        self.name, self.action, self.text = cell.name, action, text
        self.moment = next_moment()
        self.nonce = cell.nonce
        self.parsed: Parsed = cell.parsed
        self.shown: Sequence[Event] | None = cell.trace  # the run that gave its output; None once that is forgotten
        self.latest: Sequence[Event] = cell.trace  # the same, or else its latest catching up
        self.has_effects = bool(effects_of(cell.trace))
        self.seen_below = [event.reads for event in cell.trace if isinstance(event, Look) and event.below]
        self.anchor: Hashable = None
        self.is_part = False  # a later call from the same cell, such as its second `%pq` line
        self.from_python: Hashable = None  # what `define` or `set` gave a value to
        own = {id(event) for event in cell.trace if isinstance(event, Step)}
        spare = [] if older is None else [step for step in older.steps() if id(step) not in own]
        self._spare = spare[: _SPARE_RUNS * max(1, len(own))]

    def _events(self) -> list[Event]:
        return [*self.latest] if self.shown is self.latest else [*(self.shown or ()), *self.latest]

    def steps(self) -> list[Step]:
        return [*[event for event in self._events() if isinstance(event, Step)], *self._spare]

    def looks(self) -> list[Look]:
        return [event for event in self._events() if isinstance(event, Look) and event.text]

    def empty(self) -> None:
        self.action, self.text, self.has_effects = lambda _: None, None, False

    def forget_results(self) -> None:
        """Only the text of a deleted cell is kept, in case the deletion is undone."""
        self.shown = () if self.text is None else None
        self.latest, self._spare, self.parsed = (), [], {}

    @property
    def changes_circuit(self) -> bool:
        return any(
            isinstance(event, Reset | Undo | Rewind) or (isinstance(event, Step) and event.built_on is not None)
            for event in self.latest
        )


class Failure(NamedTuple):
    """A cell's last run, which failed. It has no `reads` if what failed was a cell above it."""

    name: str
    is_noted: bool  # whether the cells below should say so
    reads: Reads | None
    above: Sequence[CellRecord | None]
    loaded: Path | None


class CellRecords(dict[Hashable, CellRecord]):
    def __init__(self) -> None:
        super().__init__()
        self.followers: dict[Hashable, list[CellRecord]] = {}  # the calls without an id, by anchor; None is the top
        self.failures: dict[Hashable, Failure] = {}
        self.page: Sequence[Hashable] = ()  # the latest that was given

    def follow(self, record: CellRecord, anchor: Hashable) -> None:
        record.anchor = anchor
        self[record.id] = record
        self.followers.setdefault(anchor, []).append(record)

    def drop(self, followers: Iterable[CellRecord]) -> None:
        for record in list(followers):
            self.followers[record.anchor].remove(record)
            if not self.followers[record.anchor]:
                del self.followers[record.anchor]
            del self[record.id]

    def move(self, record: CellRecord, anchor: Hashable) -> None:
        """A value from Python replaces one for the same name that no cell has seen, so a loop leaves only its last."""
        unseen = takewhile(lambda each: each.from_python is not None, reversed(self.followers.get(anchor, ())))
        self.drop([record, *[each for each in unseen if each.from_python == record.from_python and each is not record]])
        self.follow(record, anchor)

    def turn_to(self, page: list[Hashable]) -> None:
        if not self.followers.keys() <= {None, *(page if self.followers else ())}:
            for anchor, group in self._places(page).items():
                for record in [self[each] for each in group if self[each].anchor != anchor]:
                    self.move(record, anchor)
        self.page = page

    def in_order(self, page: list[Hashable]) -> list[Hashable]:
        """The ids on a page, with the calls that were made between them."""
        if not self.followers:
            return page
        places = self._places(page)
        order = [*places.get(None, ())]
        for cell_id in page:
            order += (cell_id, *places[cell_id]) if cell_id in places else (cell_id,)
        # However their anchors have been moved, a later value from Python follows an earlier one.
        given = [each for group in places.values() for each in group if self._is_loose_value(each)]
        if len(given) > 1:
            latest_first, slots = sorted(given, key=lambda each: -self[each].moment), set(given)
            order = [latest_first.pop() if each in slots else each for each in order]
        return order

    def _is_loose_value(self, cell_id: Hashable) -> bool:
        return self[cell_id].from_python is not None and not self[cell_id].is_part

    def _places(self, page: list[Hashable]) -> dict[Hashable, list[Hashable]]:
        """What followed a cell that is gone follows the cell that was above it, unless it was part of it."""
        present, places = {None, *page}, dict[Hashable, list[Hashable]]()
        for anchor in sorted(self.followers, key=lambda anchor: anchor not in present):
            group = [record.id for record in self.followers[anchor] if anchor in present or not record.is_part]
            if group and anchor not in present:
                known = list(self.page if anchor in self.page else self)
                above = known[: known.index(anchor)] if anchor in known else []
                anchor = next((cell_id for cell_id in reversed(above) if cell_id in present), None)
            places.setdefault(anchor, []).extend(group)
        return places
