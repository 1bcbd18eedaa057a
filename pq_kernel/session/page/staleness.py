"""Which outputs no longer follow from the page. This reads traces alone, and neither checks nor runs anything.

It walks down the page with a snapshot in which whatever would have to be worked out again is a placeholder. No cell
has ever read a placeholder, so all that depends on one is stale in its turn.
"""

from __future__ import annotations

from collections.abc import Container, Hashable, Sequence
from copy import copy

from pq_kernel.core import Definition, Global
from pq_kernel.session.page.borrowing import is_still_offered, with_loan, without_loans
from pq_kernel.session.page.catching_up import PageChain
from pq_kernel.session.page.cell_records import CellRecord, CellRecords
from pq_kernel.session.state.snapshots import Snapshot
from pq_kernel.session.state.traces import (
    Event,
    FileRead,
    Loan,
    Look,
    Reset,
    Result,
    Rewind,
    SettingsChange,
    Step,
    Undo,
)
from pq_kernel.typecheck.checked_items import Declared, Preview
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.redeclaring import with_instances


def stale_cells(page: list[Hashable], records: CellRecords, chain: PageChain) -> list[Hashable]:
    order = records.in_order(page)
    valid, present, stale = chain.valid_length(order), set(order), set()
    snapshot = blank = chain.before(0).snapshot
    for position, cell_id in enumerate(order):
        link = chain.before(position + 1) if position < valid else None
        record, above, follows = records.get(cell_id), snapshot, None if link is None else link.follows
        if record is not None and follows is None:
            forecast = Forecast(record, above, blank, records, present)
            follows, snapshot = forecast.follows, forecast.snapshot
        if link is not None:
            link.follows, snapshot = follows, link.snapshot
        if (failure := records.failures.get(cell_id)) is not None:
            if failure.reads is not None:
                follows = failure.reads.hold_in(above)
            else:
                follows = failure.above == [records.get(each) for each in order[:position]]
        if follows is False:
            stale.add(cell_id if record is None else record.cell_id)
    for record in [records[cell_id] for cell_id in order if cell_id in records and records[cell_id].seen_below]:
        if not all(reads.hold_in(snapshot) for reads in record.seen_below):
            stale.add(record.cell_id)
    return [cell_id for cell_id in page if cell_id in stale]


class Forecast:
    """What a cell would leave behind after `snapshot`, and whether it would do just what its trace says."""

    def __init__(
        self, record: CellRecord, snapshot: Snapshot, blank: Snapshot, records: CellRecords, page: Container[Hashable]
    ) -> None:
        self._record, self._blank, self._records, self._page = record, blank, records, page
        self.snapshot: Snapshot = snapshot
        self._start: Snapshot = snapshot
        self.follows = self._walk(record.shown or (), snapshot) and record.shown is not None
        if not self.follows and record.latest is not record.shown:
            as_shown = self.snapshot
            if not self._walk(record.latest, snapshot) and record.shown is not None:
                self.snapshot = as_shown

    def _walk(self, trace: Sequence[Event], snapshot: Snapshot) -> bool:
        self._start = self.snapshot = snapshot
        self._files_changed = False
        follows = all([self._event(event) for event in trace])
        self.snapshot = without_loans(self.snapshot, trace)
        self.snapshot = self._result() if any(event.effect is not None for event in trace) else snapshot
        return follows

    def _result(self) -> Snapshot:
        changed = self.snapshot is not self._start
        return self.snapshot._replace(previous=self._start, cause_id=self._record.cell_id) if changed else self.snapshot

    def _event(self, event: Event) -> bool:
        snapshot = self.snapshot
        match event:
            case Step():
                return self._step(event)
            case Look():
                return event.below or event.reads.hold_in(snapshot)
            case FileRead():
                self._files_changed |= not event.is_current
                return not self._files_changed
            case Loan():
                self.snapshot = with_loan(snapshot, event)
                if is_still_offered(event, self._records, self._page) and self._is_needed(event, snapshot):
                    return True
                self._declare(_unknown(Result(event.step.results[0].checked, event.names, event.instances)))
                return False
            case SettingsChange():
                self.snapshot = snapshot._replace(settings=snapshot.settings.changed(event.effect))
            case Reset():
                circuit_only = snapshot._replace(construction=self._blank.construction)
                self.snapshot = self._blank._replace() if event.effect == "all" else circuit_only
            case Rewind():
                self.snapshot = snapshot._replace(construction=event.after)
                if snapshot.construction.program is not event.before:
                    self._lose_circuit()
                    return False
            case Undo():
                undone: list[Hashable] = []
                while len(undone) < event.effect and (current := self._result()).previous is not None:
                    self._start = self.snapshot = current.previous
                    undone.append(current.cause_id)
                return undone == event.cells
        return True

    @staticmethod
    def _is_needed(loan: Loan, snapshot: Snapshot) -> bool:
        is_missing = not any(name in snapshot.declarations.names for name in loan.names)
        return is_missing and (loan.as_it_ran or loan.step.reads.hold_in(snapshot))

    def _step(self, shown: Step) -> bool:
        step = shown if shown.holds_in(self.snapshot) else self._other_run_of(shown)
        if self._files_changed:
            step = None
        hides = shown.reads.variables is not None
        for result in (step or shown).results:
            checked, construction = result.checked, self.snapshot.construction
            if isinstance(checked, Preview):
                continue
            if isinstance(checked, Declared):
                self._declare(result if step else _unknown(result))
            if step and (step.reads.variables is not None):
                program = result.program or construction.program
                construction = construction._replace(variables=checked.scope.variables, program=program)
            elif not step and (hides or not isinstance(checked, Declared)):
                bound = [] if isinstance(checked, Declared) else checked.types
                added = {name: checked.scope.variables[name] for name in bound}
                program = construction.program if isinstance(checked, Declared) else copy(construction.program)
                construction = construction._replace(variables=extended(construction.variables, added), program=program)
            self.snapshot = self.snapshot._replace(construction=construction)
        return step is not None and (step is shown or (step.effect is not None and step.effect == shown.effect))

    def _other_run_of(self, shown: Step) -> Step | None:
        same = [step for step in self._record.steps() if step.text == shown.text and _draws_alike(step, shown)]
        return next((step for step in same if step.holds_in(self.snapshot)), None)

    def _declare(self, result: Result) -> None:
        before = self.snapshot.declarations
        declarations = before._replace(
            names=extended(before.names, result.names),
            instances=with_instances(before.instances, result.instances),
            fixities={**before.fixities, **result.fixities} if result.fixities else before.fixities,
        )
        self.snapshot = self.snapshot._replace(declarations=declarations)

    def _lose_circuit(self) -> None:
        variables, program, *_ = construction = self.snapshot.construction
        unknown = construction._replace(variables=extended(variables, {}), program=copy(program))
        self.snapshot = self.snapshot._replace(construction=unknown)


def _draws_alike(first: Step, second: Step) -> bool:
    return first.draws == second.draws or not any(result.outcomes for result in first.results)


def _unknown(result: Result) -> Result:
    instances = {wanted: (Definition("%unknown"),) for wanted in result.instances}
    return result._replace(names={name: Global(name) for name in result.names}, instances=instances)
