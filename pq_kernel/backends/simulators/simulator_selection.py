"""The simulators, what each costs, and which of them runs a plan. Cheap to import."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from pq_kernel.backends.backend_names import SIMULATED
from pq_kernel.errors import PQError, at
from pq_kernel.host.loader import load
from pq_kernel.host.memory import installed_bytes

if TYPE_CHECKING:
    from pq_kernel.backends.engine.instructions import Plan
    from pq_kernel.backends.noise import Noise
    from pq_kernel.backends.simulators.register import Register

_QSIM_FROM = 16  # below this width, Cirq is as quick and twice as precise
_WORKING_COPIES = 4  # a state, a buffer, and what measuring it makes
_MOST_WIDTH = 1 << 20


def state_bytes(simulator: str, width: int) -> int:
    if simulator in ("boolean", "stim"):
        return 2 * width * width
    return {"statevector": 16 << width, "qsim": 8 << width, "density": 16 << 2 * width}[simulator]


def step_cost(simulator: str, width: int) -> float:
    """About how many microseconds one gate takes."""
    if simulator in ("boolean", "stim"):
        return 10 + width / 10
    return 20 + state_bytes(simulator, min(width, 64)) / (20_000 if simulator == "qsim" else 2_000)


@cache
def memory() -> int:
    """The bytes that a simulation may use: most of the machine's, or of its container's."""
    return (installed_bytes() or 8 << 30) * 2 // 3


def fits(simulator: str, width: int) -> bool:
    return width < _MOST_WIDTH and _WORKING_COPIES * state_bytes(simulator, width) <= memory()


def widest(simulator: str) -> int:
    return next(width for width in range(_MOST_WIDTH) if not fits(simulator, width + 1))


def _qsim_failure() -> str:
    """Why qsim cannot be used, or nothing if it can."""
    try:
        load("qsimcirq")
    except (ImportError, OSError) as failure:
        return str(failure) or "it cannot be imported"
    return ""


class Selection(NamedTuple):
    """The simulator for a plan, which takes over before instruction `start`."""

    simulator: str
    start: int = 0


class Selector:
    """`precise` rules qsim out of an automatic choice. `amplitudes` rules out Stim, which loses the global phase."""

    def __init__(self, backend: object, noise: Noise | None, precise: bool, amplitudes: bool = False) -> None:
        if not isinstance(backend, str) or backend not in SIMULATED:
            hint = f"The simulators are {', '.join(SIMULATED)}. `:run` also takes `qvm:willow_pink` and other devices."
            raise PQError("backend", f"there is no simulator called `{backend}`", hint=hint)
        if noise is not None and backend not in ("auto", "density"):
            hint = "Use `backend=density`, or `backend=auto`, or leave the noise out."
            raise PQError("backend", f"the {backend} simulator does not simulate noise", hint=hint)
        if backend == "qsim" and (failure := _qsim_failure()):
            hint = (
                "`pip install qsimcirq` adds it where there is a wheel. `backend=statevector` runs the same circuits."
            )
            raise PQError("backend", f"qsim is not available: {failure}", hint=hint)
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
        start = plan.clifford_steps if plan.width > plan.late_width else 0
        width = plan.late_width
        quick = not self.precise and width >= _QSIM_FROM and fits("qsim", width) and not _qsim_failure()
        return Selection(self._fitting("qsim" if quick else "statevector", width, plan), start)

    def _check_gates(self, plan: Plan, simulator: str) -> None:
        if simulator == "boolean" and plan.non_boolean:
            gate, reason = plan.non_boolean, "it makes superpositions"
        elif simulator == "stim" and plan.non_clifford:
            gate, reason = plan.non_clifford, "as it is used here, it is not a Clifford gate"
        else:
            return
        message = f"the {simulator} simulator cannot run `{gate.name}`: {reason}"
        raise PQError("backend", message, at(gate.site, "applied here"), "`backend=auto` picks a simulator that can.")

    def _fitting(self, simulator: str, width: int, plan: Plan) -> str:
        if fits(simulator, width):
            return simulator
        needed = _WORKING_COPIES * state_bytes(simulator, width)
        size = f"{needed / 2**30:,.0f} GiB" if needed < 1 << 50 else f"2^{needed.bit_length() - 1} bytes"
        message = (
            f"this circuit has {width:,} qubits alive at once, and the {simulator} simulator would need {size}; "
            f"it holds {widest(simulator):,} qubits on this machine"
        )
        culprit = plan.non_clifford if self.automatic else None
        labels = at(culprit.site, "not a Clifford gate, so Stim cannot run this") if culprit else ()
        if self.automatic and not self.lazy:
            hint = "A state is held whole. `:run` and `:probs` go far wider on Clifford and Boolean circuits."
            raise PQError("limit", message, hint=hint)
        raise PQError("limit", message, labels, _what_could_run(simulator, width))


def _what_could_run(simulator: str, width: int) -> str:
    if simulator == "density" and fits("statevector", width):
        return "Without noise, `backend=statevector` can run it."
    if simulator == "statevector" and fits("qsim", width):
        return "`:run backend=qsim` can sample it, in single precision."
    return (
        "`backend=stim` samples thousands of qubits if every gate is a Clifford gate (H, S, X, Y, Z, CNOT, CZ, SWAP), "
        "and `backend=boolean` any number if no gate makes a superposition. "
        "Measuring or ending a qubit as soon as it is done with frees its room."
    )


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
