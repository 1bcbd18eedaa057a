"""The branches of a computation that have reached one place in a circuit."""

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


def weight_of(worlds: Iterable[Member]) -> float:
    return sum(sum(world.records.values()) for world in worlds)


def partition(records: Records, guard: Guard) -> tuple[Records, Records]:
    """The records that fail the guard, and those that pass it."""
    if not guard.mask and guard.condition.constant is not None:
        return ({}, records) if guard.condition.constant else (records, {})
    parts: tuple[Records, Records] = ({}, {})
    for record, weight in records.items():
        parts[guard.holds(record)][record] = weight
    return parts


def divide(worlds: Iterable[Member], guard: Guard) -> tuple[list[Member], list[Member]]:
    """The worlds that fail the guard, and those that pass it. One that does both becomes two."""
    failing, passing = [], []
    for register, records in worlds:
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


def merge_equal(worlds: Iterable[Member]) -> list[Member]:
    """Worlds whose states are equal up to a phase become one."""
    alike: dict[Hashable, list[Member]] = {}
    for world in worlds:
        candidates = alike.setdefault(world.register.fingerprint(), [])
        twin = next((other for other in candidates if other.register.same(world.register)), None)
        if twin is None:
            candidates.append(world)
            continue
        for record, weight in world.records.items():
            twin.records[record] = twin.records.get(record, 0) + weight
    return [world for candidates in alike.values() for world in candidates]


def mix(worlds: list[Member]) -> list[Member]:
    """Density matrices that share a record become one. The weights must be probabilities: shots would be resampled."""
    holders: dict[int, list[Member]] = {}
    for world in worlds:
        for record in world.records:
            holders.setdefault(record, []).append(world)
    mixtures = []
    for record, (first, *others) in holders.items():
        if others:
            register, total = cast("DensityMatrix", first.register), first.records.pop(record)
            for other in others:
                weight = other.records.pop(record)
                total += weight
                register = register.mixed(cast("DensityMatrix", other.register), weight / total)
            mixtures.append(Member(register, {record: total}))
    return [world for world in worlds if world.records] + mixtures
