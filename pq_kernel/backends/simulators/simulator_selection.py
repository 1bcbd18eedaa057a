"""The simulators, what each costs, and which of them runs a plan.

Each simulator is cheap for some circuits and useless for others, and a lazy tree does not show its later gates in
advance. So `auto` starts on the cheapest one, looks at each segment's plan, and converts the state when the plan needs
a more general one. The adapters are imported inside `convert`, only so that a run starts without the libraries that it
does not use.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.backends.backend_names import SIMULATED
from pq_kernel.backends.simulators.simulator_errors import (
    NotBooleanGate,
    NotCliffordGate,
    QsimUnavailable,
    SimulatorHasNoNoise,
    StateTooWide,
    StimUnavailable,
    TooWideForSimulator,
    UnknownSimulator,
)
from pq_kernel.host.loader import load
from pq_kernel.host.memory import installed_bytes

if TYPE_CHECKING:
    from pq_kernel.backends.engine.instructions import Plan
    from pq_kernel.backends.noise import Noise
    from pq_kernel.backends.simulators.register import Register
    from pq_kernel.circuit.gates.gate_table import Gate
    from pq_kernel.errors import PQError

_QSIM_FROM = 16  # below this width, Cirq is about as quick and twice as precise
_WORKING_COPIES = 4  # a state, a buffer, and what measuring it makes
_MOST_WIDTH = 1 << 20
_NEXT_SMALLER = {"density": "statevector", "statevector": "qsim"}  # suggested when a circuit does not fit


def state_bytes(simulator: str, width: int) -> int:
    if simulator in ("boolean", "stim"):
        return 2 * width * width
    return {"statevector": 16 << width, "qsim": 8 << width, "density": 16 << 2 * width}[simulator]


def gate_cost(simulator: str, width: int) -> float:
    """About how many microseconds one gate takes."""
    if simulator in ("boolean", "stim"):
        return 10 + width / 10
    return 20 + state_bytes(simulator, min(width, 64)) / (20_000 if simulator == "qsim" else 2_000)


def _is_qsim_cheaper(plan: Plan) -> bool:
    """In microseconds. qsim is quicker for each amplitude, but is started again whenever the state is looked at."""
    amplitudes = 2.0 ** min(plan.late_width, 64)
    return plan.steps * (35 + amplitudes / 7000) + plan.looks * 1000 < plan.steps * (10 + amplitudes / 900)


@cache
def memory() -> int:
    """The bytes that a simulation may use: most of the machine's, or of its container's."""
    return (installed_bytes() or 8 << 30) * 2 // 3


def fits(simulator: str, width: int) -> bool:
    return width < _MOST_WIDTH and _WORKING_COPIES * state_bytes(simulator, width) <= memory()


def widest(simulator: str) -> int:
    return next(width for width in range(_MOST_WIDTH) if not fits(simulator, width + 1))


def import_failure(simulator: str) -> Exception | None:
    """Why "qsim" or "stim" cannot be used, or None if it can. Neither has a wheel for every platform."""
    try:
        load("qsimcirq" if simulator == "qsim" else simulator)
    except (ImportError, OSError) as failure:
        return failure
    return None


def check_installed(backend: str) -> None:
    if backend in ("qsim", "stim") and (failure := import_failure(backend)):
        raise (QsimUnavailable if backend == "qsim" else StimUnavailable)(failure).error()


class Selection(NamedTuple):
    """The simulator for a plan, which takes over before instruction `start`."""

    simulator: str
    start: int = 0


class Selector:
    """`precise` rules qsim out of an automatic choice. `amplitudes` rules out Stim, which loses the global phase."""

    def __init__(self, backend: object, noise: Noise | None, precise: bool, amplitudes: bool = False) -> None:
        if not isinstance(backend, str) or backend not in SIMULATED:
            raise UnknownSimulator(str(backend)).error()
        if noise is not None and backend not in ("auto", "density"):
            raise SimulatorHasNoNoise(backend).error()
        check_installed(backend)
        self.noise = noise
        self.precise = precise
        self.automatic = backend == "auto" and noise is None
        self.lazy = backend == "boolean" or (self.automatic and not amplitudes)
        if noise is not None:
            self.first = "density"
        elif self.automatic:
            self.first = "boolean" if self.lazy else "statevector"
        else:
            self.first = backend

    def choose(self, plan: Plan, current: str) -> Selection:
        if not self.automatic:
            self._check_gates(plan, current)
            return Selection(self._fitting(current, plan.width, plan))
        if current in ("boolean", "stim") and plan.non_clifford is None:
            return Selection(self._fitting("stim" if plan.non_boolean else current, plan.width, plan))
        if current in ("qsim", "density"):
            return Selection(self._fitting(current, plan.width, plan))
        # Stim runs the Clifford beginning only if that is the widest part: turning its state into a vector is slow.
        start = plan.clifford_prefix if plan.width > plan.late_width else 0
        width = plan.late_width
        may_use_qsim = not self.precise and width >= _QSIM_FROM and fits("qsim", width)
        quick = may_use_qsim and _is_qsim_cheaper(plan) and not import_failure("qsim")
        return Selection(self._fitting("qsim" if quick else "statevector", width, plan), start)

    def _check_gates(self, plan: Plan, simulator: str) -> None:
        if simulator == "boolean" and plan.non_boolean:
            raise NotBooleanGate(plan.non_boolean.site, plan.non_boolean.name).error()
        if simulator == "stim" and plan.non_clifford:
            raise NotCliffordGate(plan.non_clifford.site, plan.non_clifford.name).error()

    def _fitting(self, simulator: str, width: int, plan: Plan) -> str:
        if fits(simulator, width):
            return simulator
        if self.automatic and not self.lazy:
            needed = _WORKING_COPIES * state_bytes(simulator, width)
            raise StateTooWide(simulator, width, needed, widest(simulator)).error()
        raise too_wide(simulator, width, plan.non_clifford if self.automatic else None, self.noise is not None)


def too_wide(simulator: str, width: int, non_clifford: Gate | None, noisy: bool) -> PQError:
    needed, has_stim = _WORKING_COPIES * state_bytes(simulator, width), not import_failure("stim")
    culprit = non_clifford.site if non_clifford and has_stim else None
    smaller = _NEXT_SMALLER.get(simulator)
    alternative = smaller if smaller and fits(smaller, width) else None
    return TooWideForSimulator(
        simulator, width, needed, widest(simulator), culprit, alternative, has_stim, noisy
    ).error()


def convert(register: Register, simulator: str, noise: Noise | None) -> Register:
    """The same state on a later simulator."""
    if simulator == "stim":
        from pq_kernel.backends.simulators.stabilizer import Stabilizer

        return Stabilizer()
    if simulator == "statevector":
        from pq_kernel.backends.simulators.state_vector import StateVector

        return StateVector.adopt(register)
    if simulator == "qsim":
        from pq_kernel.backends.simulators.qsim import QsimVector

        return QsimVector.adopt(register)
    from pq_kernel.backends.simulators.density_matrix import DensityMatrix

    return DensityMatrix.adopt(register, noise)
