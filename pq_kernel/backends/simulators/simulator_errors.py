"""Why a simulator cannot be chosen, or cannot run a circuit."""

from __future__ import annotations

from pq_kernel.backends.backend_names import SIMULATED
from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span


class UnknownSimulator(Diagnostic):
    code = "backend.unknown-simulator"
    name: str
    message = "there is no simulator called `{name}`"
    hint = f"The simulators are {', '.join(SIMULATED)}. `:run` also takes `qvm:willow_pink` and other devices."


class SimulatorHasNoNoise(Diagnostic):
    """This simulator can sample noise, but gives no exact answer under it."""

    code = "backend.simulator-has-no-noise"
    simulator: str
    hint = "Use `backend=density`, or `backend=auto`, or leave the noise out."

    @property
    def message(self) -> str:
        if self.simulator == "boolean":
            return "the boolean simulator can only sample noise, as `:run` does, and only where nothing interferes"
        return f"the {self.simulator} simulator can only sample noise, as `:run` does, and gives no exact answer"


class QsimUnavailable(Diagnostic):
    """The back end `qsim` was asked for, but it is not installed or cannot be imported."""

    code = "backend.qsim-unavailable"
    failure: Exception
    hint = "`pip install qsimcirq` adds it where there is a wheel. `backend=statevector` runs the same circuits."

    @property
    def message(self) -> str:
        return f"qsim is not available: {str(self.failure) or 'it cannot be imported'}"


class StimUnavailable(Diagnostic):
    """Stim is needed, but it is not installed or cannot be imported."""

    code = "backend.stim-unavailable"
    failure: Exception
    hint = (
        "`pip install stim` adds it; on Linux for ARM that needs a C++ compiler. "
        "Without it, `backend=auto` runs Clifford circuits on a state vector."
    )

    @property
    def message(self) -> str:
        return f"Stim is not available: {str(self.failure) or 'it cannot be imported'}"


class _UnsupportedGate(Diagnostic):
    span: Span | None
    gate: str
    label = "applied here"
    hint = "`backend=auto` picks a simulator that can."


class NotBooleanGate(_UnsupportedGate):
    code = "backend.not-boolean-gate"
    message = "the boolean simulator cannot run `{gate}`: it makes superpositions"


class NotCliffordGate(_UnsupportedGate):
    code = "backend.not-clifford-gate"
    message = "the stim simulator cannot run `{gate}`: as it is used here, it is not a Clifford gate"


class _TooWide(Diagnostic):
    simulator: str
    qubits: int
    bytes_needed: int
    most: int
    message = (
        "this circuit has {qubits:,} qubits alive at once, and the {simulator} simulator would need {size}; "
        "it holds {most:,} qubits on this machine"
    )

    @property
    def size(self) -> str:
        needed = self.bytes_needed
        return f"{needed / 2**30:,.0f} GiB" if needed < 1 << 50 else f"2^{needed.bit_length() - 1} bytes"


class StateTooWide(_TooWide):
    """The query needs the amplitudes themselves, so no other simulator would do."""

    code = "limit.state-too-wide"
    hint = "A state is held whole. `:run` and `:probs` go far wider on Clifford and Boolean circuits."


class TooWideForSimulator(_TooWide):
    """End qubits sooner, or keep to Clifford gates, which can be simulated far wider.

    `span` is the gate that ruled Stim out, and `alternative` is a simulator in which the circuit would fit.
    """

    code = "limit.too-wide-for-simulator"
    span: Span | None
    alternative: str | None
    has_stim: bool
    noisy: bool
    label = "not a Clifford gate, so Stim cannot run this"

    @property
    def hint(self) -> str:
        if self.alternative == "statevector":
            return "`:run` can sample it, noise included. Without noise, `backend=statevector` gives exact answers too."
        if self.alternative == "qsim":
            return "`:run backend=qsim` can sample it, in single precision."
        stim = "`backend=stim`" if self.has_stim else "Stim, which is not installed,"
        also = ", and `backend=boolean` any number if no gate makes a superposition"
        if self.noisy:
            also = " and the noise has only Pauli errors, which rules out `damp`"
        return (
            f"{stim} samples thousands of qubits if every gate is a Clifford gate "
            f"(H, S, X, Y, Z, CNOT, CZ, SWAP){also}. "
            "Measuring or ending a qubit as soon as it is done with frees its room."
        )
