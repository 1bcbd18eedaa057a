"""Names that are defined only further down the page.

A notebook that was written by running cells in any order may rely on one. So the declaration is checked as if it stood
just above the item that needs it, and is in scope until that cell ends. It is the borrower that gets the note.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence

from pq_kernel.diagnostics.wording import quoted
from pq_kernel.errors import PQError, fault_behind
from pq_kernel.session.errors.amending import missing_name
from pq_kernel.session.execute.cell import Cell
from pq_kernel.session.execute.steps import UnitChecker
from pq_kernel.session.execute.units import ItemGroup, units_of
from pq_kernel.session.page.cell_records import CellRecord, CellRecords
from pq_kernel.session.session_wording import is_nameable
from pq_kernel.session.state.snapshots import Entry, Snapshot, next_moment
from pq_kernel.session.state.traces import Event, Loan, Step
from pq_kernel.syntax import surface
from pq_kernel.typecheck.checked_items import Declared, Statement
from pq_kernel.typecheck.errors.constraint_errors import NoInstance
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.redeclaring import with_instances

_CAPITALISED = re.compile(r"\b[A-Z][\w']*")


class CellsBelow:
    """The cells of `order` from `first` on. `foot` works out the session after the last of them."""

    def __init__(
        self, records: CellRecords, order: Sequence[Hashable], first: int, foot: Callable[[], Snapshot] | None = None
    ) -> None:
        self._records, self._order, self._first, self._foot = records, order, first, foot
        self._lent: set[str] = set()
        self._places: dict[int, int] = {}  # of each step among those on offer, by its identity
        self._declaring: dict[str, list[int]] = {}
        self._lending: list[Step] = []
        self._offered: list[tuple[CellRecord, Step]] | None = None

    def _steps(self) -> list[tuple[CellRecord, Step]]:
        if self._offered is None:
            records = [self._records[each] for each in self._order[self._first :] if each in self._records]
            self._offered = [(record, step) for record in records for step in record.latest if isinstance(step, Step)]
        return self._offered

    def lend(self, cell: Cell, error: PQError) -> bool:
        """Brings in what an error says is missing, if a cell below declares it."""
        name = missing_name(error).strip("()`")
        if name and name not in cell.snapshot.declarations.names:
            found = next((pair for pair in self._steps() if any(name in each.names for each in pair[1].results)), None)
        elif isinstance(error.diagnostic, NoInstance):
            found = next(self._instances_for(cell, set(_CAPITALISED.findall(error.diagnostic.constraint))), None)
        else:
            return False
        if found is None or any(found[1] is step for step in self._lending):
            return False
        if name not in cell.snapshot.declarations.fixities:
            for pair in [pair for pair in self._steps() if any(name in each.fixities for each in pair[1].results)][:1]:
                self._lend(cell, *pair)
        loan = self._lend(cell, *found)
        instances = [each.name.removeprefix("%") for group in loan.instances.values() for each in group]
        if names := [name] if name in loan.names else instances:
            how = "as it was when that cell last ran" if loan.as_it_ran else "as if it stood here"
            where = f"is defined only further down, in {found[0].name}, and is used {how}"
            cell.say(f"{quoted(names[:1])} {where}. Move it up, or a fresh run of the page will fail.", "note")
        return bool(names)

    def lend_everything(self, cell: Cell) -> None:
        for record, step in self._steps():
            loan = absent(cell.snapshot, step, record)
            if loan.names or loan.instances or loan.fixities:
                self._lend(cell, record, step)

    def _instances_for(self, cell: Cell, words: set[str]) -> Iterator[tuple[CellRecord, Step]]:
        borrowed = [event.original for event in cell.trace if isinstance(event, Loan)]
        for record, step in self._steps():
            heads = [each.name for result in step.results for group in result.instances.values() for each in group]
            fits = any(set(_CAPITALISED.findall(head.split("=>")[-1])) <= words for head in heads)
            if fits and not any(step is each for each in borrowed):
                yield record, step

    def _lend(self, cell: Cell, record: CellRecord, original: Step) -> Loan:
        self._lending.append(original)
        try:
            step = self._moved_up(cell, original)
        finally:
            self._lending.pop()
        loan = absent(cell.snapshot, step or original, record)._replace(original=original, as_it_ran=step is None)
        snapshot, group = with_loan(cell.snapshot, loan), next_moment()
        for item, result in zip(original.items, loan.step.results, strict=True):
            if isinstance(result.checked, Declared):  # so that `:save` writes it
                names = tuple([name for name in result.names if is_nameable(name)])
                entry = Entry(next_moment(), record.name, group, item, names, snapshot.settings, cell.directory)
                snapshot = snapshot._replace(declared=snapshot.declared.plus(entry))
        cell.snapshot = snapshot
        cell.trace.append(loan)
        self._lent.update(loan.names)
        return loan

    def _moved_up(self, cell: Cell, original: Step) -> Step | None:
        """None if it would not check here, or would take another meaning than it has in its own place."""
        written = [item for item in original.items if isinstance(item, surface.Item)]
        if not written or original.built_on is not None or self._reads_what_is_redefined(cell, original):
            return None
        [unit] = units_of(written)
        assert isinstance(unit, ItemGroup)
        try:
            step = UnitChecker(written).step_for(cell, unit, [original])[0]
        except PQError as error:
            if fault_behind(error):
                raise
            return None
        if any(isinstance(result.checked, Statement) for result in step.results):
            return None
        cell.remember(step)
        return step

    def _reads_what_is_redefined(self, cell: Cell, original: Step) -> bool:
        """Whether a name that the step reads is declared again between here and there."""
        if not self._places:
            for place, (_, step) in enumerate(self._steps()):
                self._places[id(step)] = place
                for name in [name for result in step.results for name in result.names]:
                    self._declaring.setdefault(name, []).append(place)
        for name in original.reads.names:
            between = [place for place in self._declaring.get(name, ()) if place < self._places[id(original)]]
            if len(between) > 1 or (between and name in cell.snapshot.declarations.names and name not in self._lent):
                return True
        return False

    def binder_of(self, name: str) -> str | None:
        """The first cell below that binds a statement variable."""
        for record, step in self._steps():
            if any(isinstance(result.checked, Statement) and name in result.checked.types for result in step.results):
                return record.name
        return None

    def foot(self) -> Snapshot | None:
        try:
            return None if self._foot is None else self._foot()
        except PQError as error:
            if fault_behind(error):
                raise
            return None


def absent(snapshot: Snapshot, step: Step, record: CellRecord) -> Loan:
    """The part of what a step declares that hides nothing."""
    known, variables = snapshot.declarations, snapshot.construction.variables
    names = {name: target for result in step.results for name, target in result.names.items()}
    names = {name: target for name, target in names.items() if name not in known.names and name not in variables}
    fixities = {op: each for result in step.results for op, each in result.fixities.items() if op not in known.fixities}
    instances = {
        wanted: new
        for result in step.results
        for wanted, group in result.instances.items()
        if (new := tuple([each for each in group if each not in known.instances.get(wanted, ())]))
    }
    return Loan(record.id, step, step, names, instances, fixities, as_it_ran=True)


def with_loan(snapshot: Snapshot, loan: Loan) -> Snapshot:
    known = snapshot.declarations
    declarations = known._replace(
        names=extended(known.names, loan.names),
        instances=with_instances(known.instances, loan.instances),
        fixities={**known.fixities, **loan.fixities} if loan.fixities else known.fixities,
    )
    return snapshot._replace(declarations=declarations)


def without_loans(snapshot: Snapshot, trace: Iterable[Event]) -> Snapshot:
    for loan in trace:
        if isinstance(loan, Loan):
            known = snapshot.declarations
            lent = {each for group in loan.instances.values() for each in group}
            instances = {
                wanted: tuple([i for i in group if i not in lent]) for wanted, group in known.instances.items()
            }
            declarations = known._replace(
                names={name: target for name, target in known.names.items() if loan.names.get(name) is not target},
                instances={wanted: group for wanted, group in instances.items() if group},
                fixities={op: each for op, each in known.fixities.items() if loan.fixities.get(op) is not each},
            )
            snapshot = snapshot._replace(declarations=declarations)
    return snapshot


def is_still_offered(loan: Loan, records: CellRecords, page: Container[Hashable]) -> bool:
    if loan.lender not in records or loan.lender not in page:
        return False
    offered = [step for step in records[loan.lender].latest if isinstance(step, Step) and step.text == loan.step.text]
    return any(not loan.as_it_ran or step.effect == loan.step.effect for step in offered)
