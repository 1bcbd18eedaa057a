"""Calls without an id, such as `Session.define`, which no page shows."""

from __future__ import annotations

from collections.abc import Hashable

from pq_kernel.session.page.catching_up import PageChain
from pq_kernel.session.page.cell_records import CellRecord, CellRecords
from pq_kernel.session.page.staleness import Forecast


def move_values_up(order: list[Hashable], position: int, records: CellRecords, chain: PageChain) -> bool:
    """What Python has defined or set holds for the next cell that is run, even if that is further up.

    So it moves to just above that cell, unless it needs the cells between. False if nothing was in question.
    """
    loose = [each for each in order[position:] if isinstance(each, CellRecord) and not each.is_part]
    loose = [record for record in loose if not record.changes_circuit]
    if not loose:
        return False
    anchor = next((each for each in reversed(order[:position]) if not isinstance(each, CellRecord)), None)
    snapshot = chain.reach(order, position).snapshot
    for record in sorted(loose, key=lambda record: record.moment):
        forecast = Forecast(record, snapshot, chain.before(0).snapshot, records, order)
        if forecast.follows or record.from_python is not None:
            snapshot = forecast.snapshot
            records.move(record, anchor)
    return True
