"""A Clifford circuit with its noise, in Stim's language.

It is planned as a noisy run is, so the file has the channels that `:run` samples, in the same places.
"""

from __future__ import annotations

from pq_kernel.backends.engine import instructions
from pq_kernel.backends.engine.instructions import Guard, WireAllocation
from pq_kernel.backends.engine.liveness import wires_read_at
from pq_kernel.backends.engine.walker import begin
from pq_kernel.backends.engine.work_budget import WorkBudget
from pq_kernel.backends.formats.lowering_errors import CannotForceOutcome
from pq_kernel.backends.formats.stim_export_errors import (
    FeedbackNotParity,
    FeedbackNotPauli,
    ForkNotForStim,
    GateNotForStim,
    NoisyFeedback,
)
from pq_kernel.backends.noise import parse_noise
from pq_kernel.backends.noisy.noise_channel import Channel
from pq_kernel.backends.noisy.noisy_errors import NotPauliNoise
from pq_kernel.backends.noisy.noisy_ops import Evolve, NoisePlanner, flip_chance, initial_flip
from pq_kernel.backends.noisy.shot_records import single_bits
from pq_kernel.backends.noisy.stim_lines import StimLines, stim_can_run
from pq_kernel.backends.simulators.simulator_selection import check_installed
from pq_kernel.circuit.condition_text import condition_text
from pq_kernel.circuit.conditions import FALSE, TRUE, Condition, variable
from pq_kernel.circuit.ops import lifts_among
from pq_kernel.circuit.trees import Leaf, Tree
from pq_kernel.limits import Limits


def to_stim(tree: Tree, noise: object = None, limits: Limits | None = None) -> str:
    """From inputs of all zeros, with the result's qubits measured last, in order."""
    check_installed("stim")
    planner = NoisePlanner(parse_noise(noise), limits or Limits(), WorkBudget())
    segment = begin(tree.rejoined, dict.fromkeys(tree.inputs, False)).build()
    for lift in lifts_among(segment.ops):
        if lift.outcome is not None:
            raise CannotForceOutcome("Stim", lift.name, lift.outcome).error()
    if gate := planner.plan(segment, WireAllocation(), clifford=True).non_clifford:
        raise GateNotForStim(gate.site, gate.name).error()
    if not isinstance(segment.end, Leaf):
        raise ForkNotForStim().error()
    plan, writer = planner.plan(segment, WireAllocation()), _Writer(planner)
    for instruction in plan.instructions:
        writer.write(instruction)
    values = {
        wire: writer.measured[plan.allocation.places[wire]]
        if wire in plan.allocation.places
        else writer.bits.get(plan.allocation.masks[wire], FALSE)
        for wire in wires_read_at(segment.end)
    }
    return "\n".join([*writer.lines, f"# result: {_result(segment.end, values, writer.measurements)}", ""])


def _result(leaf: Leaf, values: dict[int, Condition], measurements: int) -> str:
    names = {number: f"m{number}" for number in range(measurements)}

    def shown(piece: str | int | Condition) -> str:
        if isinstance(piece, str):
            return piece.replace("\n", " ")
        if isinstance(piece, Condition):
            return condition_text(piece.substitute(values), names)
        value = values[piece]
        return condition_text(value, names) if value.constant is None else str(int(value.constant))

    return "".join(map(shown, leaf.result))


class _Writer:
    """Every value is a condition on the measurements, which are numbered from 0."""

    def __init__(self, planner: NoisePlanner) -> None:
        self._planner, self._text = planner, StimLines()
        self.lines: list[str] = []
        self.measurements = 0
        self.measured: dict[int, Condition] = {}  # by place
        self.bits: dict[int, Condition] = {}  # by mask; one that is missing is 0
        self._used: set[int] = set()

    def write(self, instruction: instructions.Instruction) -> None:
        match instruction:
            case instructions.Act():
                self._act(instruction)
            case instructions.Allocate(place, one):
                self.lines += [f"R {place}"] if place in self._used else ()
                self._used.add(place)
                if one.condition is TRUE:
                    self._act(initial_flip(place))
            case instructions.Misread(place):  # where the program measures; the plan may put the rest off
                flip = flip_chance(self._planner.before_measuring(place))
                if flip is None:
                    self._evolve(self._planner.before_measuring(place))
                self.lines.append(f"M({flip:.15g}) {place}" if flip else f"M {place}")
                self.measured[place] = variable(self.measurements)
                self.measurements += 1
            case instructions.Measure(place, mask) if mask:
                self.bits[mask] = self.measured[place]
            case instructions.Permute(mask, flips, guard):
                cases = [(self._value(guard) & self._value(Guard(mask, value)), bits) for value, bits in flips.items()]
                for where, bits in cases:
                    self.bits |= {bit: self.bits.get(bit, FALSE) ^ where for bit in single_bits(bits)}
            case instructions.Forget(mask):
                self.bits.pop(mask, None)

    def _value(self, guard: Guard) -> Condition:
        value = guard.condition.substitute(
            {bit: self.bits.get(guard.masks[bit], FALSE) for bit in guard.condition.variables}
        )
        for mask in single_bits(guard.mask):
            value &= self.bits.get(mask, FALSE) if guard.value & mask else ~self.bits.get(mask, FALSE)
        return value

    def _evolve(self, ops: list[Evolve]) -> None:
        for action, places, _ in ops:
            if not stim_can_run(action):
                raise NotPauliNoise().error()
            self.lines += self._text.of(action, places).splitlines()

    def _act(self, act: instructions.Act) -> None:
        condition, ops = self._value(act.guard), self._planner.around(act)
        if condition.constant is not None:
            self._evolve(ops if condition.constant else [])
            return
        for action, places, _ in ops:
            if isinstance(action, Channel):
                raise NoisyFeedback().error()
            pauli = self._text.pauli(action) if stim_can_run(action) else None
            if pauli is None:
                name = "C" * len(action.controls) + (action.base.name if action.base else "a gate of the noise model")
                raise FeedbackNotPauli("CNOT" if name == "CX" else name).error()
            if (parity := condition.as_parity()) is None:
                raise FeedbackNotParity(condition_text(condition, {n: f"m{n}" for n in condition.variables})).error()
            for letter, place in zip(pauli, places, strict=True):
                if letter != "I":
                    self.lines += [] if parity[1] else [f"{letter} {place}"]
                    self.lines += [f"C{letter} rec[{bit - self.measurements}] {place}" for bit in parity[0]]
