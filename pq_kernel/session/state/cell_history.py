"""What a session remembers outside its snapshots: the order of cells, facts for hints, and caches.

A failed cell or an `:undo` does not take any of it back, so nothing that decides what a name means belongs here.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from pq_kernel.render.diagrams.survey_cache import SurveyCache

if TYPE_CHECKING:
    from pq_kernel.backends.queries.sampled_path import SampledPathSimulator
    from pq_kernel.session.state.snapshots import Snapshot
    from pq_kernel.session.state.traces import Step
    from pq_kernel.typecheck.scope import Module

# The settings that decide which circuit an accepted statement builds.
_BUILDING_SETTINGS = ("lifting", "seed")


class CellHistory:
    def __init__(self, blank: Snapshot) -> None:
        self.blank = blank  # the session as it was new
        self.declarations: dict[Hashable, Step] = {}  # the latest that was checked with each text
        self.modules: dict[Hashable, dict[Path, Module]] = {}  # the imported files, by the settings for checking them
        self.last_loaded: Path | None = None  # even if it failed, since the next step is to mend it and `:reload`
        self.order: dict[Hashable, int] = {}  # each cell id, numbered by its first successful run
        self._in_order = 0  # how many cells have just been run in that order, from the first
        self.setters: dict[str, Hashable] = {}  # the id of the cell that last changed each setting
        self.undone: dict[str, str] = {}  # variables that a re-run took away, and the cells that had bound them
        self.unsolved: set[str] = set()  # the names that unsolved exercises would define
        self.survey_cache = SurveyCache()  # lets a statement's picture pass over the older gates
        self.lift_simulator: SampledPathSimulator | None = None  # the simulation behind the last lift that was sampled

    def copy(self) -> CellHistory:
        other = CellHistory(self.blank)
        other.declarations, other.modules = self.declarations, self.modules
        other.last_loaded, other.order, other.setters = self.last_loaded, dict(self.order), dict(self.setters)
        other.undone, other.unsolved = dict(self.undone), set(self.unsolved)
        other.survey_cache = self.survey_cache
        return other

    def note_cell(self, cell_id: Hashable, changed_settings: Iterable[str]) -> None:
        if cell_id is not None:
            place = self.order.setdefault(cell_id, len(self.order))
            self._in_order = place + 1 if place in (0, self._in_order) else 0
        self.setters.update(dict.fromkeys(changed_settings, cell_id))

    def is_running_all(self, cell_id: Hashable) -> bool:
        """Whether this is the next cell of a run from the top, so that the cells still to come are below it."""
        return self.order.get(cell_id) == self._in_order

    def forget_cell(self, cell_id: Hashable) -> None:
        self.setters = {name: setter for name, setter in self.setters.items() if setter != cell_id}

    def settings_made_below(self, cell_id: Hashable) -> list[str]:
        """The settings that a second run through the notebook must not start with.

        Front ends do not say where a cell is. A `:set` is taken to be below this cell if it was first run later, and
        newer cells followed it. The newest cell of all was more likely just added so as to change this re-run.
        """
        here, newest = self.order[cell_id], len(self.order) - 1
        return [name for name in _BUILDING_SETTINGS if here < self.order.get(self.setters.get(name), -1) < newest]
