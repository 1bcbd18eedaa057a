"""A segment as gates, channels and measurements in a row.

The planner is the one that serves the density matrix, so each channel stands where it does there, on the same places.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.backends.engine import instructions
from pq_kernel.backends.engine.idling import live_qubits, with_waits
from pq_kernel.backends.engine.instructions import ALWAYS, Forget, Guard, Permute, Plan, WireAllocation
from pq_kernel.backends.engine.liveness import wires_read_at
from pq_kernel.backends.engine.plan_options import PlanOptions
from pq_kernel.backends.engine.planner import Planner
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.noise import WAIT, KindAndRate, Noise, PlacedChannel
from pq_kernel.backends.noisy.noise_channel import Channel
from pq_kernel.backends.simulators.operators import GateOperator, OperatorCache, table_operator
from pq_kernel.circuit.conditions import TRUE
from pq_kernel.circuit.gates.gate_table import X
from pq_kernel.circuit.traversal.flattening import flatten
from pq_kernel.circuit.trees import Leaf, Segment
from pq_kernel.host.loader import load_cirq
from pq_kernel.limits import Limits

if TYPE_CHECKING:
    import cirq

_LONGEST_RUN = 2048  # operations; Stim does not see an interrupt


class FreshQubit(NamedTuple):
    place: int


class Evolve(NamedTuple):
    action: GateOperator | Channel
    places: tuple[int, ...]
    guard: Guard = ALWAYS


class Read(NamedTuple):
    """Take a qubit out of the register. Its value goes to the bit `mask`, and is wrong with probability `flip`."""

    place: int
    mask: int
    flip: float = 0.0


NoisyOp = FreshQubit | Evolve | Read | Permute | Forget


class NoisySegment(NamedTuple):
    """At a leaf, `ops` end by reading the result's qubits, and `masks` says where every wire of the result is."""

    plan: Plan
    ops: list[NoisyOp]
    places: list[int]  # that are taken before it
    masks: dict[int, int]
    rejected: int  # the mask of a bit that is set in the shots where a sampled lift has the other outcome


class NoisePlanner:
    """Keeps the operators and the channels of one run."""

    def __init__(self, noise: Noise | None, limits: Limits, budget: WorkBudget) -> None:
        self._noise, self._limits, self._budget = noise, limits, budget
        self._options = PlanOptions(False, True, True, None, OperatorCache())
        self._by_rate: dict[KindAndRate, Channel] = {}
        self._by_gate: dict[Hashable, GateOperator | Channel] = {}
        self._around: dict[tuple[GateOperator | None, tuple[int, ...]], list[Evolve]] = {}

    def plan(self, segment: Segment, allocation: WireAllocation, clifford: bool = False) -> Plan:
        """With `clifford`, the plan names its first gate that is not one, but its places are not those of the noise."""
        ops = list(flatten(segment.ops, self._limits))
        if self._noise and self._noise.idles:
            ops = list(with_waits(ops, live_qubits(allocation))[0])
        return Planner(ops, segment.end, allocation, self._options, clifford).run(self._budget)

    def noisy(self, segment: Segment, allocation: WireAllocation) -> NoisySegment:
        plan = self.plan(segment, allocation)
        ops: list[NoisyOp] = []
        misread: dict[int, list[Evolve]] = {}  # the noise of measurements that are put off

        rejected = 1 << (allocation.masks_taken.bit_length() + plan.width + 2 * len(plan.instructions))  # no wire's

        def read(place: int, mask: int) -> None:
            noise = misread.pop(place, [])
            flip = flip_chance(noise) if mask else 0.0
            ops.extend((*noise, Read(place, mask)) if flip is None else (Read(place, mask, flip),))

        for instruction in plan.instructions:
            match instruction:
                case instructions.Act():
                    ops += self.around(instruction)
                case instructions.Allocate(place, one):
                    ops.append(FreshQubit(place))
                    ops += self.around(initial_flip(place)) if one.condition is TRUE else ()
                case instructions.Misread(place):
                    misread[place] = self.before_measuring(place)
                case instructions.Measure(place, mask):
                    read(place, mask)
                case instructions.Postselect(_, wanted):
                    ops.append(Permute(rejected, {0: rejected}, Guard(wanted.mask, wanted.mask ^ wanted.value)))
                case Permute() | Forget():
                    ops.append(instruction)
        final = plan.allocation.copy()
        if isinstance(plan.end, Leaf):
            for wire in wires_read_at(plan.end):
                if wire in final.places:
                    read(final.places[wire], final.take_mask(wire))
        else:
            ops += [op for noise in misread.values() for op in noise]
        return NoisySegment(plan, ops, list(allocation.places.values()), final.masks, rejected)

    def around(self, act: instructions.Act) -> list[Evolve]:
        """The gate with its noise, which happens only when the gate does."""
        operator, places, guard = act.operator, act.places, act.guard
        if act.noiseless or self._noise is None:
            return [Evolve(operator, places, guard)]
        if (rates := self._noise.rates) is not None:
            noise = self._of_rates(rates.after(operator.base), places, guard)
            return noise if operator.base and operator.base.spec is WAIT else [Evolve(operator, places, guard), *noise]
        if (operator, places) not in self._around:
            self._around[operator, places] = self._of_cirq(self._noise.around(operator.cirq_gate, places), operator)
        return [Evolve(action, on, guard) for action, on, _ in self._around[operator, places]]

    def before_measuring(self, place: int) -> list[Evolve]:
        if self._noise is None:
            return []
        if self._noise.rates is not None:
            return self._of_rates(self._noise.rates.readout, (place,), ALWAYS)
        if (None, (place,)) not in self._around:
            self._around[None, (place,)] = self._of_cirq(self._noise.before_measuring(place), None)
        return self._around[None, (place,)]

    def _of_rates(self, rates: list[KindAndRate], places: tuple[int, ...], guard: Guard) -> list[Evolve]:
        for rate in rates:
            if rate not in self._by_rate:
                self._by_rate[rate] = Channel.of_kind(*rate)
        return [Evolve(self._by_rate[rate], (place,), guard) for rate in rates for place in places]

    def _of_cirq(self, gates: Iterable[PlacedChannel], asked: GateOperator | None) -> list[Evolve]:
        return [Evolve(self._action(gate, asked), places) for gate, places in gates if places]

    def _action(self, gate: cirq.Gate, asked: GateOperator | None) -> GateOperator | Channel:
        if asked is not None and (gate is asked.cirq_gate or gate == asked.cirq_gate):
            return asked
        key = gate if isinstance(gate, Hashable) else id(gate)  # `Noise` keeps the gate alive
        if key not in self._by_gate:
            kraus = load_cirq().kraus(gate)
            self._by_gate[key] = GateOperator(kraus[0].astype(complex)) if len(kraus) == 1 else Channel.of_kraus(kraus)
        return self._by_gate[key]


def initial_flip(place: int) -> instructions.Act:
    """What makes `Init1` of `Init0`."""
    return instructions.Act(table_operator(X, (), ()), (place,), ALWAYS)


def flip_chance(noise: Iterable[Evolve]) -> float | None:
    """How often this noise changes a measured bit, if it has only Pauli errors."""
    chance = 0.0
    for channel, _, _ in noise:
        if not isinstance(channel, Channel) or channel.paulis is None:
            return None
        flips = channel.paulis.get("X", 0.0) + channel.paulis.get("Y", 0.0)
        chance += flips - 2 * chance * flips
    return min(chance, 1.0)


def runs(ops: Sequence[NoisyOp]) -> Iterator[tuple[Guard, list[NoisyOp]]]:
    """Operations in a row under one guard. No bit changes within a run that has a condition."""
    current = ALWAYS
    run: list[NoisyOp] = []
    for op in ops:
        guard = op.guard if type(op) is Evolve else ALWAYS
        if run and ((guard is not current and guard != current) or len(run) >= _LONGEST_RUN):
            yield current, run
            run = []
        current = guard
        run.append(op)
    if run:
        yield current, run
