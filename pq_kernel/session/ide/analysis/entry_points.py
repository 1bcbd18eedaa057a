"""Analysing a cell or a file for a session, which may be running a cell in another thread meanwhile."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError
from pathlib import Path
from threading import Lock

from pq_kernel.errors import PQError
from pq_kernel.session.commands.command_table import COMMANDS
from pq_kernel.session.errors.amending import missing_name
from pq_kernel.session.execute.file_loading import identity
from pq_kernel.session.execute.items import first_command
from pq_kernel.session.guard import guarded_without_waiting
from pq_kernel.session.ide.analysis.analyser import Analyser, TextAnalyser
from pq_kernel.session.ide.analysis.findings import Analysis
from pq_kernel.session.ide.analysis.unit_memory import UnitMemory
from pq_kernel.session.options.command_text import first_word
from pq_kernel.session.page.borrowing import absent, with_loan
from pq_kernel.session.page.cell_records import CellRecord
from pq_kernel.session.page.notebook import Notebook, Outlook
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.session.state.traces import SettingsChange, Step
from pq_kernel.source import Source, Span
from pq_kernel.syntax import surface
from pq_kernel.syntax.source_files import is_dpq, is_qasm, read_source
from pq_kernel.typecheck import prelude
from pq_kernel.typecheck.checked_items import Statement
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.recovery.unit_recovery import with_failed
from pq_kernel.typecheck.recovery.watching import is_within
from pq_kernel.typecheck.redeclaring import with_instances
from pq_kernel.typecheck.scope import Scope

_MOST_TEXTS = 200  # whose checked units are kept
_FOUND_BY_CHECKING = ("syntax", "scope", "type", "linearity", "effect")

Cancelled = Callable[[], bool] | None


class Analyses:
    """One session's analyses, and what they keep for the next."""

    def __init__(self, notebook: Notebook, directory: Path) -> None:
        self._notebook, self._directory = notebook, directory
        self._memories: dict[Hashable, UnitMemory] = {}
        self._lock = Lock()

    def _memory(self, key: Hashable) -> UnitMemory:
        with self._lock:
            memory = self._memories.pop(key) if key in self._memories else UnitMemory()
            self._memories[key] = memory
            if len(self._memories) > _MOST_TEXTS:
                del self._memories[next(iter(self._memories))]
            return memory

    def of_cell(
        self, text: str, name: str, cell_id: Hashable, page: list[Hashable] | None, cancelled: Cancelled = None
    ) -> Analysis:
        poll = _polling(cancelled)
        outlook = self._notebook.outlook(cell_id, page)
        analysis = self._of_cell(Source(text, name), cell_id, outlook, outlook.snapshot, poll)
        if outlook.at_own_place and any([error.code == "linearity.used-in-another-cell" for error in analysis.errors]):
            return self._of_cell(Source(text, name), cell_id, outlook, outlook.at_own_place, poll)
        return analysis

    def _of_cell(
        self, source: Source, cell_id: Hashable, outlook: Outlook, snapshot: Snapshot, poll: Callable[[], None]
    ) -> Analysis:
        state = Analyser(snapshot, outlook.blank, self._directory, poll)
        state.scope = with_failed(state.scope, [name for name in outlook.unsolved if not state.scope.meaning(name)])
        for record in outlook.changed_above:
            self._catch_up(state, record)
        own = state.scope
        bound_below = _lend(state, outlook.below)
        memory = self._memory(("cell", cell_id))
        expected = _expected_kind(source)
        checked = state.text(source, "pq", memory)
        errors = [error for error in checked.errors if not _looks_below(error, checked, bound_below)]
        if expected and (not errors or errors[0].kind == expected or expected == "scope"):
            errors = []
        return Analysis(source, errors, checked.units, own, memory.lock)

    def _catch_up(self, state: Analyser, record: CellRecord) -> None:
        """Checks a cell above whose results are out of date. Its mistakes are its own."""
        if record.text is not None:
            source = Source(record.text, record.name)
            if not _expected_kind(source):
                state.text(source, "pq", self._memory(("above", record.id)))
            return
        for event in record.latest:  # a value or a setting from Python, or a file
            if isinstance(event, SettingsChange):
                state.snapshot = state.snapshot._replace(settings=state.snapshot.settings.changed(event.effect))
            for result in event.results if isinstance(event, Step) else ():
                known, variables = state.scope
                known = known._replace(
                    names=extended(known.names, result.names),
                    instances=with_instances(known.instances, result.instances),
                    fixities={**known.fixities, **result.fixities},
                )
                if isinstance(made := result.checked, Statement):
                    names = [*made.types, *[var.name for var in made.used]]
                    variables = extended(variables, {name: made.scope.variables[name] for name in names})
                state.scope = Scope(known, variables)

    def of_file(self, path: Path, text: str | None, cancelled: Cancelled = None) -> Analysis:
        outlook = self._notebook.outlook(None, None)
        text = read_source(path, outlook.snapshot.settings.limits).text if text is None else text
        state = Analyser(outlook.snapshot, outlook.blank, path.parent, _polling(cancelled))
        state.loading.append(identity(path))
        if is_dpq(path):
            state.scope = Scope(prelude.for_dpq())
        source, start, memory = Source(text, str(path), str(path)), state.scope, self._memory(("file", path))
        checked = state.text(source, "dpq" if is_dpq(path) else "pq", memory)
        errors = [] if _expected_kind(source) else checked.errors
        return Analysis(source, errors, checked.units, start, memory.lock)

    def add_the_rest_of_cell(
        self, first: PQError, source: Source, cell_id: Hashable, page: list[Hashable] | None
    ) -> None:
        if first.kind in _FOUND_BY_CHECKING and not _expected_kind(source):
            _add_the_rest(first, lambda: self.of_cell(source.text, source.name, cell_id, page))

    def add_the_rest_of_file(self, first: PQError, path: Path) -> None:
        if first.kind in _FOUND_BY_CHECKING and first.labels and not is_qasm(path):
            _add_the_rest(first, lambda: self.of_file(path, None))


def _polling(cancelled: Cancelled) -> Callable[[], None]:
    def poll() -> None:
        if cancelled is not None and cancelled():
            raise CancelledError

    return poll


def _lend(state: Analyser, below: list[CellRecord]) -> set[str]:
    """Brings in the declarations that running the cell would borrow. Gives the variables that are bound below."""
    construction = state.snapshot.construction._replace(variables=state.scope.variables)
    snapshot = state.snapshot._replace(declarations=state.scope.declarations, construction=construction)
    bound: set[str] = set()
    for record in below:
        for step in [event for event in record.latest if isinstance(event, Step)]:
            if (loan := absent(snapshot, step, record)).names or loan.instances or loan.fixities:
                snapshot = with_loan(snapshot, loan)
            bound.update(*[result.checked.types for result in step.results if isinstance(result.checked, Statement)])
    state.scope = snapshot.scope
    return bound


def _looks_below(error: PQError, checked: TextAnalyser, bound_below: set[str]) -> bool:
    """A preview or a command may look at a variable that is bound only further down."""
    if error.code != "scope.undefined" or missing_name(error) not in bound_below:
        return False
    looks = [item for item in checked.parsed.items if isinstance(item, surface.Expression | surface.Command)]
    return any([is_within(error.labels[0].span, item.span) for item in looks])


def _expected_kind(source: Source) -> str:
    """The kind of error that a cell's `:expect` asks for."""
    head = first_command(source)
    if head is None or [command.name for command in COMMANDS.candidates(head.text[1:])] != ["expect"]:
        return ""
    word = first_word(Span(source, head.end, min(len(source.text), head.end + 100)))[0]
    return word.text if word else ""


def _add_the_rest(first: PQError, analyse: Callable[[], Analysis]) -> None:
    """An error that is not among the mistakes of the text, as that of a cell above is not, carries none."""

    def places(error: PQError) -> list[tuple[int, int]]:
        return [label.span[1:] for label in error.labels]

    try:
        with guarded_without_waiting():
            errors = analyse().errors
    except PQError:
        return  # the first mistake must be shown, whatever becomes of the search for more
    same = next((each for each in errors if each.code == first.code and {*places(first)[:1]} <= {*places(each)}), None)
    if same is not None:
        first.others = tuple(sorted([error for error in errors if error is not same], key=places))
