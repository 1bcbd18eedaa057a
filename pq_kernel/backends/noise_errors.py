"""Mistakes in a description of noise."""

from __future__ import annotations

from pq_kernel.backends.backend_names import NOISE_KINDS
from pq_kernel.errors import Diagnostic

_HOW_TO_WRITE = (
    "Write `noise=0.01`, or kinds with probabilities, as in `noise=depolarize:0.01,readout:0.02`. "
    f"The kinds are {', '.join(NOISE_KINDS)}."
)


class UnknownNoise(Diagnostic):
    code = "backend.unknown-noise"
    name: str
    message = "`{name}` is not a kind of noise"
    hint = _HOW_TO_WRITE


class BadNoiseProbability(Diagnostic):
    code = "backend.bad-noise-probability"
    written: str
    message = "the noise `{written}` needs a probability from 0 to 1"
    hint = _HOW_TO_WRITE


class ValueIsNotNoise(Diagnostic):
    code = "backend.not-noise"
    python_type: str
    message = "a value of type {python_type} is not a kind of noise"
    hint = f"{_HOW_TO_WRITE} From Python, a cirq.NoiseModel or a channel such as cirq.depolarize(0.01) works too."


class NoiseNotTracePreserving(Diagnostic):
    code = "backend.noise-not-trace-preserving"
    channel: str
    message = "the noise `{channel}` does not keep the total probability at 1"
    hint = "Its strengths must be finite numbers, and the K†K of its Kraus operators must add up to the identity."


class UnsupportedNoiseOperation(Diagnostic):
    code = "backend.unsupported-noise-operation"
    operation: str
    message = "the noise model asks for `{operation}`, which cannot be simulated here"
    hint = "A model is given one gate at a time, on LineQubits, and may add channels on that gate's own qubits."


class NoiseModelFailed(Diagnostic):
    code = "backend.noise-model-failed"
    operation: str
    failure: Exception
    message = "the noise model failed on `{operation}`: {failure!r}"
    hint = "A model is given one gate at a time, on LineQubits. For a Google device's noise, use a `qvm:` back end."


class NoiseNotExported(Diagnostic):
    code = "backend.noise-not-exported"
    format: str
    message = "only a Stim file holds noise, and this is {format}"
    hint = "Leave `noise=` out. For a picture of a noisy run, put it in the command: `:export a.svg :run noise=0.01 …`."
