"""Worlds that go through a plan's instructions side by side."""

from __future__ import annotations

from pq_kernel.backends.engine import instructions as step
from pq_kernel.backends.engine.ensemble_member import Member, divide, forget, merge_equal, mix, partition, weight_of
from pq_kernel.backends.engine.simulation_errors import FalseTermination, ImpossibleBranch
from pq_kernel.backends.engine.weights import Exact, Weights
from pq_kernel.backends.noise import Noise
from pq_kernel.backends.simulators.simulator_selection import convert, state_bytes

_FEW = 16  # more worlds than this are compared only once they have doubled, or after this many chances


class Ensemble:
    def __init__(self, worlds: list[Member], simulator: str) -> None:
        self.worlds = worlds
        self.simulator = simulator
        self._distinct = 1  # how many worlds were left by the last comparison
        self._skipped = 0

    @property
    def weight(self) -> float:
        return weight_of(self.worlds)

    @property
    def width(self) -> int:
        return len(self.worlds[0].register.places)

    @property
    def bytes(self) -> int:
        return len(self.worlds) * state_bytes(self.simulator, self.width)

    def take_in(self, other: Ensemble, weights: Weights) -> None:
        """The other cohort has the same layout and the same simulator."""
        self.worlds = other.worlds + self.worlds
        self._distinct, self._skipped = other._distinct, other._skipped
        self._merge(weights)

    def move_to(self, simulator: str, noise: Noise | None) -> None:
        if simulator != self.simulator:
            self.worlds = [Member(convert(register, simulator, noise), records) for register, records in self.worlds]
            self.simulator = simulator

    def halve(self) -> Ensemble:
        """Give half of the worlds away."""
        middle = len(self.worlds) // 2
        self.worlds, others = self.worlds[:middle], self.worlds[middle:]
        return Ensemble(others, self.simulator)

    def perform(self, instruction: step.Instruction, weights: Weights) -> None:
        match instruction:
            case step.Act(operator, places, guard, noiseless):
                idle, active = ([], self.worlds) if guard.always else divide(self.worlds, guard)
                for register, _ in active:
                    (register.apply_without_noise if noiseless else register.apply)(operator, places)
                self.worlds = idle + active
            case step.Permute(mask, flips, guard):
                self.worlds = [
                    Member(register, {r ^ flips[r & mask] if guard.holds(r) else r: w for r, w in records.items()})
                    for register, records in self.worlds
                ]
            case step.Allocate(place, one):
                zeros, ones = divide(self.worlds, one)
                for value, worlds in ((False, zeros), (True, ones)):
                    for world in worlds:
                        world.register.allocate(place, value)
                self.worlds = zeros + ones
            case step.Measure(place, mask):
                self.worlds = [after for world in self.worlds for after in _measure(world, place, mask, weights)]
            case step.Forget(mask):
                self.worlds = [Member(register, forget(records, mask)) for register, records in self.worlds]
            case step.Merge():
                self._merge(weights)
            case step.Check():
                for world in self.worlds:
                    _check(world, instruction)
            case step.Misread(place):
                for world in self.worlds:
                    world.register.misread(place)
            case step.Postselect():
                self._postselect(instruction)

    def _merge(self, weights: Weights) -> None:
        if len(self.worlds) > 1 and self.simulator == "density" and isinstance(weights, Exact):
            self.worlds = mix(self.worlds)
        if _FEW < len(self.worlds) < 2 * self._distinct and self._skipped < _FEW:
            self._skipped += 1
            return
        if len(self.worlds) > 1:
            self.worlds = merge_equal(self.worlds)
        self._distinct, self._skipped = len(self.worlds), 0

    def _postselect(self, instruction: step.Postselect) -> None:
        before = self.weight
        kept = [Member(register, partition(records, instruction.guard)[1]) for register, records in self.worlds]
        if not weight_of(kept):
            raise ImpossibleBranch({instruction.name: bool(instruction.guard.value)}).error()
        scale = before / weight_of(kept)
        self.worlds = [
            Member(register, {record: weight * scale for record, weight in records.items()})
            for register, records in kept
            if records
        ]


def _measure(world: Member, place: int, mask: int, weights: Weights) -> list[Member]:
    register, records = world
    if not mask and (rest := register.traced(place)) is not None:
        return [Member(rest, records)]
    chances = register.chances(place)
    if min(chances) > register.negligible:
        zeros, ones = weights.split(records, chances)
    else:
        zeros, ones = (records, {}) if chances[0] > chances[1] else ({}, records)
    if mask:
        ones = {record | mask: weight for record, weight in ones.items()}
    return [Member(register.without(place, value), part) for value, part in ((False, zeros), (True, ones)) if part]


def _check(world: Member, check: step.Check) -> None:
    if any(map(check.guard.holds, world.records)):
        wrong = 1.0 if check.place is None else world.register.chances(check.place)[not check.gate.spec.value]
        if wrong > world.register.tolerance:
            gate = check.gate
            raise FalseTermination(gate.site, gate.name, int(gate.spec.value), wrong).error()
