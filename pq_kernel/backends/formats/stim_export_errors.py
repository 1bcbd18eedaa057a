"""What Stim's language cannot say."""

from __future__ import annotations

from pq_kernel.errors import Diagnostic
from pq_kernel.source import Span

_CAN_RUN = "`:run` can sample this circuit as it is."


class GateNotForStim(Diagnostic):
    code = "backend.gate-not-for-stim"
    span: Span | None
    gate: str
    message = "a Stim file cannot hold `{gate}`: as it is used here, it is not a Clifford gate"
    label = "applied here"
    hint = "OpenQASM and Cirq take any gate."


class ForkNotForStim(Diagnostic):
    code = "backend.fork-not-for-stim"
    message = "a Stim file is one list of gates, and this circuit has branches that do not rejoin"
    hint = f"Return the measured bits, and decode them afterwards. {_CAN_RUN}"


class FeedbackNotPauli(Diagnostic):
    code = "backend.feedback-not-pauli"
    gate: str
    message = "in a Stim file only X, Y and Z can depend on a measurement, and here `{gate}` does"
    hint = _CAN_RUN


class FeedbackNotParity(Diagnostic):
    code = "backend.feedback-not-parity"
    condition: str
    message = "in a Stim file a gate can depend only on the xor of some measurements, and one depends on `{condition}`"
    hint = f"The measurements are numbered from 0. {_CAN_RUN}"


class NoisyFeedback(Diagnostic):
    code = "backend.noisy-feedback"
    message = "the noise of a conditional gate depends on a measurement, and a Stim file cannot say that"
    hint = f"Export it with `readout` noise alone, or with `noise=none`. {_CAN_RUN}"
