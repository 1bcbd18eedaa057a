"""One member of an ensemble, and the ways in which members are split and merged."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, NamedTuple, cast

from pq_kernel.backends.engine.instructions import Guard
from pq_kernel.backends.simulators.register import Register

if TYPE_CHECKING:
    from pq_kernel.backends.simulators.density_matrix import DensityMatrix

Records = dict[int, float]  # each record with its weight, which is a probability or a number of shots


class Member(NamedTuple):
    """One quantum state, and all the classical records that go with it. A gate is applied once for them all."""

    register: Register
    records: Records


def weight_of(members: Iterable[Member]) -> float:
    return sum(sum(member.records.values()) for member in members)


def partition(records: Records, guard: Guard) -> tuple[Records, Records]:
    """The records that fail the guard, and those that pass it."""
    if not guard.mask and guard.condition.constant is not None:
        return ({}, records) if guard.condition.constant else (records, {})
    parts: tuple[Records, Records] = ({}, {})
    for record, weight in records.items():
        parts[guard.holds(record)][record] = weight
    return parts


def divide(members: Iterable[Member], guard: Guard) -> tuple[list[Member], list[Member]]:
    """The members that fail the guard, and those that pass it. One that does both becomes two."""
    failing, passing = [], []
    for register, records in members:
        failed, passed = partition(records, guard)
        if failed:
            failing.append(Member(register, failed))
        if passed:
            passing.append(Member(register.copy() if failed else register, passed))
    return failing, passing


def forget(records: Records, mask: int) -> Records:
    kept: Records = {}
    for record, weight in records.items():
        record &= ~mask
        kept[record] = kept.get(record, 0) + weight
    return kept


def merge_equal(members: Iterable[Member]) -> list[Member]:
    """State merging: members whose states are equal up to a phase become one, with the records of both."""
    alike: dict[Hashable, list[Member]] = {}
    for member in members:
        candidates = alike.setdefault(member.register.fingerprint(), [])
        twin = next((other for other in candidates if other.register.same(member.register)), None)
        if twin is None:
            candidates.append(member)
            continue
        for record, weight in member.records.items():
            twin.records[record] = twin.records.get(record, 0) + weight
    return [member for candidates in alike.values() for member in candidates]


def mix(members: list[Member]) -> list[Member]:
    """Density matrices that share a record become one. The weights must be probabilities: shots would be resampled."""
    holders: dict[int, list[Member]] = {}
    for member in members:
        for record in member.records:
            holders.setdefault(record, []).append(member)
    mixtures = []
    for record, (first, *others) in holders.items():
        if others:
            register, total = cast("DensityMatrix", first.register), first.records.pop(record)
            for other in others:
                weight = other.records.pop(record)
                total += weight
                register = register.mixed(cast("DensityMatrix", other.register), weight / total)
            mixtures.append(Member(register, {record: total}))
    return [member for member in members if member.records] + mixtures
