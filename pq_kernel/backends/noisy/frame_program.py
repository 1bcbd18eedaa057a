"""A Clifford segment with Pauli noise, as steps for Pauli frames.

Stim's own feedback is a Pauli gate on the parity of some bits, with no noise of its own. So Stim runs the stretches
between conditional gates, and each condition is worked out here for every shot. A conditional Pauli gate and its noise
only change frames. Any other conditional gate parts the shots, and the parts merge again when their references allow.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pq_kernel.backends.engine.instructions import Forget, Guard, Permute
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy.noise_channel import Channel
from pq_kernel.backends.noisy.noisy_ops import Evolve, FreshQubit, NoisyOp, Read, runs
from pq_kernel.backends.noisy.pauli_frames import FrameRun, PauliFrames, merged
from pq_kernel.backends.noisy.shot_pass import ShotPass
from pq_kernel.backends.noisy.shot_records import Bits, chosen
from pq_kernel.backends.noisy.stim_lines import StimLines, parts_shots
from pq_kernel.host.loader import load

_MERGES_SKIPPED = 16  # cohorts are compared once they have doubled, or after this many partings


class _Step(NamedTuple):
    """`stretch` is missing where the guarded operations only change frames."""

    guard: Guard
    ops: list[NoisyOp]
    stretch: FrameRun | None


class FrameProgram:
    def __init__(self, ops: Sequence[NoisyOp], width: int, lines: StimLines) -> None:
        self._width, self._lines = width, lines
        self._steps = [self._step(guard, run) for guard, run in runs(ops)]

    def _step(self, guard: Guard, ops: list[NoisyOp]) -> _Step:
        if not parts_shots(guard, ops, self._lines) and not guard.always:
            return _Step(guard, ops, None)
        circuit = load("stim").Circuit
        noisy: list[str] = []
        pieces: list[tuple[list[str], list[int]]] = [([], [])]
        for op in ops:
            if type(op) is Evolve:
                noisy.append(self._lines.of(op.action, op.places))
                if not isinstance(op.action, Channel):
                    pieces += [([], [])] if pieces[-1][1] else ()
                    pieces[-1][0].append(noisy[-1])
            elif type(op) is FreshQubit:
                noisy.append(f"R {op.place}")
                pieces += [([], [])] if op.place in pieces[-1][1] else ()
            elif type(op) is Read:
                noisy.append(f"M({op.flip!r}) {op.place}" if op.flip else f"M {op.place}")
                pieces[-1][1].append(op.place)
        classical: list[NoisyOp] = [op for op in ops if not isinstance(op, Evolve | FreshQubit)]
        if not noisy:
            return _Step(guard, classical, None)
        reference = [(circuit("\n".join(gates)), measured) for gates, measured in pieces]
        return _Step(guard, classical, FrameRun(circuit("\n".join(noisy)), reference))

    def run(self, cohorts: Sequence[PauliFrames], shared: ShotPass, is_last: bool) -> list[PauliFrames]:
        cohorts = merged(cohorts)
        distinct, skipped = len(cohorts), 0
        for step in self._steps:
            if step.stretch and not step.guard.always:
                skipped += 1
                if len(cohorts) >= 2 * distinct or skipped > _MERGES_SKIPPED:
                    cohorts = merged(cohorts)
                    distinct, skipped = len(cohorts), 0
                shared.check_memory(2 * sum([cohort.bytes for cohort in cohorts]), self._width)
            after: list[PauliFrames] = []
            for cohort in cohorts:
                after += self._perform(step, cohort, shared)
                work = 50 + (1 + len(step.ops)) * (2 + len(cohort.shots) / 200)
                shared.report(work, len(cohort.shots) / len(self._steps) * is_last)
            cohorts = after
        return cohorts

    def _perform(self, step: _Step, cohort: PauliFrames, shared: ShotPass) -> list[PauliFrames]:
        parts = [cohort]
        if not step.guard.always:
            fires = shared.records.holds(step.guard, cohort.shots)
            if not fires.any():
                return parts
            if step.stretch is None:
                cohort.flip(self._errors(step.ops, fires, shared.rng), self._width, shared.rng)
                return parts
            if not fires.all():
                parts = [cohort.part(fires), cohort.part(~fires)]
        shots = parts[0].shots
        outcomes = parts[0].run(step.stretch, self._width, shared.rng) if step.stretch else iter(())
        for op in step.ops:
            if isinstance(op, Read):
                values = next(outcomes)
                if op.mask:
                    shared.records.write(op.mask, shots, values)
            elif isinstance(op, Permute | Forget):
                shared.records.perform(op, shots)
        return parts

    def _errors(self, ops: list[NoisyOp], fires: Bits, rng: np.random.Generator) -> dict[tuple[str, int], Bits]:
        """What conditional Pauli gates and their noise do to the frames."""
        errors: dict[tuple[str, int], Bits] = {}
        active = np.flatnonzero(fires)

        def add(pauli: str, places: Sequence[int], where: Bits) -> None:
            for letter, place in zip(pauli, places, strict=True):
                for part in {"I": "", "Y": "XZ"}.get(letter, letter):
                    errors[part, place] = errors[part, place] ^ where if (part, place) in errors else where

        for op in ops:
            assert isinstance(op, Evolve)
            if not isinstance(op.action, Channel):
                add(self._lines.pauli(op.action) or "", op.places, fires)
                continue
            chances = op.action.paulis or {}
            struck = active[chosen(rng, len(active), sum(chances.values()))]
            if len(struck):
                bounds = np.cumsum(list(chances.values()))
                which = bounds[:-1].searchsorted(rng.random(len(struck)) * bounds[-1], side="right")
                for number, pauli in enumerate(chances):
                    where = np.zeros(len(fires), dtype=bool)
                    where[struck[which == number]] = True
                    add(pauli, op.places, where)
        return errors
