"""Gate fusion that keeps a place for errors.

A block is gates and channels on a few qubits, and its matrix is what usually happens. An error E inside it, after the
part P, is the same as P⁻¹ E P before the block. So the few shots that have one get that correction first, and then all
go through the one matrix together.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from pq_kernel.backends.engine.instructions import Guard
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.noise_channel import Channel, Unravelling
from pq_kernel.backends.noisy.noisy_ops import Evolve
from pq_kernel.backends.noisy.shot_records import ShotNumbers, chosen
from pq_kernel.backends.simulators.operators import GateOperator, Placed

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from pq_kernel.backends.result_types import Amplitudes

_MOST_SITES = 64
_LEAST_FLOOR = 0.02  # so that P can be inverted accurately


class NoiseSite(NamedTuple):
    """A channel in a block, after that many of its factors."""

    channel: Unravelling
    axes: tuple[int, ...]
    after: int


class Events(NamedTuple):
    """In order of shot, and then of site. The choice is -1 where it depends on the state."""

    shots: ShotNumbers
    sites: NDArray[Any]
    choices: NDArray[Any]


class NoisyBlock:
    def __init__(self, number: int, guard: Guard) -> None:
        self.number, self.guard = number, guard
        self.places: dict[int, int] = {}  # each with its axis
        self.factors: list[Placed] = []
        self.sites: list[NoiseSite] = []
        self.floor = 1.0  # the least that the matrix can leave of a state's squared norm
        self.remembers = True  # its corrections; those of a long circuit would take too much memory
        self._corrections: dict[tuple[int, int], Placed] = {}
        self._effects: dict[int, Amplitudes] = {}

    def add(self, op: Evolve) -> None:
        axes = tuple([self.places.setdefault(place, len(self.places)) for place in op.places])
        if not isinstance(op.action, Channel):
            self.factors.append((op.action, axes))
            return
        channel = op.action.unravelling
        if channel.rate:
            self.sites.append(NoiseSite(channel, axes, len(self.factors)))
        if channel.usual is not None:
            self.factors.append((GateOperator(channel.usual), axes))
            self.floor *= channel.floor or 1.0

    def has_room(self, places: Sequence[int], widest: int) -> bool:
        return len({*self.places, *places}) <= widest and len(self.sites) < _MOST_SITES and self.floor > _LEAST_FLOOR

    @cached_property
    def operator(self) -> GateOperator | None:
        if len(self.factors) == 1 and self.factors[0][1] == tuple(range(len(self.places))):
            return self.factors[0][0]
        return GateOperator(_product(self.factors, len(self.places))) if self.factors else None

    def correction(self, number: int, choice: int) -> Placed:
        """Only the factors that lead to the site's qubits fail to cancel, so it is often narrower than the block."""
        if (known := self._corrections.get((number, choice))) is not None:
            return known
        site = self.sites[number]
        axes = {axis: position for position, axis in enumerate(site.axes)}
        cone: list[Placed] = []
        for gate, on in reversed(self.factors[: site.after]):
            if not axes.keys().isdisjoint(on):
                cone.append((gate, tuple([axes.setdefault(axis, len(axes)) for axis in on])))
        before, own = _product(cone[::-1], len(axes)), tuple(range(len(site.axes)))
        usual = before if site.channel.usual is None else _times(site.channel.usual, own, before)
        undo = usual.conj().T if self.floor == 1 else np.linalg.inv(usual)
        places = list(self.places)
        matrix = undo @ _times(site.channel.operators[choice], own, before)
        correction = GateOperator(matrix), tuple([places[axis] for axis in axes])
        if self.remembers:
            self._corrections[number, choice] = correction
        return correction

    def effects(self, number: int) -> Amplitudes:
        """A column for each Kraus operator of the site. Times a density matrix before the block, it is its weight."""
        if (known := self._effects.get(number)) is not None:
            return known
        site = self.sites[number]
        before = _product(self.factors[: site.after], len(self.places))
        reached = [_times(operator, site.axes, before) for operator in site.channel.operators]
        effects = np.array([(each.T @ each.conj()).ravel() for each in reached]).T
        if self.remembers:
            self._effects[number] = effects
        return effects

    @cached_property
    def _bounds(self) -> NDArray[np.float64]:
        """A row for each site: the running total of its events' probabilities."""
        rows = [np.cumsum(site.channel.chances or [site.channel.rate]) for site in self.sites]
        bounds = np.empty((len(rows), max(map(len, rows))))
        for number, row in enumerate(rows):
            bounds[number], bounds[number, : len(row)] = row[-1], row
        return bounds

    @cached_property
    def _looks(self) -> NDArray[np.bool_]:
        return np.array([site.channel.chances is None for site in self.sites])

    def draw(self, shots: int, rng: np.random.Generator) -> Events | None:
        """Every site is tried at the highest rate, and then thinned to its own."""
        if not self.sites:
            return None
        highest = self._bounds.max()
        cells = chosen(rng, shots * len(self.sites), highest)
        if not len(cells):
            return None
        struck, sites = np.divmod(np.sort(cells), len(self.sites))
        choices = (self._bounds[sites] <= rng.random((len(cells), 1)) * highest).sum(axis=1)
        real = choices < self._bounds.shape[1]
        choices[self._looks[sites]] = -1
        return Events(struck[real], sites[real], choices[real]) if real.any() else None


def blocks_of(ops: Sequence[Evolve], widest: int) -> list[NoisyBlock]:
    """For operations under one guard. Each joins the last block on any of its qubits, or the newest, if there is room.

    What is on one qubit only waits for the next gate that joins that qubit to another.
    """
    blocks: list[NoisyBlock] = []
    last: dict[int, NoisyBlock] = {}
    waiting: dict[int, list[Evolve]] = {}

    def put(op: Evolve, places: Sequence[int]) -> None:
        touching = [last[place] for place in places if place in last]
        block = max(touching, key=lambda each: each.number) if touching else None
        if block is None or not block.has_room(places, widest):
            if not (blocks and blocks[-1].has_room(places, widest)):
                blocks.append(NoisyBlock(len(blocks), op.guard))
            block = blocks[-1]
        for place in places:
            last[place] = block
            block.places.setdefault(place, len(block.places))
        block.add(op)

    for op in ops:
        if len(op.places) == 1:
            waiting.setdefault(op.places[0], []).append(op)
            continue
        for place in op.places:
            for single in waiting.pop(place, ()):
                put(single, op.places if len(op.places) <= widest else single.places)
        put(op, op.places)
    for singles in waiting.values():
        for single in singles:
            put(single, single.places)
    return blocks


def _product(factors: Sequence[Placed], width: int) -> Amplitudes:
    product = np.eye(1 << width, dtype=np.complex128)
    for gate, axes in factors:
        product = _times(gate.matrix, axes, product)
    return product


def _times(matrix: Amplitudes, axes: tuple[int, ...], product: Amplitudes) -> Amplitudes:
    """The matrix, on those qubits of a block, times the block's matrix `product`."""
    size, first = len(product), axes[0]
    if len(axes) == 1 or axes == tuple(range(first, first + len(axes))):
        return (matrix @ product.reshape(1 << first, len(matrix), -1)).reshape(size, size)
    order = [*axes, *[axis for axis in range(size.bit_length()) if axis not in axes]]
    gathered = product.reshape(*[2] * (size.bit_length() - 1), size).transpose(order)
    result = (matrix @ gathered.reshape(len(matrix), -1)).reshape(gathered.shape)
    return result.transpose(sorted(range(len(order)), key=order.__getitem__)).reshape(size, size)
