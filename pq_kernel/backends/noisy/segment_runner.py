"""Choosing among Stim, plain bits and trajectories for each segment, and moving shots from one to another.

Each is imported when it is first chosen, so that a run starts without the library that it does not use.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self

from pq_kernel.backends.backend_names import SIMULATORS
from pq_kernel.backends.engine.idling import live_qubits
from pq_kernel.backends.engine.instructions import WireAllocation
from pq_kernel.backends.loaded_numpy import np
from pq_kernel.backends.noisy import sampling_costs
from pq_kernel.backends.noisy.basis_states import BasisStates, TransitionCache, run_on_bits, superposed_after
from pq_kernel.backends.noisy.noise_channel import Channel
from pq_kernel.backends.noisy.noisy_errors import NotPauliNoise
from pq_kernel.backends.noisy.noisy_ops import Evolve, FreshQubit, NoisePlanner, NoisyOp, NoisySegment, Read, runs
from pq_kernel.backends.noisy.shot_pass import ShotPass
from pq_kernel.backends.noisy.shot_records import Bits, ShotNumbers
from pq_kernel.backends.noisy.stim_lines import StimLines, parts_shots, stim_can_run
from pq_kernel.backends.simulators import simulator_selection
from pq_kernel.backends.simulators.simulator_errors import NotCliffordGate, SimulatorHasNoNoise
from pq_kernel.backends.simulators.simulator_selection import import_failure
from pq_kernel.circuit.trees import Leaf, Segment

if TYPE_CHECKING:
    from pq_kernel.backends.noisy.frame_program import FrameProgram
    from pq_kernel.backends.noisy.pauli_frames import PauliFrames
    from pq_kernel.backends.noisy.trajectories import Trajectories
    from pq_kernel.backends.noisy.trajectory_program import TrajectoryProgram
    from pq_kernel.backends.noisy.trajectory_states import CirqStates

_QSIM_FROM = 9


class Cohort(Protocol):
    """Shots at one place in a circuit, with their quantum states."""

    @property
    def shots(self) -> ShotNumbers: ...

    @property
    def bytes(self) -> int: ...

    def part(self, where: Bits) -> Self: ...


class Choice(NamedTuple):
    """Stim runs the operations before `start`, and the simulator the rest."""

    simulator: str
    start: int
    cost: float


class SegmentRunner:
    """`current` is the simulator that the shots come on, and is empty at the root.

    `in_basis_states` says that every live qubit is sure to start in one.
    """

    def __init__(
        self,
        segment: Segment,
        allocation: WireAllocation,
        planner: NoisePlanner,
        backend: str,
        current: str,
        shots: int,
        in_basis_states: bool = True,
    ) -> None:
        self._in_basis_states, self._transitions = in_basis_states, TransitionCache()
        self._segment, self._allocation, self._planner = segment, allocation, planner
        self._current, self._lines = current, StimLines()
        self.noisy: NoisySegment = planner.noisy(segment, allocation)
        self._widths = sampling_costs.widths(self.noisy.ops, len(self.noisy.places))
        self.choice = self._choose(backend, shots)
        self._frame_program: FrameProgram | None = None
        self._trajectory_program: TrajectoryProgram | None = None

    @cached_property
    def suits_bits(self) -> bool:
        """Whether nothing interferes, nor can in a later segment."""
        superposed = superposed_after(self.noisy.ops, self._transitions) if self._in_basis_states else None
        if superposed is None:
            return False
        plan = self.noisy.plan
        live = [plan.allocation.places[wire] for wire in live_qubits(plan.allocation)]
        return isinstance(plan.end, Leaf) or superposed.isdisjoint(live)

    def _choose(self, backend: str, shots: int) -> Choice:
        """Stim is preferred to bits, since it can go on with any Clifford gate."""
        on_bits = Choice("boolean", 0, sampling_costs.bit_cost(self.noisy.ops, shots))
        if backend == "boolean":
            if not self.suits_bits:
                raise SimulatorHasNoNoise(backend).error()
            return on_bits
        other = self._choose_quantum(backend, shots)
        may_move = backend == "auto" and self._current in ("", "stim", "boolean") and other.simulator != "stim"
        return on_bits if may_move and self.suits_bits else other

    def _choose_quantum(self, backend: str, shots: int) -> Choice:
        ops, before, widest = self.noisy.ops, len(self.noisy.places), self.noisy.plan.width
        clifford = 0
        if self._current in ("", "stim") and backend in ("auto", "stim") and not import_failure("stim"):
            unable = (i for i, op in enumerate(ops) if isinstance(op, Evolve) and not stim_can_run(op.action))
            clifford = next(unable, len(ops))
            if clifford == len(ops):
                partings = sum([parts_shots(guard, run, self._lines) for guard, run in runs(ops)])
                on_stim = Choice("stim", len(ops), sampling_costs.frame_cost(ops, partings, widest, shots))
                if backend == "stim" or not partings or not simulator_selection.fits("statevector", widest):
                    return on_stim
                if on_stim.cost <= sampling_costs.trajectory_cost(ops, before, shots):
                    return on_stim
                clifford = 0
            elif backend == "stim":
                raise self._not_for_stim(ops[clifford])
        # Stim runs the beginning only if that is the widest part: turning its states into vectors is slow.
        late = max(self._widths[clifford:], default=before)
        start, width = (clifford, late) if clifford and late < widest else (0, widest)
        simulator = backend
        if backend == "auto":
            quick = width >= _QSIM_FROM and not import_failure("qsim")
            simulator = max("qsim" if quick else "statevector", self._current or "stim", key=SIMULATORS.index)
        cost = sampling_costs.trajectory_cost(ops[start:], self._widths[start] if start else before, shots)
        return Choice(simulator, start, cost)

    def _not_for_stim(self, op: NoisyOp) -> Exception:
        gate = self._planner.plan(self._segment, self._allocation, clifford=True).non_clifford
        if gate is None or (isinstance(op, Evolve) and isinstance(op.action, Channel)):
            return NotPauliNoise().error()
        return NotCliffordGate(gate.site, gate.name).error()

    def check_width(self) -> None:
        simulator, start, _ = self.choice
        width = max(self._widths[start:] if start and simulator != "stim" else self._widths, default=0)
        if not simulator_selection.fits(simulator, width):
            gate = self._planner.plan(self._segment, self._allocation, clifford=True).non_clifford
            raise simulator_selection.too_wide(simulator, width, gate, noisy=True)

    def run(self, cohorts: Sequence[Any], shots: ShotNumbers | None, shared: ShotPass) -> Iterator[Cohort]:
        """At the root there are no cohorts yet, but only `shots`."""
        after = self._run(cohorts, shots, shared)
        return self._with_sampled_outcomes(after, shared) if self.noisy.plan.settled else after

    def _with_sampled_outcomes(self, cohorts: Iterable[Cohort], shared: ShotPass) -> Iterator[Cohort]:
        """A shot in which a sampled lift has the other outcome is thrown away."""
        for cohort in cohorts:
            rejected = shared.records.read(self.noisy.rejected, cohort.shots)
            if not rejected.all():
                yield cohort.part(~rejected)

    def _run(self, cohorts: Sequence[Any], shots: ShotNumbers | None, shared: ShotPass) -> Iterator[Cohort]:
        simulator, start, _ = self.choice
        ops, is_last = self.noisy.ops, isinstance(self.noisy.plan.end, Leaf)
        if simulator == "boolean":
            if shots is not None:
                cohorts = [BasisStates(shots, {})]
            elif self._current == "stim":
                cohorts = [BasisStates(each.shots, each.measured(self.noisy.places, shared.rng)) for each in cohorts]
            return iter([run_on_bits(ops, cohorts, self._transitions, shared, is_last)])
        if simulator == "stim" or start:
            from pq_kernel.backends.noisy.frame_program import FrameProgram
            from pq_kernel.backends.noisy.pauli_frames import PauliFrames

            if self._frame_program is None:
                width = 1 + max(
                    [*self.noisy.places, *[op.place for op in ops if isinstance(op, FreshQubit)]], default=-1
                )
                self._frame_program = FrameProgram(ops[:start], width, self._lines)
            cohorts = cohorts if shots is None else [PauliFrames.empty(shots)]
            cohorts = self._frame_program.run(cohorts, shared, is_last and simulator == "stim")
            if simulator == "stim":
                return iter(cohorts)
        from pq_kernel.backends.noisy.trajectories import Trajectories
        from pq_kernel.backends.noisy.trajectory_program import TrajectoryProgram

        kind = _states_on(simulator)
        if self._trajectory_program is None:
            self._trajectory_program = TrajectoryProgram(ops[start:], kind, is_last)
        vectors: Iterable[Trajectories]
        if start or self._current in ("stim", "boolean"):
            vectors = self._as_vectors(cohorts, kind)
        elif shots is not None:
            vectors = [Trajectories(shots, np.zeros_like(shots), kind((), np.ones(1)))]
        else:
            vectors = [each._replace(states=kind.adopt(each.states)) for each in cohorts]
        return self._trajectory_program.run(vectors, shared)

    def _as_vectors(
        self, cohorts: Sequence[PauliFrames | BasisStates], kind: type[CirqStates]
    ) -> Iterator[Trajectories]:
        from pq_kernel.backends.noisy.trajectories import Trajectories

        places = list(self.noisy.places)
        for op in self.noisy.ops[: self.choice.start]:
            if isinstance(op, FreshQubit):
                places.append(op.place)
            elif isinstance(op, Read):
                places.remove(op.place)
        for cohort in cohorts:
            kets = cohort.kets(places)
            while some := list(islice(kets, kind.most(len(places)))):
                shots = np.concatenate([own for own, _ in some])
                owners, order = np.repeat(range(len(some)), [len(own) for own, _ in some]), shots.argsort()
                tensor = np.stack([ket.reshape((2,) * len(places)) for _, ket in some], axis=-1)
                yield Trajectories(shots[order], owners[order], kind(places, tensor))


def _states_on(simulator: str) -> type[CirqStates]:
    if simulator == "qsim":
        from pq_kernel.backends.noisy.qsim_states import QsimStates

        return QsimStates
    from pq_kernel.backends.noisy.trajectory_states import CirqStates

    return CirqStates
